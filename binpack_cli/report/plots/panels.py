"""Packings of one instance side by side, with each bin filled from the bottom in the order of the steps."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from binpack_cli.algorithms.explaining.trace import Trace
from binpack_cli.model.instance import Instance
from binpack_cli.model.sizes import true_capacity
from binpack_cli.model.units import in_units
from binpack_cli.report.plots.canvas import GREY
from binpack_cli.report.plots.naming import label

#: In inches.
ROW_HEIGHT = 2.3
#: Panels share one row if they have no more columns than this in all.
_MOST_IN_A_ROW = 20
_NARROWEST_PANEL = 3
_BAR_WIDTH = 0.82
# Light enough for black text. The colours only help to find an item again in another panel.
_SHADES = ("#9CD0F0", "#F6D58C", "#9FDDC5", "#EBC0D8", "#F3B48C", "#C8C2EE", "#F3EE9E", "#D5D5D5")


class DrawnItem(NamedTuple):
    item: int
    column: int
    #: The sizes of the items below it, with their cuts.
    bottom: int


class Panel(NamedTuple):
    title: str
    blocks: list[DrawnItem]
    has_bins: bool

    @property
    def columns(self) -> int:
        return max((block.column + 1 for block in self.blocks), default=0)

    @property
    def width(self) -> int:
        return max(self.columns, _NARROWEST_PANEL)


def items_panel(instance: Instance) -> Panel:
    return Panel("The items", [DrawnItem(item, item, 0) for item in range(len(instance.weights))], has_bins=False)


def bins_panel(title: str, trace: Trace, most_steps: int | None = None) -> Panel:
    capacity = trace.instance.capacity
    blocks = [DrawnItem(step.item, step.bin, capacity - step.room_before) for step in islice(trace, most_steps)]
    return Panel(title, blocks, has_bins=True)


def draw_panels(
    figure: Figure, places: SubplotSpec, instance: Instance, rows: list[list[Panel]], shades: Sequence[int] = ()
) -> None:
    """Draw the rows of panels into their place in the figure.

    Call it last, since the labels are fitted to the final layout. `shades` numbers the items' colours.
    """
    widest = max((panel.width for row in rows for panel in row if panel.has_bins), default=0)
    placed: list[tuple[Axes, Panel]] = []
    levels = places.subgridspec(len(rows), 1)
    for level, row in enumerate(rows):
        # Rules that stand one above the other get bins of the same width.
        widths = [panel.width if len(row) > 1 or not panel.has_bins else widest for panel in row]
        grid = levels[level].subgridspec(1, len(row), width_ratios=widths, wspace=0.06)
        for index, (panel, width) in enumerate(zip(row, widths, strict=True)):
            placed.append((figure.add_subplot(grid[index]), panel))
            _frame(*placed[-1], instance, width, has_scale=index == 0)
    figure.canvas.draw()
    for axes, panel in placed:
        for block in panel.blocks:
            _draw_block(axes, instance, block, shades[block.item] if shades else block.item)


def in_rows(items: list[Panel], rules: list[Panel], most: int = _MOST_IN_A_ROW) -> list[list[Panel]]:
    """Arrange the panels in rows.

    All share one row if they fit. Failing that, the rules share a row below the items, or each gets its own.
    """
    for rows, limit in (([items + rules], _MOST_IN_A_ROW), ([items, rules], most)):
        if sum(panel.width for panel in rows[-1]) <= limit:
            return [row for row in rows if row]
    return [[panel] for panel in items + rules]


def _frame(axes: Axes, panel: Panel, instance: Instance, width: int, has_scale: bool) -> None:
    top = true_capacity(instance) / 10**instance.decimals
    axes.set(xlim=(-0.6, width - 0.4), ylim=(0, 1.02 * top), xlabel="Bin" if panel.has_bins else "Item")
    axes.set_title(panel.title, fontsize=10)
    ticks = range(0, panel.columns, 1 + panel.columns // 32)
    axes.set_xticks(ticks, [str(column + 1) for column in ticks])
    axes.tick_params("x", length=0)
    if has_scale:
        axes.set_yticks([0, top], ["0", in_units(true_capacity(instance), instance.decimals)])
        axes.set_ylabel(f"Weight ({label(instance.unit)})" if instance.unit else "Weight")
    else:
        axes.spines["left"].set_visible(False)
        axes.set_yticks([])
    if panel.has_bins:
        axes.bar(range(panel.columns), top, _BAR_WIDTH, color="white", edgecolor=GREY, linewidth=1.2)


def _draw_block(axes: Axes, instance: Instance, block: DrawnItem, shade: int) -> None:
    """Draw one item, with its name and its weight, or as much of them as fits."""
    weight = instance.weights[block.item] - instance.kerf
    scale = 10**instance.decimals
    height = weight / scale
    bottom = (block.bottom + instance.trim) / scale
    colour = _SHADES[shade % len(_SHADES)]
    (bar,) = axes.bar(block.column, height, _BAR_WIDTH, bottom, color=colour, edgecolor="black", linewidth=0.6)
    space = bar.get_window_extent()
    size = in_units(weight, instance.decimals)
    name = instance.item_names[block.item] if instance.item_names else ""
    attempts = [(size, 10), (size, 7)]
    if name:
        attempts.insert(0, (f"{label(name)}\n{size}", 7))
    for text, points in attempts:
        drawn = axes.text(block.column, bottom + height / 2, text, ha="center", va="center_baseline", fontsize=points)
        if "\n" in text:
            drawn.set_verticalalignment("center")
        extent = drawn.get_window_extent()
        if extent.width <= space.width and extent.height <= space.height:
            return
        drawn.remove()
