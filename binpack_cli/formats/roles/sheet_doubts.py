"""The doubts about a sheet that only its marks show, such as failed formulas and hidden cells."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.sources.grid import Row, column_letters
from binpack_cli.formats.sources.marks.facts import Merge
from binpack_cli.formats.sources.workbook import Sheet, address_of
from binpack_cli.formats.text.cells import is_size
from binpack_cli.model.wording import option_label


def doubt_marks(sheet: Sheet, rows: Sequence[Row], request: ReadRequest) -> None:
    """Add the doubts to the account of a sheet that has been read."""
    account, skipped = request.account, request.skip_lines or 0
    for row, column in sheet.failed:
        if row > skipped and row not in account.skipped_numbers:
            why = "it is a failed formula, or one that was never calculated; mend it and save again"
            account.leave_out("cell", address_of(row, column), why, Concern.WARNING)
    if not sheet.is_checked:
        account.warn("failed formulas and hidden rows cannot be seen in this file; save it as .xlsx")
    if sheet.hidden_rows or sheet.hidden_columns or sheet.zero_formulas or sheet.merges:
        left_out = account.skipped_numbers | account.numbers_left_out("row")
        read = [row for row in rows if row.line > skipped and row.line not in left_out]
        _doubt_hidden_rows(sheet, read, request)
        _doubt_hidden_columns(sheet, read, request)
        _doubt_cells(sheet, read, request)


def _doubt_hidden_rows(sheet: Sheet, read: Sequence[Row], request: ReadRequest) -> None:
    lines = {row.line for row in read}
    if hidden := [row for row in sheet.hidden_rows if row in lines]:
        rows = f"row {hidden[0]} is" if len(hidden) == 1 else f"{len(hidden):,} rows, from row {hidden[0]} on, are"
        request.account.warn(f"{rows} hidden or filtered out, but read like the others; delete any that are no items")


def _doubt_hidden_columns(sheet: Sheet, read: Sequence[Row], request: ReadRequest) -> None:
    def is_hidden(position: int) -> bool:
        return any(first <= sheet.first_column + position <= last for first, last in sheet.hidden_columns)

    account = request.account
    for choice in account.choices:
        if choice.role in ("weight", "count", "capacity") and not choice.is_given and is_hidden(choice.position):
            option = option_label("capacity" if choice.role == "capacity" else f"{choice.role}_column")
            letters = column_letters(sheet.first_column + choice.position + 1)
            account.warn(
                f"column {letters} is hidden, but was taken for the {choice.role}; check it, and give {option}"
            )
    for position in filter(is_hidden, range(sheet.width if not account.choices else 0)):
        if any(position < len(row.cells) and is_size(row.cells[position]) for row in read):
            letters = column_letters(sheet.first_column + position + 1)
            account.warn(f"column {letters} is hidden, but read like the others; delete it if it holds no items")


def _doubt_cells(sheet: Sheet, read: Sequence[Row], request: ReadRequest) -> None:
    """Warn of cells that were used, and do not hold what the user sees."""
    account, lines = request.account, {row.line for row in read}
    used = {sheet.first_column + each.position for each in account.choices if each.role != "name"}

    def named(cells: Sequence[tuple[int, int]]) -> str:
        found = [address_of(row, column) for row, column in cells if row in lines and (column in used or not used)]
        return f"cell {found[0]}, like {len(found) - 1:,} more," if found[1:] else "".join(f"cell {x}" for x in found)

    if cells := named(sheet.zero_formulas):
        account.warn(
            f"{cells} is a formula that is saved as 0, as all are in a workbook that was never calculated; "
            "open it in a spreadsheet, calculate and save it"
        )
    if cells := named(list(_covered_values(sheet, read))):
        account.warn(f"{cells} lies unseen under a merged cell, but its value was read; unmerge the cells and check it")


def _covered_values(sheet: Sheet, rows: Sequence[Row]) -> Iterator[tuple[int, int]]:
    """The row and the column of each value that a merged cell hides."""
    line = attrgetter("line")
    for merge in map(Merge._make, sheet.merges):
        start = max(merge.first_column, sheet.first_column)
        for row in rows[bisect_left(rows, merge.first_row, key=line) : bisect_right(rows, merge.last_row, key=line)]:
            cells = row.cells[start - sheet.first_column : max(0, merge.last_column + 1 - sheet.first_column)]
            for column, cell in enumerate(cells, start):
                if cell and (row.line, column) != (merge.first_row, merge.first_column):
                    yield row.line, column
