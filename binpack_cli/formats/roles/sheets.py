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
from binpack_cli.formats.roles.sheet_doubts import doubt_marks
from binpack_cli.formats.roles.texts import read_cells
from binpack_cli.formats.sources.grid import Row
from binpack_cli.formats.sources.workbook import Sheet, address_of
from binpack_cli.formats.text.cells import ambiguous_comma, has_decimal_comma, in_one_notation, without_format
from binpack_cli.formats.text.source import check_items
from binpack_cli.formats.text.typed_cells import NumberCell, SizeCell
from binpack_cli.model.errors import InputError, NoCapacityError, NotAnInstanceError, OptionError
from binpack_cli.model.wording import option_label


def read(sheets: Sequence[Sheet], request: ReadRequest) -> Reading:
    _check_names(sheets, request)
    instances: list[ScaledInstance] = []
    refusals: list[InputError] = []
    accounts: list[Account] = []
    for sheet in sheets:
        if _is_passed_over(sheet, request):
            continue
        account = Account()
        try:
            found = _read_sheet(sheet, replace(request, account=account, first_column=sheet.first_column))
        except InputError as error:
            if not isinstance(error, NotAnInstanceError | MissingColumnError) or sheet.called:
                raise _in_sheet(error, sheet, sheets, request) from None
            refusals.append(_left_out(sheet, error, request))
            continue
        placed = Account()
        placed.add(account, f"sheet {sheet.name!r}: ")
        accounts.append(placed)
        has_several = len(found) > 1 and found[0].group is None
        for each in found:
            name = f"{sheet.name}/{each.name}" if has_several else sheet.name
            instances.append(each._replace(name=name, sheet_account=placed))
        check_items(sum(each.items for each in instances))
    if not instances:
        empty = NotAnInstanceError("is an empty workbook")
        raise max(refusals, key=lambda error: isinstance(error, NoCapacityError), default=empty)
    common = Account()
    common.add(request.account)
    for account in accounts:
        request.account.add(account)
    return Reading("workbook", instances, common_account=common)


def _check_names(sheets: Sequence[Sheet], request: ReadRequest) -> None:
    for wanted in request.sheets:
        if not any(wanted in sheet.called for sheet in sheets):
            names = ", ".join(repr(sheet.name) for sheet in sheets[:20])
            raise OptionError(f"has no sheet {wanted!r}; give {option_label('sheet')} one of {names}")


def _is_passed_over(sheet: Sheet, request: ReadRequest) -> bool:
    if sheet.called:
        return False
    if request.sheets:
        why, concern = f"{option_label('sheet')} does not name it", Concern.NONE
    elif request.stock and request.stock.sheet == sheet.packed_rows:
        why, concern = "it is the stock list", Concern.NONE
    elif sheet.is_hidden:
        why, concern = "it is hidden", Concern.NOTE
    elif not (sheet.failed or sheet.packed_rows.strip()):
        why, concern = "it is empty", Concern.NONE
    else:
        return False
    request.account.leave_out("sheet", repr(sheet.name), why, concern)
    return True


def _in_sheet(error: InputError, sheet: Sheet, sheets: Sequence[Sheet], request: ReadRequest) -> InputError:
    """The error of a sheet, as one of its workbook."""
    row = f", row {error.line}" if error.line else ""
    way_forward = error.way_forward
    others = [repr(other.name) for other in sheets if other is not sheet and other.packed_rows.strip()]
    if others and not request.sheets:
        way_forward += f". To read only another sheet, such as {others[0]}, give {option_label('sheet')}"
    return type(error)(f"sheet {sheet.name!r}{row}: {error.cause}", way_forward=way_forward)


def _read_sheet(sheet: Sheet, request: ReadRequest) -> list[ScaledInstance]:
    rows = sheet.rows()
    reading = _read_rows(rows, request)
    if not reading.is_from_typed_table and not request.comma:
        _check_marks(rows, reading, request)
    doubt_marks(sheet, rows, request)
    return reading.instances


def _read_rows(rows: Sequence[Row], request: ReadRequest) -> Reading:
    def rows_after(line: int) -> Iterator[Row]:
        return islice(rows, bisect_right(rows, line, key=attrgetter("line")), None)

    return read_cells(_as_lines(rows, request), request, rows_after)


def _check_marks(rows: Sequence[Row], reading: Reading, request: ReadRequest) -> None:
    """Check the points and commas of a sheet that was read as lines, in which a text and a number look alike."""
    texts = [
        (cell, row.line, column)
        for row in rows
        if row.line > (request.skip_lines or 0)
        for column, cell in enumerate(row.cells, request.first_column or 0)
        if not isinstance(cell, NumberCell | SizeCell) and ("." in cell or "," in cell)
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


def _as_lines(rows: Sequence[Row], request: ReadRequest) -> bytes:
    """A sheet as one would type it, for the readers of what is no table, such as `K = 100` or a list of sizes."""
    lines: list[str] = []
    drops_units = _are_units_idle(rows, request)
    for row in rows:
        cells = list(map(without_format, row.cells)) if drops_units else row.cells
        if request.comma:
            cells = list(in_one_notation(cells, request.comma))
        line = "\t".join(cells)
        if '"' in line or "#" in line:
            line = "\t".join(_quoted(cell) if cell.startswith(('"', "#")) else cell for cell in cells)
        while len(lines) < row.line - 1:
            lines.append("")
        lines.append(line + "\t" * row.padding)
    return "\n".join([*lines, ""]).encode()


def _are_units_idle(rows: Sequence[Row], request: ReadRequest) -> bool:
    """Whether cells show a unit that changes nothing. Without it, they can be read in a layout of bare numbers."""
    units = {cell.partition(" ")[2] for row in rows for cell in row.cells if type(cell) is SizeCell}
    given = {size.unit for size in (request.capacity, *request.limits.sizes.values()) if size and size.unit}
    return bool(units) and len(units | given) == 1


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _left_out(sheet: Sheet, error: InputError, request: ReadRequest) -> InputError:
    """Account for a sheet that holds no instance. Returns the error to raise if no other does either."""
    problem = error.cause
    if sheet.failed:
        problem = f"has failed or uncalculated formulas, from {address_of(*sheet.failed[0])} on; calculate and save it"
    cells = (cell for row in sheet.rows() for cell in row.cells)
    has_numbers = sheet.failed or any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)
    request.account.leave_out("sheet", repr(sheet.name), problem, Concern.WARNING if has_numbers else Concern.NOTE)
    kind = type(error) if isinstance(error, NoCapacityError | OptionError) else NotAnInstanceError
    return kind(f"sheet {sheet.name!r}: {problem}", way_forward=error.way_forward)
