"""The first lines of a file that was refused, cut into the columns by which the options can then describe it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.formats.context.request import request_of
from binpack_cli.formats.reader import is_workbook
from binpack_cli.formats.roles.grids.finding import plain_rows
from binpack_cli.formats.roles.texts import is_json
from binpack_cli.formats.sources.grid import Row
from binpack_cli.formats.sources.workbook import sheets_of
from binpack_cli.formats.text.lines import lines_of
from binpack_cli.formats.text.source import as_text, decompressed
from binpack_cli.model.errors import InputError

_ROWS = 12


class Preview(NamedTuple):
    #: The name of the sheet, and the number of its first column from 0. None for a text.
    sheet: tuple[str, int] | None
    rows: list[Row]


def previews(data: bytes, options: ReadOptions) -> list[Preview]:
    """Preview a text, or each visible sheet of a workbook. Any other file has no preview."""
    request = request_of(options)
    found: list[Preview] = []

    def add(sheet: tuple[str, int] | None, rows: Iterator[Row]) -> None:
        found.append(Preview(sheet, []))
        found[-1].rows.extend(islice(rows, _ROWS + (request.skip_lines or 0)))  # an error keeps those before it

    with suppress(InputError):
        data = decompressed(data)
        if is_workbook(data):
            for sheet in sheets_of(data, request.sheets):
                add((sheet.name, sheet.first_column), iter(sheet.rows()))
        elif is_json(text := as_text(data, request.encoding), request):
            add(None, (Row(number, [line]) for number, line in lines_of(text)))
        else:
            rows_after, _ = plain_rows(text, request)
            add(None, rows_after(0))
    return [each._replace(rows=each.rows[-2 * _ROWS :]) for each in found if each.rows]
