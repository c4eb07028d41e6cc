"""The output of `explain`. It numbers steps, items and bins from 1."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise

from binpack_cli.algorithms.explaining.phrases import listed
from binpack_cli.algorithms.explaining.trace import Parting, Step, Trace
from binpack_cli.model.instance import Instance
from binpack_cli.model.sizes import true_capacity
from binpack_cli.model.units import exact, with_unit
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, instance_title, limits_notes
from binpack_cli.studies.explanation import Decision, Explanation
from binpack_cli.studies.overview import FILLS, Overview

COLUMNS = ["algorithm", "step", "item", "weight", "bin", "room_before", "room_after"]

#: A list of rooms or weights is cut to about so many characters, which leaves the reasons space in 80 columns.
_LONGEST_LIST = 18
_MOST_TAKEN = 12
_MARK = "*"


def rows(explanation: Explanation, most_steps: int | None) -> Iterator[tuple[object, ...]]:
    trace, name = explanation.trace, explanation.algorithm.name
    for step in islice(trace, most_steps):
        weight, before, after = (
            exact(trace.true_size(size), trace.instance.decimals)
            for size in (step.weight, step.room_before, step.room_after)
        )
        yield name, step.number + 1, step.item + 1, weight, step.bin + 1, before, after


def summary(
    explanations: Sequence[Explanation], partings: Sequence[Parting], most_steps: int, overviews: Sequence[Overview]
) -> dict[str, object]:
    instance = explanations[0].trace.instance
    return {
        "instance": instance.name,
        "items": len(instance.weights),
        "capacity": exact(true_capacity(instance), instance.decimals),
        "unit": instance.unit,
        "kerf": exact(instance.kerf, instance.decimals),
        "lower_bound": _lower_bound(explanations),
        "bins": {each.algorithm.name: each.packing.bins for each in explanations},
        "partings": [{"step": each.number + 1, "sides": list(each.sides.values())} for each in partings],
        "reasons": [
            {"algorithm": each.algorithm.name, "step": decision.steps[0].number + 1, "why": decision.reason}
            for each in explanations
            for decision in each.decisions({*_first_steps(each, most_steps), *_marked_steps(each, partings)})
        ],
        "overviews": [
            {
                "algorithm": each.algorithm,
                "fills": dict(zip(["full", *(f"from_{percent}" for percent in FILLS)], each.fills, strict=True)),
                "needless_openings": each.needless_openings,
            }
            for each in overviews
        ],
    }


def headline(instance: Instance) -> str:
    name = instance_title(instance.name, instance.regenerated)
    capacity = with_unit(true_capacity(instance), instance.decimals, instance.unit)
    return f"{name}: {counted(len(instance.weights), 'item')} for bins of {capacity}"


def legend(explanations: Sequence[Explanation]) -> str:
    text = "A bin's room is the most that it can still take."
    if not all(each.is_by_bin for each in explanations):
        text += " [ ] marks the chosen bin."
    return text


def opening(explanations: Sequence[Explanation]) -> Table:
    instance = explanations[0].trace.instance
    notes = [legend(explanations)]
    if instance.kerf:
        kerf = with_unit(instance.kerf, instance.decimals, instance.unit)
        notes.append(f"The rules count each item with a cut of {kerf}, which the sizes here leave out.")
    notes += [f"{note}." for note in limits_notes(instance.limits)]
    return Table([], title=headline(instance), above=notes)


def steps_table(explanation: Explanation, partings: Sequence[Parting], most_steps: int) -> Table:
    """The first steps, and any later one at which the rule parts from another."""
    trace = explanation.trace
    marked = _marked_steps(explanation, partings)
    if explanation.is_by_bin:
        columns = [Column("Steps"), Column("Bin"), Column("Weights left", "text"), Column("Takes", "text")]
        columns.append(Column("Room"))
    else:
        columns = [Column("Step"), Column("Item")]
        if trace.instance.item_names:
            columns.append(Column("Name", "text"))
        columns += [Column("Weight"), Column("Rooms before", "name"), Column("Bin")]
    table = Table([*columns, Column("Why", "text")], title=_rule_title(explanation), above=[explanation.summary])
    unbroken = 0
    for decision in explanation.decisions({*_first_steps(explanation, most_steps), *marked}):
        first, last = decision.steps[0].number, decision.steps[-1].number
        if first == unbroken:
            unbroken = last + 1
        else:
            table.rows.append(["...", *[""] * len(columns)])
        span = f"{first + 1}-{last + 1}" if last > first else str(first + 1)
        if any(first <= number <= last for number in marked):
            span = f"{_MARK} {span}"
        cells = _bin_cells(trace, decision) if explanation.is_by_bin else _item_cells(trace, decision)
        table.rows.append([span, *cells, decision.reason])
    if unbroken < len(trace):
        table.below.append(f"These are the first {unbroken} of {len(trace)} steps. --steps shows more, and --csv all.")
    return table


def overview_table(overviews: Sequence[Overview]) -> Table:
    fills = ["Full", *(f"{low}-{high - 1} %" for high, low in pairwise((100, *FILLS)))]
    columns = [Column("Rule", "name"), Column("Bins"), *map(Column, fills), Column("Opened early")]
    table = Table(columns, title="How full the bins ended")
    for each in overviews:
        table.rows.append([each.algorithm, *map(str, [sum(each.fills), *each.fills, each.needless_openings])])
    table.below = [
        "Opened early: how often the rule opened a bin although an earlier one had room",
    ]
    return table


def closing(explanations: Sequence[Explanation], partings: Sequence[Parting]) -> Table:
    trace, names = explanations[0].trace, [each.algorithm.name for each in explanations]
    lines = [f"{_MARK} {_parting_sentence(trace, parting)}" for parting in partings]
    if len(names) > 1 and not partings:
        lines.append(f"{listed(names)} make the same choice at every step.")
    counts = ", ".join(f"{each.algorithm.name} {each.packing.bins}" for each in explanations)
    lines.append(f"Bins used: {counts}. {bound_sentence(explanations)}")
    return Table([], above=lines)


def _rule_title(explanation: Explanation) -> str:
    name, rule = explanation.algorithm.name, explanation.algorithm.rule
    full_name = f"{rule} ({name})" if rule else name
    return f"{full_name}: {counted(explanation.packing.bins, 'bin')}"


def bound_sentence(explanations: Sequence[Explanation]) -> str:
    return f"No packing has fewer than {counted(_lower_bound(explanations), 'bin')}."


def _lower_bound(explanations: Sequence[Explanation]) -> int:
    return max(each.packing.lower_bound for each in explanations)


def _first_steps(explanation: Explanation, most_steps: int) -> range:
    return range(min(most_steps, len(explanation.trace)))


def _marked_steps(explanation: Explanation, partings: Sequence[Parting]) -> list[int]:
    return [parting.number for parting in partings if parting.involves(explanation.algorithm.name)]


def _item_cells(trace: Trace, decision: Decision) -> list[str]:
    (step,), names = decision.steps, trace.instance.item_names
    rooms = _rooms_around(trace, step, decision.rooms)
    name = [names[step.item]] if names else []
    return [str(step.item + 1), *name, trace.shown(step.weight), rooms, str(step.bin + 1)]


def _rooms_around(trace: Trace, step: Step, rooms: list[int]) -> str:
    """List the bins' rooms in order, with the chosen one in brackets. Of many, only those near it are shown."""
    words = [trace.shown(room) for room in rooms]
    if step.bin < len(rooms):
        words[step.bin] = f"[{words[step.bin]}]"
    else:
        words.append("[new]")
    most = max(2, _count_that_fits(words[step.bin :: -1] + words[step.bin + 1 :]))
    start = max(0, step.bin + 1 - most)
    shown = words[start : start + most]
    if start > 0:
        shown.insert(0, "...")
    if start + most < len(words):
        shown.append("...")
    return " ".join(shown)


