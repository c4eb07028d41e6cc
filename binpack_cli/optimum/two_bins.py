"""Whether two bins suffice, by meeting in the middle (Horowitz and Sahni, 1974).

It lists the sums of each half of the items, and looks for two that make a load which leaves the rest to the other bin.
The linear programme is of little use here: at a large capacity its pricing problem is just as hard.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.problem import Plan, Problem

#: For each half. To sort them takes about a tenth of a second.
_MOST_SUMS = 1 << 21
_AT_ONCE = 1 << 16


class TwoBinAnswer(NamedTuple):
    plan: Plan | None
    #: Whether it is proven that there is no plan.
    is_impossible: bool = False


def in_two_bins(problem: Problem, check: Callable[[], None]) -> TwoBinAnswer:
    """Look for a plan with two bins, or a proof that there is none.

    The items must weigh at most two capacities. If they are too many, the heaviest are shared out evenly first.
    """
    weights, demands = problem.weights, problem.demands
    halves, sums, taken, lead = (list[int](), list[int]()), [1, 1], [0] * len(weights), 0
    kinds = sorted((kind for kind, demand in enumerate(demands) if demand), key=weights.__getitem__)
    for kind in kinds:
        side = sums[1] < sums[0]
        if sums[side] * (demands[kind] + 1) <= _MOST_SUMS:
            halves[side].append(kind)
            sums[side] *= demands[kind] + 1
    left_out = [kind for kind in reversed(kinds) if kind not in (*halves[0], *halves[1])]
    for kind in left_out:  # `lead` is how much heavier the first bin is than the second
        taken[kind] = min(max((demands[kind] + 1 - lead // weights[kind]) // 2, 0), demands[kind])
        lead += (2 * taken[kind] - demands[kind]) * weights[kind]
    fixed = sum(weights[kind] * taken[kind] for kind in left_out)
    least, most = problem.weight - problem.capacity - fixed, problem.capacity - fixed
    first, second = (_sums_of(problem, half) for half in halves)
    places = _meet(first, second, max(least, 0), most, check) if most >= 0 else None
    if places is None:
        return TwoBinAnswer(None, is_impossible=not left_out)
    for half, place in zip(halves, places, strict=True):
        for kind in half:
            place, taken[kind] = divmod(place, demands[kind] + 1)
    bins = [taken, [demand - each for demand, each in zip(demands, taken, strict=True)]]
    if max(map(sum, bins)) > (problem.slots or math.inf):
        return TwoBinAnswer(None)
    patterns = (tuple((kind, each) for kind, each in enumerate(counts) if each) for counts in bins)
    return TwoBinAnswer(Plan(filter(None, patterns)))


def _sums_of(problem: Problem, kinds: list[int]) -> NDArray[np.uint64]:
    """The weight of every set of items of these kinds.

    The position of a sum has the count of each kind as its digits, with the first kind's lowest.
    """
    sums = np.zeros(1, np.uint64)
    for kind in kinds:
        steps = np.arange(problem.demands[kind] + 1, dtype=np.uint64) * np.uint64(problem.weights[kind])
        sums = (steps[:, None] + sums).ravel()
    return sums


def _meet(
    first: NDArray[np.uint64], second: NDArray[np.uint64], least: int, most: int, check: Callable[[], None]
) -> tuple[int, int] | None:
    """The positions of two sums that together are from `least` to `most`."""
    check()
    own = np.sort(first[first <= np.uint64(most)])
    check()
    others = np.sort(second)
    for start in range(0, len(own), _AT_ONCE):
        check()
        some = own[start : start + _AT_ONCE]
        fullest = others[np.searchsorted(others, np.uint64(most) - some, "right") - 1]  # 0 is among the sums
        for place in np.flatnonzero(some + fullest >= np.uint64(least))[:1]:
            return int(np.argmax(first == some[place])), int(np.argmax(second == fullest[place]))
    return None
