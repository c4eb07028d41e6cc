"""Find the one table in a file, whatever its format."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.reader import COLUMNAR_SIGNATURES
from binpack_cli.formats.roles.grids.finding import table_in
from binpack_cli.formats.roles.texts import is_json
from binpack_cli.formats.roles.trees.values import flattened, text_of
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.sources.json_file import documents_in
from binpack_cli.formats.sources.tree import Members
from binpack_cli.formats.sources.workbook import Sheet, sheets_of
from binpack_cli.formats.text.source import as_text
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.errors import InputError

_NO_TABLE = "holds no table; give it a header such as length,price,available, and a row for each bar"


def table_of_file(data: bytes, request: ReadRequest) -> Grid:
    """The table of any file but a workbook."""
    if data.startswith(COLUMNAR_SIGNATURES):
        return _of_columns(data)
    text = as_text(data, request.encoding, request.account.note)
    if is_json(text, request):
        return _of_json(documents_in(text))
    delimiter = ""
    if text.lstrip(b'"').startswith(b"sep="):  # Excel's way to name the delimiter
        first, line_end, rest = text.partition(b"\n")
        delimiter, text = first.strip(b'"').decode()[4:5], line_end + rest
    table = table_in(text, request, delimiter)
    if table is None:
        raise InputError(_NO_TABLE, line=1)
    return table


def chosen_sheet(data: bytes, wanted: str | None) -> Sheet:
    """The sheet that is wanted, or else the only one with cells, or the one that is called Stock."""
    sheets = sheets_of(data, [wanted] if wanted else [])
    if wanted:
        found = [sheet for sheet in sheets if sheet.called]
    else:
        found = [sheet for sheet in sheets if sheet.packed_rows.strip() and not sheet.is_hidden]
        found = [sheet for sheet in found if sheet.name.strip().lower() == "stock"] or found
    if len(found) != 1:
        names = ", ".join(repr(sheet.name) for sheet in sheets[:20])
        raise InputError(f"has the sheets {names}; name the one with the stock after a colon, as in FILE:SHEET")
    return found[0]


def table_of_sheet(rows: Sequence[Row], request: ReadRequest) -> Grid:
    table = table_in(b"", request, "", lambda line: (row for row in rows if row.line > line))
    if table is None:
        raise InputError(_NO_TABLE)
    return table


def table_of_records(records: Sequence[Mapping[str, str]]) -> Grid:
    header = list(dict.fromkeys(key for record in records for key in record)) or ["length"]
    rows = [Row(0, [record.get(key, "") for key in header]) for record in records]
    return Grid(Row(0, header), len(header), partial(iter, rows), "", is_typed=True)


def _of_json(documents: list[Any]) -> Grid:
    """A list of records or of lengths, which may be the only value of an object."""
    value = documents[0] if len(documents) == 1 else documents
    if isinstance(value, Members) and len(value) == 1 and isinstance(value[0][1], list):
        [(_, value)] = value
    entries = value if isinstance(value, list) else [value]
    fields = [flattened(entry) if isinstance(entry, Members) else [("length", entry)] for entry in entries]
    return table_of_records([{key: text_of(cell) for key, cell in record} for record in fields])


def _of_columns(data: bytes) -> Grid:
    from binpack_cli.formats.sources.arrow_file import Columns

    columns, cells = Columns([data]), []
    for position, kind in enumerate(columns.holds):
        texts = columns.texts(position)
        if kind == "numbers":
            texts = ["" if text == "nan" else NumberCell(text) for text in texts]  # as pandas saves an empty cell
        cells.append(texts)
    return table_of_records([dict(zip(columns.names, row, strict=True)) for row in zip(*cells, strict=True)])
