"""The linear programme over the cuts found so far. HiGHS solves it, and nothing rests on its being right.

It has a row for each kind of part, which must be cut often enough, and one for each kind of bar, which must be bought
as often as it is cut.
"""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from binpack_cli.cutting.bounds import Range
from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.problem import Cut, Problem
from binpack_cli.optimum.lp.master import LpError

#: The dearest bar costs this in the programme.
_DEAREST = 1024.0
#: What it costs to leave a part out. So every range of purchases has a solution, and prices.
_PENALTY = 256 * _DEAREST

#: HiGHS returns this often, for Ctrl-C and the deadline.
_ITERATIONS = 400
#: A solve that takes more iterations than this for each row and column is going round in circles.
_PATIENCE = 200
#: A call of HiGHS, with the pricing and the Python around it, takes about as long as this many iterations.
_OVERHEAD = 100
_PRIMAL, _DUAL = 4, 1

_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_iteration_limit": _ITERATIONS}


class Prices(NamedTuple):
    #: By kind of part, and by kind of bar. Only their ratios matter.
    of_parts: NDArray[np.float64]
    of_bars: NDArray[np.float64]


class Master:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._row_of = {kind: row for row, kind in enumerate(problem.kinds)}
        self._cuts: dict[Cut, None] = {}
        scale = _DEAREST / max(1, *(bar.cost for bar in problem.bars))
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)

        needs = np.array([problem.demands[kind] for kind in problem.kinds] + [0] * len(problem.bars), float)
        self._rows = len(needs)
        no_entries = (0, np.zeros(self._rows, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self._highs.addRows(self._rows, needs, np.full(self._rows, highspy.kHighsInf), *no_entries)
        # Each row has a column of its own: the parts that are left out, or the bars that are bought.
        costs = [_PENALTY] * len(problem.kinds) + [bar.cost * scale for bar in problem.bars]
        self._add_columns(costs, [[(row, 1)] for row in range(self._rows)])

    def _add_columns(self, costs: list[float], columns: list[list[tuple[int, int]]]) -> None:
        count = len(columns)
        starts = np.cumsum([0, *map(len, columns[:-1])], dtype=np.int32)
        rows, factors = np.array([entry for column in columns for entry in column]).T
        bounds = np.zeros(count), np.full(count, highspy.kHighsInf)
        self._highs.addCols(
            count, np.array(costs, float), *bounds, len(rows), starts, rows.astype(np.int32), factors.astype(float)
        )

    def add(self, cuts: Iterable[Cut]) -> int:
        """Add the cuts as columns, and return how many of them were new."""
        new = [cut for cut in dict.fromkeys(cuts) if cut.pattern and cut not in self._cuts]
        if new:
            self._cuts |= dict.fromkeys(new)
            columns = [
                [*((self._row_of[kind], each) for kind, each in cut.pattern), (len(self._row_of) + cut.bar, -1)]
                for cut in new
            ]
            self._add_columns([0.0] * len(new), columns)
            self._highs.setOptionValue("simplex_strategy", _PRIMAL)
        return len(new)

    def restrict(self, allowed: Range) -> None:
        columns = np.arange(len(self._row_of), self._rows, dtype=np.int32)
        least, most = np.array(allowed.least, float), np.array(allowed.most, float)
        self._highs.changeColsBounds(len(columns), columns, least, most)
        self._highs.setOptionValue("simplex_strategy", _DUAL)

    def solve(self) -> Prices:
        if not self._run():
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_strategy", _DUAL)
            if not self._run():
                raise LpError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        duals = np.maximum(0, np.nan_to_num(np.array(self._highs.getSolution().row_dual)))
        of_parts = np.zeros(len(self._problem.weights))
        of_parts[self._problem.kinds] = duals[: len(self._row_of)]
        return Prices(of_parts, duals[len(self._row_of) :])

    def _run(self) -> bool:
        for _ in range(1 + _PATIENCE * (self._rows + len(self._cuts)) // _ITERATIONS):
            self._effort.check()
            self._highs.run()
            self._effort.work += (max(0, self._highs.getInfo().simplex_iteration_count) + _OVERHEAD) * self._rows
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def purchase(self) -> list[float]:
        return self._highs.getSolution().col_value[len(self._row_of) : self._rows]

    def ranked(self, most: int) -> list[tuple[Cut, float]]:
        """The first cuts by use and then by reduced cost, with how often each is used."""
        solution, cuts = self._highs.getSolution(), list(self._cuts)
        amounts, losses = np.array(solution.col_value[self._rows :]), np.array(solution.col_dual[self._rows :])
        order = np.lexsort((abs(losses), -np.maximum(0, amounts)))[:most]
        return [(cuts[index], float(amounts[index])) for index in order.tolist()]
