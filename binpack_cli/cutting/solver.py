"""The cheapest plan that the time allows, and a proven bound on the cost.

Among plans of that cost it then looks for fewer bars, and gathers the waste.
"""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.gathering import Gathering
from binpack_cli.cutting.greedy import greedy_plan
from binpack_cli.cutting.problem import Cut, Plan, Problem
from binpack_cli.cutting.search import Search
from binpack_cli.cutting.shortage import Shortage, first_plan, left_out
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.model.instance import Instance
from binpack_cli.optimum.problem import pattern_of
from binpack_cli.optimum.solver import optimum

#: The search for the cost leaves this share of the time to the ties, but no more than so many seconds.
_SHARE_FOR_TIES, _SECONDS_FOR_TIES = 0.1, 2.0
#: The search for fewer bars gets a quarter of the work that the cost took, and at least this, some tenths of a second.
_WORK_ON_BARS = 1_500_000


class Cheapest(NamedTuple):
    plan: Plan
    bound: int


def cheapest_plan(problem: Problem, seconds: float) -> Cheapest | Shortage:
    end = time.monotonic() + seconds
    for_ties = min(_SHARE_FOR_TIES * seconds, _SECONDS_FOR_TIES)
    effort = Effort(end - for_ties)
    if _is_bin_packing(problem):
        found = _by_bin_packing(problem, effort)
    else:
        found = _by_search(problem, effort, end - for_ties / 2)
    if isinstance(found, Shortage):
        return found
    gathering = Gathering(problem, found.plan, Effort(end))
    with suppress(TimeLimitError):
        gathering.run()
    return found._replace(plan=gathering.plan)


def _weight_of(problem: Problem) -> int:
    return sum(weight * demand for weight, demand in zip(problem.weights, problem.demands, strict=True))


def _is_bin_packing(problem: Problem) -> bool:
    """Whether there is one kind of bar, so that the fewest are the cheapest, and its bars may be enough."""
    [bar, *others] = problem.bars
    return not others and len(problem.groups) == 1 and _weight_of(problem) <= bar.available * bar.capacity


def _by_bin_packing(problem: Problem, effort: Effort) -> Cheapest | Shortage:
    [bar], [group] = problem.bars, problem.groups
    kinds = np.repeat(np.arange(len(problem.weights)), problem.demands)
    instance = Instance(np.array(problem.weights)[kinds], bar.capacity, items_per_bin=problem.slots)
    packing = optimum(instance, effort.deadline)
    contents: list[list[int]] = [[] for _ in range(packing.bins)]
    for kind, number in zip(kinds.tolist(), packing.bin_of, strict=True):
        contents[number].append(kind)
    alike = Counter(map(tuple, contents))
    plan = Plan({Cut(0, pattern_of(each)): times for each, times in alike.items()})
    if packing.bins <= bar.available:
        return Cheapest(plan, packing.lower_bound * bar.cost)
    _, fullest = problem.without(sorted(plan.items(), key=lambda each: problem.room_of(each[0])))
    further = Counter({group: packing.bins - bar.available})
    return Shortage(max(0, packing.lower_bound - bar.available), further, left_out(problem, fullest, effort))


def _by_search(problem: Problem, effort: Effort, deadline_for_bars: float) -> Cheapest | Shortage:
    start = first_plan(problem, effort)
    if isinstance(start, Shortage):
        return start
    search = Search(problem, start, effort)
    search.run()
    for_bars = Effort(deadline_for_bars, max(effort.work // 4, _WORK_ON_BARS))
    return Cheapest(_with_fewer_bars(problem, search.plan, for_bars), search.bound)


def _with_fewer_bars(problem: Problem, plan: Plan, effort: Effort) -> Plan:
    """Search again, with a charge on each bar that is too small to outweigh one step of the cost."""
    if (plan.total() - 1) * max(bar.capacity for bar in problem.bars) < _weight_of(problem):
        return plan
    one_step = plan.total()
    bars = [bar._replace(cost=bar.cost // problem.cost_step * one_step + 1) for bar in problem.bars]
    search = Search(replace(problem, bars=bars), plan, effort)
    search.offer(greedy_plan(search.problem))
    search.run()
    return search.plan
