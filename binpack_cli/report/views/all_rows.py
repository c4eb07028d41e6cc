"""Measurements as the rows of a page's sortable table."""

from collections.abc import Sequence

from binpack_cli.bench.comparison import Measurement
from binpack_cli.report.page import AllRows
from binpack_cli.report.table import Column
from binpack_cli.report.text import DAGGER_NOTE, percent, size
from binpack_cli.report.views.measurements import bins_cell, per_instance, time_cell
from binpack_cli.report.views.time_notes import time_notes_of_many


def _number(text: str, value: float | None) -> str | tuple[str, float]:
    return text if value is None else (text, value)


def all_rows(rows: Sequence[Measurement]) -> AllRows:
    """A sortable table with a row for each measurement. The family and the seed are shown only if they vary."""
    has_families = len({row.family for row in rows}) > 1
    has_seeds = len({row.seed for row in rows}) > 1
    columns = []
    if has_families:
        columns.append(Column("Family", "name", minor=True))
    columns.append(Column("Instance", "name"))
    if has_seeds:
        columns.append(Column("Seed"))
    columns += [Column("Items", minor=True), Column("Algorithm", "name"), Column("Bins"), Column("Bound", minor=True)]
    columns += [Column("Gap"), Column("Time"), Column("Memory", minor=True)]
    table = AllRows(columns, notes=["Click a header to sort", DAGGER_NOTE, *time_notes_of_many(per_instance(rows))])
    for row in rows:
        cells: list[str | tuple[str, float]] = []
        if has_families:
            cells.append(row.family)
        cells.append(row.instance)
        if has_seeds:
            cells.append((str(row.seed), row.seed))
        cells += [
            (str(row.items), row.items),
            row.algorithm,
            _number(bins_cell(row), row.bins),
            (str(row.lower_bound), row.lower_bound),
            _number("optimal" if row.optimal else percent(row.gap_pct), row.gap_pct),
            _number(time_cell(row), row.time_ns),
            _number(size(row.peak_bytes), row.peak_bytes),
        ]
        table.rows.append(cells)
    return table
