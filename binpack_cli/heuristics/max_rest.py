# cython: language_level=3, infer_types=True
"""Max-Rest, or Worst-Fit: try the bin with the most room, else open a new one.

With K = 10, the weights 6, 5, 4, 3 give {6, 3} {5, 4}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, pause_at, spend, table_pays
from cython.cimports.binpack_cli.heuristics.structures.bitset import (
    bitset_add,
    bitset_first,
    bitset_remove_if,
    new_bitset,
)
from cython.cimports.binpack_cli.heuristics.structures.buckets import (
    bucket_pop,
    bucket_push,
    holds_one_bin,
    new_buckets,
)
from cython.cimports.binpack_cli.heuristics.structures.fronted_heap import enqueue, new_fronted_heap, roomiest_in_front
from cython.cimports.binpack_cli.heuristics.structures.heap import Block
from cython.cimports.binpack_cli.heuristics.structures.machine import if_at_least, rarely
from cython.cimports.binpack_cli.heuristics.structures.open_bins import drop_closed_in_time, new_open_bins, put_at
from cython.cimports.binpack_cli.heuristics.structures.roomiest_first import (
    most_room,
    new_roomiest_first,
    place_large,
    put_back,
    take_roomiest,
)
from cython.cimports.binpack_cli.heuristics.structures.rooms_in_registers import REGISTER_CAPACITY, pack_in_registers
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import (
    hand_out,
    new_weight_runs,
    place,
    run_length,
    times,
)
from cython.cimports.binpack_cli.model.buffers import at


def scan_open(job: Job) -> int:
    """MR."""
    bins = new_open_bins(job)
    for item in range(job.count):
        weight = at(job.weights, item)
        chosen, most = bins.end, weight - 1
        for position in range(bins.end):
            if rarely(bins.rooms[position] > most):
                chosen, most = position, bins.rooms[position]
        job.bin_of[item] = put_at(cython.address(bins), chosen, weight)
        drop_closed_in_time(cython.address(bins), chosen)
        spend(job, bins.end)
    return bins.opened


def priority_queue(job: Job) -> int:
    """MR+. Closed bins stay in the queue, since to drop them would let later items decide between equal rooms."""
    weights, capacity, bin_of = job.weights, job.capacity, job.bin_of
    queue = new_fronted_heap(job)
    bins: cython.Py_ssize_t = 0
    for item in range(weights.count):
        pause_at(job, item)
        weight, top = at(weights, item), roomiest_in_front(cython.address(queue))
        room, chosen = if_at_least(top.room, weight, top.room, capacity), if_at_least(top.room, weight, top.first, bins)
        queue.count -= top.room >= weight
        bins += top.room < weight
        enqueue(cython.address(queue), Block(room - weight, chosen, 1))
        bin_of[item] = chosen
    return bins


def fast(job: Job) -> int:
    """MR-fast."""
    if job.capacity <= REGISTER_CAPACITY:
        return pack_in_registers(job, tightest=False)
    return _under_bitset(job) if table_pays(job) else priority_queue(job)


@cython.cfunc
def _under_bitset(job: Job) -> cython.Py_ssize_t:
    """Buckets by load. The lightest bin is held apart, so that the next item need not wait for a search."""
    weights, capacity, bin_of = job.weights, job.capacity, job.bin_of
    buckets = new_buckets(job)
    loads = new_bitset(job, capacity)
    lightest, least_load, bins = 0, at(weights, 0), 1
    bin_of[0] = 0
    for item in range(1, weights.count):
        pause_at(job, item)
        weight = at(weights, item)
        if least_load + weight <= capacity:
            bin_of[item] = lightest
            bucket_push(buckets, least_load + weight, lightest)
            bitset_add(cython.address(loads), least_load + weight)
            least_load = bitset_first(cython.address(loads))
            bitset_remove_if(cython.address(loads), least_load, holds_one_bin(buckets, least_load))
            lightest = bucket_pop(buckets, least_load)
        else:
            # Of the new bin and the one held apart, the heavier goes into the buckets.
            bin_of[item] = bins
            load = if_at_least(weight, least_load, weight, least_load)
            bucket_push(buckets, load, if_at_least(weight, least_load, bins, lightest))
            bitset_add(cython.address(loads), load)
            lightest = if_at_least(weight, least_load, lightest, bins)
            least_load += weight - load
            bins += 1
    return bins


def decreasing(job: Job) -> int:
    """MRD: a run of equal weights gives one item to each of the bins that share the most room."""
    runs = new_weight_runs(job)
    large = place_large(job, runs)
    queue = new_roomiest_first(job, runs, large)
    opened = runs.start[large]
    for run in range(large, runs.count):
        weight, left = runs.weight[run], run_length(runs, run)
        while left:
            spend(job, 16)
            if most_room(queue) >= weight:
                block = take_roomiest(queue)
                each, bins = 1, min(block.count, left)
                put_back(queue, Block(block.room, block.first + bins, block.count - bins))
            else:
                # No other bin has room, so a new one takes all that it can.
                each = times(job.capacity, weight, left)
                bins = times(left, each, left)
                block = Block(job.capacity, opened, bins)
                opened += bins
            place(runs, run, left, block.first, bins, each)
            put_back(queue, Block(block.room - each * weight, block.first, bins))
            left -= bins * each
    hand_out(job, runs)
    return opened
