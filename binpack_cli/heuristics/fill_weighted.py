# cython: language_level=3, infer_types=True
"""Fill-weighted Sum of Squares, an online rule that is told the number of items.

It is from the study `experiments/online-beyond-ss-v1` at github.com/Addes4/swedishScienceMafia, which builds on the
weighted Sum of Squares of Csirik and others (2006). As in SS, N(r) is the number of bins with room r. Each N(r)² is
weighted by F(r)^−1.5, where F(r) estimates the share of items that fit into r, so a room that is hard to fill costs
more. Once the open bins could hold what is still to come, Best-Fit places the rest.
With K = 10, the weights 6, 3, 6, 4, 6, 4 give {6, 3} {6, 4} {6, 4}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, spend
from cython.cimports.binpack_cli.heuristics.structures.bitset import bitset_next
from cython.cimports.binpack_cli.heuristics.structures.buckets import bins_opened
from cython.cimports.binpack_cli.heuristics.structures.cost_estimates import (
    clearly_cheapest_room,
    new_cost_estimates,
    note_room,
    note_weight,
)
from cython.cimports.binpack_cli.heuristics.structures.room_counts import (
    RoomCounts,
    new_room_counts,
    put_into_room,
    sweep_pays,
)
from cython.cimports.binpack_cli.heuristics.structures.seen_weights import (
    SeenWeights,
    new_seen_weights,
    see,
    seen_up_to,
)
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc import math
from cython.cimports.libc.stdint import int64_t

Estimate = cython.struct(low=cython.double, high=cython.double)


def least_weighted_squares(job: Job) -> int:
    bins = new_room_counts(job)
    place_first(job, bins, job.count)
    return bins_opened(bins.buckets, job.capacity)


def place_first(job: Job, bins: cython.pointer[RoomCounts], count: cython.Py_ssize_t) -> cython.int:
    """Place the first `count` items by this rule.

    `_cost` defines the choice, with its rounding. Estimates stand in for it only where they leave no doubt.
    """
    seen = new_seen_weights(job)
    estimates = new_cost_estimates(job, bins, seen)
    total_weight: int64_t = 0
    total_room: int64_t = 0
    is_ending: cython.bint = False
    for item in range(count):
        weight = at(job.weights, item)
        note_weight(estimates, weight)
        see(job, seen, weight)
        total_weight += weight
        mean = cython.cast(cython.double, total_weight) / (item + 1)
        is_ending = is_ending or (job.count - item) * mean <= 1.5 * total_room
        if weight == 0:
            job.bin_of[item] = 0  # it changes no load
            continue

        room: int64_t = -1
        if is_ending:
            room = bitset_next(cython.address(bins.rooms), weight)
        elif sweep_pays(job.capacity, bins.distinct):
            room = clearly_cheapest_room(job, estimates, weight)
        if room < 0:
            room = _cheapest_room_in_use(job, bins, seen, weight)
        total_room += job.capacity * (room == job.capacity) - weight
        job.bin_of[item] = put_into_room(bins, room, weight)
        note_room(estimates, room)
        note_room(estimates, room - weight)
    return 0


@cython.cfunc
def _cheapest_room_in_use(
    job: Job, bins: cython.pointer[RoomCounts], seen: cython.pointer[SeenWeights], weight: int64_t
) -> int64_t:
    chosen = bitset_next(cython.address(bins.rooms), weight)
    room, least = chosen, _estimate(bins, seen, chosen, weight)
    while room < bins.capacity:
        spend(job, 8)
        room = bitset_next(cython.address(bins.rooms), room + 1)
        cost = _estimate(bins, seen, room, weight)
        if cost.low > least.high:
            continue
        if cost.high < least.low or _cost(bins, seen, room, weight) < _cost(bins, seen, chosen, weight):
            chosen, least = room, cost
    return chosen


@cython.cfunc
@cython.exceptval(check=False)
def _cost(
    bins: cython.pointer[RoomCounts], seen: cython.pointer[SeenWeights], room: int64_t, weight: int64_t
) -> cython.double:
    """The change of the weighted sum if the item goes into a bin with this room."""
    left = room - weight
    cost: cython.double = 0
    if room < bins.capacity:
        cost += _factor(seen, room) * (1 - 2 * bins.count[room])
    if left > 0:
        cost += _factor(seen, left) * (2 * bins.count[left] + 1)
    return cost


@cython.cfunc
@cython.exceptval(check=False)
def _factor(seen: cython.pointer[SeenWeights], room: int64_t) -> cython.double:
    return math.pow((1.0 + seen_up_to(seen, room)) / (1 + seen_up_to(seen, seen.capacity)), -1.5)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _estimate(
    bins: cython.pointer[RoomCounts], seen: cython.pointer[SeenWeights], room: int64_t, weight: int64_t
) -> Estimate:  # type: ignore[valid-type]
    """Bounds on `_cost`, but for a factor that all rooms share. A square root is much quicker than a power."""
    left = room - weight
    fit_room, fit_left = 1.0 + seen_up_to(seen, room), 1.0 + seen_up_to(seen, left)
    gain = (2 * bins.count[room] - 1) / (fit_room * math.sqrt(fit_room)) if room < bins.capacity else 0.0
    loss = (2 * bins.count[left] + 1) / (fit_left * math.sqrt(fit_left)) if left > 0 else 0.0
    error = 1e-12 * (gain + loss)
    return Estimate(loss - gain - error, loss - gain + error)
