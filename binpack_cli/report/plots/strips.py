"""Pages that are laid out by hand, in points from the top left corner. matplotlib's layout is far too slow for many."""

from collections.abc import Callable
from functools import cache, partial
from itertools import zip_longest
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from binpack_cli.report.table import Table
from binpack_cli.report.text import visible

#: A4. The margins leave enough for Letter.
WIDTH, HEIGHT, MARGIN = 595, 842, 42
LINE = WIDTH - 2 * MARGIN
TEXT, SMALL, HEADING = 9, 7.5, 11
_COLUMN_GAP = 12
#: Bold text is wider by about this factor.
_BOLD = 1.15


class Strip(NamedTuple):
    """A line of text or a bar, which is drawn at a given distance from the top."""

    height: float
    draw: Callable[[Axes, float], object]


#: Strips that stay on one page if they can, and the heading to repeat if they begin a page.
Block = tuple[list[Strip], str]


def gap(height: float) -> Strip:
    return Strip(height, lambda axes, top: None)


def text_lines(text: str | list[str], size: float = TEXT, weight: str = "normal", colour: str = "black") -> list[Strip]:
    """Wrap a text or a list into lines that fit the page.

    A text breaks at its spaces, and a list between its entries, which get commas. Only what is too long is cut.
    """
    words = text.split(" ") if isinstance(text, str) else [f"{each}," for each in text[:-1]] + text[-1:]
    lines = _wrapped(words, size, LINE / (_BOLD if weight == "bold" else 1))

    def write(line: str, axes: Axes, top: float) -> None:
        axes.text(0, top + size, line, fontsize=size, fontweight=weight, color=colour)

    return [Strip(1.4 * size, partial(write, line)) for line in lines]


def _wrapped(words: list[str], size: float, widest: float) -> list[str]:
    lines, room = list[str](), 0.0
    for word in filter(None, map(visible, words)):
        if text_width(f" {word}", size) <= room:
            lines[-1] += f" {word}"
            room -= text_width(f" {word}", size)
            continue
        lines.append("")
        room = widest
        for letter in word:
            if room < text_width(letter, size):
                lines.append("")
                room = widest
            lines[-1] += letter
            room -= text_width(letter, size)
    return lines


def text_width(text: str, size: float) -> float:
    return size * sum(map(_advance, text))


@cache
def _advance(letter: str) -> float:
    """The width that a letter takes in a line, at a font size of 1.

    It is measured between two others, since a letter alone has only the width of its ink.
    """
    font = FontProperties(size=100)
    between, without = (
        text_to_path.get_text_width_height_descent(each, font, False)[0] for each in (f"|{letter}|", "||")
    )
    return (between - without) / 100


def paginated(blocks: list[Block]) -> list[list[Strip]]:
    """Spread the blocks over pages. A block that is longer than a page goes on over the next."""
    usable = HEIGHT - 2.2 * MARGIN
    pages, room = [list[Strip]()], usable
    for strips, heading in blocks:
        height = sum(strip.height for strip in strips)
        for place, strip in enumerate(strips):
            if room < (height if not place and height <= usable else strip.height):
                pages.append(text_lines(heading, HEADING, "bold"))
                room = usable - sum(each.height for each in pages[-1])
            pages[-1].append(strip)
            room -= strip.height
    return pages


def page_of(strips: list[Strip], height: float, top: float) -> Figure:
    figure = Figure((WIDTH / 72, height / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-MARGIN, WIDTH - MARGIN), ylim=(height, 0))
    axes.set_axis_off()
    for strip in strips:
        strip.draw(axes, top)
        top += strip.height
    return figure


def table_strips(table: Table) -> list[Strip]:
    """The strips of a table's header and rows. Its texts share what room the numbers leave, and wrap in it."""
    rows = [[column.header for column in table.columns], *filter(None, table.rows)]
    are_numbers = [column.kind == "number" for column in table.columns]
    widths = [_BOLD * max(text_width(visible(cell), TEXT) for cell in column) for column in zip(*rows, strict=True)]
    for_numbers = sum(width for width, is_number in zip(widths, are_numbers, strict=True) if is_number)
    widest = max(4 * TEXT, (LINE - for_numbers - _COLUMN_GAP * len(widths)) / max(1, are_numbers.count(False)))
    widths = [width if is_number else min(width, widest) for width, is_number in zip(widths, are_numbers, strict=True)]

    def write(cells: tuple[str, ...], weight: str, axes: Axes, top: float) -> None:
        left = 0.0
        for cell, width, is_number in zip(cells, widths, are_numbers, strict=True):
            x, side = (left + width, "right") if is_number else (left, "left")
            axes.text(x, top + TEXT, cell, ha=side, fontsize=TEXT, fontweight=weight)
            left += width + _COLUMN_GAP

    strips = []
    for row in rows:
        wrapped = [_wrapped(cell.split(" "), TEXT, width) for cell, width in zip(row, widths, strict=True)]
        weight = "bold" if row is rows[0] else "normal"
        strips += [Strip(1.4 * TEXT, partial(write, line, weight)) for line in zip_longest(*wrapped, fillvalue="")]
    return strips
