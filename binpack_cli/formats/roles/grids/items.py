"""From a table to its items."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context import advice
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.bad_rows import skip_bad_rows
from binpack_cli.formats.roles.chooser import choose
from binpack_cli.formats.roles.grids.cell_formats import settle_formats
from binpack_cli.formats.roles.grids.collecting import Collected, collect
from binpack_cli.formats.roles.grids.sums import doubt_last_row, remove_enclosing_folder, remove_totals
from binpack_cli.formats.roles.grids.templates import remove_template_rows
from binpack_cli.formats.roles.groups import with_groups
from binpack_cli.formats.roles.points import doubt_points
from binpack_cli.formats.roles.series import Roles, Series, joined_names
from binpack_cli.formats.roles.titles import Title, capacity_in, check_titles, note_titles, stated_capacity
from binpack_cli.formats.roles.unused import account_for_unused
from binpack_cli.formats.sources.grid import Grid, Row, column_letters
from binpack_cli.formats.text.cells import Cells, Sizes, is_size, joined, measure_of, scan_cells, scan_counts
from binpack_cli.formats.text.numbers import Span
from binpack_cli.formats.text.units import LETTERS, unit_named
from binpack_cli.model.errors import InputError, NoCapacityError, NoRowsError, NotAnInstanceError
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import option_label

_SAMPLE_ROWS = 100
#: A time in several parts, such as 1m30s or 0:01:30, which is no number to us.
_DURATION = r"([\d.]+(h|m|min|s|ms) ?){2,}|\d+(:\d\d)+([.,]\d+)?"


def items_of(table: Grid, request: ReadRequest, capacity: Measure | None = None) -> RawInstance:
    """Find the items of a table. `capacity` is one that the file gives outside the table."""
    titles = [Title(row.line, " ".join(filter(None, row.cells))) for row in table.titles]
    capacity = capacity or stated_capacity(titles, request)
    if not (capacity or request.settles_capacity or table.header):
        raise _no_capacity(table)
    start = [row for row in islice(table.rows(), _SAMPLE_ROWS) if row.cells and not (row.is_rule or row.fault)]
    start = [row for row in start if not row.marked] or start
    sample = [row.cells for row in start]
    series = series_of(table, sample, request)
    roles = _roles(table, series, request, has_capacity=bool(capacity or request.settles_capacity))
    _check_first_rows(table, roles, start, request)
    if re.fullmatch(_DURATION, roles.weight.name):
        request.account.warn(f"{roles.weight.title} was taken for a header; if it is a time, write it as one number")

    found = collect(table, roles, sample, request)
    settle_formats(found, roles, unit_of(found, roles.weight), request)
    remove_totals(found, roles, request)
    if table.header is None:
        remove_enclosing_folder(found, roles, request)
    elif table.header.line:
        remove_template_rows(found, roles, request)
    if not found:
        raise _without_items(table, titles)
    skipped = []
    if request.skips_bad_rows:
        place_of = partial(found.place_of, line_word=request.line_word)
        skipped = skip_bad_rows(roles, lambda column: found.texts(column.position), place_of, request)
        found.remove(set(skipped))
    if table.header:
        note_titles(titles, request)
    else:
        check_titles(titles, request, len(found), request.capacity or capacity)
        if request.is_open:
            _doubt_rows_under_a_header(table, len(series), request)

    weights = _weights(table, found, roles, request)
    rivals = [each.title for each in roles.unused if each.is_numeric]
    if rivals and not request.weight_column and isinstance(weights, Span) and not _has_positive(weights):
        problem = f"column {roles.weight.title} has no number above 0, so it is hardly the weight"
        raise InputError(
            f"{problem}; choose with {option_label('weight_column')}, perhaps from {', '.join(rivals[:10])}",
            line=_line_of(table),
        )
    raw = RawInstance(
        weights,
        None,
        capacity,
        item_names=joined_names([found.names(each.position) for each in roles.names]) if roles.names else None,
        lines=found.lines if table.delimiter or any(found.line_bytes[:4]) else [],
        unit=unit_of(found, roles.weight),
        weights_place=_place(table, roles.weight),
        column=roles.weight.addresses[-1] if request.is_sheet and table.delimiter else "",
        skipped=skipped,
    )
    raw = with_groups(raw, roles, lambda column: found.texts(column.position), request.account)
    if roles.capacity and not capacity:
        cells, unit = found.texts(roles.capacity.position), unit_of(found, roles.capacity)
        raw = with_capacity(raw, roles.capacity, cells, unit, request)
    _doubt_rows(raw, request)
    account_for_unused(raw, roles, lambda column, most: found.texts(column.position, most), request)
    if roles.repeat:
        counts = _cells(table, found, roles.repeat, request)
        raw = replace(raw, counts=scan_counts(counts, request.comma, table.delimiter == ";"), counts_place=counts.place)
    if table.header and roles.names and not found.totals:
        doubt_last_row(raw, request)
    return raw


def no_rows() -> NotAnInstanceError:
    return NoRowsError("has a header, but no rows below it; add the items")


def _without_items(table: Grid, titles: list[Title]) -> InputError:
    if any(sign.isdigit() for text in (*table.names, *(each.text for each in titles)) for sign in text):
        problem = "has numbers, but no items below its header; check its first lines"
        return InputError(problem, line=_line_of(table), way_forward=advice.describe_rows())
    return no_rows()


def _doubt_rows(raw: RawInstance, request: ReadRequest) -> None:
    """Warn of rows that may be no items. Settings and summaries stand among the first or the last."""
    rows, lines = range(raw.rows), raw.lines or []
    for row in (*rows[:10], *rows[-10:]) if raw.item_names else ():
        if vocabulary.names_no_item(name := (raw.item_names or [])[row]):
            request.account.warn(
                f"{name!r} was taken for an item; if it is none, remove it, and give any kerf by {option_label('kerf')}"
            )
    for above, below in pairwise(lines) if request.is_sheet else ():
        if below > above + 2:
            request.account.warn(f"row {below} and those below it may be a second table, but were read as items too")
            break


def _doubt_rows_under_a_header(table: Grid, columns: int, request: ReadRequest) -> None:
    """If the first item has no weight, both it and the header above it pass for titles."""
    is_under_header = False
    for row in table.titles:
        filled = list(filter(None, row.cells))
        if is_under_header and filled:
            mend = f"if {filled[0][:40]!r} is an item, give it a weight"
            request.account.warn(f"{request.line_word} {row.line} was taken for a title; {mend}")
        is_under_header = is_under_header or len(filled) == columns > 1


def series_of(table: Grid, sample: list[list[str]], request: ReadRequest) -> list[Series]:
    is_listing = table.is_listing and not (request.weight_column or request.count_column or request.name_columns)
    has_letters, series = request.is_sheet and table.delimiter, []
    for column in range(table.width):
        number = column + 1 + ((request.first_column or 0) if has_letters else 0)
        name = table.header.cells[column] if table.header else str(number)
        cells = [row[column] for row in sample if row[column:] and row[column]]
        is_numeric = not column if is_listing else vocabulary.is_numeric_header(name) or any(map(is_size, cells))
        addresses = (str(number), column_letters(number)) if has_letters else (str(number),)
        series.append(Series("column", column, name, cells, is_numeric, addresses))
    return series


def _roles(table: Grid, series: list[Series], request: ReadRequest, has_capacity: bool) -> Roles:
    """Choose the columns' roles. Without a capacity, a table is an instance only if it names a weight and a stock."""
    try:
        roles = choose(series, request)
    except InputError as error:
        is_claimed = has_capacity or request.weight_column or request.limits.groups or _names_both(series)
        raise type(error)(error.problem, line=_line_of(table)) if is_claimed else _no_capacity(table) from None
    is_named = request.weight_column or vocabulary.means_weight(roles.weight.name)
    if not has_capacity and (roles.capacity is None or not is_named):
        raise _no_capacity(table)
    return roles


