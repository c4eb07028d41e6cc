# cython: language_level=3, infer_types=True
"""The items of a checked packing, sorted by bin."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset


def bin_offsets(bin_of: memoryview, bins: cython.Py_ssize_t) -> memoryview:
    """How many items come before each bin, and last the number of all items."""
    places: Integers = integers_of(bin_of)
    view = new_integers(bins + 1, False)
    offsets = cython.cast(cython.pointer[int32_t], memset(address_of(view), 0, 4 * (bins + 1)))
    for item in range(places.count):
        if not 0 <= at(places, item) < bins:
            raise ValueError(f"item {item} is in no bin")
        offsets[at(places, item) + 1] += 1
    for place in range(bins):
        offsets[place + 1] += offsets[place]
    return view.toreadonly()


def items_by_bin(bin_of: memoryview, offsets: memoryview) -> memoryview:
    """The items, sorted by their bins. Within a bin they keep their order."""
    places: Integers = integers_of(bin_of)
    view, spare = new_integers(places.count, False), new_integers(len(offsets), False)
    items = cython.cast(cython.pointer[int32_t], address_of(view))
    ends = cython.cast(cython.pointer[int32_t], memcpy(address_of(spare), address_of(offsets), 4 * len(offsets)))
    for item in range(places.count):
        place = at(places, item)
        items[ends[place]] = item
        ends[place] += 1
    return view.toreadonly()
