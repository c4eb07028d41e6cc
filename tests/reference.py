"""Each rule as plainly as it can be written. A reference returns the bin of every item."""

import math
from bisect import bisect_right, insort
from collections import Counter
from functools import cache
from itertools import combinations


def any_fit(choose):
    def rule(weights, capacity, most=math.inf):
        """A bin with `most` items is full."""
        rooms, bin_of, held = [], [], Counter()
        for weight in weights:
            fitting = [index for index, room in enumerate(rooms) if room >= weight and held.get(index, 0) < most]
            if not fitting:
                fitting.append(len(rooms))
                rooms.append(capacity)
            bin_of.append(choose(fitting, rooms))
            rooms[bin_of[-1]] -= weight
            held[bin_of[-1]] += 1
        return bin_of

    return rule


first_fit = any_fit(lambda fitting, rooms: fitting[0])
best_fit = any_fit(lambda fitting, rooms: min(fitting, key=rooms.__getitem__))
max_rest = any_fit(lambda fitting, rooms: max(fitting, key=rooms.__getitem__))


def next_fit(weights, capacity, most=math.inf):
    bin_of, current, load, held = [], 0, 0, 0
    for weight in weights:
        if load + weight > capacity or held == most:
            current, load, held = current + 1, 0, 0
        load, held = load + weight, held + 1
        bin_of.append(current)
    return bin_of


def heaviest_first(weights):
    return sorted(range(len(weights)), key=lambda item: -weights[item])


def decreasing(rule):
    def sorted_rule(weights, capacity, *most):
        order = heaviest_first(weights)
        bins = dict(zip(order, rule([weights[item] for item in order], capacity, *most), strict=True))
        return [bins[item] for item in range(len(weights))]

    return sorted_rule


def modified_first_fit(weights, capacity):
    left = heaviest_first(weights)
    bin_of, rooms = [None] * len(weights), []

    def put(item, index):
        left.remove(item)
        bin_of[item] = index
        rooms[index] -= weights[item]

    def heaviest(index, above=-1, up_to=6):  # class limits in sixths of the capacity
        return [i for i in left if above * capacity < 6 * weights[i] <= up_to * capacity and weights[i] <= rooms[index]]

    for item in [item for item in left if 2 * weights[item] > capacity]:
        rooms.append(capacity)
        put(item, len(rooms) - 1)
    without_medium = []
    for index in range(len(rooms)):
        if medium := heaviest(index, 2, 3):
            put(medium[0], index)
        else:
            without_medium.append(index)
    for index in reversed(without_medium):
        small = heaviest(index, 1, 2)
        if len(small) >= 2 and weights[small[-1]] + weights[small[-2]] <= rooms[index]:
            put(small[-1], index)
            put(heaviest(index, 1, 2)[0], index)
    for index in range(len(rooms)):
        while fitting := heaviest(index):
            put(fitting[0], index)
    for item, index in zip(left, first_fit([weights[item] for item in left], capacity), strict=True):
        bin_of[item] = len(rooms) + index
    return bin_of


def harmonic(weights, capacity, classes=12):
    bins, current, bin_of = [], {}, []
    for weight in weights:
        group = next((j for j in range(1, classes) if weight * (j + 1) > capacity), classes)
        held = bins[current[group]] if group in current else None
        if held is None or (len(held) == group if group < classes else sum(held) + weight > capacity):
            current[group] = len(bins)
            bins.append([])
        bins[current[group]].append(weight)
        bin_of.append(current[group])
    return bin_of


def sum_of_squares(weights, capacity):
    loads, bin_of = [], []
    for weight in weights:
        options = []
        for load in {*loads, 0}:
            if load + weight <= capacity:
                after = Counter(loads)
                after[load] -= 1
                after[load + weight] += 1
                options.append((sum(count**2 for level, count in after.items() if 0 < level < capacity), -load))
        load = -min(options)[1]
        if load not in loads:
            loads.append(0)
        bin_of.append(loads.index(load))
        loads[bin_of[-1]] += weight
    return bin_of


