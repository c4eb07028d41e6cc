"""The figure of `worst`: an instance, and its two packings."""

from collections.abc import Sequence

from binpack_cli.adversary.finds import Find
from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.explaining.trace import Trace
from binpack_cli.report.plots.canvas import Canvas
from binpack_cli.report.plots.naming import distinct_labels
from binpack_cli.report.plots.panels import ROW_HEIGHT, bins_panel, draw_panels, in_rows, items_panel
from binpack_cli.report.text import counted

_MOST_BINS_IN_A_ROW = 32
_MOST_ITEMS_DRAWN_APART = 60


def draw(canvas: Canvas, find: Find, rules: Sequence[Algorithm]) -> None:
    instance = find.instance
    weights = sorted(set(instance.weights))
    arrivals = range(len(instance.weights))
    heaviest_first = sorted(arrivals, key=instance.weights.__getitem__, reverse=True)
    are_online = [rule.online is not False for rule in rules] + [False]
    short = distinct_labels([find.algorithm, find.against], 20)
    labels = distinct_labels([find.algorithm, find.against])
    panels = []
    for name, packing, is_online in zip(
        (find.algorithm, find.against), (find.packing, find.against_packing), are_online, strict=False
    ):
        if packing:
            trace = Trace(instance, arrivals if is_online else heaviest_first, packing.bin_of)
            panels.append(bins_panel(f"{short[name]}: {counted(packing.bins, 'bin')}", trace))
    shows_items = len(arrivals) <= _MOST_ITEMS_DRAWN_APART or not panels
    items = [items_panel(instance)] if shows_items else []
    rows = in_rows(items, panels, _MOST_BINS_IN_A_ROW)
    outcome = "fails" if find.error else f"uses {find.bins} bins and {labels[find.against]} {find.against_bins}"
    title = (
        f"{counted(len(arrivals), 'item')} for bins of {instance.capacity}, on which {labels[find.algorithm]} {outcome}"
    )
    key = "Bins are filled from the bottom in the items' order, or heaviest first for OPT and the offline rules."
    notes = [key] if panels else []
    with canvas.figure(0.6 + ROW_HEIGHT * len(rows), title, notes) as figure:
        draw_panels(
            figure,
            figure.add_gridspec(1)[0],
            instance,
            rows,
            shades=[weights.index(weight) for weight in instance.weights],
        )
