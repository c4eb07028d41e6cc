"""Tables for a terminal, by Rich. Cells are given as Text, so that nothing in them is taken for markup."""

import io
import os
import re
import shutil
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from binpack_cli.report.table import Table
from binpack_cli.report.text import DAGGER, encodable, visible

_GAP = 2
_NARROWEST = {"name": 16, "text": 10}
_UNLIMITED = 1 << 16


def render(table: Table, terminal: TextIO | None, encoding: str) -> str:
    """For the width and the colours of `terminal`. Without one, lines are as long as they need to be."""
    limit = shutil.get_terminal_size().columns if terminal or "COLUMNS" in os.environ else _UNLIMITED
    command = encodable(visible(table.command), encoding) + "\n" * bool(table.command)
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
        console.print(_grid(table, widths, encodable("─", encoding) == "─"))
        console.width = limit
    for line in table.below:
        paragraph(line, "dim")
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines()) + command


def _prepared(table: Table, encoding: str) -> Table:
    """Cells as they will show. Where a column has daggers, the other cells leave space for one."""
    marked = [any(row[index].endswith(DAGGER) for row in table.rows if row) for index in range(len(table.columns))]

    def shown(cell: str, index: int) -> str:
        padding = " " * (marked[index] and table.columns[index].kind == "number" and not cell.endswith(DAGGER))
        return encodable(visible(cell), encoding) + padding

    columns = [column._replace(header=shown(column.header, index)) for index, column in enumerate(table.columns)]
    rows = [row and [shown(cell, index) for index, cell in enumerate(row)] for row in table.rows]
    return Table(columns, rows, table.title, table.above, table.below)


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _fitted(table: Table, limit: int) -> tuple[Table, list[int]]:
    """Drop optional columns, then wrap between words, and last within them, until the table fits or nothing gives."""
    widths = [
        max(cell_len(column.header), *(cell_len(row[index]) for row in table.rows if row), 0)
        for index, column in enumerate(table.columns)
    ]
    least = [
        min(width, _NARROWEST.get(column.kind, width)) for width, column in zip(widths, table.columns, strict=True)
    ]
    unbroken = [
        max([narrowest, *(cell_len(word.rstrip()) for row in table.rows if row for word in _words(row[index]))])
        for index, narrowest in enumerate(least)
    ]
    kept = list(range(len(widths)))
    for index in reversed(range(len(widths))):
        if table.columns[index].optional and _total([min(widths[each], 3 * least[each]) for each in kept]) > limit:
            kept.remove(index)
    for floors in (unbroken, least):
        while _total([widths[each] for each in kept]) > limit:
            slack, widest = max((widths[each] - floors[each], each) for each in kept)
            if slack <= 0:
                break
            widths[widest] -= 1
    return table.keeping(kept), [widths[each] for each in kept]


def _words(text: str) -> list[str]:
    """Each with the spaces after it. In a name such as set/u120_01.txt:f[a=1], the separators end words too."""
    return re.findall(r".+?(?: +|[/:_,=-](?=\w)|(?=[\[(]|\.[A-Za-z])|$)", text)


def _wrapped(text: str, width: int) -> str:
    lines = [""]
    for word in _words(text) if cell_len(text) > width else [text]:
        if lines[-1] and cell_len(lines[-1] + word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return "\n".join(line.rstrip() for line in lines)


def _grid(table: Table, widths: list[int], has_lines: bool) -> RichTable:
    rule = "────" if has_lines else "----"
    lines = box.Box("\n".join(["    ", "    ", rule, *["    "] * 5]) + "\n", ascii=not has_lines)
    grid = RichTable(box=lines, show_edge=False, pad_edge=False, padding=(0, _GAP - 1, 0, 0))

    def cell(text: str, index: int) -> Text:
        kind = table.columns[index].kind
        style = "cyan" if kind == "bar" else "green" if kind == "number" and text.endswith((DAGGER, "*")) else ""
        return Text(text.rjust(widths[index]) if kind == "number" else _wrapped(text, widths[index]), style)

    for index, column in enumerate(table.columns):
        grid.add_column(cell(column.header, index), width=widths[index], overflow="fold")
    for row in table.rows:
        if row is None:
            grid.add_section()
        else:
            grid.add_row(*(cell(text, index) for index, text in enumerate(row)))
    return grid
