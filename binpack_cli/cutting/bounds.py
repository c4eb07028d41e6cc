"""What prices for the parts prove about the cost, in integers.

Give each part any price, and let a bar be *worth* the most that the parts cut from it can fetch. The bars of every plan
are together worth at least all the parts. So no plan is cheaper than the cheapest purchase that is worth so much. This
is Farley's bound (1990) for several kinds of bars, and it holds whatever errors the prices have.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from binpack_cli.cutting.problem import Problem


class Range(NamedTuple):
    """The purchases that have from `least` to `most` bars of each kind."""

    least: tuple[int, ...]
    most: tuple[int, ...]


def whole_range(problem: Problem) -> Range:
    return Range((0,) * len(problem.bars), tuple(bar.available for bar in problem.bars))


class Valuation(NamedTuple):
    #: By kind of part.
    prices: Sequence[int]
    #: By kind of bar, a value that no cut exceeds.
    worths: Sequence[int]


def by_length(problem: Problem) -> Valuation:
    """Each part is priced at its length, which needs no programme."""
    return Valuation(problem.weights, [bar.capacity for bar in problem.bars])


def least_cost(problem: Problem, valuation: Valuation, allowed: Range) -> int | None:
    """A cost that no plan in the range is below, or None if the range has no plan."""
    cost = _total([bar.cost for bar in problem.bars], allowed.least)
    lacking = _total(valuation.prices, problem.demands) - _total(valuation.worths, allowed.least)
    for price, worth, more in _best_value_first(problem, valuation, allowed):
        if lacking <= 0:
            break
        bought = min(worth * more, lacking)
        cost += -(-bought * price // worth)
        lacking -= bought
    if lacking > 0:
        return None
    return cost + -cost % problem.cost_step


def spare_worth(problem: Problem, valuation: Valuation, ceiling: int | None) -> int:
    """The most by which the cuts of a plan within this cost can together fall short of their bars' worth."""
    spare = -_total(valuation.prices, problem.demands)
    for price, worth, more in _best_value_first(problem, valuation, whole_range(problem)):
        if ceiling is not None and price * more > ceiling:
            return spare + ceiling * worth // price
        spare += worth * more
        if ceiling is not None:
            ceiling -= price * more
    return spare


def _total(values: Sequence[int], counts: Sequence[int]) -> int:
    return sum(value * count for value, count in zip(values, counts, strict=True))


def _best_value_first(problem: Problem, valuation: Valuation, allowed: Range) -> list[tuple[int, int, int]]:
    """The cost and the worth of each kind of bar, and how many more than its least the range allows."""
    offers = zip(problem.bars, valuation.worths, allowed.least, allowed.most, strict=True)
    useful = [(bar.cost, worth, most - least) for bar, worth, least, most in offers if worth and most > least]
    return sorted(useful, key=lambda offer: Fraction(offer[0], offer[1]))
