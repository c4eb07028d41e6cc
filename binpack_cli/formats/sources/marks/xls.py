"""The marks of an .xls file. xlrd does not tell a formula from its result."""

import os
from collections.abc import Iterator

from binpack_cli.formats.sources.marks.facts import Marks, Merge, unit_in_format


def marks_in(data: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    with open(os.devnull, "w") as log:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=log)
    by_format = {key: unit_in_format(each.format_str or "") for key, each in book.format_map.items()}
    by_style = [by_format.get(style.format_key, "") for style in book.xf_list]
    for sheet in book.sheets():
        marks = Marks(
            hidden_rows=[row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden],
            hidden_columns=[(column, column) for column, info in sheet.colinfo_map.items() if info.hidden],
            merges=[Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells],
        )
        for row in range(sheet.nrows):
            units = {}
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.failed.setdefault(row + 1, {})[column] = error
                elif kind == xlrd.XL_CELL_NUMBER and (unit := by_style[sheet.cell_xf_index(row, column)]):
                    units[column] = unit
            marks.add_units(row + 1, units)
        yield sheet.name, marks
