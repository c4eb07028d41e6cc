"""A plan in one of the formats of `Output`."""

from collections.abc import Iterator, Sequence
from functools import partial

from binpack_cli.model.instance import Instance
from binpack_cli.model.limits import LimitKeywords, scaled
from binpack_cli.model.origins import rows_of, starts_of
from binpack_cli.model.plan import Part, basis_of, in_input_order, whole_name
from binpack_cli.model.sizes import true_capacity
from binpack_cli.model.units import exact
from binpack_cli.report.output import Output
from binpack_cli.report.plans.numbers import delimited_rows
from binpack_cli.report.views.bases import basis_fields
from binpack_cli.report.views.packings import groups_table, recap, table

COLUMNS = ["item", "name", "weight", "bin", "group", "row", "offset"]
_ROWS_AT_ONCE = 8192


def write_rows(output: Output, parts: Sequence[Part]) -> None:
    """The columns `stock` and `unit` follow the others, where the plan has such. JSON has its unit only once."""
    first, has_stock = parts[0].instance, parts[0].bars is not None
    columns = COLUMNS.copy()
    unit = first.unit if output.delimiter else ""
    if has_stock:
        columns.append("stock")
    if unit:
        columns.append("unit")
    if output.delimiter and not (first.item_names or first.group or has_stock):
        output.rows(columns, [])
        ending = f"{output.delimiter}{unit}\n".encode()
        for rows in delimited_batches(parts[0], output.delimiter):
            output.write_bytes(rows.replace(b"\n", ending) if unit else rows)
    else:
        output.rows(columns, _rows(parts, unit))


def delimited_batches(part: Part, delimiter: str) -> Iterator[bytes]:
    """A plan without names and groups as CSV or TSV, some thousand rows at a time."""
    origins, count = part.instance.origins, len(part.instance.weights)
    sources = (rows_of(origins, count).data, starts_of(origins, count).data) if origins else None
    for start in range(0, count, _ROWS_AT_ONCE):
        yield delimited_rows(part, sources, start, min(start + _ROWS_AT_ONCE, count), ord(delimiter))


def describe_packing(parts: Sequence[Part], algorithm: str, output: Output) -> None:
    for part in parts:
        output.table(partial(table, part, algorithm))
    if parts[0].instance.group:
        output.table(lambda: groups_table(parts, algorithm))
    else:
        output.recap(partial(recap, parts[0], algorithm))
    output.summary = _summary(parts, algorithm)


def _rows(parts: Sequence[Part], unit: str) -> Iterator[list[object]]:
    """A row for each item, in the input's order. Its weight is shown without the kerf."""
    instances = [part.instance for part in parts]
    names = [iter(each.item_names or ()) for each in instances]
    starts = [starts_of(each.origins, len(each.weights)).data if each.origins else None for each in instances]
    kerfs = [each.kerf for each in instances]
    for number, (row, place, item) in enumerate(in_input_order(instances), 1):
        instance, packing, _, first_bin, _, bars = parts[place]
        weight = exact(instance.weights[item] - kerfs[place], instance.decimals)
        start = exact(own[item], instance.decimals) if (own := starts[place]) else 0
        name = next(names[place], None)
        own_bin = packing.bin_of[item]
        cells: list[object] = [number, name, weight, first_bin + own_bin + 1, instance.group or None, row + 1, start]
        if bars is not None:
            cells.append(bars[own_bin].number)
        if unit:
            cells.append(unit)
        yield cells


def limit_fields(instance: Instance) -> dict[str, object]:
    """An instance's limits by name. A size is a number in the instance's unit, and 0 if there is no such limit."""
    limits, decimals = instance.limits, instance.decimals
    sizes = {name: exact(scaled(size, decimals), decimals) for name, size in limits.sizes.items()}
    return {name: sizes.get(name, getattr(limits, name)) for name in LimitKeywords.__annotations__}


def _summary(parts: Sequence[Part], algorithm: str) -> dict[str, object]:
    first = parts[0].instance
    groups = [
        {
            "group": instance.group,
            "items": len(instance.weights),
            "capacity": exact(true_capacity(instance), instance.decimals),
            "unit": instance.unit,
            "bins": packing.bins,
            "lower_bound": packing.lower_bound,
            "optimal": packing.optimal,
        }
        for instance, packing, *_ in parts
    ]
    return {
        "instance": whole_name(first),
        "capacity": groups[0]["capacity"] if len({each["capacity"] for each in groups}) == 1 else None,
        "algorithm": algorithm,
        "bins": sum(part.packing.bins for part in parts),
        "lower_bound": sum(part.packing.lower_bound for part in parts),
        "optimal": all(part.packing.optimal for part in parts),
        "unit": first.unit,
        **limit_fields(first),
        "groups": groups if first.group else [],
        "basis": basis_fields(basis_of(parts)),
    }
