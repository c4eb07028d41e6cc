# cython: language_level=3
"""Single passes over weights, which are a memoryview of 32- or 64-bit integers."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers, store
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.libc.stdint import INT32_MAX, INT64_MAX, int32_t, int64_t, uint64_t


def start_address(view: memoryview) -> int:
    return cython.cast(cython.size_t, address_of(view))


def all_fit(view: memoryview, capacity: uint64_t) -> bool:
    """Whether every weight is from 0 to the capacity."""
    weights: Integers = integers_of(view)
    misfit: uint64_t = 0
    index: cython.Py_ssize_t
    for index in range(weights.count):
        weight: uint64_t = at(weights, index)
        misfit |= weight | (capacity - weight)
    return not misfit >> 63


def copied_if_all_fit(values: list[object], capacity: int64_t) -> memoryview | None:
    """The values as read-only weights, or None unless each is an integer from 0 to the capacity."""
    count: cython.Py_ssize_t = len(values)
    wide: cython.bint = capacity > INT32_MAX
    view = new_integers(count, wide)
    target: cython.p_void = address_of(view)
    overflow: cython.int = 0
    index: cython.Py_ssize_t
    try:
        for index in range(count):
            weight: int64_t = PyLong_AsLongLongAndOverflow(values[index], cython.address(overflow))
            if weight < 0 or weight > capacity:
                return None
            store(target, wide, index, weight)
    except TypeError:
        return None
    return view.toreadonly()


def widened(view: memoryview) -> memoryview:
    weights: Integers = integers_of(view)
    wide = new_integers(weights.count, True)
    target: cython.p_void = address_of(wide)
    index: cython.Py_ssize_t
    for index in range(weights.count):
        store(target, True, index, at(weights, index))
    return wide


def extremes(view: memoryview) -> tuple[int, int]:
    """The smallest and the largest weight; zeros if there is none."""
    weights: Integers = integers_of(view)
    if weights.count and not weights.wide:
        return _narrow_extremes(weights)
    smallest: int64_t = INT64_MAX if weights.count else 0
    largest: int64_t = 0
    index: cython.Py_ssize_t
    for index in range(weights.count):
        smallest = min(smallest, at(weights, index))
        largest = max(largest, at(weights, index))
    return smallest, largest


@cython.cfunc
def _narrow_extremes(weights: Integers) -> tuple:  # type: ignore[type-arg]
    """The same in 32 bits, of which any processor can compare several at once."""
    smallest: int32_t = INT32_MAX
    largest: int32_t = 0
    index: cython.Py_ssize_t
    for index in range(weights.count):
        weight: int32_t = at(weights, index)
        smallest = min(smallest, weight)
        largest = max(largest, weight)
    return smallest, largest


def total(view: memoryview) -> int:
    """The sum of the weights, which may need more than 64 bits."""
    weights: Integers = integers_of(view)
    high: uint64_t = 0
    low: uint64_t = 0
    index: cython.Py_ssize_t
    for index in range(weights.count):
        weight: uint64_t = at(weights, index)
        high += weight >> 32
        low += cython.cast(cython.uint, weight)
    return (cython.cast(object, high) << 32) + low


def repeated(values: memoryview, counts: memoryview, length: cython.Py_ssize_t) -> memoryview:
    """Repeat each value as often as its count says. `length` is the sum of the counts."""
    source: Integers = integers_of(values)
    repeats: Integers = integers_of(counts)
    view = new_integers(length, source.wide)
    target: cython.p_void = address_of(view)
    position: cython.Py_ssize_t = 0
    index: cython.Py_ssize_t
    _: int64_t
    for index in range(min(source.count, repeats.count)):
        for _ in range(min(at(repeats, index), length - position)):
            store(target, source.wide, position, at(source, index))
            position += 1
    return view


def is_sorted(view: memoryview) -> bool:
    """Whether the weights only rise or only fall, and are not all equal."""
    weights: Integers = integers_of(view)
    rises: cython.bint = False
    falls: cython.bint = False
    index: cython.Py_ssize_t
    for index in range(1, weights.count):
        rises |= at(weights, index) > at(weights, index - 1)
        falls |= at(weights, index) < at(weights, index - 1)
        if rises and falls:
            break
    return rises != falls
