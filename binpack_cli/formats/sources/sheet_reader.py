"""Run as a script: read a workbook from standard input, and write each sheet's rows and then its facts as JSON.

Each row is a line, and a NUL ends each of the two parts. calamine gives the values, but shows a failed formula as an
empty cell and knows nothing of hidden cells or formats, so those come from `marks`. The second argument lists the
sheets that are wanted, in JSON.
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
_UNMARKED: Mapping[int, str] = {}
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


def _row(values: Sequence[object], errors: Mapping[int, str], units: Mapping[int, str], first_column: int) -> bytes:
    """A row as a line of JSON, without the empty cells at its end. `errors` and `units` go by their columns."""
    cells = list(map(_cell, values))
    if cells.count(_EMPTY) == len(cells):
        return b"\n"
    for column, unit in units.items():
        if 0 <= column - first_column < len(cells) and (number := cells[column - first_column])[0] != '"':
            cells[column - first_column] = json.dumps({"size": f"{number} {unit}"})
    for column, error in errors.items():
        if 0 <= column - first_column < len(cells):
            cells[column - first_column] = json.dumps({"error": error})
    while cells[-1] == _EMPTY:
        cells.pop()
    return f"[{','.join(cells)}]\n".encode("utf-8", "replace")


def _sheet_called(wanted: str, names: Sequence[str], visible: Sequence[str]) -> str | None:
    """The sheet with this name, in any case, or else with this number among the visible tabs."""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    numbered = {str(number): name for number, name in enumerate(visible, 1)}
    return alike[0] if alike else numbered.get(wanted)


def _write_sheets(output: BinaryIO, wanted: Sequence[str]) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from binpack_cli.formats.sources.marks import marks_of
    from binpack_cli.formats.sources.marks.facts import Marks

    data = sys.stdin.buffer.read()
    workbook, marks = CalamineWorkbook.from_filelike(BytesIO(data)), None
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    visible = [each.name for each in workbook.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
    called = {each: _sheet_called(each, names, visible) for each in wanted}
    chosen = [name for name in names if name in (called.values() if wanted else visible)]
    with suppress(Exception):  # calamine forgives more damage
        marks = marks_of(data, chosen)
    is_calculated = any(each.is_calculated for each in (marks or {}).values())
    write, written = output.write, 0
    for name in names:
        own = (marks or {}).get(name, Marks())
        sheet = workbook.get_sheet_by_name(name) if name in chosen else None
        first_column = width = 0
        if sheet and sheet.start:
            first_column = sheet.start[1]
            for number, values in enumerate(sheet.iter_rows(), 1):
                width = len(values)
                errors, units = own.failed.get(number, _UNMARKED), own.units.get(number, _UNMARKED)
                written += write(_row(values, errors, units, first_column))
                if written > MOST_BYTES // 4:
                    raise MemoryError
        facts = {
            "name": name,
            "is_hidden": name not in visible,
            "called": [each for each in wanted if called[each] == name],
            "first_column": first_column,
            "width": width,
            "failed": [(row, column) for row, columns in own.failed.items() for column in columns],
            "hidden_rows": own.hidden_rows,
            "hidden_columns": own.hidden_columns,
            "merges": own.merges,
            "zero_formulas": [] if is_calculated else own.zero_formulas,
            "is_checked": marks is not None,
        }
        write(b"\0" + json.dumps(facts).encode() + b"\0")


def _main() -> None:
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MOST_BYTES)):
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    try:
        with open(sys.stdout.fileno(), "wb", buffering=1 << 16, closefd=False) as output:  # even under PYTHONUNBUFFERED
            _write_sheets(output, json.loads(sys.argv[2]))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except ImportError:
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        print(error, file=sys.stderr)
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else DAMAGED)


if __name__ == "__main__":
    _main()
