"""The rows and the table of `scale`."""

from collections.abc import Iterator, Sequence

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import duration
from binpack_cli.studies.growth import Curve

GROWTH_COLUMNS = ["algorithm", "items", "time_ns", "time_min_ns", "time_iqr_ns", "runs", "exponent", "complexity"]


def growth_rows(curves: Sequence[Curve]) -> Iterator[list[object]]:
    for curve in curves:
        exponent = curve.exponent and round(curve.exponent, 3)
        for items, timing in curve.points:
            times = [round(timing.median), round(timing.fastest), None if timing.iqr is None else round(timing.iqr)]
            yield [curve.algorithm.name, items, *times, timing.runs, exponent, curve.algorithm.complexity]


def growth_table(curves: Sequence[Curve], title: str, fitted: int, notes: Sequence[str]) -> Table:
    columns = [Column("Algorithm", "name"), Column("Exponent"), Column("Worst case", "name"), Column("Largest n")]
    table = Table([*columns, Column("Time"), Column("Per item")], title=title)
    for curve in curves:
        if curve.points:
            items, timing = curve.points[-1]
            last = [str(items), duration(timing.median), duration(timing.median / items)]
        else:
            last = [curve.failure.status if curve.failure else "", "", ""]
        exponent = ""
        if curve.exponent is not None:
            exponent = f"{curve.exponent:.2f}"
            if curve.doubt:
                exponent += "?"
        table.rows.append([curve.algorithm.name, exponent, curve.algorithm.complexity, *last])
    table.below = [f"The exponent is fitted to the {fitted} largest sizes, and needs at least 3"]
    if any(curve.doubt for curve in curves):
        table.below.append("?: the times do not follow one exponent well")
    table.below += notes
    return table
