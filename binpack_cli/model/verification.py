# cython: language_level=3, infer_types=True
"""The check that every packing passes. It shares no packing logic with the heuristics."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers
from cython.cimports.binpack_cli.model.random import random_bits
from cython.cimports.libc.stdint import INT64_MAX, INT64_MIN, int64_t, uint64_t
from cython.cimports.libc.string import memset

from binpack_cli.model.errors import InvalidPackingError
from binpack_cli.model.wording import item_label


def checked_loads(weights: memoryview, capacity: int, bin_of: memoryview, bins: int) -> memoryview:
    """The load of each bin, or an InvalidPackingError.

    A valid packing gives every item a bin from 0 to `bins` − 1, uses each of these, and fills none above the
    capacity.
    """
    items: Integers = integers_of(weights)
    places: Integers = integers_of(bin_of)
    if places.count != items.count:
        raise InvalidPackingError(f"it gives {places.count} bin numbers for {items.count} items")
    if not 0 <= bins <= items.count:
        raise InvalidPackingError(f"it counts {bins} bins for {items.count} items")

    count: cython.Py_ssize_t = bins
    view = new_integers(count, True)
    loads: cython.pointer[int64_t] = cython.cast(cython.pointer[int64_t], address_of(view))
    for index in range(count):
        loads[index] = INT64_MIN  # the sign bit alone marks a bin without items; weightless ones clear it

    index = _add_up(items, places, loads, count, capacity)
    if index < items.count:
        if not 0 <= at(places, index) < count:
            raise InvalidPackingError(f"{item_label(index)} is in bin {at(places, index)}, outside 0 to {bins - 1}")
        raise InvalidPackingError(f"{item_label(index)} makes its bin overfull")
    for index in range(count):
        if loads[index] < 0:
            raise InvalidPackingError(f"it counts {bins} bins, but bin {index} holds nothing")
    return view.toreadonly()


def digest(weights: memoryview, bin_of: memoryview, bins: int) -> str:
    """The same for two checked packings whose bins hold the same weights, in whatever order."""
    items: Integers = integers_of(weights)
    places: Integers = integers_of(bin_of)
    count: cython.Py_ssize_t = bins
    view = new_integers(count, True)
    sums: cython.pointer[uint64_t] = cython.cast(cython.pointer[uint64_t], memset(address_of(view), 0, 8 * count))
    for index in range(items.count):
        sums[at(places, index)] += _mixed(at(items, index))
    whole: uint64_t = 0
    for index in range(count):
        whole += _mixed(sums[index])
    return format(whole, "016x")


@cython.cfunc
@cython.exceptval(check=False)
def _mixed(value: uint64_t) -> uint64_t:
    return random_bits(cython.address(value))


@cython.cfunc
@cython.exceptval(check=False)
def _add_up(
    items: Integers, places: Integers, loads: cython.pointer[int64_t], bins: uint64_t, capacity: uint64_t
) -> cython.Py_ssize_t:
    """Returns the first item that has no valid bin or does not fit, or else the number of items."""
    for index in range(items.count):
        place: uint64_t = at(places, index)
        if place >= bins:
            return index
        load: uint64_t = cython.cast(uint64_t, loads[place] & INT64_MAX) + at(items, index)
        if load > capacity:
            return index
        loads[place] = load
    return items.count
