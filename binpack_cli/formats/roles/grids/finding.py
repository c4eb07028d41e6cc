"""Find the table in a text: what parts its cells, and which row is its header."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.grids import spaced
from binpack_cli.formats.roles.grids.header import has_size, likeliest_start
from binpack_cli.formats.sources.csv_rows import CsvRows
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.text.cells import is_one_size
from binpack_cli.formats.text.lines import lines_of
from binpack_cli.model.errors import InputError

_HEAD_BYTES = 1 << 14
_HEAD_ROWS = 40


def table_in(data: bytes, request: ReadRequest, delimiter: str) -> Grid | None:
    """`delimiter` is empty unless the file has settled it."""
    forced, wanted = request.input_format, request.weight_column
    insist = bool(forced or wanted)
    if forced == "spaces":
        return spaced.find_table(data, wanted, insist)
    is_stated = bool(delimiter) and not request.is_sheet
    table = delimited(data, "\t" if forced == "tsv" else delimiter or ",;\t|", wanted, insist)
    if forced or (table and (table.width > 1 or is_stated or (request.is_sheet and wanted))):
        return table
    by_spaces = spaced.find_table(data, wanted, insist)
    return table if table and (not by_spaces or _groups_thousands(table, by_spaces)) else by_spaces


def delimited(data: bytes, delimiters: str, wanted: str | None = None, insist: bool = False) -> Grid | None:
    """The table that the text starts with, if it has one."""
    head = data if len(data) <= _HEAD_BYTES else data[: data.rfind(b"\n", 0, _HEAD_BYTES) + 1]
    found = []
    for delimiter in delimiters:
        rows = _first_rows(CsvRows(head, delimiter), _HEAD_ROWS)
        rows = [row for row in rows if not (row.is_rule or row.marked) or (row.cells[0] == "#" and row.cells[1:])]
        if start := likeliest_start(rows, wanted, insist):
            found.append((start, delimiter, rows))
    if not found:
        return None
    start, delimiter, rows = max(found, key=lambda each: each[0])
    row, titles = rows[start.position], rows[: start.position]
    above = row if start.has_header else titles[-1] if titles else None
    below = partial(CsvRows, data, delimiter, above.last_line if above else 0)
    form = "tsv" if delimiter == "\t" else "csv"
    return Grid(row if start.has_header else None, len(row.cells), below, form, titles, delimiter)


def _groups_thousands(one_column: Grid, by_spaces: Grid) -> bool:
    """'Part length' over '1 200' is one column, and 'length qty' over '60 100' is two."""
    has_roles = any(
        vocabulary.means_count(name) or vocabulary.words(name) in (["id"], ["no"]) for name in by_spaces.names
    )
    rows = list(islice(one_column.rows(), 100))
    are_sizes = all(is_one_size(row.cells[0]) for row in rows)
    firsts = [row.cells[0].split()[0] for row in rows]
    counts_up = len(rows) > 2 and firsts == [str(number + 1) for number in range(len(rows))]
    return one_column.header is not None and are_sizes and not has_roles and not counts_up


def plain_rows(data: bytes, request: ReadRequest) -> tuple[Callable[[int], Iterator[Row]], str]:
    """The rows after a line, cut into the cells that `binpack show` numbers, and their delimiter.

    The way to cut them does not depend on how many lines are skipped, so that those numbers stay true.
    """
    lines = [line.text for line in islice(lines_of(data), 1000) if any(map(str.isdigit, line.text))]
    # In '60,5 side' the comma belongs to a number.
    in_numbers = all(not re.search(r"(?<!\d),|,(?!\d)", line) and " " in line for line in lines if "," in line)
    marks = "\t;|" + "," * (request.comma == "separator" or not (request.comma or in_numbers))
    found = (
        "\t"
        if request.is_sheet
        else next((mark for mark in marks if 2 * sum(mark in line for line in lines) > len(lines)), "")
    )
    if found:
        return partial(CsvRows, data, found), found
    ways = (spaced.at_blanks, spaced.around_sizes)
    split = max(ways, key=lambda way: max(Counter(len(way(line)) for line in lines).values(), default=0))
    return lambda after: (Row(number, split(text)) for number, text in lines_of(data) if number > after), ""


def as_told(data: bytes, request: ReadRequest) -> Grid | None:
    """The table of one item to a row that the options describe. None if they name the weight by its header."""
    wanted = request.weight_column or ""
    rows, delimiter = plain_rows(data, request)
    head = [row for row in _first_rows(rows(request.skip_lines or 0), 100) if not row.marked]
    if not head or (any(vocabulary.same_name(wanted, row.cells) for row in head if not has_size(row))):
        return None
    header, width = None if has_size(head[0]) else head[0], max(len(row.cells) for row in head)
    if header and len(header.cells) != width:
        header = None
    after = header.last_line if header else request.skip_lines or 0
    return Grid(
        header, width, partial(rows, after), "rows, as the options describe them", (), delimiter, is_as_told=True
    )


def _first_rows(rows: Iterator[Row], count: int) -> list[Row]:
    first: list[Row] = []
    with suppress(InputError):  # the head may end inside a quoted cell
        first.extend(islice(rows, count))
    return first
