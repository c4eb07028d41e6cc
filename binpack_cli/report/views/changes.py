"""The table of `diff`."""

from collections.abc import Sequence

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, duration
from binpack_cli.studies.changes import Change


def changes_table(changes: Sequence[Change], unchanged: int) -> Table:
    columns = [Column("Instance", "name"), Column("Algorithm", "name"), Column("Change", "text")]
    table = Table([*columns, Column("Old bins"), Column("New bins"), Column("Old time"), Column("New time")])
    for each in changes:
        bins = ["" if value is None else str(value) for value in (each.old_bins, each.new_bins)]
        times = [duration(each.old_time_ns), duration(each.new_time_ns)]
        table.rows.append([each.instance, each.algorithm, each.change, *bins, *times])
    regressions = counted(sum(each.regression for each in changes), "regression")
    table.title = f"{counted(len(changes), 'result')} changed, with {regressions}; {unchanged} stayed the same"
    return table
