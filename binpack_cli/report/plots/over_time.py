"""What the figures of runs against time share: their algorithms, their axis of time, and their legend."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from binpack_cli.model.errors import BinpackError
from binpack_cli.model.wording import option_label
from binpack_cli.report.plots.canvas import PALETTE, colours, omission, time_ticks
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.runs import Run


class Curve(NamedTuple):
    label: str
    #: Its runs on each instance that it has any on, by the instance's number.
    runs: dict[int, list[Run]]
    style: dict[str, Any]


class Frame(NamedTuple):
    curves: list[Curve]
    #: In nanoseconds.
    start: float
    end: float
    notes: list[str]


def frame_of(conclusions: Conclusions) -> Frame:
    scores = conclusions.scores
    every = [run for by_instance in scores.runs.values() for runs in by_instance.values() for run in runs if run.trace]
    if not every:
        needed = f"{option_label('budget')} or {option_label('seeds')}"
        raise BinpackError(f"this figure needs packings from a run with {needed}; choose another kind")
    if not scores.times_compare:
        raise BinpackError("the times are from different machines, so they are not drawn; choose another kind")
    names = [each.algorithm for each in conclusions.prominent(len(PALETTE) + 4) if each.algorithm in scores.runs]
    labels, dashes = distinct_labels(scores.series), cycle(["-", "--", "-.", ":"])
    curves = [
        Curve(labels[name], scores.runs[name], {"color": colour, "linestyle": next(dashes), "linewidth": 1.4})
        for name, colour in zip(names, colours(len(names)), strict=False)
    ]
    start = min(run.trace[0][0] for run in every) / 1.5
    end = max(max(run.time_ns or 0, run.trace[-1][0]) for run in every) * 1.1
    return Frame(curves, start, end, omission(len(curves), len(scores.series)))


def finish(axes: Axes, frame: Frame, lines: Sequence[Any], curves: Sequence[Curve]) -> None:
    axes.set(xscale="log", xlim=(frame.start, frame.end))
    time_ticks(axes.xaxis)
    axes.set_xlabel("Time since the start of a run")
    axes.grid()
    axes.legend(
        lines,
        [curve.label for curve in curves],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        handlelength=3.5,
        frameon=False,
    )
