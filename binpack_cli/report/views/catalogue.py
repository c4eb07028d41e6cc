"""The tables of `algos` and `datasets list`."""

from collections.abc import Sequence
from dataclasses import replace

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.datasets.online import INSTANCES_A_FAMILY
from binpack_cli.report.table import Column, Table


def _online(algorithm: Algorithm) -> str:
    if algorithm.needs_n:
        return "yes*"
    return {True: "yes", False: "no", None: "?"}[algorithm.online]


def catalogue_notes(groups: dict[str, list[str]], aliases: dict[str, str]) -> list[str]:
    notes = [f"{name}: {', '.join(members)}" for name, members in groups.items() if name in ("table1", "fast")]
    notes.append(f"paper: {groups['paper'][0]} to {groups['paper'][-1]}. online: as marked. all: every one but OPT")
    notes.append("Aliases: " + ", ".join(f"{alias} for {name}" for alias, name in aliases.items()))
    return [*notes, "`binpack algos NAME` describes one rule. Words such as first-fit are names too"]


def algorithms_table(algorithms: Sequence[Algorithm], notes: list[str]) -> Table:
    columns = [Column("Name", "name"), Column("Rule", "text"), Column("Method", "text"), Column("Worst case", "name")]
    if any(each.needs_n for each in algorithms):
        notes = ["* It must be told the number of items in advance", *notes]
    return Table(
        [*columns, Column("Online", "name")],
        [[each.name, each.rule, each.method, each.complexity, _online(each)] for each in algorithms],
        below=list(notes),
    )


def online_sets_table(rows: Sequence[tuple[str, int, int, str]]) -> Table:
    note = f"Each family has {INSTANCES_A_FAMILY} instances. Give a set's name as INPUT, or one of these names"
    return replace(datasets_table(rows), below=[note])


def datasets_table(rows: Sequence[tuple[str, int, int, str]]) -> Table:
    return Table(
        [Column("Name", "name"), Column("n"), Column("K"), Column("Weights", "text")],
        [list(map(str, row)) for row in rows],
        below=["These are regenerated, so their counts are near the paper's, not the same"],
    )
