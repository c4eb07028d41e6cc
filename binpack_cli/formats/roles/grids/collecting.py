"""Go through the rows of a table, and keep the cells of the chosen columns."""

import re
from array import array
from dataclasses import dataclass, field
from statistics import mode

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.series import Roles
from binpack_cli.formats.roles.vocabulary import is_total
from binpack_cli.formats.sources.csv_rows import CsvRows
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.text.cells import is_size
from binpack_cli.formats.text.lines import FAILED_FORMULA
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.errors import InputError


@dataclass
class Collected:
    #: By column, the cells with a NUL after each.
    cells: dict[int, bytearray]
    #: The line of each row, as 32-bit integers.
    line_bytes: bytearray = field(default_factory=bytearray)
    #: The positions of the rows that are marked as sums.
    totals: list[int] = field(default_factory=list)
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

    def texts(self, column: int) -> list[str]:
        texts = self.cells[column].decode("utf-8", "replace").split("\0")
        texts.pop()
        return texts

    def add(self, row: Row) -> None:
        for column, target in self.cells.items():
            target += row.cells[column].replace("\0", " ").encode("utf-8", "replace") + b"\0"
        self.line_bytes += array("i", [row.line]).tobytes()

    def remove(self, positions: set[int]) -> None:
        kept = [position for position in range(len(self)) if position not in positions]
        for column, target in self.cells.items():
            texts = target.split(b"\0")
            self.cells[column] = bytearray().join(texts[position] + b"\0" for position in kept)
        self.line_bytes = bytearray(array("i", map(self.lines.__getitem__, kept)))


def collect(table: Grid, roles: Roles, sample: list[list[str]], request: ReadRequest) -> Collected:
    collector = _Collector(table, roles, request, sample)
    found, rows = collector.found, table.rows()
    for row in rows:
        collector.add(row)
        if isinstance(rows, CsvRows):
            rows.copy_plain(table.width, list(found.cells), list(found.cells.values()), found.line_bytes, is_total)
    collector.account_for_strays()
    return found


class _Collector:
    def __init__(self, table: Grid, roles: Roles, request: ReadRequest, sample: list[list[str]]) -> None:
        self._table, self._weight, self._request = table, roles.weight.position, request
        self.found = Collected({each.position: bytearray() for each in (*roles.used, *roles.dividers)})
        self._is_numbered = all(is_size(cells[0]) for cells in sample)
        self._usual_sizes = mode([sum(map(is_size, cells)) for cells in sample] or [0]) if table.is_as_told else 0
        self._odd: dict[str, int] = {}
        #: The lines that have cells to the right of the table, and whether those hold a number.
        self._strays: dict[int, bool] = {}

    def add(self, row: Row) -> None:
        found, table = self.found, self._table
        if row.marked and self._is_comment(row):
            failed = re.match(FAILED_FORMULA, row.cells[0])
            why = f"{failed[0]} is a failed formula; mend it and save again" if failed else "it starts with #"
            return self._leave_out(row, why, Concern.WARNING if failed else Concern(any(map(is_size, row.cells[1:]))))
        cells = self._within_header(row)
        if not any(cells) or row.is_rule:
            return
        if table.header and cells == table.header.cells:
            is_apart = found and (self._request.is_sheet or row.line > found.last_line + 1)
            why = (
                "it repeats the header"
                + ", so the rows below it may be a second table; they were read as items too" * bool(is_apart)
            )
            return self._leave_out(row, why, Concern.WARNING if is_apart else Concern.NONE)
        if (
            not (found or found.units)
            and table.header
            and unit_named(cells[self._weight])
            and not any(map(is_size, cells))
        ):
            found.units, self._request.account.roles[f"{self._request.line_word} {row.line}"] = cells, "units"
        elif table.is_as_told and not is_size(cells[self._weight]):
            self._leave_out(row, "it has no weight; if it is an item, correct it", Concern.WARNING)
        else:
            if table.is_as_told and not table.delimiter and sum(map(is_size, row.cells)) != self._usual_sizes:
                problem = "has more or fewer numbers than most, so its columns may be others; check it"
                self._request.account.warn(f"line {self._odd.setdefault(problem, row.line)} {problem}")
            found.totals += [len(found)] * any(map(is_total, cells))
            found.add(row._replace(cells=cells))

    def _leave_out(self, row: Row, why: str, concern: Concern) -> None:
        self._request.account.leave_out(self._request.line_word, row.line, why, concern)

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
        """A cell for each column. One further right is a stray, unless a delimiter may have cut a cell in two."""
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
        """One number in the margin is a remark, such as a sum."""
        is_table = sum(self._strays.values()) > 1
        why = "it lies in a column without a header" + ", and could be counts or part of a second table" * is_table
        for line in self._strays:
            self._request.account.leave_out(
                f"the end of {self._request.line_word}", line, why, Concern.WARNING if is_table else Concern.NOTE
            )
