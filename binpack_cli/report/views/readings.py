"""The tables of `show`: how a file was read, or its first lines if it was refused."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.sources.grid import column_letters
from binpack_cli.model.instance import Instance
from binpack_cli.model.sizes import true_capacity, true_total
from binpack_cli.model.units import in_units, with_unit
from binpack_cli.model.weights import extremes
from binpack_cli.report.table import Column, Table, bar
from binpack_cli.report.text import counted, limits_notes

if TYPE_CHECKING:
    from binpack_cli.formats.preview import Preview

_MOST_ROWS = 20
_CLASSES, _BAR_WIDTH = 8, 30
_MOST_COLUMNS, _CELL_WIDTH = 8, 60


def _size(value: int, instance: Instance) -> str:
    return with_unit(value, instance.decimals, instance.unit)


def roles_table(name: str, form: str, account: Account) -> Table:
    rows: list[list[str] | None] = [[part, role] for part, role in account.roles.items()]
    columns = [Column("Part", "text"), Column("Role", "text")] if rows else []
    layouts = [f"Layout: {layout}" for layout in account.layouts if layout not in form]
    return _shortened(Table(columns, rows, f"{name}: read as {form}", above=layouts))


def instances_table(instances: Sequence[Instance]) -> Table:
    columns = [Column("Instance", "name"), Column("Items"), Column("Capacity"), Column("Total weight")]
    table = Table(
        columns,
        title=f"{len(instances)} instances with {counted(sum(len(each.weights) for each in instances), 'item')}",
    )
    for each in instances:
        table.rows.append(
            [each.name, str(len(each.weights)), _size(true_capacity(each), each), _size(true_total(each), each)]
        )
    return _shortened(table)


def items_table(instance: Instance, read: ScaledInstance | None) -> Table:
    """A table of the instance's totals, and of its first and last items.

    `read` has the rows of the file, before counts repeat them.
    """
    capacity = _size(true_capacity(instance), instance)
    totals = f"Capacity {capacity}, total weight {_size(true_total(instance), instance)}"
    if instance.kerf:
        totals += f", kerf {_size(instance.kerf, instance)}"
    table = Table([], title=f"{instance.name}: {counted(len(instance.weights), 'item')}", above=[totals])
    table.above += limits_notes(instance.limits)
    if read and read.places:
        table.columns = [
            Column("Place", "text"),
            Column("Name", "name", not read.item_names),
            Column("Weight"),
            Column("Count", optional=not read.counts),
        ]
        for row, place in read.places.items():
            if row > 0 and row - 1 not in read.places:
                table.rows.append(["...", "", "", ""])
            name = read.item_names[row] if read.item_names else ""
            count = str(read.counts[row]) if read.counts else ""
            table.rows.append([place, name, _size(read.weights[row], instance), count])
    return table


def histogram(instance: Instance) -> Table:
    import numpy as np

    smallest, largest = extremes(instance.weights)
    step = (largest - smallest) // _CLASSES + 1
    counts = np.bincount((np.asarray(instance.weights) - smallest) // step).tolist()
    table = Table([Column("Weights from"), Column("To"), Column("Items"), Column("", "bar")])
    for start, count in zip(range(smallest, largest + 1, step), counts, strict=True):
        ends = (in_units(each - instance.kerf, instance.decimals) for each in (start, min(start + step - 1, largest)))
        table.rows.append([*ends, str(count), bar(count / max(counts), _BAR_WIDTH)])
    return table


def unused_table(account: Account) -> Table:
    if not account.unused:
        return Table([], below=["Nothing was left unused"])
    table = Table([Column("Left unused", "text"), Column("Why", "text")])
    for each in sorted(account.unused, key=lambda each: -each.concern):
        why = account.why(each)
        if each.concern is Concern.WARNING:
            why = f"Warning: {why}"
        table.rows.append([account.parts(each), why])
    return table


def preview_tables(name: str, previews: "Sequence[Preview]") -> Iterator[Table]:
    for sheet, rows in previews:
        width = max(len(row.cells) for row in rows)
        shown = min(width, _MOST_COLUMNS)
        if sheet:
            sheet_name, columns_before = sheet
            numbers = range(columns_before + 1, columns_before + shown + 1)
            headers = [f"{number} ({column_letters(number)})" for number in numbers]
            table = Table([Column("Row")], title=f"{name}, sheet {sheet_name!r}: its first rows, by column")
        else:
            headers = [str(number) for number in range(1, shown + 1)]
            table = Table([Column("Line")], title=f"{name}: its first lines, by column")
        table.columns += [Column(header, "text") for header in headers]
        longest = max(8, _CELL_WIDTH // shown)
        for row in rows:
            cells = [cell if len(cell) <= longest else cell[: longest - 3] + "..." for cell in row.cells[:shown]]
            empty_cells = [""] * (shown - len(cells))
            table.rows.append([str(row.line), *cells, *empty_cells])
        if width > shown:
            table.below.append(f"There are {width - shown} more columns")
        yield table


def _shortened(table: Table) -> Table:
    if more := table.rows[_MOST_ROWS:]:
        table.rows, table.below = table.rows[:_MOST_ROWS], [f"And {len(more)} more"]
    return table
