"""Run as a script: read a workbook from standard input. For each sheet, write its facts as JSON and its cells as TSV.

A NUL ends each part. calamine gives the values, but shows a failed formula as an empty cell and knows nothing of hidden
rows, so those come from `sheet_marks`.
"""

import json
import resource
import sys
from contextlib import suppress
from io import BytesIO

#: The memory of this process. The text that it writes may take a quarter of that.
MOST_BYTES = 800 << 20

#: Exit statuses.
DAMAGED, TOO_LARGE = 3, 4


def _cell(value: object, point: str) -> str:
    if isinstance(value, float):  # a spreadsheet shows 15 digits, so 0.1 + 0.2 is 0.3
        return f"{value:.15g}".replace(".", point)
    text = " ".join(str(value).replace("\0", "").split())
    return '"' + text.replace('"', '""') + '"' if text.startswith(('"', "#")) else text


def _write_sheets(point: str) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from binpack_cli.formats.sources.grid import column_letters
    from binpack_cli.formats.sources.sheet_marks import Marks, marks_of

    data = sys.stdin.buffer.read()
    workbook, marks = CalamineWorkbook.from_filelike(BytesIO(data)), None
    with suppress(Exception):  # calamine forgives more damage
        marks = marks_of(data)
    write, written = sys.stdout.buffer.write, 0
    for each in workbook.sheets_metadata:
        if each.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden = each.visible != SheetVisibleEnum.Visible
        sheet = None if is_hidden else workbook.get_sheet_by_name(each.name)
        own, first = (marks or {}).get(each.name, Marks({}, [])), sheet.start[1] if sheet and sheet.start else 0
        failed = [(row, f"{column_letters(column + 1)}{row}") for row, cells in own.failed.items() for column in cells]
        for number, row in enumerate(sheet.iter_rows() if sheet and sheet.start else [], 1):
            cells = [_cell(value, point) if value != "" else "" for value in row]
            if any(cells):
                for column, error in own.failed.get(number, {}).items():
                    if 0 <= column - first < len(cells):
                        cells[column - first] = f'"{error}"'
            written += write("\t".join(cells).encode("utf-8", "replace") + b"\n")
            if written > MOST_BYTES // 4:
                raise MemoryError
        write(
            b"\0"
            + json.dumps([each.name, is_hidden, first, failed, own.hidden_rows, marks is not None]).encode()
            + b"\0"
        )


def _main() -> None:
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MOST_BYTES)):
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    try:
        _write_sheets(sys.argv[2])
    except MemoryError:
        sys.exit(TOO_LARGE)
    except ImportError:
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        print(error, file=sys.stderr)
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else DAMAGED)


if __name__ == "__main__":
    _main()
