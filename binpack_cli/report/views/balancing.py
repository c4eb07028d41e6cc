"""The tables and the rows of `balance`: one plan, or a comparison of several algorithms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from binpack_cli.bench.balancing import Balanced
from binpack_cli.bench.comparison import Comparison, Measurement, excess_pct
from binpack_cli.model.units import exact, in_units, with_unit
from binpack_cli.model.weights import extremes, total
from binpack_cli.report.table import Column, Table, bar
from binpack_cli.report.text import DAGGER, counted, instance_title, limits_notes, percent, reading_note, with_dagger
from binpack_cli.report.views.bases import basis_fields, caveats
from binpack_cli.report.views.bin_patterns import patterns_of
from binpack_cli.report.views.measurements import timed_table
from binpack_cli.report.views.packings import MOST_PATTERNS, basis_notes, not_shown_notes

#: A table names only the heaviest items of a bin.
_MOST_KINDS = 4

LEGEND = f"{DAGGER} marks the smallest largest load and the shortest time. Ties are all marked."

COMPARISON_COLUMNS = ["instance", "items", "bins", "algorithm", "status", "largest_load", "lower_bound", "gap_pct"]
COMPARISON_COLUMNS += ["optimal", "best_load", "time_ns", "time_min_ns", "time_iqr_ns", "runs", "best_time", "reason"]


def size_in_words(plan: Balanced, size: int) -> str:
    instance = plan.part.instance
    return with_unit(size, instance.decimals, instance.unit)


def headline(plan: Balanced, algorithm: str) -> str:
    instance = plan.part.instance
    items, bins = counted(len(instance.weights), "item"), counted(plan.bins, "bin")
    return f"{instance_title(instance.name, instance.regenerated)}: {items} in {bins}, by {algorithm}"


def verdict(plan: Balanced, algorithm: str) -> str:
    load, basis = f"Largest load {size_in_words(plan, plan.largest_load)}", plan.part.instance.basis
    if not plan.optimal:
        gap = percent(excess_pct(plan.largest_load, plan.lower_bound))
        mend = "a longer --timeout" if algorithm == "OPT" else "--algo OPT"
        bound = size_in_words(plan, plan.lower_bound)
        return f"{load}, lower bound {bound} (gap {gap}): not proven optimal; {mend} may close the gap"
    if basis.has_lost_items:
        return f"{load}: proven optimal for what was kept"
    return f"{load}: proven optimal if the file was read rightly" if basis.doubts else f"{load}: proven optimal"


def empty_notes(plan: Balanced) -> list[str]:
    first = plan.part.packing.bins + 1
    if first > plan.bins:
        return []
    return [f"Bin {first} stays empty" if first == plan.bins else f"Bins {first} to {plan.bins} stay empty"]


def plan_table(plan: Balanced, algorithm: str) -> Table:
    instance = plan.part.instance
    patterns = patterns_of(plan.part, MOST_PATTERNS)
    columns = [Column("Bins", "text"), Column("Fill", "bar"), Column("Load"), Column("Items")]
    table = Table([*columns, Column("Heaviest first", "text")], title=headline(plan, algorithm))
    for pattern in patterns:
        fill, load = bar(pattern.load / instance.capacity, 10, "░"), in_units(pattern.load, instance.decimals)
        items = ", ".join(pattern.pieces(_MOST_KINDS))
        table.rows.append([pattern.label(), fill, load, str(pattern.items), items])
    table.above = [
        verdict(plan, algorithm),
        reading_note(instance.read_as, size_in_words(plan, total(instance.weights)), None),
        *limits_notes(instance.limits),
        *basis_notes([plan.part]),
    ]
    table.below = [*not_shown_notes(plan.part, patterns), *empty_notes(plan)]
    return table


def recap(plan: Balanced, algorithm: str) -> Table:
    return Table([], title=headline(plan, algorithm), above=[verdict(plan, algorithm)])


def plan_fields(plan: Balanced, algorithm: str) -> dict[str, Any]:
    """What the JSON of a plan has beside its rows."""
    instance, packing = plan.part.instance, plan.part.packing
    smallest = extremes(packing.loads)[0] if packing.bins == plan.bins else 0  # type: ignore[arg-type]
    return {
        "instance": instance.name,
        "algorithm": algorithm,
        "bins": plan.bins,
        "largest_load": exact(plan.largest_load, instance.decimals),
        "smallest_load": exact(smallest, instance.decimals),
        "lower_bound": exact(plan.lower_bound, instance.decimals),
        "optimal": plan.optimal,
        "unit": instance.unit,
        "items_per_bin": instance.items_per_bin,
        "basis": basis_fields(instance.basis),
    }


def comparison_rows(comparison: Comparison, bins: int) -> Iterator[list[object]]:
    decimals = comparison.summary.decimals
    for row in comparison.rows:
        load = None if row.bins is None else exact(row.bins, decimals)
        yield [
            *(row.instance, row.items, bins, row.algorithm, row.status),
            *(load, exact(row.lower_bound, decimals), row.gap_pct, row.optimal, row.best_bins),
            *(row.time_ns, row.time_min_ns, row.time_iqr_ns, row.runs, row.best_time, row.reason),
        ]


def comparison_table(comparison: Comparison, bins: int) -> Table:
    summary = comparison.summary

    def size(value: int) -> str:
        return with_unit(value, summary.decimals, summary.unit)

    def load(row: Measurement) -> str:
        return row.status if row.bins is None else with_dagger(in_units(row.bins, summary.decimals), row.best_bins)

    lines = [
        f"{counted(summary.items, 'item')} in {counted(bins, 'bin')}; lower bound {size(comparison.lower_bound)}",
        reading_note(summary.read_as, size(summary.total or 0), None),
        *limits_notes(summary.limits),
        *caveats(summary.basis),
    ]
    return replace(timed_table(comparison, lines, "Largest load", load), legend=LEGEND)
