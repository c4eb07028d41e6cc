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
from binpack_cli.cutting.problem import Cut, Plan, Problem
from binpack_cli.cutting.search import Search
from binpack_cli.cutting.shortage import Shortage, first_plan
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
    found = _by_bin_packing(problem, effort) if len(problem.bars) == len(problem.groups) == 1 else None
    if found is None:
        start = first_plan(problem, effort)
        if isinstance(start, Shortage):
            return start
        search = Search(problem, start, effort)
        search.run()
        plan = _with_fewer_bars(problem, search.plan, max(effort.work // 4, _WORK_ON_BARS), Effort(end - for_ties / 2))
        found = Cheapest(plan, search.bound)
    gathering = Gathering(problem, found.plan, Effort(end))
    with suppress(TimeLimitError):
        gathering.run()
    return found._replace(plan=gathering.plan)


def _by_bin_packing(problem: Problem, effort: Effort) -> Cheapest | None:
    """With one kind of bar, the fewest are the cheapest. None if OPT needs more than there are."""
    [bar] = problem.bars
    kinds = np.repeat(np.arange(len(problem.weights)), problem.demands)
    instance = Instance(np.array(problem.weights)[kinds], bar.capacity, items_per_bin=problem.slots)
    if problem.packing_of(problem.groups[0], bar.capacity).weight > bar.available * bar.capacity:
        return None
    packing = optimum(instance, effort.deadline)
    if packing.bins > bar.available:
        return None
    contents: list[list[int]] = [[] for _ in range(packing.bins)]
    for kind, number in zip(kinds.tolist(), packing.bin_of, strict=True):
        contents[number].append(kind)
    alike = Counter(map(tuple, contents))
    return Cheapest(
        Plan({Cut(0, pattern_of(each)): times for each, times in alike.items()}), packing.lower_bound * bar.cost
    )


def _with_fewer_bars(problem: Problem, plan: Plan, work: int, effort: Effort) -> Plan:
    """Search again, with a charge on each bar that is too small to outweigh one step of the cost."""
    weight = sum(weight * demand for weight, demand in zip(problem.weights, problem.demands, strict=True))
    if (plan.total() - 1) * max(bar.capacity for bar in problem.bars) < weight:
        return plan
    charged = [bar._replace(cost=bar.cost // problem.cost_step * plan.total() + 1) for bar in problem.bars]
    search = Search(replace(problem, bars=charged), plan, effort)
    search.run(lambda: effort.work > work)
    return search.plan
