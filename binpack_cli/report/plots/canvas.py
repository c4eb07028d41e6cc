"""What all figures share: the file, the style, the titles, and labels that keep clear of each other."""

import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import Bbox

from binpack_cli.report.text import visible

# Okabe and Ito's palette. Blue and orange also differ in lightness, so they stay apart in grey.
BLUE, ORANGE, SKY, GREY = "#0072B2", "#E69F00", "#56B4E9", "#555555"
PALETTE = [BLUE, "#D55E00", "#009E73", "#000000", "#CC79A7", ORANGE, SKY]
#: From Paul Tol's muted scheme, for when those are too few.
_MORE_COLOURS = ["#882255", "#999933", "#332288", "#888888"]

WIDTH = 8.0
#: The least share of an axis between two ticks, so that their labels never touch.
_TICKS_APART = 0.09
#: A figure with more algorithms than this names only some. All the built-in ones still fit.
MOST_NAMES = 30
_STYLE = {
    "text.parse_math": False,  # a name with $ in it is not a formula
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#dddddd",
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
}


@contextmanager
def _our_style() -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc could garble the labels
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        yield


class Canvas:
    def __init__(self, file: BinaryIO, form: str, for_papers: bool) -> None:
        self._file, self._format = file, form
        #: A paper has a caption of its own.
        self._is_bare = for_papers and form != "png"
        #: What an SVG file says about itself without showing it, such as the names of the instances.
        self.keywords: list[str] = []
        #: The title and the notes of the latest figure.
        self.caption: list[str] = []

    @contextmanager
    def figure(self, height: float, title: str, notes: Sequence[str]) -> Iterator[Figure]:
        """A figure to draw on, which is then saved. `height` is in inches, without the title and the notes."""
        self.caption = [title, *notes]
        heading = [] if self._is_bare else textwrap.wrap(visible(title), 80)
        footer = [] if self._is_bare else [line for note in notes for line in textwrap.wrap(visible(note), 125)]
        with _our_style():
            figure = Figure((WIDTH, height + 0.25 * len(heading) + 0.16 * len(footer)), layout="constrained")
            FigureCanvasAgg(figure)
            if not self._is_bare:
                figure.suptitle("\n".join(heading), x=0.01, ha="left", fontweight="bold", fontsize=11)
                figure.supxlabel("\n".join(footer), x=0.01, ha="left", fontsize=8, color=GREY)
            yield figure
            metadata = (
                {"Keywords": list(map(visible, self.keywords))} if self.keywords and self._format == "svg" else None
            )
            figure.savefig(self._file, format=self._format, metadata=metadata)

    @property
    def has_pages(self) -> bool:
        return self._format == "pdf"

    def write_pages(self, pages: Iterable[Figure]) -> None:
        """Save figures that are laid out already.

        They must be made lazily, and there must be only one unless the format has pages.
        """
        with _our_style():
            if not self.has_pages:
                [page] = pages
                page.savefig(self._file, format=self._format)
                return
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(self._file) as document:
                for page in pages:
                    document.savefig(page)


def use_fonts_for(text: str) -> str:
    """Add the installed fonts that the text needs to the current style. Returns the characters that none has."""
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing = {letter for letter in set(text) if not usual.get_char_index(ord(letter))}
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda each: each.name) if missing else ():
        with suppress(OSError, RuntimeError):
            font = font_manager.get_font(entry.fname)
            is_plain = entry.style == "normal" and entry.weight == 400 and not entry.name.startswith("Last Resort")
            if is_plain and (found := {letter for letter in missing if font.get_char_index(ord(letter))}):
                matplotlib.rcParams["font.family"] = [*matplotlib.rcParams["font.family"], entry.name]
                missing -= found
    return "".join(sorted(missing))


def colours(count: int) -> list[str]:
    """A list of `count` different colours. If that is more than anyone can tell apart, they spread over the hues."""
    known = [*PALETTE, *_MORE_COLOURS]
    if count <= len(known):
        return known[:count]
    return [to_hex(colour) for colour in matplotlib.colormaps["turbo"](np.linspace(0.02, 0.98, count))]


def omission(shown: int, count: int, what: str = "Drawn") -> list[str]:
    if shown < count:
        return [f"{what}: {shown} of {count} algorithms, with the best among them"]
    return []


def _with_unit(nanoseconds: float, _position: int | None = None) -> str:
    for unit, size in (("s", 1e9), ("ms", 1e6), ("µs", 1e3)):
        if nanoseconds >= size * 0.999:
            return f"{nanoseconds / size:g} {unit}"
    return f"{nanoseconds:g} ns" if nanoseconds else "0"


def time_ticks(axis: Axis) -> None:
    """Label an axis in nanoseconds with times such as '2 ms'. Call it once the limits are set."""
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5), numticks=20))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(FuncFormatter(_with_unit))


def square_root_scale(axes: Axes, which: str, low: float, high: float) -> None:
    """Give an axis of percentages a square-root scale, with round ticks.

    The good rules differ by fractions of a per cent, and the others by tens.
    """
    set_scale, axis = (axes.set_xscale, axes.xaxis) if which == "x" else (axes.set_yscale, axes.yaxis)
    set_scale("function", functions=(lambda value: np.sign(value) * np.sqrt(abs(value)), lambda root: root * abs(root)))
    axes.set(**{f"{which}lim": (low, high)})
    ticks = [0.0]
    for tick in (step * 10.0**power for step in (1, 5, 2, 3) for power in range(9, -7, -1)):  # the roundest first
        if tick <= high and all(abs(tick**0.5 - other**0.5) >= _TICKS_APART * high**0.5 for other in ticks):
            ticks = sorted([*ticks, tick])
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])


def place_labels(figure: Figure, axes: Axes, points: Sequence[tuple[float, float, str, bool]]) -> None:
    """Put each label, bold or not, at the nearest free spot, with a line to its point if that is not close."""
    figure.canvas.draw()
    figure.set_layout_engine("none")
    frame, scale = axes.get_window_extent(), figure.dpi / 72
    centres = [axes.transData.transform((x, y)) for x, y, *_ in points]
    taken = [Bbox.from_bounds(x - 5 * scale, y - 5 * scale, 10 * scale, 10 * scale) for x, y in centres]
    if legend := axes.get_legend():
        taken.append(legend.get_window_extent())
    for (x, y, text, is_bold), centre in zip(points, centres, strict=True):
        note = axes.annotate(text, (x, y), (0, 0), textcoords="offset points", ha="center", va="center")
        note.set_fontweight("bold" if is_bold else "normal")
        extent = note.get_window_extent()
        half = (extent.width / 2 + scale, extent.height / 2 + scale)
        for distance, angle in (
            (d, a) for d in range(6, 200, 4) for a in (90, 270, 0, 180, 60, 120, 300, 240, 30, 150)
        ):
            across, up = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            shift = [
                (distance * scale) * part + size * _sign(part) for part, size in zip((across, up), half, strict=True)
            ]
            box = Bbox.from_bounds(
                centre[0] + shift[0] - half[0], centre[1] + shift[1] - half[1], 2 * half[0], 2 * half[1]
            )
            if frame.contains(*box.p0) and frame.contains(*box.p1) and not box.count_overlaps(taken):
                break
        note.set_position((shift[0] / scale, shift[1] / scale))
        taken.append(box)
        if distance > 6:
            line = {"arrowstyle": "-", "color": "#999999", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 4}
            axes.annotate("", (x, y), (distance * across, distance * up), textcoords="offset points", arrowprops=line)


def _sign(value: float) -> int:
    return (value > 1e-9) - (value < -1e-9)
