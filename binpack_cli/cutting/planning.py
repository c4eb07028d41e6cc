"""From instances and their stock to the problems that the solver knows, and from its plans back to each item."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, repeat
from typing import NamedTuple

from binpack_cli.cutting.problem import Bar, Plan, Problem
from binpack_cli.cutting.shortage import Shortage
from binpack_cli.cutting.solver import cheapest_plan
from binpack_cli.model.errors import InputError
from binpack_cli.model.instance import Instance
from binpack_cli.model.maxima import MAX_CAPACITY
from binpack_cli.model.packing import Assignment
from binpack_cli.model.stock import Stock, StockRow
from binpack_cli.model.units import Exact
from binpack_cli.optimum.weight_counts import assign, weight_counts


class GroupPlan(NamedTuple):
    """The plan of one instance, before it is checked."""

    assignment: Assignment
    #: The row of the stock for each bin.
    bars: list[StockRow]


class Planned(NamedTuple):
    groups: list[GroupPlan]
    #: No plan costs less.
    bound: Exact


class Missing(NamedTuple):
    """What the stock lacks. Groups go by their positions among the instances."""

    #: At least so many bars. If it is 0, the time ran out before it was known whether any are missing.
    least: int
    #: For each group, a number of its longest bars with which the stock would suffice.
    bars: Counter[int]
    #: By group and weight, how many parts the best plan without those bars leaves out.
    left_out: Counter[tuple[int, int]]


def planned(
    instances: Sequence[Instance], stock: Stock, seconds: float, on_start: Callable[[int], None]
) -> Planned | Missing:
    """Groups that share a limited row are solved together, and each such set has the seconds for itself."""
    plans = [GroupPlan(Assignment(memoryview(array("i")), 0), []) for _ in instances]
    bound: Exact = 0
    missing = Missing(0, Counter(), Counter())
    for groups in _linked_groups(instances, stock):
        on_start(groups[0])
        job = _Job(instances, stock, groups)
        found = cheapest_plan(job.problem, seconds)
        if isinstance(found, Shortage):
            left_out = Counter({job.kinds[kind]: count for kind, count in found.left_out.items()})
            missing = Missing(missing.least + found.least, missing.bars + found.bars, missing.left_out + left_out)
            continue
        bound += Fraction(found.bound, job.cost_scale)
        for group, plan in job.group_plans(found.plan):
            plans[group] = plan
    return missing if missing.bars else Planned(plans, bound)


def _linked_groups(instances: Sequence[Instance], stock: Stock) -> list[list[int]]:
    sets = [{group} for group, instance in enumerate(instances) if len(instance.weights)]
    for serves in {row.serves for row in stock.rows if row.available}:
        linked = [each for each in sets if each & serves]
        if len(linked) > 1:
            sets = [each for each in sets if not each & serves] + [set().union(*linked)]
    return sorted(map(sorted, sets))


class _Job:
    """The problem of some groups. Rows of the stock that are alike are one kind of bar."""

    def __init__(self, instances: Sequence[Instance], stock: Stock, groups: list[int]) -> None:
        self._instances = instances
        counts = {(group, weight): n for group in groups for weight, n in weight_counts(instances[group]).items()}
        #: The group and the weight of each kind of part.
        self.kinds = list(counts)
        parts, first = sum(counts.values()), instances[groups[0]]
        #: By capacity, price and groups.
        alike: dict[tuple[int, Exact, frozenset[int]], list[StockRow]] = defaultdict(list)
        lightest = min(weight for _, weight in self.kinds)
        for row in stock.rows:
            usable = row.length - 2 * first.trim
            if row.available != 0 and usable > 0 and usable + first.kerf >= lightest and row.serves & set(groups):
                alike[usable + first.kerf, row.price, row.serves & set(groups)].append(row)
        self._rows = list(alike.values())
        self.cost_scale = math.lcm(*(price.denominator for _, price, _ in alike))

        # The solver needs weights above 0. So a part of no length weighs 1, and all those together less than any other.
        weightless = sum(count for (_, weight), count in counts.items() if not weight)
        bars = [
            Bar(
                capacity * (weightless + 1) + weightless,
                int(price * self.cost_scale),
                min(parts, sum(parts if row.available is None else row.available for row in rows)),
                serves,
            )
            for (capacity, price, serves), rows in alike.items()
        ]
        if max(bar.capacity for bar in bars) > MAX_CAPACITY:
            raise InputError("has too many parts of no length beside such long bars; remove them", first.name)
        weights = [max(1, weight * (weightless + 1)) for _, weight in self.kinds]
        group_of = [group for group, _ in self.kinds]
        self.problem = Problem(weights, list(counts.values()), group_of, bars, first.items_per_bin)

    def group_plans(self, plan: Plan) -> Iterator[tuple[int, GroupPlan]]:
        """The bins of a group come in the order of the stock list, and those of one length from the fullest on."""
        problem = self.problem
        supplies = [_each_bar(rows, problem.bars[number].available) for number, rows in enumerate(self._rows)]
        ordered = sorted(plan, key=lambda cut: (cut.bar, problem.room_of(cut), cut.pattern))
        for group in problem.groups:
            cuts = [cut for cut in ordered if problem.group_of_cut(cut) == group]
            contents = [({self.kinds[kind][1]: each for kind, each in cut.pattern}, plan[cut]) for cut in cuts]
            bars = [next(supplies[cut.bar]) for cut in cuts for _ in range(plan[cut])]
            yield group, GroupPlan(assign(self._instances[group], list(contents)), bars)


def _each_bar(rows: list[StockRow], most: int) -> Iterator[StockRow]:
    return chain.from_iterable(repeat(row, most if row.available is None else min(most, row.available)) for row in rows)
