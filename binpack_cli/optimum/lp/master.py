"""The linear programme over the patterns found so far: cover every demand with the fewest bins. HiGHS solves it."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.patterns import as_columns
from binpack_cli.optimum.problem import Pattern

#: HiGHS returns this often, for Ctrl-C and the deadline. A limit in seconds would make its course vary.
_ITERATIONS = 400

#: A call of HiGHS, with the pricing and the Python around it, takes about as long as this many iterations.
_OVERHEAD = 100

#: The cost of a bin. HiGHS allows no tolerance below 1e-10, and this makes its tolerance a thousand times finer.
_COST = 1024

_OPTIONS = {
    "primal_feasibility_tolerance": 1e-9,
    # A perturbation would be far larger than the amounts that decide a branch, and is slow to take out again.
    "primal_simplex_bound_perturbation_multiplier": 0.0,
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 4,  # primal, since a new column leaves the basis feasible
    "simplex_scale_strategy": 0,
    "dual_feasibility_tolerance": 1e-9,
    "simplex_iteration_limit": _ITERATIONS,
}

#: The ways to start afresh after numerical trouble, in turn: primal simplex, then dual simplex on a scaled matrix.
_RETRIES: tuple[Mapping[str, int], ...] = ({}, {"simplex_strategy": 1, "simplex_scale_strategy": 2})

#: A solve that takes more iterations than this for each row and column is going round in circles.
_PATIENCE = 200


class LpError(Exception):
    """The error for a master problem that HiGHS cannot solve. What was found and proven before still holds."""


class Master:
    def __init__(self, check: Callable[[], None]) -> None:
        #: A measure of the time spent so far that is the same on every run.
        self.work = 0
        self._check = check
        self._row_of: dict[int, int] = {}
        self._columns: dict[Pattern, None] = {}
        self._solution: highspy.HighsSolution | None = None
        self._highs = highspy.Highs()
        self._set(_OPTIONS)

    def _set(self, options: Mapping[str, object]) -> None:
        for option, value in options.items():
            self._highs.setOptionValue(option, value)

    def start(
        self, kinds: list[int], demands: Sequence[float], patterns: Iterable[Pattern], is_exact: bool = False
    ) -> None:
        """Set up a new programme. The first patterns are taken for a basis, which HiGHS repairs as needed.

        If it is exact, demands must be met and not just covered, so that prices may be negative.
        """
        rows = len(kinds)
        self._row_of, self._columns = {kind: row for row, kind in enumerate(kinds)}, {}
        self._solution = None
        self._highs.clearModel()
        lower = np.array(demands, float)
        upper = lower if is_exact else np.full(rows, highspy.kHighsInf)
        self._highs.addRows(rows, lower, upper, 0, np.zeros(rows, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self.add(patterns)
        basis, status = highspy.HighsBasis(), highspy.HighsBasisStatus
        basis.col_status = [status.kBasic] * rows + [status.kLower] * (len(self._columns) - rows)
        basis.row_status = [status.kLower] * rows
        basis.alien = True
        self._highs.setBasis(basis)

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Add the patterns as columns, and return how many of them were new."""
        known = len(self._columns)
        self._columns |= dict.fromkeys(filter(None, patterns))  # so each is hashed only once
        if new := list(self._columns)[known:]:
            starts, rows, entries = map(np.asarray, as_columns(new, self._row_of))
            ones = np.ones(len(new))
            self._highs.addCols(
                len(new),
                _COST * ones,
                0 * ones,
                highspy.kHighsInf * ones,
                len(rows),
                starts,
                rows,
                entries.astype(float),
            )
        return len(new)

    def solve(self, enough: float = 0.0) -> tuple[float, NDArray[np.float64]]:
        """The number of bins, and the price of each kind. It may stop early at `enough` bins or fewer.

        That saves most of the work when many patterns are equally good, since the last pivots only prove optimality.
        """
        if not (self._run(enough) or any(map(self._run_afresh, _RETRIES))):
            raise LpError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        self._solution = self._highs.getSolution()
        return self._highs.getObjectiveValue() / _COST, np.array(self._solution.row_dual) / _COST

    def _run(self, enough: float) -> bool:
        for _ in range(1 + _PATIENCE * (len(self._row_of) + len(self._columns)) // _ITERATIONS):
            self._check()
            self._highs.run()
            info = self._highs.getInfo()
            self.work += (max(0, info.simplex_iteration_count) + _OVERHEAD) * len(self._row_of)
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
            if info.num_primal_infeasibilities == 0 and info.objective_function_value <= enough * _COST:
                return True
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _run_afresh(self, options: Mapping[str, object]) -> bool:
        self._highs.clearSolver()
        self._set(options)
        try:
            return self._run(0.0)
        finally:
            self._set(_OPTIONS)

    def ranked(self) -> list[tuple[Pattern, float]]:
        """The first patterns by use and then by reduced cost, with how often each is used. Four to a row."""
        if self._solution is None:
            return []
        patterns, amounts = list(self._columns), self._solution.col_value
        losses = np.fromiter(self._solution.col_dual, float, len(amounts))
        order = np.lexsort((abs(losses), -np.maximum(0, np.fromiter(amounts, float, len(amounts)))))[
            : 4 * len(self._row_of)
        ]
        return [(patterns[index], amounts[index]) for index in order.tolist()]
