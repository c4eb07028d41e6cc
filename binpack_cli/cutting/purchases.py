"""The tree that proves the bound. It branches on how many bars of each kind are bought, which decides the cost.

The linear programme may buy fractions of bars, so its bound is seldom met. With whole numbers of bars it nearly always
has a plan. So the tree yields such purchases, cheapest first, and leaves it to others to cut the parts from them.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from binpack_cli.cutting.bounds import Range, whole_range
from binpack_cli.cutting.problem import Cut
from binpack_cli.cutting.relaxation import Relaxation
from binpack_cli.optimum.lp.relaxation import TOLERANCE


class Purchase(NamedTuple):
    cost: int
    #: How many bars of each kind. It has all those that are free.
    bars: tuple[int, ...]
    #: The cuts that the programme would use.
    promising: list[Cut]


class _Node(NamedTuple):
    bound: int
    #: Of nodes with the same bound, the latest comes first.
    age: int
    allowed: Range


class PurchaseTree:
    def __init__(self, relaxation: Relaxation, bound: int) -> None:
        self._relaxation = relaxation
        self._costs = [bar.cost for bar in relaxation.problem.bars]
        self._ages = count(0, -1)
        most = whole_range(relaxation.problem).most
        all_the_free = tuple(0 if cost else available for cost, available in zip(self._costs, most, strict=True))
        self._nodes = [_Node(bound, next(self._ages), Range(all_the_free, most))]

    @property
    def bound(self) -> int | None:
        """No plan is cheaper, but for those of the purchases that it has yielded. None if there is no other."""
        return self._nodes[0].bound if self._nodes else None

    def step(self, ceiling: int) -> Purchase | None:
        """Solve the cheapest node, and divide it. Only plans that cost no more than the ceiling are kept."""
        node = self._nodes[0]
        solution = self._relaxation.solve(node.allowed, ceiling)
        heapq.heappop(self._nodes)
        if solution.bound is None or solution.bound > ceiling:
            return None
        bound = max(node.bound, solution.bound)
        amounts = [
            min(max(amount, least), most) for amount, least, most in zip(solution.purchase, *node.allowed, strict=True)
        ]
        fractions = [abs(amount - round(amount)) for amount in amounts]
        if undecided := [kind for kind, fraction in enumerate(fractions) if fraction > TOLERANCE]:
            kind = max(undecided, key=lambda each: fractions[each] * self._costs[each])
            below = int(amounts[kind])
            self._add(bound, _with_most(node.allowed, kind, below))
            self._add(bound, _with_least(node.allowed, kind, below + 1))
            return None
        bars = tuple(map(round, amounts))
        for allowed in _all_but(node.allowed, bars):
            self._add(bound, allowed)
        cost = self._cost_of(bars)
        return Purchase(cost, bars, solution.promising) if bound <= cost <= ceiling else None

    def _cost_of(self, bars: tuple[int, ...]) -> int:
        return sum(cost * count for cost, count in zip(self._costs, bars, strict=True))

    def _add(self, bound: int, allowed: Range) -> None:
        if self._cost_of(allowed.most) >= bound:
            heapq.heappush(self._nodes, _Node(max(bound, self._cost_of(allowed.least)), next(self._ages), allowed))


def _with_least(allowed: Range, kind: int, least: int) -> Range:
    return allowed._replace(least=(*allowed.least[:kind], least, *allowed.least[kind + 1 :]))


def _with_most(allowed: Range, kind: int, most: int) -> Range:
    return allowed._replace(most=(*allowed.most[:kind], most, *allowed.most[kind + 1 :]))


def _all_but(allowed: Range, bars: tuple[int, ...]) -> Iterator[Range]:
    """Ranges that together have every purchase of a range but one: first those with more of some bar, then the rest."""
    for kind, count_of_kind in enumerate(bars):
        if count_of_kind < allowed.most[kind]:
            yield _with_least(allowed, kind, count_of_kind + 1)
            allowed = _with_most(allowed, kind, count_of_kind)
    for kind, count_of_kind in enumerate(bars):
        if count_of_kind > allowed.least[kind]:
            yield _with_most(allowed, kind, count_of_kind - 1)
            allowed = _with_least(allowed, kind, count_of_kind)
