"""The linear programme for very many distinct weights, on a grid of equal steps.

An item between two grid points counts as a share of each, in such a way that its weight is kept. Rounding it down
would lose half a step on average, which over a million items is thousands of bins; this loses almost nothing.

The bound holds for the true weights. Lay the items of a bin end to end, starting at a random offset of less than one
step, and give each item as many steps as it covers grid points. Each item then becomes one of its two neighbours, with
just those shares as the chances, and the bin is still not overfull. So the interpolated prices of a bin's items are an
average over patterns of the grid, and cannot exceed the most valuable of them.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.model.weights import total
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.lp.master import Master
from binpack_cli.optimum.lp.relaxation import THRESHOLD, TOLERANCE, integer_prices
from binpack_cli.optimum.problem import Pattern, Problem

#: Column generation stops once the value is known to within this many bins.
_PRECISION = 0.003


class GridSolution(NamedTuple):
    """A solution of the grid's linear programme. It comes from floating point, and only guides the search."""

    value: float
    #: A pattern's kinds are numbers of steps.
    used: list[tuple[Pattern, float]]
    #: In bins, for each number of steps from 0.
    prices: NDArray[np.float64]


class GridRelaxation:
    def __init__(self, capacity: int, steps: int, check: Callable[[], None]) -> None:
        self.capacity, self.steps, self.check = capacity, steps, check
        #: The best proven bound for the latest items, even if the solve was stopped.
        self.bound = 0
        self._knapsack, self._master = Knapsack(check), Master(check)
        self._seeds: list[Pattern] = []

    def solve(self, weights: NDArray[np.int64]) -> GridSolution:
        """Solve the programme for these weights, which are positive and rising, and set `bound`.

        The patterns of one solve are the start of the next.
        """
        self.bound = 0
        knapsack, master = self._knapsack, self._master
        shares = self._shares(weights)
        # One bin may have any number of a grid point, since many items may each have a small share in it.
        unlimited = [self.steps if share and point else 0 for point, share in enumerate(shares)]
        problem = Problem(self.steps, list(range(self.steps + 1)), unlimited)
        knapsack.load(problem, self.steps)
        points = knapsack.numbers
        alone = [((point, most),) for point, most in zip(points, knapsack.most, strict=True)]
        master.start(
            points, [shares[point] / self.capacity for point in points], [*map(problem.clipped, self._seeds), *alone]
        )
        best, best_prices = -1.0, np.zeros(0)
        while True:
            value, duals = master.solve()
            prices = integer_prices(duals, knapsack.most)
            ceiling, found = knapsack.search(prices, THRESHOLD)
            worth = sum(price * shares[point] for price, point in zip(prices, points, strict=True))
            per_bin = max(ceiling, 1) * self.capacity
            self.bound = max(self.bound, -(-worth // per_bin))
            if worth / per_bin > best:
                best, best_prices = worth / per_bin, np.array(prices) / max(ceiling, 1)
            if value <= best + _PRECISION or not master.add(found):
                break
        ranked = master.ranked()
        self._seeds = [pattern for pattern, _ in ranked]
        by_point = np.zeros(self.steps + 1)
        by_point[points] = best_prices
        return GridSolution(value, [each for each in ranked if each[1] > TOLERANCE], by_point)

    def slots(self, weights: NDArray[np.int64]) -> list[tuple[int, int]]:
        """The range of positions of the items nearest to each grid point. The point 1 has those of the point 0."""
        halfway = [(2 * point + 1) * self.capacity // (2 * self.steps) for point in range(1, self.steps)]
        return list(pairwise([0, 0, *np.searchsorted(weights, halfway, "right").tolist(), len(weights)]))

    def _shares(self, weights: NDArray[np.int64]) -> list[int]:
        """How many items each grid point stands for, times the capacity."""
        capacity, steps = self.capacity, self.steps
        starts = np.searchsorted(weights, [-(-point * capacity // steps) for point in range(steps)]).tolist()
        shares = [0] * (steps + 1)
        for point, (start, end) in enumerate(pairwise([*starts, len(weights)])):
            upper = total(weights[start:end].data) * steps - (end - start) * point * capacity if end > start else 0
            shares[point] += (end - start) * capacity - upper
            shares[point + 1] += upper
        return shares
