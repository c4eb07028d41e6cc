"""A packing from the grid's linear programme: fill a share of its bins, solve it again for the rest, and so on.

Real items are never quite what the grid took them for. Each new solution makes up for the errors so far, and keeps
what is left a mixture that packs well.
"""

import random

import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.large.filling import Filler
from binpack_cli.optimum.large.grid import GridRelaxation, GridSolution
from binpack_cli.optimum.problem import Pattern

#: The share of its bins without a large item that one round fills. They are the easiest, and so best for the end.
_SHARE = 0.4

#: The rounds end when no more items, or no more bins, are left.
FEW_ITEMS = 250
_FEW_BINS = 4

#: The part of what the target has to spare that one round may lose, unless it then fills too few bins.
_LENIENCY = 0.2
_HOPELESS = 1e12

_SHORTEST_STRIDE = 1 / 8

#: Draws for one round. The fewer items are left, the harder each bin is to fill, and the more draws it gets.
_DRAWS = 100_000

#: Bins that are filled between two looks at the clock.
_BATCH = 2000


class Rounds:
    def __init__(
        self, weights: NDArray[np.int64], lp: GridRelaxation, root: GridSolution, target: int, seed: int
    ) -> None:
        """Start with every item free. `root` is the solution for all the weights, which are positive and rising."""
        #: The bin of each item, or −1 while it is free.
        self.bin_of = np.full(len(weights), -1, np.int32)
        self.bins = 0
        #: It scales the shares, and is below 1 after a round was taken back.
        self._stride = 1.0
        self._free, self._weights = np.arange(len(weights), dtype=np.int32), weights
        self._lp, self._solution, self._target, self._random = lp, root, target, random.Random(seed)

    def run(self) -> None:
        """Pack all but the last few items. Those that nearly fill a bin need the scarce tiny ones, and choose first."""
        self._fill_bins_with(self._lp.steps * 9 // 10)
        self._fill_bins_with(0)

    def _fill_bins_with(self, least_point: int) -> None:
        leniency = _LENIENCY
        while len(self._free) > FEW_ITEMS and self._solution.value > _FEW_BINS and leniency < _HOPELESS:
            used = [(pattern, amount) for pattern, amount in self._solution.used if pattern[-1][0] >= least_point]
            if sum(amount for _, amount in used) < 1:
                return
            spare = max(self._target - self.bins - self._solution.value, 0.05)
            filler = Filler(self._weights.data, self._lp.capacity, self._random.getrandbits(64))
            tried = self._fill(filler, used, leniency * spare / sum(amount for _, amount in used))
            if filler.bins and not self._keep(filler, spare / 2):
                continue
            if 3 * filler.bins <= tried:
                leniency *= 4
            elif 10 * filler.bins >= 9 * tried:
                leniency = max(_LENIENCY, leniency / 4)

    def _fill(self, filler: Filler, used: list[tuple[Pattern, float]], loss: float) -> int:
        """Fill a share of each pattern's bins, and return how many bins were tried.

        A bin is kept if it is worth its pattern, less `loss`.
        """
        prices, slots = self._solution.prices, self._lp.slots(self._weights)
        draws = min(100, max(6, int(_DRAWS / self._solution.value)))
        tried = 0
        for pattern, amount in sorted(used, key=lambda each: each[0][::-1], reverse=True):
            wanted = [slots[point] for point, each in reversed(pattern) for _ in range(each)]
            least = min(1, sum(prices[point] * each for point, each in pattern)) - loss
            share = 1 if 2 * pattern[-1][0] > self._lp.steps else _SHARE
            repeats = int(self._stride * share * amount + self._random.random())
            for done in range(0, repeats, _BATCH):
                self._lp.check()
                filler.fill(wanted, min(_BATCH, repeats - done), prices.data, least, draws, self._stride == 1)
            tried += repeats
        return tried

    def _keep(self, filler: Filler, most_loss: float) -> bool:
        """Keep the bins of a round unless they cost too much, and return whether they were kept.

        The prices hold only near the solution. So a round that costs too much is dropped for a more careful one.
        """
        placed = np.asarray(filler.bin_of)
        is_free = placed < 0
        weights = self._weights[is_free]
        if len(weights) > FEW_ITEMS:
            solution = self._lp.solve(weights)
            if filler.bins + solution.value - self._solution.value > most_loss and self._stride > _SHORTEST_STRIDE:
                self._stride /= 2
                return False
            self._solution, self._stride = solution, min(1, 1.5 * self._stride)
        self.bin_of[self._free] = np.where(is_free, -1, placed + self.bins)
        self.bins += filler.bins
        self._free, self._weights = self._free[is_free], weights
        return True
