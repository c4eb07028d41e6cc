"""Time against n. Many curves are spread over panels with the same axes, one for each rule."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, NullFormatter

from binpack_cli.report.plots.canvas import PALETTE, Canvas, time_ticks
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.studies.growth import Curve

#: More lines than this are hard to tell apart in one panel.
_MOST_IN_A_PANEL = 4
# Their number has no factor in common with that of the colours, so a pair of the two comes again only after 63 curves.
_MARKERS = "osD^vPX<>"


def draw(canvas: Canvas, curves: Sequence[Curve], title: str, notes: list[str]) -> None:
    curves = [curve for curve in curves if curve.points]
    panels = _panels(curves)
    labels = distinct_labels(curve.algorithm.name for curve in curves)
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    key = "Points: median. Whiskers: fastest and slowest sample. Both axes are logarithmic."
    if any(curve.exponent is not None for curve in curves):
        key += " After a name: the fitted exponent."
    if len(panels) > 1:
        key += " Grey: the other panels' curves."
    with canvas.figure(max(4.6, 2.9 * rows), title, [key, *notes]) as figure:
        grid = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
        looks = zip(cycle(PALETTE), cycle(_MARKERS))
        for index, (heading, own) in enumerate(panels):
            axes = grid[index]
            axes.set(xscale="log", yscale="log")
            if index % columns == 0:
                axes.set_ylabel("Time")
            if index + columns >= len(panels):
                axes.set_xlabel("Items")
                axes.tick_params(labelbottom=True)
            if len(panels) > 1:
                for curve in curves:
                    axes.plot(*_medians(curve), color="#d4d4d4", linewidth=0.6, zorder=1)
            _draw_curves(axes, heading, own, looks, labels)
        for axes in grid[len(panels) :]:
            axes.remove()
        grid[0].xaxis.set_major_formatter(EngFormatter(sep=""))
        grid[0].xaxis.set_minor_formatter(NullFormatter())
        time_ticks(grid[0].yaxis)


def _panels(curves: Sequence[Curve]) -> list[tuple[str, list[Curve]]]:
    """Spread the curves over panels, each with its heading.

    The variants of a rule stay together. Rules with one curve, and users' heuristics, share the last panels.
    """
    if len(curves) <= _MOST_IN_A_PANEL:
        return [("", list(curves))]
    by_rule: dict[str, list[Curve]] = {}
    for curve in curves:
        by_rule.setdefault(curve.algorithm.rule if curve.algorithm.kind == "compiled" else "", []).append(curve)
    groups = {rule: own for rule, own in by_rule.items() if rule and len(own) > 1}
    rest = [curve for rule, own in by_rule.items() if rule not in groups for curve in own]
    if len(rest) == 1:
        heading = rest[0].algorithm.rule
    elif groups:
        heading = "Other rules"
    else:
        heading = ""
    return [
        (rule, own[start : start + _MOST_IN_A_PANEL])
        for rule, own in [*groups.items(), (heading, rest)]
        for start in range(0, len(own), _MOST_IN_A_PANEL)
    ]


def _medians(curve: Curve) -> tuple[list[int], list[float]]:
    return [items for items, _ in curve.points], [timing.median for _, timing in curve.points]


def _draw_curves(
    axes: Axes, heading: str, curves: Sequence[Curve], looks: Iterator[tuple[str, str]], labels: dict[str, str]
) -> None:
    """Draw the curves of one panel, and their legend.

    The legend stands above the panel, in the order of the lines at the largest size that all of them reached.
    """
    shared = min((len(curve.points) for curve in curves), default=1)
    lines, names = [], []
    for curve in sorted(curves, key=lambda curve: -curve.points[shared - 1][1].median):
        (items, medians), (colour, marker) = _medians(curve), next(looks)
        timings = [timing for _, timing in curve.points]
        axes.vlines(
            items,
            [each.fastest for each in timings],
            [each.slowest for each in timings],
            colour,
            linewidth=0.7,
            alpha=0.45,
        )
        lines += axes.plot(items, medians, color=colour, marker=marker, markersize=3.5, linewidth=1.2)
        names.append(labels[curve.algorithm.name] + ("" if curve.exponent is None else f": {curve.exponent:.2f}"))
    axes.grid(color="#eeeeee")
    if curves:
        place = {"bbox_to_anchor": (0.5, 1), "borderaxespad": 0, "frameon": False}
        spacing = {"labelspacing": 0.25, "columnspacing": 0.8, "handlelength": 1.2, "handletextpad": 0.4}
        is_long = max(map(len, names)) > 16
        legend = axes.legend(
            lines, names, loc="lower center", title=heading, ncols=1 if is_long else 2, fontsize=8, **place, **spacing
        )
        legend.get_title().set_fontweight("bold")
