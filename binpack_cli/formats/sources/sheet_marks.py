"""What a workbook says of its cells besides their values: which formulas failed, and which rows are hidden."""

import os
import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from binpack_cli.formats.sources.grid import column_number

_UNCALCULATED = "#(a formula that was never calculated)"
#: A row or a cell of an .ods file may be repeated to the end of its sheet.
_MOST_REPEATS = 1000


class Marks(NamedTuple):
    #: By row, from 1, and by column, from 0: what the cell shows.
    failed: dict[int, dict[int, str]]
    hidden_rows: list[int]


def marks_of(data: bytes) -> dict[str, Marks] | None:
    """The marks of each sheet, by its name. None for an .xlsb file."""
    if not data.startswith(b"PK"):
        return dict(_in_xls(data))
    archive = zipfile.ZipFile(BytesIO(data))
    if "content.xml" in archive.namelist():
        return dict(_in_ods(archive.open("content.xml")))
    return dict(_in_xlsx(archive)) if "xl/workbook.xml" in archive.namelist() else None


def _in_xls(data: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    with open(os.devnull, "w") as log:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=log)
    for sheet in book.sheets():
        marks = Marks({}, [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden])
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.failed.setdefault(row + 1, {})[column] = error
        yield sheet.name, marks


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Marks]]:
    paths = {name.lower(): name for name in archive.namelist()}
    targets = {
        each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets.get(_plain(sheet).get("id"), "").lower()
        path = paths.get(target.removeprefix("/")) or paths.get(f"xl/{target}")
        text, marks, number = archive.read(path) if path else b"", Marks({}, []), 0
        for row in _ends(BytesIO(text), "row") if re.search(rb"""t=["']e["']|hidden=|[<:]f[ >/]""", text) else []:
            number, column = int(row.get("r") or number + 1), -1
            if row.get("hidden") in ("1", "true"):
                marks.hidden_rows.append(number)
            for cell in row.iterfind("{*}c"):
                column = column_number(cell.get("r", "").rstrip("0123456789")) - 1 if cell.get("r") else column + 1
                value = cell.findtext("{*}v")
                is_blank = not value and cell.get("t") not in ("str", "inlineStr")
                if cell.get("t") == "e" or (is_blank and cell.find("{*}f") is not None):
                    marks.failed.setdefault(number, {})[column] = _shown(value)
        yield sheet.get("name", ""), marks


def _in_ods(file: IO[bytes]) -> Iterator[tuple[str, Marks]]:
    marks, number = Marks({}, []), 1
    for element in _ends(file, "table-row", "table"):
        facts = _plain(element)
        if element.tag.endswith("}table"):
            yield facts.get("name", ""), marks
            marks, number = Marks({}, []), 1
            continue
        failed, column, repeats = dict[int, str](), 0, int(facts.get("number-rows-repeated", 1))
        for cell in element:
            own = _plain(cell)
            kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
            width, text = int(own.get("number-columns-repeated", 1)), "".join(cell.itertext()).strip()
            if "error" in kinds or ("formula" in own and not kinds and len(cell) == 0):
                failed |= dict.fromkeys(range(column, column + min(width, _MOST_REPEATS)), _shown(text))
            column += width
        for row in range(number, number + min(repeats, _MOST_REPEATS)):
            if failed:
                marks.failed[row] = failed
            if facts.get("visibility", "visible") != "visible":
                marks.hidden_rows.append(row)
        number += repeats


def _ends(file: IO[bytes], *tags: str) -> Iterator[Element]:
    for _, element in iterparse(file):
        if element.tag.rpartition("}")[2] in tags:
            yield element
            element.clear()


def _plain(element: Element) -> dict[str | None, str]:
    """An element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _shown(error: str | None) -> str:
    return "#" + re.sub(r'^#|[\s"]', "", error) if error else _UNCALCULATED