def _bin_cells(trace: Trace, decision: Decision) -> list[str]:
    first, last = decision.steps[0], decision.steps[-1]
    left = sorted(map(trace.instance.weights.__getitem__, trace.order[first.number :]), reverse=True)
    words = [trace.shown(weight) for weight in left[:_LONGEST_LIST]]
    count = max(2, _count_that_fits(words))
    weights_left = " ".join(words[:count])
    if count < len(left):
        weights_left += " ..."
    taken = " + ".join(trace.shown(step.weight) for step in decision.steps[:_MOST_TAKEN])
    if len(decision.steps) > _MOST_TAKEN:
        taken += f" and {len(decision.steps) - _MOST_TAKEN} more"
    return [str(first.bin + 1), weights_left, taken, trace.shown(last.room_after)]


def _count_that_fits(words: Sequence[str]) -> int:
    return sum(length <= _LONGEST_LIST + 1 for length in accumulate(len(word) + 1 for word in words))


def _parting_sentence(trace: Trace, parting: Parting) -> str:
    def item(step: Step) -> str:
        return f"item {step.item + 1} (weight {trace.shown(step.weight)})"

    sides = [
        f"{listed(names)} {'puts' if len(names) == 1 else 'put'} {item(step)} into bin {step.bin + 1}"
        for step, names in parting.sides.items()
    ]
    return f"The rules part at step {parting.number + 1}: {'; '.join(sides)}."
