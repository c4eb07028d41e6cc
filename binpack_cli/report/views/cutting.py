"""The words, tables and fields of a plan that is cut from a stock list."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from binpack_cli.cutting.planning import Missing
from binpack_cli.cutting.result import Cutting
from binpack_cli.model.errors import BinpackError, InputError, TimeLimitError
from binpack_cli.model.inches import part_size, size_with_unit
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part, whole_name
from binpack_cli.model.sizes import true_capacity
from binpack_cli.model.stock import ANY_GROUP, Stock, StockRow
from binpack_cli.model.units import Exact, as_decimal, exact
from binpack_cli.model.wording import option_label
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, instance_title, percent, some_of
from binpack_cli.report.views import packings

_MOST_NAMED = 12
_SIGNS_IN_FRONT = ("$", "£", "¥", "₹")


def money(first: Instance, stock: Stock, amount: Exact) -> str:
    """An amount with as many places as the prices have, or as a length if there are no prices."""
    if not stock.has_prices:
        return size_with_unit(first, int(amount * 10**first.decimals))
    whole, fraction = divmod(amount, 1)
    digits = str(whole)
    if stock.price_places:
        places = max(stock.price_places, 2)
        digits += f".{int(fraction * 10**places):0{places}d}"
    if stock.currency in _SIGNS_IN_FRONT:
        return stock.currency + digits
    return f"{digits} {stock.currency}".rstrip()


def _money(cutting: Cutting, amount: Exact) -> str:
    return money(cutting.parts[0].instance, cutting.stock, amount)


def _bars_in_words(rows: Sequence[StockRow]) -> str:
    """Words such as '5 bars and 2 offcuts'."""
    offcuts = sum(row.price == 0 for row in rows)
    if offcuts and offcuts == len(rows):
        return counted(offcuts, "offcut")
    bars = counted(len(rows) - offcuts, "bar")
    return f"{bars} and {counted(offcuts, 'offcut')}" if offcuts else bars


def headline(cutting: Cutting) -> str:
    first = cutting.parts[0].instance
    bars = _bars_in_words([row for part in cutting.parts for row in part.bars or ()])
    return (
        f"{instance_title(whole_name(first), first.regenerated)}: {bars}, at a cost of {_money(cutting, cutting.cost)}"
    )


def heading(part: Part) -> str:
    items, bars = counted(len(part.instance.weights), "item"), _bars_in_words(part.bars or ())
    return f"{part.title or 'To cut'}: {items} from {bars}"


def verdict(cutting: Cutting) -> str:
    bound = f"Lower bound {_money(cutting, cutting.cost_bound)}"
    if cutting.optimal:
        return f"{bound}: {packings.proven_optimal(cutting.parts)}"
    gap = _money(cutting, cutting.cost - cutting.cost_bound)
    if cutting.cost_bound:
        gap += f" ({percent(float(100 * Fraction(cutting.cost) / cutting.cost_bound - 100))})"
    return f"{bound}: not proven optimal; a longer --timeout may close the gap of {gap}"


def purchase_table(cutting: Cutting) -> Table:
    """What to buy, and then the offcuts to take."""
    first, stock = cutting.parts[0].instance, cutting.stock
    columns = [Column("Stock"), Column(", ".join(stock.group_columns), "text", optional=True)]
    columns += [Column("Name", "text", optional=True), Column("Length"), Column("Bars")]
    columns += [Column("Price", optional=True), Column("Cost")]
    table = Table(columns, title=headline(cutting), above=[verdict(cutting)])
    if not stock.has_prices:
        table.above.append("The stock has no prices, so a bar costs its length")
    table.above += packings.basis_notes(cutting.parts)
    for row, count in sorted(cutting.purchase.items(), key=lambda each: each[0].price == 0):
        group = "" if set(row.group) == {ANY_GROUP} else ", ".join(row.group)
        price = ""
        if stock.has_prices:
            price = _money(cutting, row.price) if row.price else "offcut"
        bars = [packings.bar_length(first, row), str(count), price, _money(cutting, row.price * count)]
        table.rows.append([str(row.number), group, row.name, *bars])
    # A column is optional only while it is empty. A narrow terminal must not drop what to buy.
    table = table.without_empty_columns()
    table.columns = [column._replace(optional=False) for column in table.columns]
    return table


def bins_table(part: Part) -> Table:
    table = packings.bins_table(part)
    table.title = heading(part)
    return table


def purchase_fields(cutting: Cutting) -> dict[str, object]:
    decimals, columns = cutting.parts[0].instance.decimals, cutting.stock.group_columns
    purchase = [
        {
            "stock": row.number,
            "name": row.name or None,
            "group": dict(zip(columns, row.group, strict=True)),
            "length": exact(row.length, decimals),
            "count": count,
            "price": as_decimal(row.price),
            "cost": as_decimal(row.price * count),
        }
        for row, count in cutting.purchase.items()
    ]
    cost, bound = as_decimal(cutting.cost), as_decimal(cutting.cost_bound)
    return {"purchase": purchase, "cost": cost, "cost_bound": bound, "optimal": cutting.optimal}


def error_of(missing: Missing, instances: Sequence[Instance], stock: Stock, seconds: float) -> BinpackError:
    """The error for a job without a plan. It says whether the stock is at fault, or the time."""
    amounts = []
    for group, count in sorted(missing.bars.items()):
        instance = instances[group]
        bars = f"{counted(count, 'more bar')} of {size_with_unit(instance, true_capacity(instance))}"
        amounts.append(f"{bars} for {instance.group}" if instance.group else bars)
    enough = some_of(amounts, _MOST_NAMED)
    if not missing.least:
        return TimeLimitError(
            f"the time ran out after {seconds:g} s, before a plan was found or ruled out. "
            f"{stock.source} may be enough, so raise {option_label('timeout')}; with {enough} it surely is"
        )
    problem = f"does not suffice; add {enough}"
    if missing.least < missing.bars.total():
        problem += f", of which at least {missing.least} are needed"
    if missing.left_out:
        total = sum((weight - instances[group].kerf) * count for (group, weight), count in missing.left_out.items())
        problem += f". As it is, the best plan found leaves out {some_of(_named(missing, instances), _MOST_NAMED)}"
        problem += f", which is {size_with_unit(instances[0], total)} in all"
    return InputError(problem, stock.source)


def _named(missing: Missing, instances: Sequence[Instance]) -> list[str]:
    """The parts that are left out, longest first. Of those with one length, they are the last in the list."""
    named: Counter[tuple[int, int, str]] = Counter()
    left = missing.left_out.copy()
    for group in {group for group, _ in left}:
        instance = instances[group]
        for item, weight in reversed(list(enumerate(instance.weights))):
            if left[group, weight] > 0:
                left[group, weight] -= 1
                named[-weight, group, str(instance.item_names[item]) if instance.item_names else ""] += 1
    words = []
    for (negated, group, name), count in sorted(named.items()):
        size = part_size(instances[group], -negated - instances[group].kerf)
        words.append(f"{count} × {name} ({size})" if name else f"{count} × {size}")
    return words
