"""How the excess over the bound falls with time, with a band over the seeds."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from binpack_cli.report.plots.canvas import Canvas, square_root_scale
from binpack_cli.report.plots.over_time import Curve, finish, frame_of
from binpack_cli.report.text import counted, some_of
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.runs import Run

_MOMENTS = 600


def _bins_at(run: Run, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """The bins of its best packing at each time, which are infinite before its first."""
    bins = np.array([np.inf, *(bins for _, bins in run.trace)])
    return bins[np.searchsorted([time for time, _ in run.trace], times, side="right")]


def excess_by_seed(runs: Sequence[Sequence[Run]], target: int, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each seed, with the excess of its total over all instances at each time, in per cent."""
    by_seed = [sorted(own, key=lambda run: run.seed) for own in runs]
    totals = [sum(_bins_at(run, times) for run in together) for together in zip(*by_seed, strict=False)]
    return 100 * (np.array(totals) - target) / max(target, 1)


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, frame = conclusions.scores, frame_of(conclusions)
    instances = {instance for by_instance in scores.runs.values() for instance in by_instance}
    target, times = sum(map(scores.target, instances)), np.geomspace(frame.start, frame.end, _MOMENTS)
    drawn: list[tuple[Curve, NDArray[np.float64]]] = []
    missing = []
    for curve in frame.curves:
        excess = np.sort(excess_by_seed(list(curve.runs.values()), target, times), axis=0)
        if curve.runs.keys() == instances and np.isfinite(excess[len(excess) // 2, -1]):
            drawn.append((curve, excess))
        else:
            missing.append(curve.label)
    own = ["Lower is better. A line is the median over the seeds, and its band reaches from the best to the worst"]
    if any(np.isinf(excess[-1, np.isfinite(excess[len(excess) // 2])]).any() for _, excess in drawn):
        own.append("A band is open at the top while some seed has no packing yet")
    if len(instances) > 1:
        own.append("A seed's bins are its total over the instances, from when it has a packing of each")
    if missing:
        own.append(f"Not drawn, since half of its runs or more gave no packing: {some_of(missing)}")
    highest = max((excess[np.isfinite(excess)].max() for _, excess in drawn), default=0) or 1
    top = min(step * 10.0**power for power in range(-6, 10) for step in (1, 2, 3, 5) if step * 10.0**power >= highest)
    title = f"Convergence on {counted(len(instances), 'instance')}"
    with canvas.figure(4.4, title, [*own, *frame.notes, *notes]) as figure:
        axes, lines = figure.subplots(), []
        for curve, excess in drawn:
            median = (excess[(len(excess) - 1) // 2] + excess[len(excess) // 2]) / 2
            is_known = np.isfinite(median)
            lines += axes.step(
                times[is_known], median[is_known], where="post", marker="o", markevery=[0], **curve.style
            )
            lines[-1].set_markersize(4)
            if len(excess) > 1:
                band = times[is_known], excess[0, is_known], np.minimum(excess[-1, is_known], 2 * top)
                axes.fill_between(*band, step="post", color=curve.style["color"], alpha=0.2, linewidth=0)
        square_root_scale(axes, "y", -0.0004 * highest, 1.05 * top)
        axes.set_ylabel("Bins above the bound (%, square-root scale)")
        finish(axes, frame, lines, [curve for curve, _ in drawn])
