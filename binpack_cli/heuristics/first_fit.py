# cython: language_level=3, infer_types=True
"""First-Fit: put the item into the lowest-numbered bin with room, else open a new one.

With K = 10, the weights 6, 5, 4, 3 give {6, 4} {5, 3}. All variants give one and the same assignment.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, end_of_batch, pause_at, spend, table_pays
from cython.cimports.binpack_cli.heuristics.structures.heap import Block
from cython.cimports.binpack_cli.heuristics.structures.machine import if_at_least
from cython.cimports.binpack_cli.heuristics.structures.open_bins import (
    drop_closed_in_time,
    new_open_bins,
    new_rooms,
    put_at,
    scan,
    scan_lanes,
    scan_on,
    scan_short,
)
from cython.cimports.binpack_cli.heuristics.structures.room_vectors import (
    LARGEST_LANE,
    begin_batch,
    new_room_vectors,
    place_in_first_lane,
)
from cython.cimports.binpack_cli.heuristics.structures.sorting import counting_sort, heapsort
from cython.cimports.binpack_cli.heuristics.structures.tournament import first_with_room, new_tournament, use_room
from cython.cimports.binpack_cli.heuristics.structures.unpacked_items import fill, new_unpacked_items
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import hand_out, new_weight_runs
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc.stdint import int16_t


def scan_all(job: Job) -> int:
    """FF."""
    rooms = new_rooms(job)
    bins = 0
    for item in range(job.count):
        weight = at(job.weights, item)
        chosen = scan(rooms, 0, weight)
        if chosen == bins:
            bins += 1
            rooms[bins] = job.capacity
        rooms[chosen] -= weight
        job.bin_of[item] = chosen
        spend(job, chosen)
    return bins


def scan_open(job: Job) -> int:
    """FF+: closed bins leave the list, and an item no lighter than the last goes on where that one stopped."""
    bins = new_open_bins(job)
    position, last_weight = 0, bins.smallest
    for item in range(job.count):
        weight = at(job.weights, item)
        start = if_at_least(weight, last_weight, position, 0)
        position = scan_short(bins.rooms, start, weight)
        job.bin_of[item] = put_at(cython.address(bins), position, weight)
        spend(job, 8 + position - start)
        position, last_weight = drop_closed_in_time(cython.address(bins), position), weight
    return bins.opened


def scan_from_last(job: Job) -> int:
    """FF++: each weight goes on from the bin that it last went to, since all bins before were too full for it."""
    if job.capacity <= LARGEST_LANE:
        return _scan_lanes_from_last(job)
    last_bin = job.table(job.largest(), 0)
    weights, rooms = job.weights, new_rooms(job)
    bins = 0
    for item in range(weights.count):
        weight = at(weights, item)
        chosen = scan_on(rooms, last_bin[weight], weight)
        if chosen == bins:
            bins += 1
            rooms[bins] = job.capacity
        rooms[chosen] -= weight
        job.bin_of[item] = chosen
        spend(job, 4 + chosen - last_bin[weight])
        last_bin[weight] = chosen
    return bins


@cython.cfunc
def _scan_lanes_from_last(job: Job) -> cython.Py_ssize_t:
    """The same with rooms of 16 bits, of which a step of the scan compares 64."""
    weights, bin_of, last_bin = job.weights, job.bin_of, job.table(job.capacity, 0)
    rooms = cython.cast(cython.pointer[int16_t], job.allocate(2 * (job.count + 65)))
    bins: cython.Py_ssize_t = 0
    is_near: cython.bint = True
    supplied, end = 0, 0
    while end < job.count:
        start, end = end, end_of_batch(job, end)
        for number in range(supplied, bins + end - start + 1):
            rooms[number] = job.capacity
        supplied, scanned = max(supplied, bins + end - start + 1), 0
        far: cython.Py_ssize_t = 0  # the items of this batch that went past their first two bins
        for item in range(start, end):
            weight = at(weights, item)
            chosen = scan_lanes(rooms, last_bin[weight], weight, is_near)
            rooms[chosen] -= weight
            bins += chosen == bins
            scanned += chosen - last_bin[weight]
            far += chosen - last_bin[weight] > 1
            bin_of[item], last_bin[weight] = chosen, chosen
        spend(job, scanned >> 3)
        is_near = 2 * far < end - start
    return bins


def decreasing_scan_all(job: Job) -> int:
    """FFD."""
    heapsort(job)
    return scan_all(job)


def decreasing_scan_open(job: Job) -> int:
    """FFD+."""
    counting_sort(job)
    return scan_open(job)


def decreasing_scan_from_last(job: Job) -> int:
    """FFD++."""
    counting_sort(job)
    return scan_from_last(job)


def fast(job: Job) -> int:
    """FF-fast. An item above half the capacity needs no search.

    At most one bin is half empty, and that is the latest one that a lighter item opened. So the heavy item goes into
    that bin or into a new one.
    """
    return _in_vectors(job) if job.capacity <= LARGEST_LANE and table_pays(job) else _in_tournament(job)


@cython.cfunc
def _in_vectors(job: Job) -> cython.Py_ssize_t:
    weights, bin_of, half = job.weights, job.bin_of, job.capacity // 2
    vectors = new_room_vectors(job)
    bins: cython.Py_ssize_t = 0
    roomy, end = 0, 0
    while end < job.count:
        start, end = end, end_of_batch(job, end)
        begin_batch(cython.address(vectors), bins + end - start)
        for item in range(start, end):
            weight = at(weights, item)
            if weight > half:
                chosen = if_at_least(vectors.rooms[roomy], weight, roomy, bins)
                vectors.rooms[chosen] -= weight
            else:
                chosen = place_in_first_lane(cython.address(vectors), weight)
                roomy = if_at_least(chosen, bins, chosen, roomy)
            bin_of[item] = chosen
            bins += chosen == bins
    return bins


@cython.cfunc
def _in_tournament(job: Job) -> cython.Py_ssize_t:
    tree = new_tournament(job)
    bins: cython.Py_ssize_t = 0
    roomy = 0
    for item in range(job.count):
        pause_at(job, item)
        weight = at(job.weights, item)
        if weight > job.capacity // 2:
            chosen = if_at_least(tree.levels[0][roomy], weight, roomy, bins)
        else:
            chosen = first_with_room(tree, weight)
            roomy = if_at_least(chosen, bins, chosen, roomy)
        use_room(tree, chosen, weight)
        job.bin_of[item] = chosen
        bins += chosen == bins
    return bins


def decreasing_fast(job: Job) -> int:
    """FFD-fast: to fill one bin after another with the heaviest items that fit is First-Fit Decreasing."""
    runs = new_weight_runs(job)
    bins = fill(job, new_unpacked_items(job, runs, 0), Block(job.capacity, 0, job.count))
    hand_out(job, runs)
    return bins