def _names_both(series: list[Series]) -> bool:
    are_capacities = {vocabulary.means_capacity(each.name) for each in series if vocabulary.means_weight(each.name)}
    return len(are_capacities) == 2


def no_capacity(kind: str) -> NotAnInstanceError:
    return NoCapacityError(f"is {kind}, which has no capacity; to pack its rows, give {option_label('capacity')}")


def _no_capacity(table: Grid) -> NotAnInstanceError:
    is_table = table.header or table.delimiter == "," or table.is_as_told
    return no_capacity("a table" if is_table else "a list of sizes and names")


def _line_of(table: Grid) -> int | None:
    return table.header.line or None if table.header else None


def _place(table: Grid, column: Series) -> str:
    return f"in column {column.title}, " if table.header or table.width > 2 else ""


def _cells(table: Grid, found: Collected, column: Series, request: ReadRequest) -> Cells:
    """A column that is to be read as numbers."""
    if table.is_typed:
        doubt_points(found.texts(column.position), partial(_cell_at, found, column), request)
    lines = found.lines if any(found.line_bytes[:4]) else ()
    return Cells(found.for_scanning(column.position, request.comma), lines, _place(table, column))


def _cell_at(found: Collected, column: Series, position: int) -> str:
    """Name a cell of a typed grid, which is a sheet if it has lines."""
    kind, number = found.place_of(position, "row")
    return f"cell {column.addresses[-1]}{number}" if kind == "row" else f"{column.title} of {kind} {number}"


