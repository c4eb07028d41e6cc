"""Decide whether a limited stock suffices: let its bars be free, and ask for the fewest bars beyond them."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.gathering import fullest
from binpack_cli.cutting.greedy import greedy_plan
from binpack_cli.cutting.problem import Bar, Cut, Plan, Problem
from binpack_cli.cutting.search import Search
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.optimum.lp.knapsack import Knapsack

#: Once the stock is known not to suffice, about a second more is spent on how little is missing.
_WORK_ON_A_SHORTAGE = 5_000_000


class Shortage(NamedTuple):
    #: At least so many bars are missing. If it is 0, the time ran out before that was decided.
    least: int
    #: For each group, a number of its longest bars with which the stock would suffice.
    bars: Counter[int]
    #: By kind, the parts that the best plan without those bars leaves out.
    left_out: Counter[int]


def first_plan(problem: Problem, effort: Effort) -> Plan | Shortage:
    plan = greedy_plan(problem)
    if plan is not None:
        return plan
    extended = _with_further_bars(problem)
    search = Search(extended, greedy_plan(extended) or Plan(), effort)
    search.run(lambda: search.bound > 0 and effort.work > _WORK_ON_A_SHORTAGE)
    if search.cost == 0:
        return search.plan
    further = Plan({cut: times for cut, times in search.plan.items() if cut.bar >= len(problem.bars)})
    bars = Counter(map(problem.group_of_cut, further.elements()))
    return Shortage(search.bound, bars, left_out(problem, search.plan - further, effort))


def _with_further_bars(problem: Problem) -> Problem:
    bars = [bar._replace(cost=0) for bar in problem.bars]
    for group in problem.groups:
        longest = max(problem.bars[number].capacity for number in problem.bars_for(group))
        bars.append(Bar(longest, 1, sum(problem.demands), frozenset([group])))
    return replace(problem, bars=bars)


def left_out(problem: Problem, plan: Plan, effort: Effort) -> Counter[int]:
    """The parts that remain when each bar of the stock, used or not, is filled as full as it can be with them."""
    rest, _ = problem.without(plan.items())
    left = Counter({kind: rest.demands[kind] for kind in rest.kinds})
    unused = Plan({Cut(number, ()): bar.available for number, bar in enumerate(rest.bars)})
    knapsack = Knapsack(effort.check)
    with suppress(TimeLimitError):
        for cut, times in (plan + unused).items():
            bar, own = problem.bars[cut.bar], Counter(dict(cut.pattern))
            for _ in range(times):
                effort.check()
                groups = [problem.group_of[kind] for kind in own or left if problem.weights[kind] <= bar.capacity]
                group = next((each for each in groups if each in bar.groups), None)
                parts = own + Counter({kind: each for kind, each in left.items() if problem.group_of[kind] == group})
                pattern = fullest(knapsack, problem, parts, bar.capacity, bar.capacity - problem.room_of(cut))
                if not pattern:
                    break
                left = left + own - Counter(dict(pattern))
    return left
