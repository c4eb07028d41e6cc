# cython: language_level=3, infer_types=True
"""Harmonic with M = 12 classes (Lee and Lee, "A simple on-line bin-packing algorithm", 1985).

An item that fits j times into a bin is of class j, or of class M if j is larger. Each class has its own Next-Fit.
With K = 10, the weights 5, 3, 4, 2 give {5, 4} {3} {2}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, new_int32s, new_int64s, pause_at, table_pays
from cython.cimports.binpack_cli.heuristics.structures.machine import if_at_least
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc.stdint import int64_t

CLASSES = cython.declare(cython.int, 12)


def by_class(job: Job) -> int:
    """HARMONIC."""
    weights, capacity, bin_of = job.weights, job.capacity, job.bin_of
    rooms, current = new_int64s(job, CLASSES + 1), new_int32s(job, CLASSES + 1)
    for group in range(CLASSES + 1):
        rooms[group], current[group] = -1, -1
    tabulated: cython.bint = table_pays(job) and capacity <= job.count
    class_of = job.table(capacity if tabulated else 0, 0)
    if tabulated:
        for weight in range(capacity + 1):
            class_of[weight] = _class_of(weight, capacity)

    bins: int64_t = 0
    for item in range(weights.count):
        pause_at(job, item)
        weight = at(weights, item)
        group = class_of[weight] if tabulated else _class_of(weight, capacity)
        room = rooms[group]
        current[group] = if_at_least(room, weight, current[group], bins)
        rooms[group] = if_at_least(room, weight, room, capacity) - weight
        bins += room < weight
        bin_of[item] = current[group]
    return bins


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _class_of(weight: int64_t, capacity: int64_t) -> cython.int:
    return min(capacity // weight, CLASSES) if weight else CLASSES
