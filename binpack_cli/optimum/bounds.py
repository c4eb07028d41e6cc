# cython: language_level=3, infer_types=True
"""Bounds that cost about as much as a sort.

L1 and L2 are Martello and Toth's ("Lower bounds and reduction procedures for the bin packing problem"). The dual
feasible functions are Fekete and Schepers' ("New classes of fast lower bounds for bin packing problems").
"""

import math
from collections.abc import Callable

import cython
from cython.cimports.binpack_cli.heuristics.job import Job
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import (
    WeightRuns,
    new_weight_runs,
    run_length,
    runs_above,
)
from cython.cimports.binpack_cli.model.random import uint128_t
from cython.cimports.libc.stdint import int64_t

from binpack_cli.heuristics.job import solve
from binpack_cli.model.instance import Instance
from binpack_cli.model.weights import total

#: The functions u^(k) are tried up to this k, and up to fewer where there are very many distinct weights.
_MOST_FUNCTIONS = 30
_FEWEST_FUNCTIONS = 3
_WORK = 2_000_000

#: The weights that hold so many whole parts of the capacity, and whether the lowest of them holds nothing more.
Level = cython.struct(parts=int64_t, lowest=int64_t, highest=int64_t, is_exact=cython.bint)


def l1(instance: Instance) -> int:
    """The total weight over the capacity, rounded up. Likewise the items over the most that a bin may hold."""
    count = len(instance.weights)
    return max(-(-total(instance.weights) // instance.capacity), -(-count // (instance.items_per_bin or count or 1)))


def l2(instance: Instance) -> int:
    """Martello and Toth's lower bound L2.

    Items above K/2 need a bin each. The others from some weight α up can use only rooms of α or more.
    """

    def bound(job: Job) -> int:
        return _l2(job, new_weight_runs(job))

    return _solved(bound, instance)


def cheap_bound(instance: Instance, enough: int) -> int:
    """The best of L2, the count and the dual feasible functions. It tries no more once the bound is `enough`."""

    def bound(job: Job) -> int:
        runs = new_weight_runs(job)
        return _raised(job, runs, _l2(job, runs), enough)

    return _solved(bound, instance)


def l2_or_proof(instance: Instance, bins: int) -> int:
    """The default bound for a packing: L2, unless another quick bound proves that `bins` are needed."""

    def bound(job: Job) -> int:
        runs = new_weight_runs(job)
        plain = _l2(job, runs)
        return bins if plain < bins <= _raised(job, runs, plain, bins) else plain

    return _solved(bound, instance)


def _solved(bound: Callable[[Job], int], instance: Instance) -> int:
    return solve(bound, instance.weights, instance.capacity, math.inf, items_per_bin=instance.items_per_bin).bins


@cython.cfunc
def _raised(job: Job, runs: cython.pointer[WeightRuns], best: int64_t, enough: int64_t) -> int64_t:
    best = max(best, _by_count(job, runs))
    for k in range(1, 1 + max(_FEWEST_FUNCTIONS, min(_MOST_FUNCTIONS, _WORK // runs.count))):
        if best >= enough:
            break
        best = max(best, _dual_feasible(runs, job.capacity, k + 1))
    return best


@cython.cfunc
def _l2(job: Job, runs: cython.pointer[WeightRuns]) -> int64_t:
    large = runs_above(runs, job.capacity // 2, 0, runs.count)
    capacity: uint128_t = job.capacity
    weight: uint128_t = 0
    room: uint128_t = 0
    overflow: uint128_t = 0
    usable = large
    for run in range(large, runs.count):
        weight += cython.cast(uint128_t, runs.weight[run]) * run_length(runs, run)
        while usable and job.capacity - runs.weight[usable - 1] >= runs.weight[run]:
            usable -= 1
            room += (capacity - runs.weight[usable]) * run_length(runs, usable)
        if weight > room:
            overflow = max(overflow, weight - room)
    plain: int64_t = max(1, runs.start[large] + cython.cast(cython.int, (overflow + capacity - 1) // capacity))
    return max(plain, _by_count(job, runs)) if job.items_per_bin else plain


@cython.cfunc
@cython.exceptval(check=False)
def _by_count(job: Job, runs: cython.pointer[WeightRuns]) -> int64_t:
    """A lower bound from the number of items that a bin can hold.

    Of the items from some weight α up, a bin holds no more than it would of the lightest, or than its limit allows.
    Those above K − α share a bin with none of the others.
    """
    best: int64_t = 0
    alone: cython.Py_ssize_t = 0
    #: The lightest items that fit into one bin are the runs from `whole` to that of α, and part of the run before.
    whole, room = runs.count, job.capacity
    for run in range(runs.count - 1, -1, -1):
        if runs.weight[run] > job.capacity // 2:
            break
        while runs.weight[alone] > job.capacity - runs.weight[run]:
            alone += 1
        while whole and cython.cast(uint128_t, runs.weight[whole - 1]) * run_length(runs, whole - 1) <= cython.cast(
            uint128_t, room
        ):
            whole -= 1
            room -= runs.weight[whole] * run_length(runs, whole)
        most: int64_t = runs.start[run + 1] - runs.start[whole] + (room // runs.weight[whole - 1] if whole else 0)
        most = min(most, job.items_per_bin or job.count)
        best = max(best, runs.start[alone] + (runs.start[run + 1] - runs.start[alone] + most - 1) // most)
        if whole <= run:
            room += runs.weight[run] * run_length(runs, run)
        whole = min(whole, run)
    return best


@cython.cfunc
@cython.exceptval(check=False)
def _dual_feasible(runs: cython.pointer[WeightRuns], capacity: int64_t, parts: int64_t) -> int64_t:
    """Fekete and Schepers' bound from the function u^(k), where `parts` is k + 1, at its best threshold ε.

    Items below ε are dropped, and those that leave less room than ε count as a whole bin. In units of 1/(k(k + 1))
    bins, no bin's contents are worth more than k(k + 1).
    """
    whole = parts * (parts - 1)
    worth: int64_t = 0
    level = _level(parts, parts, capacity)
    for run in range(runs.count):
        worth += _worth(runs.weight[run], cython.address(level), parts, capacity) * run_length(runs, run)
    best = worth
    large: cython.Py_ssize_t = 0
    small_level, large_level = _level(0, parts, capacity), _level(parts, parts, capacity)
    for run in range(runs.count - 1, -1, -1):
        # ε is this run's weight.
        if runs.weight[run] > capacity // 2:
            break
        while runs.weight[large] > capacity - runs.weight[run]:
            gain = whole - _worth(runs.weight[large], cython.address(large_level), parts, capacity)
            worth += gain * run_length(runs, large)
            large += 1
        best = max(best, worth)
        worth -= _worth(runs.weight[run], cython.address(small_level), parts, capacity) * run_length(runs, run)
    return (best + whole - 1) // whole


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _worth(weight: int64_t, level: cython.pointer[Level], parts: int64_t, capacity: int64_t) -> int64_t:
    """The value of the function u^(k) at a weight.

    `level` is that of the previous weight, which is nearly always right and saves a division.
    """
    if not level.lowest <= weight <= level.highest:
        level[0] = _level(cython.cast(uint128_t, weight) * parts // cython.cast(uint128_t, capacity), parts, capacity)
    return level.parts * (parts - (level.is_exact and weight == level.lowest))


@cython.cfunc
@cython.exceptval(check=False)
def _level(held: int64_t, parts: int64_t, capacity: int64_t) -> Level:  # type: ignore[valid-type]
    start: uint128_t = cython.cast(uint128_t, held) * capacity
    divisor: uint128_t = parts
    highest: int64_t = capacity if held == parts else cython.cast(int64_t, (start + capacity - 1) // divisor)
    return Level(held, cython.cast(int64_t, (start + divisor - 1) // divisor), highest, start % divisor == 0)
