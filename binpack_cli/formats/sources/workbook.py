"""Workbooks: .xlsx, .xls and .ods."""

import json
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

from binpack_cli.formats.sources import sheet_reader
from binpack_cli.formats.sources.grid import Row, column_letters
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.formats.text.typed_cells import ErrorCell, NumberCell, SizeCell
from binpack_cli.model.errors import InputError, NotAnInstanceError

_BOOTSTRAP = "import runpy, sys; sys.path[:] = sys.argv[3:]; runpy.run_path(sys.argv[1], run_name='__main__')"


def _marked_cell(cell: dict[str, str]) -> str:
    return SizeCell(cell["size"]) if "size" in cell else ErrorCell(cell["error"])


_ROWS = json.JSONDecoder(parse_float=NumberCell, parse_int=NumberCell, object_hook=_marked_cell)


class Sheet(NamedTuple):
    #: A line of JSON for each row from the first on. The cells are made only for the sheet that is being read.
    packed_rows: bytes
    name: str
    is_hidden: bool
    #: The values of --sheet that name it.
    called: list[str]
    #: The column, from 0, with which each row begins, and how many columns from there on are in use.
    first_column: int
    width: int
    #: The row, from 1, and the column, from 0, of each failed formula. A row that has nothing else counts as blank.
    failed: list[tuple[int, int]]
    hidden_rows: list[int]
    #: These are as `marks.facts` has them. Formulas count as 0 only if all those of the workbook are.
    hidden_columns: list[tuple[int, int]]
    merges: list[tuple[int, int, int, int]]
    zero_formulas: list[tuple[int, int]]
    #: False if the marks could not be found out.
    is_checked: bool

    def rows(self) -> list[Row]:
        """The rows that are not blank, with their typed cells."""
        lines = self.packed_rows.decode().split("\n")
        numbers = [number for number, line in enumerate(lines, 1) if line]
        cells = _ROWS.decode(f"[{','.join(filter(None, lines))}]")
        return [Row(number, own, False, self.width - len(own)) for number, own in zip(numbers, cells, strict=True)]


def address_of(row: int, column: int) -> str:
    """A cell's address, such as 'B3'. Its row counts from 1, and its column from 0."""
    return f"{column_letters(column + 1)}{row}"


def sheets_of(data: bytes, wanted: Sequence[str] = ()) -> list[Sheet]:
    """The worksheets of a workbook. Only those that are `wanted`, or else the visible ones, have their rows.

    calamine makes room for every cell between a sheet's corners, and aborts its process if it cannot. So it runs in a
    process of its own, with a limit on its memory.
    """
    command = [sys.executable, "-P", "-c", _BOOTSTRAP, sheet_reader.__file__, json.dumps(list(wanted)), *sys.path]
    result = subprocess.run(command, input=data, capture_output=True, check=False)
    reason = result.stderr.decode("utf-8", "replace").strip().rpartition("\n")[2][:200]
    if result.returncode == sheet_reader.DAMAGED:
        raise NotAnInstanceError(f"is no workbook, or a damaged or protected one ({reason}); save it again, or as CSV")
    if result.returncode == sheet_reader.TOO_LARGE or result.returncode < 0:
        raise TooLargeError(
            f"is a workbook that expands past the limit of {sheet_reader.MOST_BYTES >> 20} MiB, as one does that has a "
            "stray cell far from the others; save the table as CSV"
        )
    if result.returncode:
        raise InputError(f"cannot be read as a workbook ({reason}); save the table as CSV")
    parts = result.stdout.split(b"\0")
    return [Sheet(rows, **json.loads(facts)) for rows, facts in zip(parts[:-1:2], parts[1::2], strict=True)]
