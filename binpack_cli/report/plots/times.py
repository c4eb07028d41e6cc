"""The bar chart of the paper's Figures 1 and 2."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.bench.comparison import Comparison, Measurement
from binpack_cli.model.units import in_units
from binpack_cli.report.plots.canvas import BLUE, MOST_NAMES, SKY, Canvas, omission, time_ticks
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.text import DAGGER_NOTE
from binpack_cli.report.views.measurements import bins_cell, heading, time_cell
from binpack_cli.report.views.time_notes import time_notes_of_many


def draw(canvas: Canvas, comparisons: Sequence[Comparison], notes: list[str]) -> None:
    """Draw the running times as bars, with one panel for each instance."""
    heights = [0.9 + 0.24 * len(_drawn(each)) for each in comparisons]
    legend = f"Bars: median. Whiskers: fastest and slowest sample. {DAGGER_NOTE}"
    notes = [*omission(len(_drawn(comparisons[0])), len(comparisons[0].rows)), *notes]
    notes = [*time_notes_of_many([each.rows for each in comparisons]), *notes]
    titles = distinct_labels((heading(each.summary) for each in comparisons), 44)
    with canvas.figure(sum(heights), "Running times", [legend, *notes]) as figure:
        panels = figure.subplots(len(comparisons), squeeze=False, height_ratios=heights)
        for axes, comparison in zip(panels[:, 0], comparisons, strict=True):
            _panel(axes, comparison, titles[heading(comparison.summary)])


def _drawn(comparison: Comparison) -> list[Measurement]:
    rows = comparison.rows
    kept = sorted(rows, key=lambda row: (row.kind in USERS_KINDS, row.bins is None, row.bins or 0))
    names = {row.algorithm for row in kept[: max(MOST_NAMES, 10 + sum(row.kind not in USERS_KINDS for row in rows))]}
    return [row for row in rows if row.algorithm in names]


def _panel(axes: Axes, comparison: Comparison, title: str) -> None:
    summary = comparison.summary
    rows = _drawn(comparison)
    samples = [sample for row in rows for sample in row.samples_ns] or [1]
    least, most = min(samples), max(samples)
    is_logarithmic = most > 30 * least
    if is_logarithmic:
        axes.set_xscale("log")
        axes.set_xlim(least / 3, most * (3 * most / least) ** 0.16)
    else:
        axes.set_xlim(0, most * 1.16)
    for position, row in enumerate(rows):
        end = axes.get_xlim()[0]
        text = str(row.status)
        if row.time_ns:
            end = max(row.samples_ns)
            text = time_cell(row)
            axes.barh(position, row.time_ns, 0.7, color=BLUE if row.best_time else SKY)
            if row.runs > 1:
                axes.plot([min(row.samples_ns), end], [position] * 2, "k-|", linewidth=0.8, markersize=5)
        axes.annotate(text, (end, position), (4, 0), textcoords="offset points", va="center")
    labels = distinct_labels(row.algorithm for row in comparison.rows)
    axes.set_yticks(range(len(rows)), [labels[row.algorithm] for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    bins = axes.secondary_yaxis("right")
    bins.set_yticks(range(len(rows)), ["" if row.bins is None else bins_cell(row) for row in rows])
    bins.set_ylabel("Bins")
    bins.tick_params(length=0)
    bins.spines["right"].set_visible(False)
    axes.set_title(
        f"{title}: n = {summary.items}, K = {in_units(summary.capacity, summary.decimals)}",
        loc="left",
    )
    axes.set_xlabel("Time (logarithmic)" if is_logarithmic else "Time")
    axes.grid(axis="x")
    time_ticks(axes.xaxis)
