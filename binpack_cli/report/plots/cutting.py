"""A plan from a stock list, drawn as `pack` draws its own, below a list of what to buy."""

from binpack_cli.cutting.result import Cutting
from binpack_cli.formats.context.options import Listener
from binpack_cli.model.inches import size_with_unit
from binpack_cli.model.instance import Instance
from binpack_cli.report.plots import plan as bars
from binpack_cli.report.plots.canvas import Canvas
from binpack_cli.report.views import cutting as views
from binpack_cli.report.views.bin_patterns import BinPattern
from binpack_cli.report.views.packings import bar_length


def draw(canvas: Canvas, cutting: Cutting, listener: Listener) -> None:
    wording = bars.Wording(
        views.headline(cutting),
        views.verdict(cutting),
        bars.USABLE_OFFCUT,
        _caption,
        heading=views.heading,
        summary=views.purchase_table(cutting),
    )
    bars.draw(canvas, cutting.parts, "OPT", listener, wording)


def _caption(instance: Instance, pattern: BinPattern) -> str:
    row = pattern.bar
    assert row is not None
    source = f"stock {row.number}, {row.name}" if row.name else f"stock {row.number}"
    kind = "bar" if row.price else "old offcut"
    left = size_with_unit(instance, pattern.offcut) if pattern.offcut else "nothing"
    return f"{kind} of {bar_length(instance, row)} ({source}); {left} is left"
