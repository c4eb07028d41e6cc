"""A critical-difference diagram (Demšar, 2006)."""

import math

from matplotlib.ticker import MaxNLocator

from binpack_cli.model.errors import BinpackError
from binpack_cli.report.plots.canvas import BLUE, GREY, MOST_NAMES, Canvas, omission
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.text import counted
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.significance import mean_ranks


def groups_within(ranks: list[float], distance: float) -> list[tuple[int, int]]:
    """The first and the last of each longest stretch of rising ranks that are no further apart than this."""
    ends = [max(last for last, rank in enumerate(ranks) if rank - first <= distance) for first in ranks]
    return [(first, last) for first, last in enumerate(ends) if last > first and (not first or last > ends[first - 1])]


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, standings = conclusions.scores, conclusions.prominent(MOST_NAMES)
    notes = [*omission(len(standings), len(scores.series)), *notes]
    ranked = [each.algorithm for each in standings if each.rank]
    if len(ranked) < 2:
        raise BinpackError("a diagram of ranks needs two algorithms that finished the same instances; add another")
    # Ranks and test are among all, since a test among those that were picked for doing well would be too lenient.
    everyone = [each.algorithm for each in conclusions.whole_ranking if each.rank]
    by_name, instances, critical = mean_ranks(scores, everyone)
    by_name, last_rank = {name: rank for name, rank in by_name.items() if name in ranked}, len(everyone)
    names, ranks, count = list(by_name), list(by_name.values()), len(ranked)
    groups = groups_within(ranks, critical)
    labels = distinct_labels(scores.series)
    notes = ["A thick bar joins algorithms that Nemenyi's test cannot tell apart at the 5 % level", *notes]
    if critical >= last_rank - 1:
        notes.insert(1, "There are too few instances for that test to tell any two apart")
    if unranked := [each.algorithm for each in standings if not each.rank]:
        notes.insert(0, f"Left out, since they finished other instances: {', '.join(unranked)}")

    # Downward from the axis come the bars, and then one line for a name on each side.
    half, top = math.ceil(count / 2), 0.5 * len(groups) + 1
    title = f"Mean ranks by bins over {counted(instances, 'instance')}"
    with canvas.figure(0.9 + 0.22 * (top + half), title, notes) as figure:
        axes = figure.subplots()
        margin = 0.03 * (last_rank - 1)
        axes.set(xlim=(1 - margin, last_rank + margin), ylim=(top + half - 0.5, 0), yticks=[])
        axes.xaxis.set(ticks_position="top", label_position="top", major_locator=MaxNLocator(16, integer=True))
        axes.set_xlabel(f"Mean rank, where 1 is the fewest bins. The critical difference is {critical:.2f}", labelpad=8)
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.spines["top"].set(visible=True, bounds=(1, last_rank))
        for index, (name, rank) in enumerate(zip(names, ranks, strict=True)):
            is_left = index < half
            edge, depth = (1 - margin, top + index) if is_left else (last_rank + margin, top + count - 1 - index)
            axes.plot([rank, rank, edge], [0, depth, depth], color=GREY, linewidth=0.8, clip_on=False)
            place = {"textcoords": "offset points", "ha": "right" if is_left else "left", "va": "center"}
            axes.annotate(f"{labels[name]} ({rank:.2f})", (edge, depth), (-4 if is_left else 4, 0), **place)  # type: ignore[arg-type]
        for row, (first, last) in enumerate(groups, 1):
            span = [ranks[first] - margin / 3, ranks[last] + margin / 3]
            axes.plot(span, [0.5 * row] * 2, color=BLUE, linewidth=3.5, solid_capstyle="round")
