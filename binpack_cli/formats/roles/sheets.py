"""The instances of a workbook: one for each visible sheet that holds a table or a list."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.building.scaling import Reading
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.chooser import MissingColumnError
from binpack_cli.formats.roles.points import doubt_points
from binpack_cli.formats.roles.texts import read_cells
from binpack_cli.formats.sources.grid import Row
from binpack_cli.formats.sources.workbook import Sheet, address_of
from binpack_cli.formats.text.cells import ambiguous_comma, has_decimal_comma, in_one_notation
from binpack_cli.formats.text.numbers import Comma
from binpack_cli.formats.text.source import check_items
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.errors import InputError, NoCapacityError, NotAnInstanceError, OptionError


def read(sheets: Sequence[Sheet], request: ReadRequest) -> Reading:
    instances: list[ScaledInstance] = []
    refusals: list[InputError] = []
    for sheet in sheets:
        place, account = f"sheet {sheet.name!r}", Account()
        if sheet.is_hidden:
            request.account.leave_out("sheet", repr(sheet.name), "it is hidden", Concern.NOTE)
            continue
        if not (sheet.failed or any(sheet.rows_after(0))):
            request.account.leave_out("sheet", repr(sheet.name), "it is empty")
            continue
        try:
            found = _read_sheet(sheet, replace(request, account=account, first_column=sheet.first_column))
        except (NotAnInstanceError, MissingColumnError) as error:
            refusals.append(_left_out(sheet, error, request))
            continue
        except InputError as error:
            row = f", row {error.line}" if error.line else ""
            raise type(error)(f"{place}{row}: {error.problem}") from None
        _account_for_marks(sheet, request.skip_lines or 0, account)
        request.account.add(account, f"{place}: ")
        has_several = len(found) > 1 and found[0].group is None
        instances += [each._replace(name=f"{sheet.name}/{each.name}" if has_several else sheet.name) for each in found]
        check_items(sum(each.items for each in instances))
    if not instances:
        empty = NotAnInstanceError("is an empty workbook")
        raise max(refusals, key=lambda error: isinstance(error, NoCapacityError), default=empty)
    return Reading("workbook", instances)


def _read_sheet(sheet: Sheet, request: ReadRequest) -> list[ScaledInstance]:
    rows = list(sheet.rows_after(0))

    def rows_after(line: int) -> Iterator[Row]:
        return (row for row in rows if row.line > line)

    reading = read_cells(_as_lines(rows, request.comma), request, rows_after)
    if not reading.is_from_typed_table:
        _check_marks(list(rows_after(request.skip_lines or 0)), sheet.first_column, request)
    return reading.instances


def _check_marks(rows: Sequence[Row], first_column: int, request: ReadRequest) -> None:
    """Check the points and commas of a sheet that was read as lines, in which a text and a number look alike."""
    cells = [cell for row in rows for cell in row.cells]
    places = [(row.line, first_column + column) for row in rows for column in range(len(row.cells))]
    if not request.comma and any(isinstance(cell, NumberCell) and "." in cell for cell in cells):
        for cell, (row, _) in zip(cells, places, strict=True):
            if has_decimal_comma([cell]):
                raise InputError(ambiguous_comma(cell, ["decimal", "separator"]), line=row)
    doubt_points(cells, lambda position: f"cell {address_of(*places[position])}", request)


def _as_lines(rows: Sequence[Row], comma: Comma | None) -> bytes:
    """A sheet as one would type it, for the readers of what is no table, such as `K = 100` or a list of sizes."""
    cells = in_one_notation([cell for row in rows for cell in row.cells], comma or "separator")
    shown = (_quoted(cell) if cell.startswith(('"', "#")) else cell for cell in cells)
    lines: list[str] = []
    for row in rows:
        lines += [""] * (row.line - 1 - len(lines))
        lines.append("\t".join(islice(shown, len(row.cells))) + "\t" * row.padding)
    return "".join(f"{line}\n" for line in lines).encode()


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _left_out(sheet: Sheet, error: InputError, request: ReadRequest) -> InputError:
    """Account for a sheet that holds no instance. Returns the error to raise if no other does either."""
    problem = error.problem
    if sheet.failed:
        problem = f"has failed or uncalculated formulas, from {address_of(*sheet.failed[0])} on; calculate and save it"
    cells = (cell for row in sheet.rows_after(0) for cell in row.cells)
    has_numbers = sheet.failed or any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)
    request.account.leave_out("sheet", repr(sheet.name), problem, Concern.WARNING if has_numbers else Concern.NOTE)
    kind = type(error) if isinstance(error, NoCapacityError | OptionError) else NotAnInstanceError
    return kind(f"sheet {sheet.name!r}: {problem}")


def _account_for_marks(sheet: Sheet, skipped: int, account: Account) -> None:
    for row, column in sheet.failed:
        if row > skipped:
            why = "it is a failed formula, or one that was never calculated; mend it and save again"
            account.leave_out("cell", address_of(row, column), why, Concern.WARNING)
    if not sheet.is_checked:
        account.warn("failed formulas and hidden rows cannot be seen in this file; save it as .xlsx")
    filled = {row.line for row in sheet.rows_after(skipped)} if sheet.hidden_rows else set()
    if hidden := [row for row in sheet.hidden_rows if row in filled]:
        rows = f"row {hidden[0]} is" if len(hidden) == 1 else f"{len(hidden):,} rows, from row {hidden[0]} on, are"
        account.warn(f"{rows} hidden or filtered out, but read like the others; delete any that are no items")
