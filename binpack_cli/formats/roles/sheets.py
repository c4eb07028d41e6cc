"""The instances of a workbook: one for each visible sheet that holds a table or a list."""

import re
from collections.abc import Sequence
from dataclasses import replace

from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.building.scaling import Reading
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.chooser import MissingColumnError
from binpack_cli.formats.roles.texts import read_cells
from binpack_cli.formats.sources.workbook import Sheet
from binpack_cli.formats.text.source import check_items
from binpack_cli.model.errors import InputError, NoCapacityError, NotAnInstanceError, OptionError


def read(sheets: Sequence[Sheet], request: ReadRequest) -> Reading:
    instances: list[ScaledInstance] = []
    refusals: list[InputError] = []
    for sheet in sheets:
        place, account = f"sheet {sheet.name!r}", Account()
        if sheet.is_hidden or not (sheet.text.strip() or sheet.failed):
            why = "it is hidden" if sheet.is_hidden else "it is empty"
            request.account.leave_out("sheet", repr(sheet.name), why, Concern(sheet.is_hidden))
            continue
        try:
            found = read_cells(sheet.text, replace(request, account=account, first_column=sheet.first_column)).instances
        except (NotAnInstanceError, MissingColumnError) as error:
            problem = error.problem
            if sheet.failed:
                problem = f"has failed or uncalculated formulas, from {sheet.failed[0][1]} on; calculate and save it"
            kind = type(error) if isinstance(error, NoCapacityError | OptionError) else NotAnInstanceError
            refusals.append(kind(f"{place}: {problem}"))
            has_numbers = sheet.failed or re.search(rb"(?m)(^|\t)[\d.,]+(\t|$)", sheet.text)
            concern = Concern.WARNING if has_numbers else Concern.NOTE
            request.account.leave_out("sheet", repr(sheet.name), problem, concern)
            continue
        except InputError as error:
            row = f", row {error.line}" if error.line else ""
            raise type(error)(f"{place}{row}: {error.problem}") from None
        _account_for_marks(sheet, request.skip_lines or 0, account)
        request.account.add(account, f"{place}: ")
        has_several = bool(found[1:]) and found[0].group is None
        instances += [each._replace(name=sheet.name + f"/{each.name}" * has_several) for each in found]
        check_items(sum(each.items for each in instances))
    if not instances:
        empty = NotAnInstanceError("is an empty workbook")
        raise max(refusals, key=lambda error: isinstance(error, NoCapacityError), default=empty)
    return Reading("workbook", instances)


def _account_for_marks(sheet: Sheet, skipped: int, account: Account) -> None:
    for address in (address for row, address in sheet.failed if row > skipped):
        why = "it is a failed formula, or one that was never calculated; mend it and save again"
        account.leave_out("cell", address, why, Concern.WARNING)
    if not sheet.is_checked:
        account.warn("failed formulas and hidden rows cannot be seen in this file; save it as .xlsx")
    lines = sheet.text.split(b"\n") if sheet.hidden_rows else []
    if hidden := [row for row in sheet.hidden_rows if skipped < row <= len(lines) and lines[row - 1].strip()]:
        rows = f"row {hidden[0]} is" if len(hidden) == 1 else f"{len(hidden):,} rows, from row {hidden[0]} on, are"
        account.warn(f"{rows} hidden or filtered out, but read like the others; delete any that are no items")
