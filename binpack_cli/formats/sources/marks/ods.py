"""The marks of an .ods file."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from binpack_cli.formats.sources.marks.elements import attributes, elements, tag_of
from binpack_cli.formats.sources.marks.facts import Marks, Merge, shown_error, unit_shown

#: A row or a cell may be repeated to the end of its sheet. An empty one mostly is.
_MOST_REPEATS, _MOST_ROWS = 1000, 1 << 20


def marks_in(file: IO[bytes]) -> Iterator[tuple[str, Marks]]:
    marks, row, column = Marks(), 1, 0
    for element in elements(file, "table-row", "table-column", "table"):
        facts = attributes(element)
        is_hidden = facts.get("visibility", "visible") != "visible"
        if tag_of(element) == "table":
            yield facts.get("name", ""), marks
            marks, row, column = Marks(), 1, 0
        elif tag_of(element) == "table-column":
            repeats = int(facts.get("number-columns-repeated", 1))
            if is_hidden:
                marks.hidden_columns.append((column, column + repeats - 1))
            column += repeats
        else:
            repeats = int(facts.get("number-rows-repeated", 1))
            is_filled = any("value" in attributes(cell) for cell in element)
            for number in range(row, row + min(repeats, _MOST_ROWS if is_filled else _MOST_REPEATS)):
                _mark_cells(marks, element, number)
                if is_hidden:
                    marks.hidden_rows.append(number)
            row += repeats


def _mark_cells(marks: Marks, row: Element, number: int) -> None:
    column, units = 0, dict[int, str]()
    for cell in row:
        facts = attributes(cell)
        repeats = int(facts.get("number-columns-repeated", 1))
        columns = range(column, column + min(repeats, _MOST_REPEATS))
        kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
        text = "".join(part for paragraph in cell.iterfind("{*}p") for part in paragraph.itertext()).strip()
        if "error" in kinds or ("formula" in facts and not kinds and len(cell) == 0):
            marks.failed.setdefault(number, {}).update(dict.fromkeys(columns, shown_error(text)))
        elif "formula" in facts:
            marks.add_formula(number, column, facts.get("value", text))
        if "float" in kinds and (unit := _unit_after(facts.get("value", ""), text)):
            units |= dict.fromkeys(columns, unit)
        rows, width = int(facts.get("number-rows-spanned", 1)), int(facts.get("number-columns-spanned", 1))
        if rows * width > 1:
            marks.merges.append(Merge(number, column, number + rows - 1, column + width - 1))
        column += repeats
    marks.add_units(number, units)


def _unit_after(value: str, text: str) -> str:
    """The unit in the text that a number is shown as. There is none if the format divides the number."""
    found = re.fullmatch(r"([\d.,'\s]*\d)(?:[ /\d]*)(\D{1,20})", text)
    unit = unit_shown(found[2]) if found else ""
    if not (found and unit):
        return ""
    digits = re.sub(r"['\s]", "", found[1].partition(" ")[0] if "/" in text else found[1])
    for spelling in (digits.replace(",", ""), digits.replace(".", "").replace(",", ".")):
        if spelling.count(".") < 2 and abs(float(spelling) - float(value or "nan")) <= 1:
            return unit
    return ""
