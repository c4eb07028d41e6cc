"""Move parts between the bars of a plan, so that its waste lies in a few long offcuts. The cost never rises.

Every move raises the sum of the squares of the offcuts, or saves a bar, so the moves come to an end.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.problem import Cut, Plan, Problem
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.problem import Pattern
from binpack_cli.optimum.problem import Problem as PackingProblem

#: So many pairs of bars are tried at most.
_MOST_PAIRS = 30_000


class Gathering:
    """`plan` holds whenever it is stopped."""

    def __init__(self, problem: Problem, plan: Plan, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self.plan = plan.copy()
        self._knapsack = Knapsack(effort.check)

    def run(self) -> None:
        for pair in islice(self._pairs(), _MOST_PAIRS):
            self._effort.check()
            self._split_anew(*pair)

    def _pairs(self) -> Iterator[tuple[Cut, Cut]]:
        """The pairs of bars that both have room, those with the longest offcuts first, until each has been tried."""
        problem, tried = self._problem, set[tuple[Cut, Cut]]()
        while True:
            self._take_shorter_bars()
            tried_before = len(tried)
            cuts = sorted(filter(problem.room_of, self.plan), key=problem.room_of, reverse=True)
            for position, first in enumerate(cuts):
                for second in islice(cuts, position, None):
                    if not self.plan[first]:
                        break
                    is_there = self.plan[second] >= (2 if first == second else 1)
                    is_of_one_group = problem.group_of_cut(first) == problem.group_of_cut(second)
                    if is_there and is_of_one_group and (first, second) not in tried:
                        tried.add((first, second))
                        yield first, second
            if len(tried) == tried_before and set(cuts) == set(filter(problem.room_of, self.plan)):
                return

    def _split_anew(self, first: Cut, second: Cut) -> None:
        """Fill one of two bars as full as their parts allow, if the other then has a longer offcut than before."""
        problem = self._problem
        parts = Counter(dict(first.pattern)) + Counter(dict(second.pattern))
        least_room = min(problem.room_of(first), problem.room_of(second))
        for full, other in dict.fromkeys([(second.bar, first.bar), (first.bar, second.bar)]):
            capacity = problem.bars[full].capacity
            pattern = fullest(self._knapsack, problem, parts, capacity, capacity - least_room)
            rest = parts - Counter(dict(pattern))
            if pattern and rest.total() <= (problem.slots or rest.total()):
                times = self.plan[first] // 2 if first == second else min(self.plan[first], self.plan[second])
                self._replace([first, second], [Cut(full, pattern), Cut(other, tuple(sorted(rest.items())))], times)
                return

    def _take_shorter_bars(self) -> None:
        """Make each cut from the shortest bar that costs no more. So a long offcut is kept if a short one will do."""
        problem = self._problem
        purchase = problem.purchase_of(self.plan)
        shortest_first = sorted(enumerate(problem.bars), key=lambda each: each[1].capacity)
        for cut in list(self.plan):
            self._effort.check()
            own, group = problem.bars[cut.bar], problem.group_of_cut(cut)
            load = own.capacity - problem.room_of(cut)
            for number, bar in shortest_first:
                if load <= bar.capacity < own.capacity and bar.cost <= own.cost and group in bar.groups:
                    times = min(self.plan[cut], bar.available - purchase[number])
                    self._replace([cut], [Cut(number, cut.pattern)], times)
                    purchase[number] += times
                    purchase[cut.bar] -= times

    def _replace(self, old: list[Cut], new: list[Cut], times: int) -> None:
        for cut in old:
            self.plan[cut] -= times
        for cut in new:
            self.plan[cut] += times
        for cut in (*old, *new):
            if not (self.plan[cut] and cut.pattern):
                del self.plan[cut]


def fullest(knapsack: Knapsack, problem: Problem, parts: Counter[int], capacity: int, load: int) -> Pattern:
    """The heaviest choice among these parts that fits, or nothing if none is above this load."""
    kinds = sorted(kind for kind in parts if problem.weights[kind] <= capacity)
    weights = [problem.weights[kind] for kind in kinds]
    demands = [parts[kind] for kind in kinds]
    packing = PackingProblem(capacity, weights, demands).limited_to(problem.slots)
    if not load < packing.weight < 2**62:
        return ()
    knapsack.load(packing, capacity)
    _, patterns = knapsack.search([weights[number] for number in knapsack.numbers], load)
    return tuple((kinds[number], each) for number, each in patterns[0]) if patterns else ()
