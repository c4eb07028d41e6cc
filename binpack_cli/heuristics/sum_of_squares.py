# cython: language_level=3, infer_types=True
"""Sum of Squares (Csirik, Johnson, Kenyon, Orlin, Shor and Weber, 2006).

Let N(r) be the number of bins with room r. The item goes where it leaves the least sum of N(r)² over 0 < r < K,
ties going to the fuller bin. With K = 10, the weights 7, 7, 3 give {7, 3} {7}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, spend
from cython.cimports.binpack_cli.heuristics.structures.bitset import (
    bitset_add,
    bitset_next,
    bitset_remove_if,
    new_bitset,
)
from cython.cimports.binpack_cli.heuristics.structures.buckets import (
    bucket_pop,
    bucket_push,
    is_empty,
    new_buckets_of_empty_bins,
)
from cython.cimports.binpack_cli.heuristics.structures.machine import if_at_least, lowest_bit
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t


def least_squares(job: Job) -> int:
    """SS: only rooms that some bin has are tried, and a bitset finds them."""
    capacity = job.capacity
    buckets = new_buckets_of_empty_bins(job)
    counts = job.table(capacity, 0)
    rooms = new_bitset(job, capacity)
    bitset_add(cython.address(rooms), capacity)
    for item in range(job.count):
        weight = at(job.weights, item)
        if weight == 0:
            job.bin_of[item] = 0  # it changes no load
            continue

        # A choice is one integer, so that one `min` weighs it: the change of the sum, then the room.
        best: int64_t = _choice(1 - 2 * counts[weight], weight) if counts[weight] else INT64_MAX
        start = weight + 1
        while start < capacity:
            start = bitset_next(cython.address(rooms), start)
            word: uint64_t = rooms.words[start >> 6] >> (start & 63)
            while word:
                room = start + lowest_bit(word)
                word &= word - 1
                if room < capacity:
                    choice = _choice(2 * (counts[room - weight] - counts[room] + 1), room)
                    best = if_at_least(choice, best, best, choice)
            start = (start | 63) + 1
            spend(job, 32)
        best = min(best, _choice(2 * counts[capacity - weight] + 1 if weight < capacity else 0, capacity))

        room = best & 0x7FFFFFFF
        chosen = bucket_pop(buckets, room)
        bitset_remove_if(cython.address(rooms), room, is_empty(buckets, room))
        counts[room] -= room < capacity
        bucket_push(buckets, room - weight, chosen)
        bitset_add(cython.address(rooms), room - weight)
        counts[room - weight] += 1
        job.bin_of[item] = chosen
    return max(1, buckets.top[capacity])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _choice(change: int64_t, room: int64_t) -> int64_t:
    return change * 0x40000000 * 2 + room
