# cython: language_level=3, infer_types=True
"""From an instance's items to counts of equal weights, and from patterns of those back to the bin of each item."""

import math
from collections.abc import Mapping

import cython
from cython.cimports.binpack_cli.heuristics.job import Job
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import hand_out, new_weight_runs, place, run_length
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.libc.stdint import int64_t

from binpack_cli.heuristics.job import solve
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment


def distinct_weights(instance: Instance) -> int:
    def count(job: Job) -> int:
        return new_weight_runs(job).count

    return solve(count, instance.weights, instance.capacity, math.inf).bins


def weight_counts(instance: Instance) -> dict[int, int]:
    """The count of each weight, heaviest first."""
    counts = {}

    def count(job: Job) -> int:
        runs = new_weight_runs(job)
        for run in range(runs.count):
            counts[runs.weight[run]] = run_length(runs, run)
        return 0

    solve(count, instance.weights, instance.capacity, math.inf)
    return counts


def ranked(instance: Instance) -> tuple[memoryview, memoryview]:
    """The weights in rising order as 64-bit integers, and the position of each item among them."""
    rising = new_integers(len(instance.weights), True)

    def rank(job: Job) -> int:
        runs = new_weight_runs(job)
        weights = cython.cast(cython.pointer[int64_t], address_of(rising))
        for run in range(runs.count):
            first, length = job.count - runs.start[run + 1], run_length(runs, run)
            place(runs, run, length, first, length, 1)  # as if each position were a bin
            for position in range(first, first + length):
                weights[position] = runs.weight[run]
        return hand_out(job, runs)

    return rising, solve(rank, instance.weights, instance.capacity, math.inf).bin_of


def assign(instance: Instance, bins: list[tuple[Mapping[int, int], int]]) -> Assignment:
    """Give each item a bin, following a plan that must use up every item.

    `bins` has the count of each weight in a bin, and how many such bins there are.
    """

    def distribute(job: Job) -> int:
        runs = new_weight_runs(job)
        run_of, left = {}, {}
        for run in range(runs.count):
            run_of[runs.weight[run]], left[runs.weight[run]] = run, run_length(runs, run)
        opened = 0
        for contents, repeats in bins:
            for weight, each in contents.items():
                if not 0 < each * repeats <= left[weight]:
                    raise AssertionError(f"the plan has too many items of weight {weight}")
                place(runs, run_of[weight], left[weight], opened, repeats, each)
                left[weight] -= each * repeats
            opened += repeats
        if any(left.values()):
            raise AssertionError("the plan leaves items out")
        hand_out(job, runs)
        return opened

    return solve(distribute, instance.weights, instance.capacity, math.inf)
