"""The figure of `explain`: the bins of each rule, and for a long instance how its waste grows."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.axes import Axes

from binpack_cli.report.plots.canvas import BLUE, GREY, ORANGE, SKY, Canvas
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.plots.panels import ROW_HEIGHT, Panel, bins_panel, draw_panels, in_rows, items_panel
from binpack_cli.report.text import counted
from binpack_cli.report.views.explanations import bound_sentence, headline
from binpack_cli.studies.explanation import Explanation
from binpack_cli.studies.overview import Overview

_MOST_LONG_TITLES = 4


def draw(canvas: Canvas, explanations: Sequence[Explanation], most_steps: int, overviews: Sequence[Overview]) -> None:
    instance = explanations[0].trace.instance
    count = len(instance.weights)
    notes = [f"Each bin is filled from the bottom, in the rule's order. {bound_sentence(explanations)}"]
    if count > most_steps:
        notes.append(f"The bins show the first {most_steps} of {count} steps. The titles count the bins at the end.")
    items = [items_panel(instance)] if count <= most_steps else []
    labels = distinct_labels((each.algorithm.name for each in explanations), 16)
    has_space = len(explanations) <= _MOST_LONG_TITLES
    panels = [_rule_panel(each, labels[each.algorithm.name], most_steps, has_space) for each in explanations]
    rows = in_rows(items, panels)
    heights: list[float] = [len(rows)]
    if overviews:
        heights.append(1.2)
    with canvas.figure(0.6 + ROW_HEIGHT * sum(heights), headline(instance), notes) as figure:
        places = figure.add_gridspec(len(heights), height_ratios=heights)
        if overviews:
            _draw_waste(figure.add_subplot(places[1]), overviews)
        draw_panels(figure, places[0], instance, rows)


def _rule_panel(explanation: Explanation, name: str, most_steps: int, has_space: bool) -> Panel:
    algorithm = explanation.algorithm
    bins = counted(explanation.packing.bins, "bin")
    title = f"{algorithm.rule}\n{name}: {bins}" if algorithm.rule and has_space else f"{name}\n{bins}"
    return bins_panel(title, explanation.trace, most_steps)


def _draw_waste(axes: Axes, overviews: Sequence[Overview]) -> None:
    styles = cycle((colour, dash) for dash in ("-", "--", ":") for colour in (BLUE, ORANGE, GREY, SKY))
    lines = [
        axes.plot(*zip(*overview.waste, strict=True), color=colour, linestyle=dash, linewidth=1.3)[0]
        for overview, (colour, dash) in zip(overviews, styles, strict=False)
    ]
    labels = distinct_labels(each.algorithm for each in overviews)
    axes.legend(lines, [labels[each.algorithm] for each in overviews], loc="upper left", bbox_to_anchor=(1, 1))
    axes.set(xlabel="Items placed", ylabel="Waste, in bins", xlim=(0, overviews[0].waste[-1][0]), ylim=(0, None))
    axes.set_title("The room in all bins so far", fontsize=10)
    axes.grid(axis="y")
