"""The Python form of `binpack pack --stock`."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any, SupportsFloat, Unpack

from binpack_cli.api.loading import Doubts, Source, check_keywords
from binpack_cli.api.numbers import COUNTER_DOUBT, beside_a_stock, digits_of
from binpack_cli.datasets.choosing import groups_of_one
from binpack_cli.datasets.inputs import Inputs, refuse
from binpack_cli.formats.context.options import ReadOptions, beside_stock
from binpack_cli.formats.context.request import request_of
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.arguments import check_seconds
from binpack_cli.model.errors import InputError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.stock import OWN_HEADER
from binpack_cli.model.wording import api_wording, option_label

if TYPE_CHECKING:
    from binpack_cli.cutting.result import Cutting
    from binpack_cli.formats.context.stock_list import StockList

#: The keywords of `load` that apply to numbers too.
_FOR_NUMBERS = ("kerf", "trim", "round", "round_to", "oversize", "items_per_bin", "comma", "encoding", "strict")


@dataclass(frozen=True)
class CuttingPlan:
    """A checked plan. Rows of the parts, rows of the stock and bars count from 0. Amounts are ints or Decimals."""

    cost: int | Decimal
    #: No plan costs less.
    cost_bound: int | Decimal
    #: Whether the bound proves that no plan is cheaper.
    optimal: bool
    #: How many bars it takes from each row of the stock that it uses.
    purchase: dict[int, int]
    #: The row of the stock that each bar is from.
    stock_of: tuple[int, ...] = field(repr=False)
    _cutting: "Cutting" = field(repr=False, compare=False)

    def contents(self) -> list[list[Any]]:
        """The parts of each bar: their names if they have any, or else their rows."""
        contents = []
        for part in self._cutting.parts:
            names = part.instance.item_names
            bars: list[list[Any]] = [[] for _ in range(part.packing.bins)]
            for bar, label in zip(part.packing.bin_of, names or part.packing.rows, strict=True):
                bars[bar].append(label)
            contents += bars
        return contents

    def stock_left(self, min_offcut: SupportsFloat | str | None = None) -> list[dict[str, Any]]:
        """The stock for the next call: the bars that remain, and the new offcuts of at least this length."""
        from binpack_cli.cutting.result import what_is_left
        from binpack_cli.formats.stock.scaling import shortest_offcut
        from binpack_cli.report.plans.stock import stock_records

        first, doubts = self._cutting.parts[0].instance, Doubts()
        with api_wording():
            rows = what_is_left(self._cutting, shortest_offcut(min_offcut, first, self._cutting.stock, {}, doubts))
        for message in doubts.messages:
            warnings.warn(message, stacklevel=2)
        header, cells = stock_records(first, self._cutting.stock, rows)
        return [dict(zip(header, row, strict=True)) for row in cells]


def cut(
    parts: Iterable[SupportsFloat | str] | Mapping[Any, SupportsFloat | str] | Source,
    stock: Iterable[Any] | Source,
    *,
    counts: Iterable[int] | None = None,
    timeout: float = 60.0,
    **options: Unpack[ReadOptions],
) -> CuttingPlan:
    """Find the cheapest way to cut the parts from the stock, and check it.

    The parts are lengths, a mapping of names to lengths, or the path of a file. The stock is what --stock takes, or a
    list of rows. A row is a length, a tuple (length, price, available, name) that may end early, or a dict with those
    keys. The keywords are those of `load`, such as `kerf`, `trim` and `group_by`.

    It raises an InputError if the stock does not suffice, and a TimeoutError if the time ran out before that was known.
    """
    from binpack_cli.cutting.planning import Missing
    from binpack_cli.cutting.result import cut_from_stock
    from binpack_cli.formats.stock.scaling import job_of
    from binpack_cli.model.units import as_decimal
    from binpack_cli.report.views.cutting import error_of

    check_keywords(options)
    doubts = Doubts()
    try:
        with api_wording():
            check_seconds("timeout", timeout)
            listed = _stock_list(stock, options, doubts)
            read = _instances(parts, counts, options, listed, doubts)
            groups, scaled = job_of(listed, read, bool(options.get("strict")), doubts)
            cutting = cut_from_stock(groups, scaled, timeout)
            if isinstance(cutting, Missing):
                raise error_of(cutting, groups, scaled, timeout)
    finally:  # a doubt may explain why the stock does not suffice
        for message in doubts.messages:
            warnings.warn(message, stacklevel=2)
    purchase = {row.number - 1: count for row, count in cutting.purchase.items()}
    stock_of = tuple(row.number - 1 for part in cutting.parts for row in part.bars or ())
    cost, bound = as_decimal(cutting.cost), as_decimal(cutting.cost_bound)
    return CuttingPlan(cost, bound, cutting.optimal, purchase, stock_of, cutting)


def _stock_list(stock: Any, options: ReadOptions, doubts: Doubts) -> "StockList":
    from binpack_cli.formats.stock.reading import read_stock, stock_of_records

    if isinstance(stock, str | os.PathLike):
        return read_stock(os.fspath(stock), options, doubts)
    if isinstance(stock, Mapping | bytes) or not isinstance(stock, Iterable) or hasattr(stock, "columns"):
        raise InputError(f"stock is {repr(stock)[:40]}; give a list of lengths, of (length, price) tuples, or of dicts")
    return stock_of_records(list(map(_record, stock)), "stock", options, doubts)


def _record(row: Any) -> dict[str, str]:
    if not isinstance(row, Mapping):
        values = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
        if len(values) > len(OWN_HEADER):
            raise InputError(f"a row of the stock is {repr(row)[:60]}; give (length, price, available, name)")
        row = dict(zip(OWN_HEADER, values, strict=False))
    return {str(key): _cell(value, f"the stock's {key}") for key, value in row.items()}


def _cell(value: Any, name: str) -> str:
    if isinstance(value, str):
        return value.strip()
    is_empty = value is None or value != value  # pandas has NaN for an empty cell
    return "" if is_empty else NumberCell(digits_of(value, name=name))


def _instances(
    parts: Any, counts: Iterable[int] | None, options: ReadOptions, listed: "StockList", doubts: Doubts
) -> Sequence[Instance]:
    with_stock = beside_stock(options, listed)
    if isinstance(parts, str | os.PathLike):
        if counts is not None:
            raise UsageError(f"{option_label('counts')} is for numbers, and a file has its own; leave it out")
        return groups_of_one(Inputs([os.fspath(parts)], with_stock, doubts, refuse), None)
    if isinstance(parts, Instance):
        raise UsageError("an Instance has its one capacity already; give the path of its file, or the lengths")
    for name, value in options.items():
        if value is not None and name not in (*_FOR_NUMBERS, "ignore_other_columns"):
            raise UsageError(f"{option_label(name)} is for a file of parts; leave it out")
    if isinstance(parts, Counter):
        doubts.warn(COUNTER_DOUBT)
    names = tuple(parts) if isinstance(parts, Mapping) else None
    lengths = list(parts.values()) if isinstance(parts, Mapping) else parts
    return [beside_a_stock(lengths, names, counts, request_of(with_stock), doubts)]
