"""The tables of a run with several seeds."""

from collections.abc import Sequence

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, duration, with_dagger
from binpack_cli.studies.runs import OverSeeds

_COLUMNS = [Column("Algorithm", "name"), *map(Column, ("Runs", "Best", "Mean", "SD", "At bound", "Time"))]

LEGEND = [
    "† marks the lowest mean. SD: the standard deviation of the bins over the seeds",
    "At bound: the share of runs that met the lower bound, or the optimum if known",
    "Time: the median of the runs",
]


def _rows(group: Sequence[OverSeeds]) -> list[list[str]]:
    """The rows of one instance, or of the totals. A mean over only some of the runs gets no dagger."""
    complete = [each for each in group if each.finished == each.runs and each.mean is not None]
    lowest = min((round(each.mean or 0, 9) for each in complete), default=None)
    rows = []
    for each in group:
        runs = str(each.runs) if each.finished == each.runs else f"{each.finished}/{each.runs}"
        bins = ["", "", ""]
        if each.mean is not None:
            mean = with_dagger(f"{each.mean:.2f}", each in complete and round(each.mean, 9) == lowest)
            bins = [str(each.best), mean, "" if each.deviation is None else f"{each.deviation:.2f}"]
        rows.append([each.algorithm, runs, *bins, _share(each.at_target), duration(each.time_ns)])
    return rows


def _share(share: float) -> str:
    """A whole percentage, which is 0 or 100 only if the share is."""
    percent = round(100 * share)
    if 0 < share < 1:
        percent = min(max(percent, 1), 99)
    return f"{percent} %"


def _failures_note(statistics: Sequence[OverSeeds]) -> list[str]:
    if all(each.finished == each.runs for each in statistics):
        return []
    return ["Runs: where there are two numbers, the first counts those that gave a packing"]


def one_instance_table(group: Sequence[OverSeeds], title: str, above: list[str]) -> Table:
    return Table(list(_COLUMNS), [*_rows(group)], title, above, _failures_note(group), is_one_of_many=True)


def instances_table(groups: Sequence[Sequence[OverSeeds]]) -> Table:
    table = Table([Column("Problem set", "name"), *_COLUMNS], title="Over the seeds, by instance")
    for group in groups:
        if table.rows:
            table.rows.append(None)
        names = [group[0].instance or "", *[""] * (len(group) - 1)]
        table.rows += [[name, *row] for name, row in zip(names, _rows(group), strict=True)]
    table.below = [*LEGEND, *_failures_note([each for group in groups for each in group])]
    return table


def totals_table(totals: Sequence[OverSeeds], instances: int) -> Table:
    table = Table(list(_COLUMNS), [*_rows(totals)], f"Over the seeds, on {counted(instances, 'instance')}")
    if instances > 1:
        table.below.append(
            "Best and Mean add up those of the instances. SD is that of each seed's total, if all have the same seeds"
        )
    table.below += [*LEGEND, *_failures_note(totals)]
    return table
