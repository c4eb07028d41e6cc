"""Go through the rows of a table, and keep the cells of the chosen columns."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from statistics import mode

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.series import Roles
from binpack_cli.formats.roles.unused import needs_cells
from binpack_cli.formats.roles.vocabulary import is_surely_total, is_total
from binpack_cli.formats.sources.csv_rows import CsvRows
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.text.cells import in_one_notation, is_size, joined
from binpack_cli.formats.text.lines import FAILED_FORMULA
from binpack_cli.formats.text.numbers import Comma
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.errors import InputError


@dataclass
class Collected:
    #: By column, the cells of a text with a NUL after each. That spares a million rows an object for each cell.
    cells: dict[int, bytearray]
    #: By column, the cells of a typed grid. A grid fills only one of the two.
    typed: dict[int, list[str]]
    #: The line of each row, as 32-bit integers.
    line_bytes: bytearray = field(default_factory=bytearray)
    #: The positions of the rows that are marked as sums, and whether each label can mean nothing else.
    totals: dict[int, bool] = field(default_factory=dict)
    #: The row of units below the header, if there is one.
    units: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.line_bytes) // 4

    @property
    def lines(self) -> "array[int]":
        return array("i", self.line_bytes)

    @property
    def last_line(self) -> int:
        return array("i", self.line_bytes[-4:])[0]

    def place_of(self, position: int, line_word: str) -> tuple[str, int]:
        """Where a row stands, as in ('line', 7). The rows of a tree have no lines, and are counted instead."""
        line = array("i", self.line_bytes[4 * position : 4 * position + 4])[0]
        return (line_word, line) if line else ("entry", position + 1)

    def for_scanning(self, column: int, comma: Comma | None) -> bytes:
        """A column of numbers, with a line for each cell."""
        if self.typed:
            return joined(in_one_notation(self.typed[column], comma))
        return bytes(self.cells[column]).replace(b"\n", b" ").replace(b"\0", b"\n")

    def has_slash(self, column: int) -> bool:
        if self.typed:
            return any("/" in cell for cell in self.typed[column])
        return b"/" in self.cells[column]

    def has_empty_cell(self, column: int) -> bool:
        if self.typed:
            return "" in self.typed[column]
        return self.cells[column].startswith(b"\0") or b"\0\0" in self.cells[column]

    def texts(self, column: int, most: int | None = None) -> list[str]:
        """The cells of a column, or its first ones. They keep their types, if they have any."""
        if self.typed:
            return self.typed[column][:most]
        cells = self.cells[column]
        texts = cells[: _end_of_cells(cells, most)].decode("utf-8", "replace").split("\0")
        texts.pop()
        return texts

    def names(self, column: int) -> list[str]:
        """The cells of a column as plain texts, for an instance to keep."""
        return list(map(str, self.typed[column])) if self.typed else self.texts(column)

    def extend(self, rows: list[Row]) -> None:
        """Add rows of a typed grid that fill its columns."""
        for column, cells in self.typed.items():
            added = [row.cells[column] for row in rows]
            cells += added if "".join(added).isprintable() else map(_as_text, added)
        self.line_bytes += array("i", [row.line for row in rows]).tobytes()

    def add(self, row: Row) -> None:
        if self.typed:
            return self.extend([row])
        for column, target in self.cells.items():
            target += row.cells[column].replace("\0", " ").encode("utf-8", "replace") + b"\0"
        self.line_bytes += array("i", [row.line]).tobytes()

    def remove(self, positions: set[int]) -> None:
        if not positions:
            return
        kept = [position for position in range(len(self)) if position not in positions]
        for column, target in self.cells.items():
            texts = target.split(b"\0")
            self.cells[column] = bytearray().join(texts[position] + b"\0" for position in kept)
        for column, cells in self.typed.items():
            self.typed[column] = [cells[position] for position in kept]
        self.line_bytes = bytearray(array("i", map(self.lines.__getitem__, kept)))


def _end_of_cells(cells: bytearray, count: int | None) -> int:
    """Where the first so many cells of a column end, or all of them."""
    if count is None:
        return len(cells)
    end = 0
    for _ in range(count):
        end = cells.find(0, end) + 1 or end
    return end


def _as_text(cell: str) -> str:
    """A cell without what a string of JSON may hold and no text can: a NUL, or half of a surrogate pair."""
    if cell.isprintable():
        return cell
    return cell.replace("\0", " ").encode("utf-8", "replace").decode()


def collect(table: Grid, roles: Roles, sample: list[list[str]], request: ReadRequest) -> Collected:
    collector = _Collector(table, roles, request, sample)
    found, rows = collector.found, table.rows()
    if table.is_typed:
        collector.add_typed(rows)
    else:
        columns, targets, needed = list(found.cells), list(found.cells.values()), len(set(roles.used))
        for row in rows:
            collector.add(row)
            if isinstance(rows, CsvRows):
                rows.copy_plain(table.width, columns, needed, targets, found.line_bytes, is_total)
    collector.account_for_strays()
    return found


class _Collector:
    def __init__(self, table: Grid, roles: Roles, request: ReadRequest, sample: list[list[str]]) -> None:
        self._table, self._weight, self._request = table, roles.weight.position, request
        columns = [each.position for each in (*roles.used, *filter(needs_cells, roles.unused))]
        if table.is_typed:
            self.found = Collected({}, {column: [] for column in columns})
        else:
            self.found = Collected({column: bytearray() for column in columns}, {})
        #: How many rows have come, by which those of a tree are named.
        self._rows = 0
        self._is_numbered = all(is_size(cells[0]) for cells in sample)
        self._usual_sizes = mode([sum(map(is_size, cells)) for cells in sample] or [0]) if table.is_as_told else 0
        self._odd: dict[str, int] = {}
        #: The lines that have cells to the right of the table, and whether those hold a number.
        self._strays: dict[int, bool] = {}

    def add(self, row: Row) -> None:
        self._rows += 1
        try:
            self._add(row)
        except InputError:
            if not self._request.skips_bad_rows:
                raise
            # No column can read this, so the row is skipped with the other bad ones.
            self.found.add(row._replace(cells=[f"{row.cells[0]} ..."] * self._table.width))

    def _add(self, row: Row) -> None:
        found, table = self.found, self._table
        if row.fault:
            raise InputError(row.fault, line=row.line)
        if row.marked and self._is_comment(row):
            failed = re.match(FAILED_FORMULA, row.cells[0])
            why = f"{failed[0]} is a failed formula; mend it and save again" if failed else "it starts with #"
            return self._leave_out(row, why, Concern.WARNING if failed else Concern(any(map(is_size, row.cells[1:]))))
        cells = self._within_header(row)
        if not any(cells) and not row.line and self._request.skips_bad_rows:  # an empty record is no blank line
            return found.add(row._replace(cells=cells))
        if not any(cells) or row.is_rule:
            return
        if table.header and cells == table.header.cells:
            if found and (self._request.is_sheet or row.line > found.last_line + 1):
                why = "it repeats the header, so the rows below it may be a second table; they were read as items too"
                return self._leave_out(row, why, Concern.WARNING)
            return self._leave_out(row, "it repeats the header", Concern.NONE)
        if (
            not (found or found.units)
            and table.header
            and unit_named(cells[self._weight])
            and not any(map(is_size, cells))
        ):
            found.units = cells
            kind, number = self._place_of(row)
            self._request.account.roles[f"{kind} {number}"] = "units"
        elif table.is_as_told and not (is_size(cells[self._weight]) or self._request.skips_bad_rows):
            self._leave_out(row, "it has no weight; if it is an item, correct it", Concern.WARNING)
        else:
            if table.is_as_told and not table.delimiter and sum(map(is_size, row.cells)) != self._usual_sizes:
                problem = "has more or fewer numbers than most, so its columns may be others; check it"
                self._request.account.warn(f"line {self._odd.setdefault(problem, row.line)} {problem}")
            if any(map(is_total, cells)):
                self._mark_total(cells)
            found.add(row._replace(cells=cells))

    def _mark_total(self, cells: list[str]) -> None:
        """A long label counts only as the row's first text, since a remark may begin like one."""
        is_sure = any(map(is_surely_total, cells))
        if is_sure or is_total(next(cell for cell in cells if cell and not is_size(cell))):
            self.found.totals[len(self.found)] = is_sure

    def add_typed(self, rows: Iterator[Row]) -> None:
        """Add all the rows of a typed grid. Those that are items beyond doubt are spared the closer look."""
        for are_plain, run in groupby(rows, self._is_plain):
            if are_plain:
                plain = list(run)
                self._rows += len(plain)
                self.found.extend(plain)
            else:
                for row in run:
                    self.add(row)

    def _is_plain(self, row: Row) -> bool:
        """Whether a row fills the columns, has a bare number for its weight and is not called a total."""
        if len(row.cells) != self._table.width or not row.cells[self._weight].replace(".", "", 1).isdecimal():
            return False
        return not any(is_total(cell) for cell in row.cells if type(cell) is not NumberCell)

    def _leave_out(self, row: Row, why: str, concern: Concern) -> None:
        self._request.account.leave_out(*self._place_of(row), why, concern)

    def _place_of(self, row: Row) -> tuple[str, int]:
        return (self._request.line_word, row.line) if row.line else ("entry", self._rows)

    def _is_comment(self, row: Row) -> bool:
        cells = row.cells
        is_item = self._weight < len(cells) <= self._table.width and is_size(cells[self._weight])
        if not is_item or cells[0].startswith(("# ", "##")):
            return True
        if self._is_numbered or not cells[0][1:2].isdigit():  # '#8 screw' is a name
            problem = f"{cells[0]!r} may start a comment or an item; put a space after the #, or quotes around it"
            raise InputError(problem, line=row.line)
        return False

    def _within_header(self, row: Row) -> list[str]:
        """The row with a cell for each column. One further right is a stray, unless a cell may have been cut in two."""
        cells, table, width = row.cells, self._table, self._table.width
        if len(cells) > width and not cells[width].startswith("#"):
            has_place = table.is_as_told or (table.header is not None and len(cells) <= width + table.header.padding)
            splits_number = table.delimiter == "," and cells[width].isdecimal() and width - 1 == self._weight
            if splits_number or not has_place:
                problem = f"has {len(cells)} cells under a header of {width}"
                mend = f"put quotes around a cell that holds {table.delimiter!r}" if table.delimiter else "correct it"
                raise InputError(f"{problem}; {mend}, or name the last column", line=row.line or None)
            self._strays[row.line] = any(map(is_size, cells[width:]))
        return cells[:width] + [""] * (width - len(cells))

    def account_for_strays(self) -> None:
        """Account for the cells to the right of the table. A single number there is a remark, such as a sum."""
        is_table = sum(self._strays.values()) > 1
        why = "it lies in a column without a header"
        if is_table:
            why += ", and could be counts or part of a second table"
        for line in self._strays:
            self._request.leave_out_unused(
                f"the end of {self._request.line_word}", line, why, Concern.WARNING if is_table else Concern.NOTE
            )
