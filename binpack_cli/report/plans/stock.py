"""A plan that is cut from a stock list, in one of the formats of `Output`, and the stock that it leaves."""

import re
from collections.abc import Sequence
from functools import partial

from binpack_cli.cutting.result import Cutting
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import basis_of, whole_name
from binpack_cli.model.stock import OWN_HEADER, Stock, StockRow
from binpack_cli.model.units import as_decimal, exact
from binpack_cli.report.output import Output
from binpack_cli.report.plans.rows import limit_fields
from binpack_cli.report.views import cutting as views
from binpack_cli.report.views.bases import basis_fields


def describe_cutting(cutting: Cutting, output: Output) -> None:
    output.table(partial(views.purchase_table, cutting))
    for part in cutting.parts:
        output.table(partial(views.bins_table, part))
    output.recap(partial(views.purchase_table, cutting))
    first = cutting.parts[0].instance
    groups = [
        {
            "group": part.instance.group,
            "items": len(part.instance.weights),
            "bins": part.packing.bins,
            "cost": as_decimal(sum(row.price for row in part.bars or ())),
        }
        for part in cutting.parts
    ]
    output.opening = views.purchase_fields(cutting)
    output.summary = {
        "instance": whole_name(first),
        "bins": sum(part.packing.bins for part in cutting.parts),
        "unit": first.unit,
        "currency": cutting.stock.currency,
        **limit_fields(first),
        "groups": groups if first.group else [],
        "basis": basis_fields(basis_of(cutting.parts)),
    }


def stock_records(first: Instance, stock: Stock, rows: Sequence[StockRow]) -> tuple[list[str], list[list[object]]]:
    """The header and the cells of a stock list with these rows, which reads back as they are."""
    header = [*OWN_HEADER, *stock.group_columns]
    if stock.currency:
        header[header.index("price")] = f"price ({stock.currency})"
    records = []
    for row in rows:
        own = [exact(row.length, first.decimals), as_decimal(row.price), row.available, row.name, *row.group]
        record: dict[str, object] = dict(zip(header, own, strict=True))
        if first.unit:
            record["unit"] = first.unit
        others = zip(stock.other_columns, row.others, strict=True)
        records.append(record | {name: cell for name, cell in others if not _is_taken(name)})
    return list(records[0] if records else header), [list(record.values()) for record in records]


def _is_taken(header: str) -> bool:
    """Whether the next reading would mistake a column that is only handed on for one of ours."""
    return bool(re.match(r"(length|price|cost|available|name|units?)\b", header.lower()))
