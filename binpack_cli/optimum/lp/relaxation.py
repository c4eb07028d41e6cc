"""Gilmore and Gomory's linear programme, solved by column generation.

HiGHS only proposes prices for the kinds of items. They are rounded to integers, and the knapsack finds in integers
the most that one bin can be worth. All items together are worth the same in any packing, so it needs at least that
total over that most: a bound that holds whatever errors the prices had (Farley, 1990).
"""

from collections.abc import Callable, Iterable
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.lp.master import Master
from binpack_cli.optimum.patterns import room_of
from binpack_cli.optimum.problem import Pattern, Problem

TOLERANCE = 1e-6

#: One bin, in the units of the integer prices.
BIN = 1 << 48

#: A pattern is added only if it is worth more than a bin by this share, which is above HiGHS's tolerance. On the
#: hardest instances, a branch that has no packing misses its target by only a billionth of a bin or so.
_MARGIN = 2**-38
THRESHOLD = BIN + int(BIN * _MARGIN)


def integer_prices(duals: NDArray[np.float64], most: list[int], may_be_negative: bool = False) -> list[int]:
    """Turn the duals into integer prices, in units of which a bin has `BIN`.

    The `most` items of a kind that one bin can have cost no more than a bin, and no sum of prices overflows.
    """
    dearest = min(BIN, 2**61 // len(most)) // np.array(most)
    return np.clip(np.nan_to_num(duals) * BIN, -dearest if may_be_negative else 0, dearest).astype(np.int64).tolist()


class LpSolution(NamedTuple):
    #: Proven. The other fields come from floating point, and only guide the search.
    bound: int
    used: list[tuple[Pattern, float]]
    #: The patterns that are used, then those nearly as good: the start for a related problem.
    promising: list[Pattern]
    #: Whether the bound is known to be the programme's value, rounded up, or is above the target.
    is_final: bool


class Relaxation:
    def __init__(self, check: Callable[[], None], limits_waste: bool = False) -> None:
        """Set up a programme that can solve one problem after another.

        With `limits_waste`, a pattern may leave no more room than a packing that meets the target leaves in all. The
        bound is still true, but may be above the value of the plain programme.
        """
        #: Raises when the time is up.
        self.check = check
        self._limits_waste = limits_waste
        self._master, self._knapsack = Master(check), Knapsack(check)
        self._bound, self._is_final = 0, False
        #: The price of each kind and the most that a bin is worth, which last raised the bound of the latest problem.
        self.proof: tuple[dict[int, int], int] | None = None

    @property
    def work(self) -> int:
        return self._master.work

    def solve(self, problem: Problem, seeds: Iterable[Pattern], target: int, known: int = 0) -> LpSolution:
        """Solve the problem's programme by column generation, starting from the seeds.

        It stops early once the bound is above `target`, or cannot rise above `known`, a bound that the caller has. The
        seeds must not exceed the demands.
        """
        self._bound, self._is_final, self.proof = known, False, None
        waste = problem.waste(target) if self._limits_waste else problem.capacity
        if waste < 0:
            self._bound = max(known, target + 1)
            return LpSolution(self._bound, [], [], True)
        knapsack, master = self._knapsack, self._master
        knapsack.load(problem, waste)
        demands = [problem.demands[kind] for kind in knapsack.numbers]
        alone = [((kind, most),) for kind, most in zip(knapsack.numbers, knapsack.most, strict=True)]
        is_tight = problem.is_tight(waste) and knapsack.limits_waste
        if is_tight:
            # Covering an item twice would be a cheap way to waste room, so here each surplus is bought back at a bin.
            surplus = [((kind, -most),) for ((kind, most),) in alone]
            master.start(
                knapsack.numbers,
                demands,
                [
                    *(seed for seed in seeds if room_of(seed, problem.weights, problem.capacity) <= waste),
                    *alone,
                    *surplus,
                ],
                is_exact=True,
            )
        else:
            master.start(knapsack.numbers, demands, [*seeds, *alone])
        while True:
            value, duals = master.solve(self._bound * (1 + _MARGIN))
            if value * (1 - 2 * _MARGIN) <= self._bound:
                break
            prices = integer_prices(duals, knapsack.most, may_be_negative=is_tight)
            ceiling, found = knapsack.search(prices, THRESHOLD)
            worth = sum(map(mul, prices, demands))
            # The limit on the waste assumes that the target can be met, so all it can prove is that it cannot.
            if (bound := min(target + 1, -(-worth // max(ceiling, 1)))) > self._bound:
                self._bound, self.proof = bound, (dict(zip(knapsack.numbers, prices, strict=True)), max(ceiling, 1))
            if self._bound > target or value * (1 - 2 * _MARGIN) <= self._bound or not master.add(found):
                break
        self._is_final = self._bound > target or value <= self._bound + TOLERANCE
        return self.latest()

    def latest(self) -> LpSolution:
        """The solution of the latest problem, as far as solving it got."""
        ranked = [(pattern, amount) for pattern, amount in self._master.ranked() if pattern[0][1] > 0]  # no surplus
        used = [(pattern, amount) for pattern, amount in ranked if amount > TOLERANCE]
        return LpSolution(self._bound, used, [pattern for pattern, _ in ranked], self._is_final)
