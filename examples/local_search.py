"""A local search that is random and improves with time.

Each step empties a few bins, trades their items for lighter ones in the other bins, and packs what is left by First-Fit
Decreasing. It is the search of Levine and Ducatelle (2004), with the measure of fullness of Falkenauer (1996).

    binpack run bp3 --algo examples/local_search.py:local_search --seeds 5 --budget 1
"""

import random
from collections.abc import Callable
from itertools import combinations, count

Bins = list[list[int]]

#: Without a budget, nothing would stop it.
STEPS_WITHOUT_BUDGET = 100


def local_search(
    weights: list[int], capacity: int, seed: int = 0, report: Callable[[Bins], None] | None = None, emptied: int = 3
) -> Bins:
    rng = random.Random(seed)
    bins = first_fit_decreasing([], weights, capacity)
    if report:
        report(bins)
    for _ in count() if report else range(STEPS_WITHOUT_BUDGET):
        if (len(bins) - 1) * capacity < sum(weights):
            break  # no packing has fewer bins
        candidate = repacked(bins, capacity, emptied, rng)
        if report and len(candidate) < len(bins):
            report(candidate)
        if merit(candidate) >= merit(bins):
            bins = candidate
    return bins


def merit(bins: Bins) -> tuple[int, int]:
    """Fewer bins are better. So are uneven loads, since a nearly empty bin may soon be saved."""
    return -len(bins), sum(sum(items) ** 2 for items in bins)


def repacked(bins: Bins, capacity: int, emptied: int, rng: random.Random) -> Bins:
    """Empty the lightest bin and some at random, and pack their items again."""
    others = [list(items) for items in bins]
    rng.shuffle(others)
    free = others.pop(min(range(len(others)), key=lambda number: sum(others[number])))
    for _ in range(min(emptied, len(others))):
        free += others.pop()
    for items in others:
        if sum(items) < capacity:
            trade(items, free, capacity)
    return first_fit_decreasing(others, free, capacity)


def trade(items: list[int], free: list[int], capacity: int) -> None:
    """Swap up to two items of a bin for up to two free ones, so that the bin gets as full as it can."""
    room, best_gain, best = capacity - sum(items), 0, None
    offers = ones_and_pairs(free)
    for given, going in ones_and_pairs(items).items():
        for taken, coming in offers.items():
            if best_gain < taken - given <= room:
                best_gain, best = taken - given, (going, coming)
    if best:
        going, coming = best
        for weight in going:
            items.remove(weight)
        for weight in coming:
            free.remove(weight)
        items += coming
        free += going


def ones_and_pairs(weights: list[int]) -> dict[int, tuple[int, ...]]:
    """One or two of the weights for each sum that they can make."""
    return {sum(chosen): chosen for size in (2, 1) for chosen in combinations(weights, size)}


def first_fit_decreasing(bins: Bins, weights: list[int], capacity: int) -> Bins:
    rooms = [capacity - sum(items) for items in bins]
    for weight in sorted(weights, reverse=True):
        number = next((number for number, room in enumerate(rooms) if room >= weight), len(bins))
        if number == len(bins):
            bins.append([])
            rooms.append(capacity)
        bins[number].append(weight)
        rooms[number] -= weight
    return bins