def unit_of(found: Collected, column: Series) -> str:
    return unit_named(found.units[column.position]) if found.units else vocabulary.unit_in(column.name)


def _check_first_rows(table: Grid, roles: Roles, start: list[Row], request: ReadRequest) -> None:
    for row in table.titles:
        cells = row.cells if table.delimiter else row.cells[0].split()
        is_like_item = len(cells) == table.width and is_size(cells[roles.weight.position])
        text = " ".join(row.cells)
        if is_like_item and not capacity_in(text, request) and not vocabulary.means_kerf(text):
            problem = "looks like an item, but stands above the header; move it down, or start the line with #"
            raise InputError(problem, line=row.line or None, way_forward=advice.describe_rows())
    if table.is_as_told and start[1:] and len(start[0].cells) < len(start[-1].cells) == table.width:
        problem = (
            "has fewer cells than the last ones, but was read as an item; "
            f"if it is none, raise {option_label('skip_lines')}"
        )
        request.account.warn(f"{request.line_word} {start[0].line} {problem}")


def _weights(table: Grid, found: Collected, roles: Roles, request: ReadRequest) -> Sizes:
    cells = _cells(table, found, roles.weight, request)
    if roles.unit is not None:
        stated = unit_of(found, roles.weight)
        if stated and (others := set(map(unit_named, set(found.texts(roles.unit.position)))) - {stated, ""}):
            request.account.warn(
                f"the header {roles.weight.title} says {stated}, but column {roles.unit.title} says {min(others)}, "
                "which was taken; correct one of them"
            )
        pairs = zip(cells.text.decode().split("\n")[:-1], found.texts(roles.unit.position), strict=True)
        cells = cells._replace(text=joined([f"{size} {unit}".strip() if size else "" for size, unit in pairs]))
    if not table.header and re.search(rb"\dk\n", cells.text):
        request.account.warn(
            "k, M and G were read as powers of 1,024; if this is from `du --si`, use `du -h` or `du -b`"
        )
    sizes = scan_cells(cells, request.comma, table.delimiter == ";", request.rounds_up)
    if isinstance(sizes, list) and not table.header and all(size.unit in LETTERS or _is_bytes(size) for size in sizes):
        return [Measure(size.value, size.unit or "B") for size in sizes] if _has_bytes(sizes) else sizes
    return sizes


def _is_bytes(size: Measure) -> bool:
    """Whether `du -h` could have printed this size, as it prints one below 1K without a letter."""
    return not size.unit and size.value.denominator == 1 and size.value < 1024


def _has_bytes(sizes: list[Measure]) -> bool:
    return any(size.value and not size.unit for size in sizes)


def _has_positive(sizes: Span) -> bool:
    return any(sizes.numbers.number(index).digits > 0 for index in sizes.positions)


def with_capacity(
    raw: RawInstance, column: Series, cells: Sequence[str], unit: str, request: ReadRequest
) -> RawInstance:
    """Give an instance, or each of its groups, the capacity that a column holds.

    A group whose cells are all empty has that of the others, if they agree.
    """
    # In the file's order, since the first capacity gives the unit of all.
    by_group: dict[str, list[str]] = defaultdict(list)
    for group, cell in dict.fromkeys(zip(raw.groups, cells, strict=True)) if raw.groups else ():
        by_group[group].append(cell)
    different = dict.fromkeys(cells)
    if request.settles_capacity or not by_group:
        return replace(raw, capacity=_capacity_in_column(column, different, unit, request))
    found = {
        group: _capacity_in_column(column, own if any(own) else different, unit, request)
        for group, own in by_group.items()
    }
    return replace(raw, capacities={group: capacity for group, capacity in found.items() if capacity})


def _capacity_in_column(column: Series, cells: Iterable[str], unit: str, request: ReadRequest) -> Measure | None:
    """The capacity that a column gives, if all its cells agree."""
    try:
        capacities = {measure_of(cell, request.comma) for cell in islice(filter(None, cells), 100)}
    except InputError as error:
        if request.settles_capacity:
            return None
        raise InputError(f"in column {column.title}, {error.problem}") from None
    if len(capacities) != 1:
        if request.settles_capacity:
            return None
        mend = (
            f" in each group; give {option_label('capacity')}"
            if request.limits.groups
            else f"; give {option_label('capacity')}, or {option_label('group_by')} the column that it depends on"
        )
        raise NoCapacityError(f"column {column.title} does not hold one and the same capacity{mend}")
    if not request.settles_capacity:
        request.account.note(f"the capacity is from column {column.title}")
    value, own_unit = capacities.pop()
    return Measure(value, own_unit or unit or vocabulary.unit_in(column.name))
