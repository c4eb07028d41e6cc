"""Gilmore and Gomory's linear programme for several kinds of bars, solved by column generation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from binpack_cli.cutting.bounds import Range, Valuation, by_length, least_cost
from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.master import Master, Prices
from binpack_cli.cutting.problem import Cut, Problem
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.lp.relaxation import BIN, TOLERANCE

#: A cut is added only if it is worth more than its bar by this much, in the units of the integer prices.
_MARGIN = BIN >> 34
#: For each row of the programme, so many cuts are handed on to a related one.
_CUTS_PER_ROW = 4
#: Pricing one kind of bar takes this much work, and some more for each kind of part.
_WORK_OF_A_BAR = 200


class Solution(NamedTuple):
    #: Proven, as are the valuation's worths. None if the range has no plan. The other fields only guide the search.
    bound: int | None
    valuation: Valuation
    purchase: list[float]
    used: list[tuple[Cut, float]]
    #: The cuts that are used, then those nearly as good: the start for a related problem.
    promising: list[Cut]

    def allows(self, ceiling: int | None) -> bool:
        """Whether there may be a plan that costs no more than this."""
        return self.bound is not None and (ceiling is None or self.bound <= ceiling)


class Relaxation:
    """The programme of one problem, which can be solved for one range of purchases after another."""

    def __init__(self, problem: Problem, seeds: Iterable[Cut], effort: Effort) -> None:
        self.problem = problem
        #: The best bound for the latest range, as far as solving it got.
        self.bound = 0
        self._effort = effort
        self._master = Master(problem, effort)
        self._master.add(problem.clipped(cut) for cut in seeds if problem.bars[cut.bar].available)
        #: For each group, its knapsack and its kinds of bars.
        self._knapsacks: list[tuple[Knapsack, list[int]]] = []
        #: The most parts of each kind that one bar gives.
        self._most = np.ones(len(problem.weights))
        for group in problem.groups:
            bars = problem.bars_for(group)
            packing = problem.packing_of(group, max((problem.bars[number].capacity for number in bars), default=0))
            if any(packing.demands):
                knapsack = Knapsack(effort.check)
                knapsack.load(packing, packing.capacity)
                self._knapsacks.append((knapsack, bars))
                self._most[knapsack.numbers] = knapsack.most

    def solve(self, allowed: Range, ceiling: int | None) -> Solution:
        """Solve the programme within a range. It stops early once the bound is above the ceiling."""
        self._master.restrict(allowed)
        self.bound, best = 0, by_length(self.problem)
        while True:
            valuation, cuts = self._priced(self._master.solve())
            bound = least_cost(self.problem, valuation, allowed)
            if bound is None or (ceiling is not None and bound > ceiling):
                return Solution(bound, valuation, [], [], [])
            if bound >= self.bound:
                self.bound, best = bound, valuation
            if not self._master.add(cuts):
                break
        ranked = self._master.ranked(_CUTS_PER_ROW * (len(self.problem.kinds) + len(self.problem.bars)))
        used = [(cut, amount) for cut, amount in ranked if amount > TOLERANCE]
        return Solution(self.bound, best, self._master.purchase(), used, [cut for cut, _ in ranked])

    def _priced(self, duals: Prices) -> tuple[Valuation, list[Cut]]:
        """Round the prices to integers. Find what each bar is worth, and cuts that are worth more than it costs."""
        dearest = float(np.max(duals.of_parts * self._most))
        scale = min(BIN, 2**61 // len(self._most)) / dearest if dearest > TOLERANCE else 0.0
        prices = (duals.of_parts * scale).astype(np.int64).tolist()
        thresholds = np.minimum(duals.of_bars * scale, 2**61).astype(np.int64).tolist()
        worths, cuts = [0] * len(self.problem.bars), []
        for knapsack, bars in self._knapsacks:
            knapsack.set_values([prices[kind] for kind in knapsack.numbers])
            for bar in bars:
                self._effort.check()
                self._effort.work += _WORK_OF_A_BAR + 2 * len(knapsack.numbers)
                worth, patterns = knapsack.search_within(self.problem.bars[bar].capacity, thresholds[bar] + _MARGIN)
                worths[bar] = max(worths[bar], worth)
                cuts += [Cut(bar, pattern) for pattern in patterns]
        return Valuation(prices, worths), cuts
