"""A checked cutting plan: what to buy, what to cut from each bar, and what is left."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from binpack_cli.cutting.checking import verdict_on
from binpack_cli.cutting.planning import GroupPlan, Missing, planned
from binpack_cli.model.errors import invalid_packing
from binpack_cli.model.groups import values_of
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Packing
from binpack_cli.model.plan import Part, in_input_order
from binpack_cli.model.sizes import true_total
from binpack_cli.model.stock import Stock, StockRow
from binpack_cli.model.units import Exact
from binpack_cli.model.verification import checked
from binpack_cli.optimum.bounds import l1


class Cutting(NamedTuple):
    #: One for each group, with the bar of each bin.
    parts: list[Part]
    stock: Stock
    #: The rows of the stock that it takes bars from, and how many.
    purchase: dict[StockRow, int]
    cost: Exact
    #: No plan costs less.
    cost_bound: Exact

    @property
    def optimal(self) -> bool:
        return self.cost == self.cost_bound


def cut_from_stock(
    instances: Sequence[Instance],
    stock: Stock,
    seconds: float,
    columns: str = "",
    on_start: Callable[[int], None] = lambda _group: None,
) -> Cutting | Missing:
    """Plan the job and check the plan. Each instance has the longest bar of its group as its capacity."""
    found = planned(instances, stock, seconds, on_start)
    if isinstance(found, Missing):
        return found
    parts, bins = [], 0
    for instance, plan in zip(instances, found.groups, strict=True):
        parts.append(Part(instance, _packing_of(instance, plan), None, bins, columns, plan.bars))
        bins += plan.assignment.bins
    verdict = verdict_on(instances, stock, _rows(parts, found.groups))
    if verdict.faults or verdict.cost < found.bound:
        raise invalid_packing("stock", f"the plan failed its check: {[*verdict.faults, 'it is below its bound'][0]}")
    purchase = {stock.rows[number - 1]: count for number, count in sorted(verdict.purchase.items())}
    return Cutting(parts, stock, purchase, verdict.cost, found.bound)


def _packing_of(instance: Instance, plan: GroupPlan) -> Packing:
    bin_of, bins, _ = plan.assignment
    fill = true_total(instance) / (sum(bar.length for bar in plan.bars) or 1)
    loads = checked(instance, plan.assignment)
    return Packing(bin_of.toreadonly(), loads, bins, l1(instance), fill=fill, origins=instance.origins)


def _rows(parts: list[Part], plans: list[GroupPlan]) -> Iterator[tuple[int, int, int]]:
    for number, (_, group, item) in enumerate(in_input_order([part.instance for part in parts]), 1):
        part = parts[group]
        place = part.packing.bin_of[item]
        yield number, part.first_bin + place + 1, plans[group].bars[place].number


def what_is_left(cutting: Cutting, shortest: Exact) -> list[StockRow]:
    """The stock for the next job: the rows less the bars that were taken, and then the old and the new offcuts.

    A new offcut below `shortest`, which is scaled as the lengths are, is waste.
    """
    rows = []
    #: How many there are of each offcut, as a row with nothing else to tell it from its like.
    offcuts: Counter[StockRow] = Counter()
    for row in cutting.stock.rows:
        if row.available is None:
            rows.append(row)
        elif row.price:
            rows.append(row._replace(available=row.available - cutting.purchase.get(row, 0)))
        else:
            offcuts[_as_offcut(row)] += row.available - cutting.purchase.get(row, 0)
    for part in cutting.parts:
        instance = part.instance
        group = values_of(instance.group, len(cutting.stock.group_columns)) or ()
        for bar, load in zip(part.bars or (), part.packing.loads, strict=True):
            length = bar.length - 2 * instance.trim - load
            if length > 0 and length >= shortest:
                name = bar.name if bar.price == 0 and bar.name else f"offcut of {bar.name}".removesuffix(" of ")
                offcuts[_as_offcut(bar._replace(length=length, name=name, group=group))] += 1
    rows += [row._replace(available=offcuts[row]) for row in sorted(offcuts, key=lambda row: (row.group, -row.length))]
    return [row for row in rows if row.available != 0]


def _as_offcut(row: StockRow) -> StockRow:
    return row._replace(number=0, price=0, available=None, serves=frozenset(), written="")
