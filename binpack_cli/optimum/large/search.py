"""The order in which the solver tries its means on very many distinct weights."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.optimum import by_kinds
from binpack_cli.optimum.large.filling import Filler
from binpack_cli.optimum.large.grid import GridRelaxation, GridSolution
from binpack_cli.optimum.large.groups import rounded_down
from binpack_cli.optimum.large.rounds import FEW_ITEMS, Rounds
from binpack_cli.optimum.large.sure_bins import sure_bins
from binpack_cli.optimum.lp.relaxation import Relaxation
from binpack_cli.optimum.rounding import EFFORT, MOST_ITEMS, repacked
from binpack_cli.optimum.weight_counts import ranked

#: The steps of each attempt's grid. With many divisors, a half, a third and so on of the capacity are grid points.
_GRIDS = (240, 240, 480, 240, 480, 360, 480, 960)

#: Steps of the exact search for a part of the items.
_STEPS = 30

#: Items are set aside as tiny if a bin holds this many, and if the others then have few enough kinds.
_TINY = 100
_KINDS_BESIDE_TINY = 1000


class LargeSearch:
    """The search for a packing and a bound on an instance with very many distinct weights.

    Its packing and its bound only ever improve, and hold whenever it is stopped. It works on the items that are left
    after the sure bins, by rising weight, and counts bins without those.
    """

    ATTEMPTS_TO_FINEST = len(_GRIDS)

    def __init__(
        self, instance: Instance, start: Assignment, check: Callable[[], None], report: by_kinds.Report | None = None
    ) -> None:
        self._report = report
        self._start, self._capacity, self._check = start, instance.capacity, check
        rising, self._rank = map(np.asarray, ranked(instance))
        self._weightless = int(np.searchsorted(rising, 0, "right"))
        rising = rising[self._weightless :]
        self._sure_bin_of, self._sure = sure_bins(rising, self._capacity)
        self._weights: NDArray[np.int64] = rising[self._sure_bin_of < 0]
        self.kinds = _kinds(self._weights)

        self._bound, self._bins = start.lower_bound - self._sure, start.bins - self._sure
        self._bin_of: NDArray[np.int32] | None = None
        self._grids: dict[int, tuple[GridRelaxation, GridSolution]] = {}

    def run(self, attempts: int, may_branch: bool) -> None:
        """Make up to so many attempts, each on a grid, until the packing meets the bound.

        Without branching, the bound is never above that of the linear programme.
        """
        if not len(self._weights):
            self._offer(np.zeros(0, np.int32), 0)
            self._bound = 0
        for attempt in range(attempts):
            if self._is_done:
                return
            self._check()
            self._try_grid(_GRIDS[attempt % len(_GRIDS)], attempt)
            if may_branch and not self._is_done and attempt & (attempt + 1) == 0:
                self._try_tiny_items_last(_STEPS * (attempt + 1))

    def finish_exactly(self) -> None:
        """Run the exact search on the items that the sure bins have left, which must be of few enough kinds."""
        if not self._is_done:
            packing = self._packed(self._weights, self._bound, None, self.kinds)
            self._bound = packing.lower_bound
            self._offer(np.asarray(packing.bin_of), packing.bins)

    def result(self) -> Assignment:
        if self._bin_of is None:
            return self._start._replace(lower_bound=self._sure + self._bound)
        by_rank = np.concatenate([np.zeros(self._weightless, np.int32), self._sure_bin_of])
        by_rank[by_rank < 0] = self._sure + self._bin_of
        return Assignment(by_rank[self._rank].data, self._sure + self._bins, self._sure + self._bound)

    @property
    def _is_done(self) -> bool:
        return self._bins <= self._bound

    def _offer(self, bin_of: NDArray[np.int32], bins: int) -> None:
        if bins < self._bins:
            self._bin_of, self._bins = bin_of, bins
            if self._report:
                self._report(self.result())

    def _try_grid(self, steps: int, seed: int) -> None:
        if steps not in self._grids:
            self._bound_by_grid(steps)
            self._bound_by_groups(steps // 4)
        if self._is_done:
            return
        rounds = Rounds(self._weights, *self._grids[steps], self._bound, seed)
        rounds.run()
        bin_of, bins = rounds.bin_of, rounds.bins
        is_free = bin_of < 0
        rest = self._packed(self._weights[is_free], self._bound - bins, _STEPS, 2 * FEW_ITEMS)
        bin_of[is_free] = bins + np.asarray(rest.bin_of)
        packing = Assignment(bin_of.data, bins + rest.bins)
        if packing.bins > self._bound and len(self._weights) <= MOST_ITEMS:
            packing = repacked(self._weights.data, self._capacity, packing, self._bound, 3 * EFFORT, self._check)
        self._offer(np.asarray(packing.bin_of), packing.bins)

    def _bound_by_grid(self, steps: int) -> None:
        lp = GridRelaxation(self._capacity, steps, self._check)
        try:
            self._grids[steps] = lp, lp.solve(self._weights)
        finally:
            self._bound = max(self._bound, lp.bound)

    def _bound_by_groups(self, windows: int) -> None:
        problem = rounded_down(self._weights, self._capacity, windows)
        seeds = problem.first_fit_decreasing()
        if seeds.total() > self._bound and not self._is_done:
            solution = Relaxation(self._check).solve(problem, seeds, self._bins - 1, known=self._bound)
            self._bound = max(self._bound, solution.bound)

    def _try_tiny_items_last(self, steps: int) -> None:
        """Pack all but the tiny items, and then pour those into the room that is left.

        The other items alone give a bound, and often leave enough room.
        """
        tiny, others = np.split(self._weights, [np.searchsorted(self._weights, self._capacity // _TINY, "right")])
        if not 0 < _kinds(others) <= min(_KINDS_BESIDE_TINY, self.kinds // 2):
            return
        packing = self._packed(others, self._bound, steps, _KINDS_BESIDE_TINY)
        self._bound = max(self._bound, packing.lower_bound)
        rooms = np.full(packing.bins, self._capacity, np.int64)
        np.subtract.at(rooms, np.asarray(packing.bin_of), others)
        filler = Filler(tiny.data, self._capacity)
        filler.pour(rooms.data)
        self._offer(np.concatenate([filler.bin_of, packing.bin_of]), filler.bins)

    def _packed(self, weights: NDArray[np.int64], enough: int, steps: int | None, most_kinds: int) -> Assignment:
        """Pack these weights by a search of so many steps, or by local search if they are of too many kinds.

        The result's bound is proven for these items only where it is above `enough`.
        """
        part = Instance(weights, self._capacity)
        best = by_kinds.first_packing(part)
        best = best._replace(lower_bound=max(best.lower_bound, enough))
        if _kinds(weights) <= most_kinds:
            return by_kinds.searched(part, best, self._check, steps)
        return repacked(part.weights, part.capacity, best, best.lower_bound, EFFORT, self._check)


def _kinds(rising: NDArray[np.int64]) -> int:
    return int(np.count_nonzero(rising[1:] != rising[:-1])) + min(1, len(rising))
