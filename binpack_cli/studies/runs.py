"""The runs of an algorithm on one instance, with several seeds or under a budget, and their statistics."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from binpack_cli.bench.comparison import Measurement


class Run(NamedTuple):
    seed: int
    #: None if it gave no packing.
    bins: int | None
    time_ns: int | None
    #: The nanoseconds and the bins of each packing that was the best so far.
    trace: tuple[tuple[int, int], ...]

    def time_to(self, target: int) -> int | None:
        return next((time for time, bins in self.trace if bins <= target), None)


def runs_by_algorithm(rows: Iterable[Measurement]) -> dict[str, list[Run]]:
    """Without a budget, all that is known of a run is its last packing."""
    runs: dict[str, list[Run]] = {}
    for row in rows:
        trace = tuple((time, bins) for time, bins in row.trace)
        if not trace and row.bins is not None and row.time_ns:
            trace = ((row.time_ns, row.bins),)
        runs.setdefault(row.algorithm, []).append(Run(row.seed, row.bins, row.time_ns, trace))
    return runs


class OverSeeds(NamedTuple):
    #: None for the totals over all instances.
    instance: str | None
    algorithm: str
    runs: int
    #: The runs that gave a packing. The next three are over those.
    finished: int
    best: int | None
    mean: float | None
    #: That of a sample, which divides by n − 1. None from a single run.
    deviation: float | None
    #: The optimum if that is known, and otherwise the lower bound.
    target: int
    #: The share of all its runs that reached the target, from 0 to 1.
    at_target: float
    #: The median time of a run.
    time_ns: float | None


def over_seeds(instance: str, algorithm: str, runs: Sequence[Run], target: int) -> OverSeeds:
    bins = [run.bins for run in runs if run.bins is not None]
    times = [run.time_ns for run in runs if run.time_ns]
    return OverSeeds(
        instance,
        algorithm,
        runs=len(runs),
        finished=len(bins),
        best=min(bins, default=None),
        mean=sum(bins) / len(bins) if bins else None,
        deviation=_deviation(bins),
        target=target,
        at_target=sum(each <= target for each in bins) / len(runs),
        time_ns=_median(times),
    )


def in_total(each: Sequence[OverSeeds], runs: Sequence[Sequence[Run]], is_complete: bool) -> OverSeeds:
    """One algorithm over all instances, from its statistics and its runs on each.

    Bins are added up only if every run gave a packing. The deviation is that of each seed's total.
    """
    count, finished = sum(own.runs for own in each), sum(own.finished for own in each)
    times = [run.time_ns for own in runs for run in own if run.time_ns]
    total = OverSeeds(
        None,
        each[0].algorithm,
        runs=count,
        finished=finished,
        best=None,
        mean=None,
        deviation=None,
        target=sum(own.target for own in each),
        at_target=sum(round(own.at_target * own.runs) for own in each) / count,
        time_ns=_median(times),
    )
    if finished < count or not is_complete:
        return total
    by_seed: dict[int, list[int]] = {}
    for run in (run for own in runs for run in own):
        by_seed.setdefault(run.seed, []).append(run.bins or 0)
    has_same_seeds = all(len(bins) == len(runs) for bins in by_seed.values())
    return total._replace(
        best=sum(own.best or 0 for own in each),
        mean=sum(own.mean or 0 for own in each),
        deviation=_deviation(list(map(sum, by_seed.values()))) if has_same_seeds else None,
    )


def _median(times: Sequence[int]) -> float | None:
    from statistics import median  # a run without seeds should not wait for this import

    return median(times) if times else None


def _deviation(bins: Sequence[int]) -> float | None:
    from statistics import stdev

    return stdev(bins) if len(bins) > 1 else None
