"""Read what --stock names: a file, a sheet of a workbook, or some lengths."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.options import Listener, ReadOptions
from binpack_cli.formats.context.request import ReadRequest, request_of
from binpack_cli.formats.context.stock_list import StockList
from binpack_cli.formats.reader import is_workbook
from binpack_cli.formats.roles.sheet_doubts import doubt_marks
from binpack_cli.formats.stock.rows import rows_of
from binpack_cli.formats.stock.tables import chosen_sheet, table_of_file, table_of_records, table_of_sheet
from binpack_cli.formats.text.cells import is_size
from binpack_cli.formats.text.source import decompressed, read_bytes
from binpack_cli.model.errors import InputError, UsageError, strict_error
from binpack_cli.model.wording import option_label

#: These options are about a stock list too. The others describe only the file of the parts.
_SHARED_OPTIONS = ("comma", "encoding", "group_by", "ignore_other_columns", "strict", "kerf")


def file_of(argument: str) -> tuple[str, str | None]:
    """The path in an argument, and the sheet that follows it after a colon."""
    path, _, sheet = argument.rpartition(":")
    return (path, sheet) if os.path.isfile(path) and not os.path.lexists(argument) else (argument, None)


def read_stock(argument: str, options: ReadOptions, listener: Listener) -> StockList:
    path, sheet = file_of(argument)
    lengths = [each.strip() for each in argument.split(";" if ";" in argument else ",")]
    is_short_form = is_size(lengths[0]) or (lengths[1:] and re.match(r"\d", argument))
    if is_short_form and not os.path.lexists(path):
        are_bare = {is_size(length) and length[-1].isdigit() for length in lengths if length}
        is_unclear = len(are_bare) > 1 or options.get("comma") in ("decimal", "thousands")
        if is_unclear and "," in argument and ";" not in argument:
            mend = "give each length its unit, or put a ; after each if they have commas of their own"
            raise InputError(f"a comma could be inside a length; {mend}", _short_name(argument))
        records = [{"length": length} for length in lengths if length]
        return stock_of_records(records, _short_name(argument), options, listener)
    source, request = "standard input" if path == "-" else argument, _request(options)
    try:
        data = decompressed(read_bytes(path))
        if is_workbook(data):
            rows = _rows_of_workbook(data, sheet, request)
        elif sheet is not None:
            raise InputError("is no workbook, so it has no sheets; leave out the colon and the name")
        else:
            rows = _rows_of_file(data, request)
    except InputError as error:
        raise InputError(error.cause, source, error.line) from None
    return _told(rows, source, request, listener)


def stock_of_records(
    records: Sequence[Mapping[str, str]], source: str, options: ReadOptions, listener: Listener
) -> StockList:
    """Each record has the cells of one row, by their headers."""
    request = _request(options)
    try:
        for number, record in enumerate(records, 1):
            if not any(record.values()):  # to leave it out would move the numbers of those after it
                raise InputError("it is empty; remove it", line=number)
        rows = rows_of(table_of_records(records), request)
    except InputError as error:
        raise InputError(_in_entry(error).cause, source) from None
    return _told(rows, source, request, listener)


def _short_name(argument: str) -> str:
    return option_label("stock", argument[:60])


def _request(options: ReadOptions) -> ReadRequest:
    for name in filter(options.get, ("capacity", "window")):
        raise UsageError(f"{option_label(name)} does not go with {option_label('stock')}; leave one out")
    shared = {name: options.get(name) for name in _SHARED_OPTIONS}
    return request_of(cast(ReadOptions, {**shared, "weight_column": "length"}))


def _in_entry(error: InputError) -> InputError:
    """A source without lines counts its entries in their place."""
    return InputError(f"entry {error.line}: {error.cause}") if error.line else error


def _rows_of_file(data: bytes, request: ReadRequest) -> StockList:
    table = table_of_file(data, request)
    try:
        return rows_of(table, request)
    except InputError as error:
        raise _in_entry(error) if table.is_typed else error from None


def _rows_of_workbook(data: bytes, wanted: str | None, request: ReadRequest) -> StockList:
    sheet = chosen_sheet(data, wanted)
    request, cells = replace(request, first_column=sheet.first_column), sheet.rows()
    try:
        rows = rows_of(table_of_sheet(cells, request), request)
    except InputError as error:
        row = f", row {error.line}" if error.line else ""
        raise InputError(f"sheet {sheet.name!r}{row}: {error.cause}") from None
    doubt_marks(sheet, cells, request)
    return rows._replace(sheet=sheet.packed_rows)


def _told(rows: StockList, source: str, request: ReadRequest, listener: Listener) -> StockList:
    doubts = [f"{source}: {doubt}" for doubt in request.account.messages(Concern.WARNING)]
    if doubts and request.is_strict:
        raise strict_error(". Also, ".join(doubts))
    request.account.tell(listener, source)
    return rows._replace(source=source, doubts=tuple(doubts))
