"""The marks of an .xlsx file."""

import re
import zipfile
from collections.abc import Collection, Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, fromstring

from binpack_cli.formats.sources.grid import column_number
from binpack_cli.formats.sources.marks.elements import attributes, elements, tag_of
from binpack_cli.formats.sources.marks.facts import Marks, Merge, shown_error, unit_in_format

#: The rows of a sheet without any of these need not be parsed.
_MARKED_ROWS = rb"""t=["']e["']|hidden=["'][1t]|[<:]f[ >/]"""
_MERGE = rb"""[<:]mergeCell\s+ref=["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"""


def marks_in(archive: zipfile.ZipFile, sheets: Collection[str]) -> Iterator[tuple[str, Marks]]:
    paths = {name.lower(): name for name in archive.namelist()}
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in links}
    units = _units_by_style(archive.read(paths["xl/styles.xml"])) if "xl/styles.xml" in paths else {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        name, target = sheet.get("name", ""), targets.get(attributes(sheet).get("id"), "").lower()
        path = paths.get(target.removeprefix("/")) or paths.get(f"xl/{target}")
        if path and name in sheets:
            yield name, _marks_of_sheet(archive.read(path), units)


def _units_by_style(text: bytes) -> dict[str | None, str]:
    """The unit of each style that has one, by the number with which a cell names it."""
    styles = fromstring(text)
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    units = (unit_in_format(codes.get(each.get("numFmtId"), "")) for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): unit for number, unit in enumerate(units) if unit}


def _marks_of_sheet(text: bytes, units: dict[str | None, str]) -> Marks:
    marks, number = Marks(), 0
    for left, top, right, bottom in re.findall(_MERGE, text):
        first, last = (column_number(letters.decode()) - 1 for letters in (left, right))
        marks.merges.append(Merge(int(top), first, int(bottom), last))
    if not (units or re.search(_MARKED_ROWS, text)):
        return marks
    for element in elements(BytesIO(text), "row", "col"):
        is_hidden = element.get("hidden") in ("1", "true")
        if tag_of(element) == "row":
            number = int(element.get("r") or number + 1)
            _mark_cells(marks, element, number, units)
            if is_hidden:
                marks.hidden_rows.append(number)
        elif is_hidden:
            marks.hidden_columns.append((int(element.get("min", 0)) - 1, int(element.get("max", 0)) - 1))
    return marks


def _mark_cells(marks: Marks, row: Element, number: int, units_by_style: dict[str | None, str]) -> None:
    column, units = -1, {}
    for cell in row.iterfind("{*}c"):
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_number(letters) - 1 if letters else column + 1
        value, is_formula = cell.findtext("{*}v"), cell.find("{*}f") is not None
        is_blank = not value and cell.get("t") not in ("str", "inlineStr")
        if cell.get("t") == "e" or (is_blank and is_formula):
            marks.failed.setdefault(number, {})[column] = shown_error(value)
        elif is_formula:
            marks.add_formula(number, column, value or "")
        if unit := units_by_style.get(cell.get("s", "0")):
            units[column] = unit
    marks.add_units(number, units)
