"""An exhaustive search for a problem with few patterns, which branches on how often a pattern is used.

A branch says that a pattern is used at most so often, or more often than that. Unlike welding two items, that is one
step whatever the counts are. HiGHS again only proposes prices, and a branch is closed by a bound in integers.
"""

from collections.abc import Callable, Iterator
from operator import mul
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.lp.relaxation import BIN, TOLERANCE
from binpack_cli.optimum.problem import Pattern, Plan, Problem

_MOST_KINDS = 40
_MOST_STEPS = 40_000
_MOST_PATTERNS = 5000
#: What it costs the linear programme, in bins, to leave an item out. So every branch has a solution, and prices.
_PENALTY = 64
_ROUNDS_OF_CUTS = 6
_MOST_ROWS = 100
#: The largest denominator of a cut's shares, and its largest entry. Sums of their products then fit 64 bits.
_MOST_PARTS, _LARGEST_ENTRY = 10**7, 10**4

_Integers = NDArray[np.int64]


class _Branch(NamedTuple):
    """The range of each pattern's uses."""

    least: _Integers
    most: _Integers


def maximal_patterns(problem: Problem) -> list[Pattern] | None:
    """The patterns to which no item can be added, or None if they are many. Any bin is part of one of them."""
    weights, demands = problem.weights, problem.demands
    kinds = sorted((kind for kind, demand in enumerate(demands) if demand), key=weights.__getitem__, reverse=True)
    found: list[Pattern] = []
    #: The position of the next kind, the room and the slots, the lightest item that was passed over, and the pattern.
    stack: list[tuple[int, int, int, int, Pattern]] = [(0, problem.capacity, problem.slots or sum(demands), 2**63, ())]
    steps = 0
    while stack and len(kinds) <= _MOST_KINDS and len(found) <= _MOST_PATTERNS:
        position, room, slots, passed_over, pattern = stack.pop()
        if position == len(kinds) or not slots or room < weights[kinds[-1]]:
            if room < passed_over or not slots:
                found.append(tuple(sorted(pattern)))
            continue
        kind = kinds[position]
        most = min(demands[kind], room // weights[kind], slots)
        counts = range(most if kind == kinds[-1] else 0, most + 1)
        steps += len(counts)
        if steps > _MOST_STEPS:
            return None
        for each in counts:
            lightest = weights[kind] if each < demands[kind] else passed_over
            grown = (*pattern, (kind, each)) if each else pattern
            stack.append((position + 1, room - each * weights[kind], slots - each, lightest, grown))
    return None if stack else found


class PatternTree:
    """A search tree that branches on how often each of the given patterns is used.

    Its programme has a row for each kind, and for each cut: a row that only a fraction can violate.
    """

    def __init__(self, problem: Problem, patterns: list[Pattern], check: Callable[[], None]) -> None:
        self._problem, self._patterns, self._check = problem, patterns, check
        self._highs = highspy.Highs()
        for option, value in {"output_flag": False, "presolve": "off", "simplex_iteration_limit": 1000}.items():
            self._highs.setOptionValue(option, value)
        count = len(patterns)
        self._highs.addVars(count, np.zeros(count), np.full(count, highspy.kHighsInf))
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.ones(count))
        self._rows, self._needs = np.zeros((0, count), np.int64), list[int]()
        contents = list(map(dict, patterns))
        for kind, demand in enumerate(problem.demands):
            if demand:
                self._add_row(np.array([each.get(kind, 0) for each in contents]), demand)
        for _ in range(_ROUNDS_OF_CUTS):
            for row, need in list(self._cuts())[: _MOST_ROWS - len(self._needs)]:
                self._add_row(row, need)

    def search(self, target: int) -> Iterator[Plan | None]:
        """Yield once for each node: a plan within `target` bins, or None. If it ends without a plan, there is none."""
        count = len(self._patterns)
        stack = [_Branch(np.zeros(count, np.int64), np.full(count, target, np.int64))]
        while stack:
            amounts, duals = self._solve(*(branch := stack.pop()))
            narrowed, plan = self._narrowed(branch, duals, target), None
            if narrowed is not None:
                amounts = np.clip(amounts, *narrowed)
                plan = self._rounded(amounts)
                stack += _halves(narrowed, amounts)
            yield plan if plan and plan.total() <= target else None

    def _add_row(self, row: _Integers, need: int) -> None:
        columns = row.nonzero()[0].astype(np.int32)
        self._highs.addRow(need, highspy.kHighsInf, len(columns), columns, row[columns].astype(float))
        self._highs.addCol(_PENALTY, 0, highspy.kHighsInf, 1, np.array([len(self._needs)], np.int32), np.ones(1))
        self._rows, self._needs = np.vstack([self._rows, row]), [*self._needs, need]

    def _solve(self, least: NDArray[Any], most: NDArray[Any]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """How often each pattern is used, and the price of each row. Nothing rests on their being right."""
        self._check()
        count = len(least)
        self._highs.changeColsBounds(count, np.arange(count, dtype=np.int32), least.astype(float), most.astype(float))
        self._highs.run()
        solution = self._highs.getSolution()
        amounts, duals = np.resize(solution.col_value, count), np.resize(solution.row_dual, len(self._needs))
        return np.nan_to_num(amounts), np.nan_to_num(duals)

    def _cuts(self) -> Iterator[tuple[_Integers, int]]:
        """Gomory's cuts, in Chvátal's form: add up shares of the rows, and round both sides up.

        That is valid for any shares. They come from the inverse of the basis, so that the cut excludes its solution.
        Without cuts, a search can wander for as long as the counts are large among solutions that are all fractional.
        """
        count, rows = len(self._patterns), len(self._needs)
        amounts, _ = self._solve(np.zeros(count), np.full(count, highspy.kHighsInf))
        basis, basic = self._highs.getBasis(), highspy.HighsBasisStatus.kBasic
        chosen = [place for place, status in enumerate([*basis.col_status, *basis.row_status]) if status == basic]
        square = np.hstack([self._rows, np.eye(rows), np.eye(rows)])[:, chosen]
        if len(chosen) != rows or not 0.5 < (parts := abs(np.linalg.det(square))) < _MOST_PARTS:
            return
        parts = round(parts)
        for place, inverse in zip(chosen, np.linalg.inv(square), strict=True):
            if place < count and abs(amounts[place] - round(amounts[place])) > TOLERANCE:
                shares = np.round(inverse * parts).astype(np.int64) % parts
                row = -(-(shares @ self._rows) // parts)
                if row.max() <= _LARGEST_ENTRY:
                    yield row, -(-sum(map(mul, shares.tolist(), self._needs)) // parts)

    def _narrowed(self, branch: _Branch, duals: NDArray[np.float64], target: int) -> _Branch | None:
        """The branch without what the prices rule out, or None if no packing within the target is in it.

        At any prices, the bins of a packing are at least the price of all that is needed, plus for each bin what it is
        worth less than a whole one. Each pattern adds least to that at one end of its range.
        """
        whole = min(BIN, 2**61 // (_PENALTY * int(self._rows.sum(axis=0).max())))
        prices = (np.clip(duals, 0, _PENALTY) * whole).astype(np.int64)
        losses = whole - prices @ self._rows
        least, most = branch
        cheapest = np.where(losses < 0, most, least)
        used = cheapest.nonzero()
        spare = whole * target - sum(map(mul, prices.tolist(), self._needs))
        spare -= sum(map(mul, losses[used].tolist(), cheapest[used].tolist()))
        if spare < 0 or least.sum() > target:
            return None
        reach = spare // np.maximum(1, abs(losses)) if spare < 2**62 else most
        return _Branch(
            np.where(losses < 0, np.maximum(least, most - reach), least),
            np.where(losses > 0, np.minimum(most, least + reach), most),
        )

    def _rounded(self, amounts: NDArray[np.float64]) -> Plan:
        used = np.flatnonzero(amounts > 0.5)
        rest, fixed = self._problem.without((self._patterns[each], int(amounts[each] + TOLERANCE)) for each in used)
        return fixed + rest.first_fit_decreasing()


def _halves(branch: _Branch, amounts: NDArray[np.float64]) -> list[_Branch]:
    """Split a branch in two, at the amount that is farthest from a whole number.

    A branch that leaves no choice has no halves, since rounding has tried it.
    """
    free = np.flatnonzero(branch.least < branch.most)
    if not len(free):
        return []
    chosen = free[np.argmax(abs(amounts[free] - np.round(amounts[free])))]
    most, least = branch.most.copy(), branch.least.copy()
    most[chosen] = min(int(amounts[chosen] + TOLERANCE), most[chosen] - 1)
    least[chosen] = most[chosen] + 1
    return [_Branch(branch.least, most), _Branch(least, branch.most)]
