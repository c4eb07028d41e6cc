"""The tables of `scale`, `claims` and `diff`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, duration

if TYPE_CHECKING:
    from binpack_cli.studies.changes import Change
    from binpack_cli.studies.claims import Check, Claim
    from binpack_cli.studies.growth import Curve

GROWTH_COLUMNS = ["algorithm", "items", "time_ns", "time_min_ns", "time_iqr_ns", "runs", "exponent", "complexity"]


def growth_rows(curves: "Sequence[Curve]") -> Iterator[list[object]]:
    for curve in curves:
        exponent = curve.exponent and round(curve.exponent, 3)
        for items, timing in curve.points:
            times = [round(timing.median), round(timing.fastest), None if timing.iqr is None else round(timing.iqr)]
            yield [curve.algorithm.name, items, *times, timing.runs, exponent, curve.algorithm.complexity]


def growth_table(curves: "Sequence[Curve]", title: str, fitted: int, notes: Sequence[str]) -> Table:
    columns = [Column("Algorithm", "name"), Column("Exponent"), Column("Worst case", "name"), Column("Largest n")]
    table = Table([*columns, Column("Time"), Column("Per item")], title=title)
    for curve in curves:
        last = [curve.failure.status if curve.failure else "", "", ""]
        for items, timing in curve.points[-1:]:
            last = [str(items), duration(timing.median), duration(timing.median / items)]
        exponent = "" if curve.exponent is None else f"{curve.exponent:.2f}" + "?" * bool(curve.doubt)
        table.rows.append([curve.algorithm.name, exponent, curve.algorithm.complexity, *last])
    table.below = [f"The exponent is fitted to the {fitted} largest sizes, and needs at least 3"]
    table.below += ["?: the times do not follow one exponent well"] * any(curve.doubt for curve in curves)
    table.below += notes
    return table


def claims_table(groups: "Sequence[list[Check]]", claims: "Sequence[Claim]") -> Table:
    columns = [
        Column("Instance", "name"),
        Column("Claim", "name"),
        Column("Rule", "name"),
        Column("Bins"),
        Column("OPT"),
    ]
    table = Table([*columns, Column("Ratio"), Column("Bound"), Column("Verdict", "name")])
    for checks in groups:
        table.rows += [None] * bool(table.rows)
        for index, each in enumerate(checks):
            is_exact = each.opt_lower == each.opt_upper
            optimum = str(each.opt_lower) + f"..{each.opt_upper}" * (not is_exact)
            ratio = "" if each.ratio is None else f"{'' if is_exact else '<='}{each.ratio:.3f}"
            names = ["" if index else each.instance, each.claim, each.algorithm]
            table.rows.append([*names, str(each.bins), optimum, ratio, str(each.bound), each.verdict])
    for name in dict.fromkeys(claim.name.split()[0] for claim in claims):
        own, *tight = [claim.formula for claim in claims if claim.name.startswith(name)]
        table.below.append(f"{name}: {own}; tight: {', '.join(tight)}")
    table.below.append("Bound: the most bins that the claim allows at the lowest possible OPT")
    return table


def changes_table(changes: "Sequence[Change]", unchanged: int) -> Table:
    columns = [Column("Instance", "name"), Column("Algorithm", "name"), Column("Change", "text")]
    table = Table([*columns, Column("Old bins"), Column("New bins"), Column("Old time"), Column("New time")])
    for each in changes:
        bins = ["" if value is None else str(value) for value in (each.old_bins, each.new_bins)]
        times = [duration(each.old_time_ns), duration(each.new_time_ns)]
        table.rows.append([each.instance, each.algorithm, each.change, *bins, *times])
    regressions = counted(sum(each.regression for each in changes), "regression")
    table.title = f"{counted(len(changes), 'result')} changed, with {regressions}; {unchanged} did not"
    return table
