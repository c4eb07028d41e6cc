"""Bins that some optimal packing is sure to have, by Martello and Toth's dominance criterion."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace

from binpack_cli.optimum.problem import Plan, Problem, pattern_of

#: The largest capacity for which all sums of weights are worked out.
_SUBSET_SUM_CAPACITY = 1 << 17


def reduce(problem: Problem, check: Callable[[], None]) -> tuple[Problem, Plan]:
    """The problem that is left, and the bins that were fixed.

    If no set of items fills the room beside an item better than one partner does, then that partner can change
    places with whatever is there in an optimal packing. Under a limit on the items in a bin, that holds only if what is
    there is a single item, since the partner's bin may have no slots for more.
    """
    weights, left, fixed = problem.weights, problem.demands.copy(), Plan()
    while True:
        kinds = sorted((kind for kind, demand in enumerate(left) if demand), key=weights.__getitem__)
        sums = _subset_sums(problem, left) if problem.capacity <= _SUBSET_SUM_CAPACITY and not problem.slots else None
        bins_before = fixed.total()
        for kind in kinds[::-1]:
            room = problem.capacity - weights[kind]
            while left[kind]:
                check()
                fitting = map(kinds.__getitem__, reversed(range(bisect_right(kinds, room, key=weights.__getitem__))))
                partner = next((other for other in fitting if left[other] > (other == kind)), None)
                if partner is None:
                    pattern = pattern_of([kind])
                elif _dominates(problem, weights[partner], room, weights[kinds[0]], sums):
                    pattern = pattern_of([kind, partner])
                else:
                    break
                repeats = min(left[member] // each for member, each in pattern)
                fixed[pattern] += repeats
                for member, each in pattern:
                    left[member] -= each * repeats
        if fixed.total() == bins_before:
            return replace(problem, demands=left), fixed


def _dominates(problem: Problem, partner: int, room: int, lightest: int, sums: int | None) -> bool:
    if 2 * lightest > room or problem.slots == 2 or (partner == room and not problem.slots):
        return True
    return sums is not None and not (sums >> (partner + 1)) & ((1 << (room - partner)) - 1)


def _subset_sums(problem: Problem, demands: list[int]) -> int:
    """The sums that sets of the items can make, as bits: bit s is set if some items weigh s together."""
    sums, mask = 1, (2 << problem.capacity) - 1
    for weight, demand in zip(problem.weights, demands, strict=True):
        copies, step = min(demand, problem.capacity // weight), 1
        while copies:
            step = min(step, copies)
            sums |= (sums << (step * weight)) & mask
            copies, step = copies - step, 2 * step
    return sums
