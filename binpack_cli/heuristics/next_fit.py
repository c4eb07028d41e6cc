# cython: language_level=3, infer_types=True
"""Next-Fit: put the item into the current bin, else open a new one.

With K = 10, the weights 6, 5, 4, 3 give {6} {5, 4} {3}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, spend
from cython.cimports.binpack_cli.heuristics.structures.machine import draw_or_refill
from cython.cimports.binpack_cli.heuristics.structures.sorting import counting_sort, heapsort
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import (
    hand_out,
    new_weight_runs,
    place,
    run_length,
    times,
)
from cython.cimports.binpack_cli.model.buffers import at


def one_pass(job: Job) -> int:
    """NF."""
    weights, capacity, bin_of = job.weights, job.capacity, job.bin_of
    current, room = 0, capacity
    for item in range(weights.count):
        # If the weight exceeds the room, go on to the next bin, whose room is the capacity. Then subtract the weight.
        current = draw_or_refill(cython.address(room), at(weights, item), capacity, current)
        bin_of[item] = current
    return current + 1


def read_and_write(job: Job) -> int:
    """Not a rule, but the least that any rule must do: read each weight, and write a bin. The benchmarks time it."""
    weights, bin_of = job.weights, job.bin_of
    count: cython.int = weights.count
    for item in range(count):
        bin_of[item] = item + (at(weights, item) < 0)  # never true, but the compiler cannot know
    return weights.count


def decreasing_by_heapsort(job: Job) -> int:
    """NFD."""
    heapsort(job)
    return one_pass(job)


def decreasing_by_counting(job: Job) -> int:
    """NFD+."""
    counting_sort(job)
    return one_pass(job)


def decreasing_fast(job: Job) -> int:
    """NFD-fast: a run of equal weights tops up the current bin, fills some bins alike, and starts one more."""
    runs = new_weight_runs(job)
    current, room = 0, job.capacity
    for run in range(runs.count):
        spend(job, 4)
        weight, left = runs.weight[run], run_length(runs, run)
        while left:
            if room < weight:
                current, room = current + 1, job.capacity
            each = times(room, weight, left)
            bins = times(left, each, left) if room == job.capacity else 1
            place(runs, run, left, current, bins, each)
            left -= bins * each
            current += bins - 1
            room -= each * weight
    hand_out(job, runs)
    return current + 1
