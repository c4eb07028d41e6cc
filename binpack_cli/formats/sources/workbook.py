"""Workbooks: .xlsx, .xls and .ods."""

import json
import subprocess
import sys
from typing import NamedTuple

from binpack_cli.formats.sources import sheet_reader
from binpack_cli.formats.text.numbers import Comma
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.model.errors import InputError, NotAnInstanceError

_BOOTSTRAP = "import runpy, sys; sys.path[:] = sys.argv[3:]; runpy.run_path(sys.argv[1], run_name='__main__')"


class Sheet(NamedTuple):
    #: Its cells, with a line for each row from the first on. A failed formula is its error, in quotes.
    text: bytes
    name: str
    is_hidden: bool
    #: The column, from 0, with which each line begins.
    first_column: int
    #: The row and the address of each failed formula. A row that has nothing else is blank in `text`.
    failed: list[tuple[int, str]]
    hidden_rows: list[int]
    #: False if those two could not be found out.
    is_checked: bool


def sheets_of(data: bytes, comma: Comma | None) -> list[Sheet]:
    """Numbers are written with the decimal mark that `comma` asks for, so that they keep their values.

    calamine makes room for every cell between a sheet's corners, and aborts its process if it cannot. So it runs in a
    process of its own, with a limit on its memory.
    """
    command = [
        sys.executable,
        "-P",
        "-c",
        _BOOTSTRAP,
        sheet_reader.__file__,
        "," if comma == "decimal" else ".",
        *sys.path,
    ]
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
    return [Sheet(text, *json.loads(facts)) for text, facts in zip(parts[:-1:2], parts[1::2], strict=True)]
