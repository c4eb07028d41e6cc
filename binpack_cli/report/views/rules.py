"""The output of `algos NAME`: one rule, with a worked example, its guarantee and its variants."""

from collections.abc import Sequence

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.explaining.phrases import listed
from binpack_cli.algorithms.rules import RULES
from binpack_cli.bench.packer import pack_instance
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted
from binpack_cli.report.views import explanations, packings
from binpack_cli.studies.explanation import explain

_SECONDS_FOR_EXAMPLE = 60.0


def _example(algorithm: Algorithm) -> Instance:
    capacity, weights = RULES[algorithm.rule].example
    return Instance(weights, capacity, "example")


def introduction(algorithm: Algorithm) -> Table:
    kind = "It is offline: it needs all the items before it starts."
    if algorithm.online:
        kind = "It is online: it places each item before it sees the next."
    if algorithm.needs_n:
        kind += " It must be told the number of items in advance."
    return Table([], title=f"{algorithm.rule} ({algorithm.name})", above=[RULES[algorithm.rule].summary, kind])


def worked_example(algorithm: Algorithm) -> Table:
    instance = _example(algorithm)
    notes = []
    if algorithm.kind == "solver":
        packing = pack_instance(instance, algorithm, _SECONDS_FOR_EXAMPLE)
        table = packings.table(Part(instance, packing, None, 0), algorithm.name)
    else:
        explanation = explain(instance, algorithm, _SECONDS_FOR_EXAMPLE)
        packing, table = explanation.packing, explanations.steps_table(explanation, [], len(instance.weights))
        notes = [explanations.legend([explanation])]
    weights = ", ".join(map(str, instance.weights))
    table.title = "Example"
    table.above = [f"It packs the weights {weights} into {counted(packing.bins, 'bin')} of {instance.capacity}."]
    table.below = notes
    return table


def guarantee(algorithm: Algorithm) -> Table:
    rule = RULES[algorithm.rule]
    lines = [rule.guarantee]
    if rule.source:
        lines = [f"{rule.guarantee} OPT is the fewest bins possible.", f"Source: {rule.source}."]
    return Table([], title="Guarantee", above=lines)


def variants_table(variants: Sequence[Algorithm]) -> Table:
    rule = RULES[variants[0].rule]
    names = listed([*rule.words])
    selects = f"The name {names} selects" if len(rule.words) == 1 else f"The names {names} select"
    return Table(
        [Column("Name", "name"), Column("Method", "text"), Column("Worst-case time", "name")],
        [[each.name, each.method, each.complexity] for each in variants],
        title="Variants",
        below=[
            "n is the number of items, and K the capacity.",
            f"{selects} {rule.fastest}" + (", the fastest variant." if len(variants) > 1 else "."),
        ],
    )


def summary(algorithm: Algorithm) -> dict[str, object]:
    rule, instance = RULES[algorithm.rule], _example(algorithm)
    bins = [place + 1 for place in pack_instance(instance, algorithm, _SECONDS_FOR_EXAMPLE).bin_of]
    return {
        "rule": algorithm.rule,
        "words": rule.words,
        "fastest": rule.fastest,
        "description": rule.summary,
        "guarantee": rule.guarantee,
        "source": rule.source,
        "example": {"capacity": instance.capacity, "weights": list(instance.weights), "bins": bins},
    }
