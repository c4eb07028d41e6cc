"""A performance profile of the bins (Dolan and Moré, 2002)."""

from itertools import cycle

import numpy as np
from matplotlib.ticker import PercentFormatter

from binpack_cli.report.plots.canvas import MOST_NAMES, PALETTE, Canvas, colours, omission, square_root_scale
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.text import counted
from binpack_cli.studies.conclusions import Conclusions


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, count = conclusions.scores, len(conclusions.ranking)
    named = {each.algorithm for each in conclusions.prominent(count if count <= MOST_NAMES else len(PALETTE))}
    bins = np.maximum(np.nan_to_num([series.bins for series in scores.series.values()], nan=np.inf), 1)
    fewest = bins.min(axis=0)
    excess = 100 * (bins / np.where(np.isinf(fewest), 1, fewest) - 1)
    shown = {each.algorithm for each in conclusions.ranking}
    drawn = excess[[name in shown for name in scores.series]]
    right = 1.08 * (drawn[np.isfinite(drawn)].max(initial=0) or 1)
    # The legend lists the curves from the highest to the lowest.
    curves = sorted(
        zip(scores.series, excess, strict=True), key=lambda curve: np.sqrt(np.minimum(curve[1], right)).mean()
    )
    others = [values for name, values in curves if name in shown - named]
    curves = [curve for curve in curves if curve[0] in named]
    notes = [*omission(len(named), len(scores.series), "Named"), *notes]
    notes = ["Higher is better. An instance that an algorithm did not finish never counts for it", *notes]
    title = f"Performance profile over {counted(len(scores), 'instance')}"
    with canvas.figure(max(4.4, 0.6 + 0.21 * len(curves)), title, notes) as figure:
        axes, lines = figure.subplots(), []
        for values in others:
            steps = np.unique([0, *values[np.isfinite(values)], right])
            shares = np.searchsorted(np.sort(values), steps, side="right") / len(values)
            axes.step(steps, shares, where="post", color="#cccccc", linewidth=0.5)
        styles = zip(colours(len(curves)), cycle(["-", "--", "-.", ":"]), cycle("osD^vPX<>"))
        for number, ((_, values), (colour, dashes, marker)) in enumerate(zip(curves, styles, strict=False)):
            ordered = np.sort(values)
            steps = np.unique([0, *ordered[np.isfinite(ordered)], right])
            # Each curve has its markers at other places, so that curves that coincide can all be seen.
            marks = right * ((np.arange(4) + (number + 0.5) / len(curves)) / 4) ** 2
            places = np.union1d(steps, marks)
            shares = np.searchsorted(ordered, places, side="right") / len(values)
            lines += axes.step(
                places,
                shares,
                where="post",
                color=colour,
                linestyle=dashes,
                linewidth=1.2,
                marker=marker,
                markersize=4,
                markevery=np.searchsorted(places, marks).tolist(),
            )
        square_root_scale(axes, "x", 0, right)
        axes.set(ylim=(-0.02, 1.02), ylabel="Instances within that margin")
        axes.set_xlabel("Bins above the fewest that any algorithm used (%, square-root scale)")
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.grid()
        labels = distinct_labels(scores.series)
        names = [labels[name] for name, _ in curves]
        axes.legend(lines, names, loc="upper left", bbox_to_anchor=(1, 1), handlelength=3.5, frameon=False)
