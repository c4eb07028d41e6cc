"""Find the table in a text: what parts its cells, and which row is its header."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.grids import spaced
from binpack_cli.formats.roles.grids.header import has_size, likeliest_start
from binpack_cli.formats.sources.csv_rows import CsvRows
from binpack_cli.formats.sources.grid import Grid, Row, RowsAfter
from binpack_cli.formats.text.cells import is_one_size
from binpack_cli.formats.text.lines import lines_of
from binpack_cli.model.errors import InputError

_HEAD_BYTES = 1 << 14
_HEAD_ROWS = 40


def table_in(data: bytes, request: ReadRequest, delimiter: str, sheet: RowsAfter | None = None) -> Grid | None:
    """Find the table in a text, or in the rows of a sheet. `delimiter` is empty unless the file has named it."""
    forced, wanted = request.input_format, request.weight_column
    insist = bool(forced or wanted)
    if forced == "spaces":
        return spaced.find_table(data, wanted, insist)
    if sheet and not delimiter:
        rows = _below(request.skip_lines or 0, sheet)
        table = _likeliest([_Cutting("\t", rows(0), rows)], wanted, insist)
        table = table and table._replace(is_typed=True)
    else:
        table = delimited(data, "\t" if forced == "tsv" else delimiter or ",;\t|", wanted, insist)
    if forced or (table and (table.width > 1 or delimiter or (sheet and wanted))):
        return table
    by_spaces = spaced.find_table(data, wanted, insist)
    return table if table and (not by_spaces or _groups_thousands(table, by_spaces)) else by_spaces


class _Cutting(NamedTuple):
    """One way to cut a source into cells."""

    delimiter: str
    #: Enough rows from its start to find the header in.
    head: Iterator[Row]
    rows_after: RowsAfter


def _below(skipped: int, rows_after: RowsAfter) -> RowsAfter:
    return lambda line: rows_after(max(line, skipped))


def delimited(data: bytes, delimiters: str, wanted: str | None = None, insist: bool = False) -> Grid | None:
    """The table that a text starts with, if one of these delimiters shows one."""
    head = data if len(data) <= _HEAD_BYTES else data[: data.rfind(b"\n", 0, _HEAD_BYTES) + 1]
    cuttings = [_Cutting(each, CsvRows(head, each), partial(CsvRows, data, each)) for each in delimiters]
    return _likeliest(cuttings, wanted, insist)


def _likeliest(cuttings: list[_Cutting], wanted: str | None, insist: bool) -> Grid | None:
    """The table that the source starts with, if it has one."""
    found = []
    for cutting in cuttings:
        rows = _first_rows(cutting.head, _HEAD_ROWS)
        rows = [row for row in rows if not (row.is_rule or row.marked) or (row.cells[0] == "#" and row.cells[1:])]
        if start := likeliest_start(rows, wanted, insist):
            found.append((start, cutting, rows))
    if not found:
        return None
    start, cutting, rows = max(found, key=lambda each: each[0])
    first, titles = rows[start.position], rows[: start.position]
    header = first if start.has_header else None
    above = [*titles, header] if header else titles
    below = partial(cutting.rows_after, above[-1].last_line if above else 0)
    form = "tsv" if cutting.delimiter == "\t" else "csv"
    return Grid(header, len(first.cells), below, form, titles, cutting.delimiter)


def _groups_thousands(one_column: Grid, by_spaces: Grid) -> bool:
    """Whether the blanks in a column only group thousands.

    'Part length' over '1 200' is one column, and 'length qty' over '60 100' is two.
    """
    has_roles = any(
        vocabulary.means_count(name) or vocabulary.words(name) in (["id"], ["no"]) for name in by_spaces.names
    )
    rows = list(islice(one_column.rows(), 100))
    are_sizes = all(is_one_size(row.cells[0]) for row in rows)
    firsts = [row.cells[0].split()[0] for row in rows]
    counts_up = len(rows) > 2 and firsts == [str(number + 1) for number in range(len(rows))]
    return one_column.header is not None and are_sizes and not has_roles and not counts_up


def plain_rows(data: bytes, request: ReadRequest) -> tuple[RowsAfter, str]:
    """The rows after a line, cut into the cells that `binpack show` numbers, and their delimiter.

    The way to cut them does not depend on how many lines are skipped, so that those numbers stay true.
    """
    lines = [line.text for line in islice(lines_of(data), 1000) if any(map(str.isdigit, line.text))]
    # In '60,5 side' the comma belongs to a number.
    in_numbers = all(not re.search(r"(?<!\d),|,(?!\d)", line) and " " in line for line in lines if "," in line)
    marks = "\t;|"
    if request.comma == "separator" or not (request.comma or in_numbers):
        marks += ","
    for mark in marks:
        if 2 * sum(mark in line for line in lines) > len(lines):
            return partial(CsvRows, data, mark), mark
    ways = (spaced.at_blanks, spaced.around_sizes)
    split = max(ways, key=lambda way: max(Counter(len(way(line)) for line in lines).values(), default=0))
    return lambda after: (Row(number, split(text)) for number, text in lines_of(data) if number > after), ""


def as_told(data: bytes, request: ReadRequest, sheet: RowsAfter | None = None) -> Grid | None:
    """The table of one item to a row that the options describe. None if they name the weight by its header."""
    wanted = request.weight_column or ""
    rows, delimiter = (sheet, "\t") if sheet else plain_rows(data, request)
    head = [row for row in _first_rows(rows(request.skip_lines or 0), 100) if not row.marked]
    if not head or (any(vocabulary.same_name(wanted, row.cells) for row in head if not has_size(row))):
        return None
    header, width = None if has_size(head[0]) else head[0], max(len(row.cells) for row in head)
    if header and len(header.cells) != width:
        header = None
    after = header.last_line if header else request.skip_lines or 0
    form = "rows, as the options describe them"
    return Grid(header, width, partial(rows, after), form, (), delimiter, is_as_told=True, is_typed=sheet is not None)


def _first_rows(rows: Iterator[Row], count: int) -> list[Row]:
    first: list[Row] = []
    with suppress(InputError):  # the head may end inside a quoted cell
        first.extend(islice(rows, count))
    return first
