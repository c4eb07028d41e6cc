"""Totals over many instances, overall or for one family."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.comparison import excess_pct
from binpack_cli.studies.scores import AlgorithmScores, Scores


class Standing(NamedTuple):
    #: None for an algorithm that finished other instances than the ranked ones did.
    rank: int | None
    algorithm: str
    kind: Kind
    instances: int
    #: These are over the instances that it finished; None if there are none. Over repeats, bins are a sum of means.
    bins: int | float | None
    lower_bound: int | None
    excess_pct: float | None
    wins: int
    #: Geometric means: of its time over the quickest one's, and of its time.
    relative_time: float | None
    time_ns: float | None
    #: The mean of half the interquartile range over the median; None from single samples.
    spread: float | None
    #: Whether no other ranked algorithm has both no more bins and no more time.
    best_trade_off: bool = False
    #: The instances on which it is known to be optimal, in every order.
    optimal: int = 0
    #: Whether it places each item before it sees the next; None if we cannot know.
    online: bool | None = None
    #: The total of the optima that are given or shipped, and its excess over that, on the instances that have one.
    optimum: int | None = None
    optimum_excess_pct: float | None = None
    #: Whether it is an online rule that was told the number of items.
    needs_n: bool = False


def ranking(scores: Scores, family: str | None = None) -> list[Standing]:
    """Rank the algorithms by their bins, over all instances or over one family.

    Only those that finished one and the same set of instances, the largest, get a rank. The others come last.
    """
    instances: Sequence[int] = range(len(scores)) if family is None else scores.families[family]
    finished = {name: series.finished(instances) for name, series in scores.series.items()}
    fewest, quickest = dict.fromkeys(instances, math.inf), dict.fromkeys(instances, math.inf)
    for name, series in scores.series.items():
        for instance in finished[name]:
            fewest[instance] = min(fewest[instance], series.bins[instance])
            quickest[instance] = min(quickest[instance], series.log_time[instance])
    standings = [
        _standing(scores, name, series, finished[name], fewest, quickest) for name, series in scores.series.items()
    ]

    fullest = max(finished.values(), key=len, default=[])
    ranked = [each for each in standings if fullest and finished[each.algorithm] == fullest]
    points = [_point(each, scores) for each in ranked]
    return [
        each._replace(
            rank=1 + sum(bins < point[0] for bins, _ in points),
            best_trade_off=scores.times_compare and not any(other < point and other[1] <= point[1] for other in points),
        )
        for point, each in sorted(zip(points, ranked, strict=True), key=lambda pair: pair[0])
    ] + [each for each in standings if not fullest or finished[each.algorithm] != fullest]


def _point(standing: Standing, scores: Scores) -> tuple[float, float]:
    return standing.bins or 0, (standing.time_ns or 0) if scores.times_compare else 0


def _standing(
    scores: Scores,
    name: str,
    series: AlgorithmScores,
    finished: list[int],
    fewest: dict[int, float],
    quickest: dict[int, float],
) -> Standing:
    if not finished:
        empty = Standing(None, name, series.kind, 0, None, None, None, 0, None, None, None)
        return empty._replace(online=series.online, needs_n=series.needs_n)
    bins = round(math.fsum(series.bins[instance] for instance in finished), 6)
    bound = sum(scores.bounds[instance] for instance in finished)
    log_time = sum(series.log_time[instance] for instance in finished) / len(finished)
    log_quickest = sum(quickest[instance] for instance in finished) / len(finished)
    spreads = [series.spread[instance] for instance in finished if not math.isnan(series.spread[instance])]
    optima = {instance: known for instance in finished if (known := scores.optimum(instance)) is not None}
    optimum = sum(optima.values())
    bins_with_optima = round(math.fsum(series.bins[instance] for instance in optima), 6)
    return Standing(
        rank=None,
        algorithm=name,
        kind=series.kind,
        instances=len(finished),
        bins=int(bins) if scores.orders == 1 and scores.seeds < 2 else bins,
        lower_bound=bound,
        excess_pct=excess_pct(bins, bound),
        wins=sum(series.bins[instance] == fewest[instance] for instance in finished),
        relative_time=math.exp(log_time - log_quickest) if scores.times_compare else None,
        time_ns=math.exp(log_time),
        spread=sum(spreads) / len(spreads) if spreads else None,
        optimal=sum(series.bins[instance] == scores.target(instance) for instance in finished),
        online=series.online,
        optimum=optimum if optima else None,
        optimum_excess_pct=excess_pct(bins_with_optima, optimum) if optima else None,
        needs_n=series.needs_n,
    )
