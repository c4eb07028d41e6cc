# cython: language_level=3
"""The check that every packing passes. It shares no packing logic with the heuristics."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memset

from binpack_cli.model.errors import InvalidPackingError


def checked_loads(weights: memoryview, capacity: int, bin_of: memoryview, bins: int) -> memoryview:
    """The load of each bin, or an InvalidPackingError.

    A valid packing gives every item a bin from 0 to `bins` − 1, uses each of these, and fills none above the
    capacity. Messages count items from 1.
    """
    items: Integers = integers_of(weights)
    places: Integers = integers_of(bin_of)
    if places.count != items.count:
        raise InvalidPackingError(f"it gives {places.count} bin numbers for {items.count} items")
    if not 0 <= bins <= items.count:
        raise InvalidPackingError(f"it counts {bins} bins for {items.count} items")

    count: cython.Py_ssize_t = bins
    limit: int64_t = capacity
    view = new_integers(count, True)
    loads: cython.pointer[int64_t] = cython.cast(cython.pointer[int64_t], address_of(view))
    memset(loads, -1, count * 8)  # −1 marks a bin without items; one with weightless items has load 0

    index: cython.Py_ssize_t
    for index in range(items.count):
        place: int64_t = at(places, index)
        if place < 0 or place >= count:
            raise InvalidPackingError(f"item {index + 1} is in bin {place}, outside 0 to {bins - 1}")
        load: int64_t = max(loads[place], 0)
        if at(items, index) > limit - load:
            raise InvalidPackingError(f"item {index + 1} makes its bin overfull")
        loads[place] = load + at(items, index)

    for index in range(count):
        if loads[index] < 0:
            raise InvalidPackingError(f"it counts {bins} bins, but bin {index} holds nothing")
    return view.toreadonly()
