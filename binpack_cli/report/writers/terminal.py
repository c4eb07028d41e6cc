"""Tables for a terminal, by Rich. Cells are given as Text, so that nothing in them is taken for markup."""

import io
import os
import re
import shutil
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import DAGGER, encodable, visible

_GAP = 2
_NARROWEST = {"name": 16, "text": 10}
_NARROWEST_HEADER = 14
#: Names get this narrow only if that keeps the terminal from wrapping whole rows.
_SQUEEZED_NAME = 8
_UNLIMITED = 1 << 16
#: The spaces inside a size such as 5' 3 1/2". Rich breaks lines at any kind of space, so a sign stands in for them.
_INSIDE_A_SIZE, _STAND_IN = r"""(?<=\d') (?=\d)|(?<=\d) (?=\d+/\d+")""", "\U0010fffd"


def render(table: Table, terminal: TextIO | None, encoding: str) -> str:
    """The table as text, for the width and the colours of `terminal`.

    Without a terminal, lines are as long as they need to be, unless COLUMNS is set.
    """
    limit = shutil.get_terminal_size().columns if terminal or "COLUMNS" in os.environ else _UNLIMITED
    command = encodable(visible(table.command), encoding)
    if table.command:
        command += "\n"
    table = _prepared(table if terminal else table.without_bars(), encoding)
    table, widths = _fitted(table, limit)
    plain = terminal is None or bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
    buffer = io.StringIO()
    console = Console(file=buffer, color_system=None if plain else "standard", width=limit, height=25)

    def paragraph(text: str, style: str = "") -> None:
        console.print(Text(encodable(visible(text), encoding), style))

    if table.title:
        paragraph(table.title, "bold")
    for line in table.above:
        paragraph(line)
    if table.rows:
        console.width = max(limit, _total(widths))  # a terminal wraps a long line, but cuts no digit
        has_lines = encodable("─", encoding) == "─"
        if table.headings:
            console.print(_grid(table, [], widths, has_lines, has_header=True))
            for start, end in pairwise([*table.headings, len(table.rows)]):
                if start:
                    console.print()
                paragraph(table.headings[start], "bold")
                console.print(_grid(table, table.rows[start:end], widths, has_lines, has_header=False))
        else:
            console.print(_grid(table, table.rows, widths, has_lines, has_header=True))
        console.width = limit
    for line in table.below:
        paragraph(line, "dim")
    lines = buffer.getvalue().replace(_STAND_IN, " ").splitlines()
    return "".join(line.rstrip() + "\n" for line in lines) + command


def _prepared(table: Table, encoding: str) -> Table:
    """Cells as they will show. Where a column has daggers, the other cells leave space for one."""
    marked = [any(row[index].endswith(DAGGER) for row in table.rows if row) for index in range(len(table.columns))]

    def shown(cell: str, index: int) -> str:
        text = encodable(visible(cell), encoding)
        if '"' in text:
            text = re.sub(_INSIDE_A_SIZE, _STAND_IN, text)
        if marked[index] and table.columns[index].kind == "number" and not cell.endswith(DAGGER):
            text += " "
        return text

    columns = [column._replace(header=shown(column.header, index)) for index, column in enumerate(table.columns)]
    rows = [row and [shown(cell, index) for index, cell in enumerate(row)] for row in table.rows]
    return replace(table, columns=columns, rows=rows)


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


class _Widths(NamedTuple):
    """The widths to which a column may shrink, from the least harmful on."""

    whole: int
    #: The header of a column of numbers wraps at its spaces.
    stacked: int
    #: Names and texts wrap too, but only where they have a joint.
    unbroken: int
    least: int
    tight: int
    squeezed: int


def _widths_of(column: Column, cells: list[str]) -> _Widths:
    whole = max(map(cell_len, [column.header, *cells]))
    if column.kind == "number":  # only its header can wrap, which may be a long name
        stacked = max(map(cell_len, [*column.header.split(), *cells]), default=0)
        stacked = min(whole, stacked + column.header.endswith(" "))
        least = min(stacked, max([_NARROWEST_HEADER, *map(cell_len, cells)]))
    else:
        stacked = whole
        least = min(whole, _NARROWEST.get(column.kind, whole))
    longest = _longest_part([column.header, *cells])
    squeezed = min(whole, _SQUEEZED_NAME) if column.kind == "name" else least
    return _Widths(whole, stacked, max(least, longest), least, max(squeezed, min(least, longest)), squeezed)


def _fitted(table: Table, limit: int) -> tuple[Table, list[int]]:
    """Drop optional columns, then wrap between words, and last within them, until the table fits or nothing gives."""
    kept = {
        index: _widths_of(column, [row[index] for row in table.rows if row])
        for index, column in enumerate(table.columns)
    }
    for index in reversed(list(kept)):
        needed = _total([min(each.stacked, 3 * each.least) for each in kept.values()])
        if table.columns[index].optional and needed > limit:
            del kept[index]
    whole, stacked, unbroken, least, tight, squeezed = zip(*kept.values(), strict=True) if kept else [()] * 6
    widths, stages = list(whole), [stacked, unbroken, least]
    if _total(list(squeezed)) <= limit:
        stages += [tight, squeezed]
    for floors in stages:
        while _total(widths) > limit:
            slack, widest = max((widths[each] - floors[each], each) for each in range(len(widths)))
            if slack <= 0:
                break
            widths[widest] -= 1
    return table.keeping(list(kept)), widths


def _parts(word: str) -> list[str]:
    """Split a name such as set/u120_01.txt:f(a=1) where it may break. A number such as 1,200 or 1/2 stays whole."""
    return re.split(r"(?<=[^\W\d][/:_,=-])(?=\w)|(?<=\d[/:_,=-])(?=[^\W\d])|(?<=\d_)|(?<=\w)(?=[\[(]|\.[A-Za-z])", word)


def _longest_part(texts: Iterable[str]) -> int:
    return max((cell_len(part) for text in texts for word in text.split() for part in _parts(word)), default=0)


def _wrapped(text: str, width: int) -> list[str]:
    """Break the text into lines at its spaces, and within a word only if that is too wide for a line of its own."""
    lines = [""]
    for word in re.findall(r"\S+\s*|\s+", text) if cell_len(text) > width else [text]:
        for part in _parts(word) if cell_len(word.rstrip()) > width else [word]:
            if lines[-1] and cell_len(lines[-1] + part.rstrip()) > width:
                lines[-1:] = [lines[-1].rstrip(), ""]
            lines[-1] += part
    return lines


def _grid(
    table: Table, rows: list[list[str] | None], widths: list[int], has_lines: bool, has_header: bool
) -> RichTable:
    rule = "────" if has_lines else "----"
    lines = box.Box("\n".join(["    ", "    ", rule, *["    "] * 5]) + "\n", ascii=not has_lines)
    grid = RichTable(box=lines, show_header=has_header, show_edge=False, pad_edge=False, padding=(0, _GAP - 1, 0, 0))

    def cell(text: str, index: int) -> Text:
        kind = table.columns[index].kind
        style = ""
        if kind == "bar":
            style = "cyan"
        elif kind == "number" and text.endswith((DAGGER, "*")):
            style = "green"
        lines = _wrapped(text, widths[index])
        if kind == "number":
            lines = [line.rjust(widths[index]) for line in lines]
        return Text("\n".join(lines), style)

    for index, column in enumerate(table.columns):
        grid.add_column(cell(column.header, index), width=widths[index], overflow="fold")
    for row in rows:
        if row is None:
            grid.add_section()
        else:
            grid.add_row(*(cell(text, index) for index, text in enumerate(row)))
    return grid
