"""Run as a script: read a workbook from standard input, and write each sheet's rows and then its facts as JSON.

Each row is a line, and a NUL ends each of the two parts. calamine gives the values, but shows a failed formula as an
empty cell and knows nothing of hidden rows, so those come from `sheet_marks`.
"""

import json
import math
import resource
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from typing import BinaryIO

#: The memory of this process. The text that it writes may take a quarter of that.
MOST_BYTES = 800 << 20

#: Exit statuses.
DAMAGED, TOO_LARGE = 3, 4


_EMPTY = '""'
_NO_ERRORS: Mapping[int, str] = {}
_as_string = json.JSONEncoder(ensure_ascii=False).encode


def _cell(value: object) -> str:
    """A cell's value as a number or a string of JSON."""
    if value == "":
        return _EMPTY
    if isinstance(value, float) and math.isfinite(value):  # a spreadsheet shows 15 digits, so 0.1 + 0.2 is 0.3
        return f"{value:.15g}"
    if type(value) is int:
        return str(value)
    return _as_string(" ".join(str(value).replace("\0", "").split()))


def _row(values: Sequence[object], errors: Mapping[int, str], first_column: int) -> bytes:
    """A row as a line of JSON, without the empty cells at its end. `errors` go by their columns."""
    cells = list(map(_cell, values))
    if cells.count(_EMPTY) == len(cells):
        return b"\n"
    for column, error in errors.items():
        if 0 <= column - first_column < len(cells):
            cells[column - first_column] = json.dumps({"error": error})
    while cells[-1] == _EMPTY:
        cells.pop()
    return f"[{','.join(cells)}]\n".encode("utf-8", "replace")


def _write_sheets(output: BinaryIO) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from binpack_cli.formats.sources.sheet_marks import Marks, marks_of

    data = sys.stdin.buffer.read()
    workbook, marks = CalamineWorkbook.from_filelike(BytesIO(data)), None
    with suppress(Exception):  # calamine forgives more damage
        marks = marks_of(data)
    write, written = output.write, 0
    for each in workbook.sheets_metadata:
        if each.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden = each.visible != SheetVisibleEnum.Visible
        own = (marks or {}).get(each.name, Marks({}, []))
        sheet = None if is_hidden else workbook.get_sheet_by_name(each.name)
        first_column = width = 0
        if sheet and sheet.start:
            first_column = sheet.start[1]
            for number, values in enumerate(sheet.iter_rows(), 1):
                width = len(values)
                written += write(_row(values, own.failed.get(number, _NO_ERRORS), first_column))
                if written > MOST_BYTES // 4:
                    raise MemoryError
        facts = {
            "name": each.name,
            "is_hidden": is_hidden,
            "first_column": first_column,
            "width": width,
            "failed": [(row, column) for row, columns in own.failed.items() for column in columns],
            "hidden_rows": own.hidden_rows,
            "is_checked": marks is not None,
        }
        write(b"\0" + json.dumps(facts).encode() + b"\0")


def _main() -> None:
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MOST_BYTES)):
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    try:
        with open(sys.stdout.fileno(), "wb", buffering=1 << 16, closefd=False) as output:  # even under PYTHONUNBUFFERED
            _write_sheets(output)
    except MemoryError:
        sys.exit(TOO_LARGE)
    except ImportError:
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        print(error, file=sys.stderr)
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else DAMAGED)


if __name__ == "__main__":
    _main()
