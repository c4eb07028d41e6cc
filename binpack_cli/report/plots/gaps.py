"""Box plots of the gap, with one panel for each family."""

import math

from binpack_cli.bench.comparison import excess_pct
from binpack_cli.report.plots.canvas import BLUE, GREY, MOST_NAMES, SKY, Canvas, omission
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.text import counted
from binpack_cli.studies.conclusions import Conclusions

_MOST_PANELS = 24
_ACROSS = 3


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, names = conclusions.scores, [each.algorithm for each in conclusions.prominent(MOST_NAMES)]
    families = list(scores.families)
    notes = [
        "Boxes: the middle half and the median. Whiskers: up to 1.5 times the box. Each panel has its own scale",
        *omission(len(names), len(scores.series)),
        *notes,
    ]
    if len(families) > _MOST_PANELS:
        largest = set(sorted(families, key=lambda family: -len(scores.families[family]))[:_MOST_PANELS])
        notes.insert(0, f"Drawn: the {_MOST_PANELS} largest of {len(families)} families")
        families = [family for family in families if family in largest]
    labels = distinct_labels(scores.series)
    titles = distinct_labels([family or "All" for family in families], 24)
    across = 2 if len(families) == 4 else min(len(families), _ACROSS)
    down = math.ceil(len(families) / across)
    target = "the optimum or lower bound" if scores.given.optima else "the lower bound"
    title = f"Gap to {target} by family, over {counted(len(scores), 'instance')}"
    with canvas.figure(down * (0.75 + 0.19 * len(names)) + 0.2, title, notes) as figure:
        panels = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
        for axes, family in zip(panels, families, strict=False):
            instances = scores.families[family]
            gaps = [
                [excess_pct(series.bins[each], scores.target(each)) for each in series.finished(instances)]
                for series in map(scores.series.__getitem__, names)
            ]
            axes.boxplot(
                gaps,
                positions=range(len(names)),
                orientation="horizontal",
                widths=0.6,
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": SKY, "linewidth": 0.6, "edgecolor": GREY},
                medianprops={"color": BLUE, "linewidth": 2},
                whiskerprops={"linewidth": 0.6},
                capprops={"linewidth": 0.6},
                flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
            )
            widest = max((max(each) for each in gaps if each), default=0) or 1
            axes.set(xlim=(-0.04 * widest, 1.04 * widest), ylim=(len(names) - 0.4, -0.6))
            axes.set_yticks(range(len(names)), [labels[name] for name in names])
            axes.set_title(f"{titles[family or 'All']} ({len(instances)})", loc="left", fontsize=9, fontweight="bold")
            axes.locator_params(axis="x", nbins=5)
            axes.grid(axis="x")
        for axes in panels[max(0, len(families) - across) : len(families)]:
            axes.set_xlabel("Gap (%)")
        for axes in panels[len(families) :]:
            axes.set_visible(False)