def fill_weighted_sum_of_squares(weights, capacity):
    rooms, bin_of, seen, is_ending = [], [], [], False

    def w(room):
        return ((1 + bisect_right(seen, room)) / (1 + len(seen))) ** -1.5

    def cost(room, weight, counts):
        leaving = w(room) * (1 - 2 * counts[room]) if room < capacity else 0
        arriving = w(room - weight) * (2 * counts[room - weight] + 1) if room > weight else 0
        return leaving + arriving

    for t, weight in enumerate(weights, 1):
        insort(seen, weight)
        is_ending = is_ending or (len(weights) - t + 1) * (sum(seen) / t) <= 1.5 * sum(rooms)
        if weight == 0:
            bin_of.append(0)
            continue
        counts = Counter(rooms)
        options = [room for room in (*counts, capacity) if room >= weight]
        room = min(options) if is_ending else min((cost(room, weight, counts), room) for room in options)[1]
        if room == capacity:
            rooms.append(capacity)
        bin_of.append(rooms.index(room))
        rooms[bin_of[-1]] -= weight
    return bin_of


def bin_by_bin(choose):
    """`choose` picks the weights of the next bin from those that are left, which it gets in decreasing order."""

    def rule(weights, capacity):
        left, bin_of, bins = [item for item in heaviest_first(weights) if weights[item]], [0] * len(weights), 0
        while left:
            for weight in choose([weights[item] for item in left], capacity):
                item = next(item for item in left if weights[item] == weight)
                left.remove(item)
                bin_of[item] = bins
            bins += 1
        return bin_of

    return rule


def fullest_set(weights, room):
    heaviest_with_total = {0: []}
    for weight in reversed(weights):
        for total, chosen in list(heaviest_with_total.items()):
            if total + weight <= room:
                other = heaviest_with_total.get(total + weight, [])
                heaviest_with_total[total + weight] = max([weight, *chosen], other)
    return heaviest_with_total[max(heaviest_with_total)]


def heaviest_and_fullest_set(weights, capacity):
    return [weights[0], *fullest_set(weights[1:], capacity - weights[0])]


def djang_finch_set(weights, capacity):
    chosen = []
    while 3 * sum(chosen) < capacity and (fitting := [each for each in weights if each <= capacity - sum(chosen)]):
        chosen.append(fitting[0])
        weights.remove(fitting[0])
    room = capacity - sum(chosen)
    fitting = [weight for weight in weights if weight <= room]
    sets = (each for size in range(4) for each in combinations(fitting, size) if sum(each) <= room)
    return [*chosen, *max(sets, key=lambda each: (sum(each), -len(each), each))]


def rollout(weights, capacity):
    from tests import reference_rollout

    return reference_rollout.rollout(weights, capacity)


RULES = {
    "Max-Rest": max_rest,
    "First-Fit": first_fit,
    "Next-Fit": next_fit,
    "Best-Fit": best_fit,
    "Max-Rest Decreasing": decreasing(max_rest),
    "First-Fit Decreasing": decreasing(first_fit),
    "Next-Fit Decreasing": decreasing(next_fit),
    "Best-Fit Decreasing": decreasing(best_fit),
    "Modified FFD": modified_first_fit,
    "Harmonic": harmonic,
    "Sum of Squares": sum_of_squares,
    "Fill-weighted SS": fill_weighted_sum_of_squares,
    "Rollout": rollout,
    "Minimum Bin Slack": bin_by_bin(fullest_set),
    "Minimum Bin Slack'": bin_by_bin(heaviest_and_fullest_set),
    "Djang and Finch": bin_by_bin(djang_finch_set),
}


def loads(weights, bin_of):
    totals = Counter()
    for weight, index in zip(weights, bin_of, strict=True):
        totals[index] += weight
    return sorted(totals.values())


def optimum(weights, capacity):
    """By dynamic programming over subsets: the fewest bins, then the least load of the last."""
    best = [(1, 0)]
    for subset in range(1, 1 << len(weights)):
        options = []
        for item, weight in enumerate(weights):
            if subset >> item & 1:
                bins, load = best[subset ^ 1 << item]
                options.append((bins, load + weight) if load + weight <= capacity else (bins + 1, weight))
        best.append(min(options))
    return best[-1][0] if weights else 0


def capped_optimum(weights, capacity, most):
    """By trying every set of items as the bin of the first item that is left."""

    @cache
    def fewest(left):
        first, *others = left or [None]
        sets = (each for size in range(min(most, len(left))) for each in combinations(range(len(others)), size))
        fitting = (each for each in sets if first + sum(others[place] for place in each) <= capacity)
        rests = {tuple(weight for place, weight in enumerate(others) if place not in each) for each in fitting}
        return 1 + min(map(fewest, rests)) if left else 0

    return fewest(tuple(sorted(weights, reverse=True)))
