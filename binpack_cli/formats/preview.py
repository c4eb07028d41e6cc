"""The first lines of a file that was refused, cut into the columns by which the options can then describe it."""

from contextlib import suppress
from dataclasses import replace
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
    """One for a text, one for each sheet of a workbook, and none for any other file."""
    request, found = request_of(options), []
    texts: list[tuple[tuple[str, int] | None, bytes]]
    with suppress(InputError):
        if is_workbook(data := decompressed(data)):
            texts = [
                ((each.name, each.first_column), each.text)
                for each in sheets_of(data, request.comma)
                if not each.is_hidden
            ]
        else:
            texts = [(None, as_text(data, request.encoding))]
        for sheet, text in texts:
            found.append(Preview(sheet, []))
            rows = plain_rows(text, replace(request, first_column=sheet and sheet[1]))[0](0)
            if is_json(text, request) and not sheet:
                rows = (Row(number, [line]) for number, line in lines_of(text))
            found[-1].rows.extend(islice(rows, _ROWS + (request.skip_lines or 0)))
    return [each._replace(rows=each.rows[-2 * _ROWS :]) for each in found if each.rows]
