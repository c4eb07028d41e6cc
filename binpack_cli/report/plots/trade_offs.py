"""Excess bins against time."""

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.report.plots.canvas import (
    BLUE,
    GREY,
    MOST_NAMES,
    Canvas,
    omission,
    place_labels,
    square_root_scale,
    time_ticks,
)
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.text import counted, some_of
from binpack_cli.studies.conclusions import Conclusions

_NAMED_AMONG_MANY = 10


def _named_among_many(conclusions: Conclusions) -> set[str]:
    """The algorithms that get a label in a crowded figure.

    The user's candidates lie in one cloud, which has room for the name of the best one only.
    """
    prominent = conclusions.prominent(_NAMED_AMONG_MANY)
    own = [each.algorithm for each in prominent if each.kind in USERS_KINDS]
    best = {each.algorithm for each in conclusions.ranking if each.best_trade_off}
    return best | {each.algorithm for each in prominent} - (set(own[1:]) - {conclusions.baseline})


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, standings = conclusions.scores, conclusions.ranking
    named = {each.algorithm for each in standings}
    if len(standings) > MOST_NAMES:
        named = _named_among_many(conclusions)
    notes = [*omission(len(named), len(scores.series), "Named"), *notes]
    points = [(each, each.time_ns or 1, each.excess_pct or 0) for each in standings if each.rank]
    if any(each.spread for each in standings):
        notes = ["Whiskers: the mean spread of the samples (half the interquartile range)", *notes]
    if scores.slowed:
        slowed = counted(scores.slowed, "instance")
        notes = [f"Noise slowed most samples on {slowed}, so the quiet times count there", *notes]
    if unranked := [each.algorithm for each in standings if not each.rank]:
        notes = [f"Left out, since they finished other instances: {some_of(unranked, 8)}", *notes]
    with canvas.figure(5.2, f"Bins against time over {counted(len(scores), 'instance')}", notes) as figure:
        axes = figure.subplots()
        axes.set_xscale("log")
        for standing, time, excess in (point for point in points if point[0].algorithm in named):
            axes.errorbar(time, excess, xerr=time * min(standing.spread or 0, 0.9), color=GREY, linewidth=0.8)
        best = sorted((time, excess) for standing, time, excess in points if standing.best_trade_off)
        others = [point for point in points if not point[0].best_trade_off]
        rest = [(time, excess) for standing, time, excess in others if standing.algorithm in named]
        if unnamed := [(time, excess) for standing, time, excess in others if standing.algorithm not in named]:
            axes.plot(*zip(*unnamed, strict=True), ".", color=GREY, alpha=0.25, markeredgewidth=0)
        if best:
            axes.plot(*zip(*best, strict=True), "D", color=BLUE, zorder=3, label="Best trade-offs (in bold)")
        if rest:
            axes.plot(
                *zip(*rest, strict=True),
                "o",
                color=GREY,
                markerfacecolor="white",
                label="Another is as good, and quicker",
            )
        times, top = [time for _, time, _ in points] or [1], max((excess for *_, excess in points), default=0) or 1
        axes.set_xlim(min(times) / 2.5, max(times) * 2.5)
        square_root_scale(axes, "y", -0.008 * top, 1.2 * top)
        axes.set_xlabel("Time for an instance (geometric mean, logarithmic)")
        axes.set_ylabel("Bins above the lower bound (%, square-root scale)")
        axes.grid()
        time_ticks(axes.xaxis)
        if points:
            axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
        labels = distinct_labels(scores.series)
        place_labels(
            figure,
            axes,
            [
                (time, excess, labels[standing.algorithm], standing.best_trade_off)
                for standing, time, excess in points
                if standing.algorithm in named
            ],
        )
