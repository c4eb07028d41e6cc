"""The instances of a workbook: one for each visible sheet that holds a table or a list."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from operator import attrgetter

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
        if not (sheet.failed or sheet.packed_rows.strip()):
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
    rows = sheet.rows()
    reading = _read_rows(rows, request)
    if not reading.is_from_typed_table and not request.comma:
        _check_marks(rows, reading, request)
    return reading.instances


def _read_rows(rows: Sequence[Row], request: ReadRequest) -> Reading:
    def rows_after(line: int) -> Iterator[Row]:
        return islice(rows, bisect_right(rows, line, key=attrgetter("line")), None)

    return read_cells(_as_lines(rows, request.comma), request, rows_after)


def _check_marks(rows: Sequence[Row], reading: Reading, request: ReadRequest) -> None:
    """Check the points and commas of a sheet that was read as lines, in which a text and a number look alike."""
    texts = [
        (cell, row.line, column)
        for row in rows
        if row.line > (request.skip_lines or 0)
        for column, cell in enumerate(row.cells, request.first_column or 0)
        if not isinstance(cell, NumberCell) and ("." in cell or "," in cell)
    ]
    with_comma = next(((cell, line) for cell, line, _ in texts if has_decimal_comma([cell])), None)
    if with_comma and _has_other_weights_with_decimal_commas(rows, reading, request):
        cell, line = with_comma
        raise InputError(ambiguous_comma(cell, ["decimal", "separator"]), line=line)
    doubt_points([cell for cell, _, _ in texts], lambda position: f"cell {address_of(*texts[position][1:])}", request)


def _has_other_weights_with_decimal_commas(rows: Sequence[Row], reading: Reading, request: ReadRequest) -> bool:
    """Whether the number 1.125 may have been taken for 1125, because a text beside it has a decimal comma."""
    if not any(isinstance(cell, NumberCell) and cell[-4:-3] == "." for row in rows for cell in row.cells):
        return False
    try:
        other = _read_rows(rows, replace(request, comma="decimal", account=Account()))
    except InputError:
        return False
    return [each.weights for each in other.instances] != [each.weights for each in reading.instances]


def _as_lines(rows: Sequence[Row], comma: Comma | None) -> bytes:
    """A sheet as one would type it, for the readers of what is no table, such as `K = 100` or a list of sizes."""
    lines: list[str] = []
    for row in rows:
        cells = in_one_notation(row.cells, comma) if comma else row.cells
        line = "\t".join(cells)
        if '"' in line or "#" in line:
            line = "\t".join(_quoted(cell) if cell.startswith(('"', "#")) else cell for cell in cells)
        while len(lines) < row.line - 1:
            lines.append("")
        lines.append(line + "\t" * row.padding)
    return "\n".join([*lines, ""]).encode()


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _left_out(sheet: Sheet, error: InputError, request: ReadRequest) -> InputError:
    """Account for a sheet that holds no instance. Returns the error to raise if no other does either."""
    problem = error.problem
    if sheet.failed:
        problem = f"has failed or uncalculated formulas, from {address_of(*sheet.failed[0])} on; calculate and save it"
    cells = (cell for row in sheet.rows() for cell in row.cells)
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
    filled = {row.line for row in sheet.rows() if row.line > skipped} if sheet.hidden_rows else set()
    if hidden := [row for row in sheet.hidden_rows if row in filled]:
        rows = f"row {hidden[0]} is" if len(hidden) == 1 else f"{len(hidden):,} rows, from row {hidden[0]} on, are"
        account.warn(f"{rows} hidden or filtered out, but read like the others; delete any that are no items")
