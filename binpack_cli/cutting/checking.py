"""Check a cutting plan against the parts and the stock, and add up its cost. It shares no code with the solver."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from binpack_cli.model.inches import size_with_unit
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import in_input_order
from binpack_cli.model.stock import Stock, StockRow
from binpack_cli.model.units import Exact


class Verdict(NamedTuple):
    faults: list[str]
    #: How many bars it takes from each row of the stock, by the row's number.
    purchase: Counter[int]
    cost: Exact


def verdict_on(instances: Sequence[Instance], stock: Stock, rows: Iterable[tuple[int, int, int]]) -> Verdict:
    """Each row has an item, its bin and a row of the stock. Items count from 1, in the input's order."""
    items = [(group, instances[group].weights[item]) for _, group, item in in_input_order(instances)]
    faults, times_cut = [], [0] * (len(items) + 1)
    contents: dict[int, list[tuple[int, int]]] = defaultdict(list)
    taken_from: dict[int, set[int]] = defaultdict(set)
    for item, place, number in rows:
        if not 1 <= item <= len(items):
            faults.append(f"item {item} does not exist: the instance has {len(items)} items, numbered from 1")
            continue
        times_cut[item] += 1
        contents[place].append(items[item - 1])
        taken_from[place].add(number)
    for item in range(1, len(items) + 1):
        if times_cut[item] != 1:
            faults.append(f"item {item} is {'repeated' if times_cut[item] else 'missing'}")

    purchase: Counter[int] = Counter()
    for place, parts in sorted(contents.items()):
        number, *others = sorted(taken_from[place])
        if others:
            faults.append(f"bin {place} is cut from stock {number} and from stock {others[0]}")
        elif not 1 <= number <= len(stock.rows):
            faults.append(f"bin {place} is cut from stock {number}, but the list's rows go from 1 to {len(stock.rows)}")
        else:
            purchase[number] += 1
            faults += [f"bin {place} {fault}" for fault in _faults_of_bar(instances, stock.rows[number - 1], parts)]
    for number, used in sorted(purchase.items()):
        available = stock.rows[number - 1].available
        if available is not None and used > available:
            faults.append(f"stock {number} has {available} available, but the plan takes {used}")
    return Verdict(faults, purchase, sum(stock.rows[number - 1].price * used for number, used in purchase.items()))


def _faults_of_bar(instances: Sequence[Instance], bar: StockRow, parts: list[tuple[int, int]]) -> Iterator[str]:
    """Each part is its group and its weight, which includes one cut. The last part of a bar needs none."""
    group, *others = sorted({group for group, _ in parts})
    instance = instances[group]
    if others:
        yield f"mixes the groups {instance.group!r} and {instances[others[0]].group!r}"
    elif group not in bar.serves:
        yield f"has parts of {instance.group!r}, but stock {bar.number} is of another group"
    needed = sum(weight for _, weight in parts) - instance.kerf + 2 * instance.trim
    if needed > bar.length:
        has, needs = size_with_unit(instance, bar.length), size_with_unit(instance, needed)
        yield f"is overfull: it needs {needs} with any cuts and trim, and stock {bar.number} has {has}"
    if instance.items_per_bin and len(parts) > instance.items_per_bin:
        yield f"has {len(parts)} items where {instance.items_per_bin} are allowed"
