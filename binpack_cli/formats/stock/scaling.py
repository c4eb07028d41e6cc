"""Bring a stock list into the integers of the parts that were read beside it."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from binpack_cli.formats.context.options import Listener, ReadOptions
from binpack_cli.formats.context.request import size_option
from binpack_cli.formats.context.stock_list import StockList
from binpack_cli.formats.text.cells import Written
from binpack_cli.formats.text.units import factor, quantity_of
from binpack_cli.model.errors import UsageError, strict_error
from binpack_cli.model.instance import Instance
from binpack_cli.model.sizes import true_capacity
from binpack_cli.model.stock import Stock, StockRow
from binpack_cli.model.units import Exact, Measure, places_of
from binpack_cli.model.weights import extremes
from binpack_cli.model.wording import option_label

#: Bars that are this many times longer than every part are likely to be in another unit.
_FAR_LONGER = 100


def job_of(
    listed: StockList, instances: Sequence[Instance], is_strict: bool, listener: Listener
) -> tuple[list[Instance], Stock]:
    """The instances, whose basis now has the doubts about the stock too, and the stock in their integers."""
    stock = _scaled(listed, instances)
    doubts = _doubts_about_units(listed, stock, instances, listener)
    for doubt in doubts:
        if is_strict:
            raise strict_error(doubt)
        listener.warn(doubt)
    bases = [each.basis._replace(doubts=(*listed.doubts, *doubts, *each.basis.doubts)) for each in instances]
    return [replace(each, basis=basis) for each, basis in zip(instances, bases, strict=True)], stock


def _scaled(listed: StockList, instances: Sequence[Instance]) -> Stock:
    """The longest bar of a group is its instance's capacity, which gives the scale of all."""
    first = instances[0]
    scale = Fraction(true_capacity(first)) / listed.longest(first.group).size
    serves: list[set[int]] = [set() for _ in listed.bars]
    for group, instance in enumerate(instances):
        for position in listed.serving(instance.group):
            serves[position].add(group)
    rows = []
    for number, (bar, groups) in enumerate(zip(listed.bars, serves, strict=True), 1):
        length = int(bar.size * scale)
        price: Exact = Fraction(length, 10**first.decimals) if bar.price is None else bar.price
        written = bar.length.text if isinstance(bar.length, Written) else ""
        rows.append(
            StockRow(number, length, price, bar.available, bar.name, frozenset(groups), bar.group, written, bar.others)
        )

    units = frozenset(bar.length.unit for bar in listed.bars) - {""}
    places = max((places_of(bar.price) for bar in listed.bars if bar.price is not None), default=None)
    return Stock(tuple(rows), listed.source, places, listed.currency, listed.group_columns, listed.other_columns, units)


def _doubts_about_units(
    listed: StockList, stock: Stock, instances: Sequence[Instance], listener: Listener
) -> tuple[str, ...]:
    unit = instances[0].unit
    if not unit or listed.bars[0].length.unit:
        return ()
    guess = f"its lengths have no unit, and were taken to be in {'inches' if unit == 'in' else unit}"
    longest_part = max(extremes(instance.weights)[1] for instance in instances)
    if 0 < _FAR_LONGER * longest_part < min(row.length for row in stock.rows):
        return (f"{listed.source}: {guess}, though the parts are then tiny beside them; give them their unit",)
    listener.note(guess, listed.source)
    return ()


def shortest_offcut(given: object, instance: Instance, stock: Stock, options: ReadOptions, listener: Listener) -> Exact:
    """The size that --min-offcut gives, scaled as the instance's weights are."""
    size, flag = size_option("min_offcut", given, options.get("comma")), option_label("min_offcut")
    if size is None:
        return 0
    if size.unit and quantity_of(size.unit) != quantity_of(instance.unit):
        others = f"are in {instance.unit}" if instance.unit else "have no unit"
        raise UsageError(f"{flag} is {size}, but the parts and the stock {others}; write it as they are written")
    if size.value and not size.unit and (stock.units - {instance.unit} or instance.spellings.has_feet):
        raise UsageError(f"{flag} has no unit, beside sizes in more than one; add it, as in {size}{instance.unit}")
    scaled = Fraction(size.value * factor(size.unit or instance.unit) * 10**instance.decimals) / factor(instance.unit)
    if scaled > true_capacity(instance):
        listener.warn(f"{flag} is {Measure(size.value, size.unit or instance.unit)}, longer than a bar; check its unit")
    return scaled
