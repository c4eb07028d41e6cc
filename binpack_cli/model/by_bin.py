# cython: language_level=3, infer_types=True
"""The items of a checked packing, sorted by bin."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers
from cython.cimports.binpack_cli.model.random import random_bits
from cython.cimports.libc.stdint import int32_t, int64_t, uint64_t
from cython.cimports.libc.stdlib import qsort
from cython.cimports.libc.string import memcmp, memcpy, memset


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


def values_by_bin(values: memoryview, bin_of: memoryview, offsets: memoryview, order: memoryview | None) -> memoryview:
    """A value for each item, sorted by bin. Within a bin they stand as their items do in `order`, if that is given."""
    own: Integers = integers_of(values)
    places: Integers = integers_of(bin_of)
    turns: Integers = places if order is None else integers_of(order)
    view, spare = new_integers(places.count, True), new_integers(len(offsets), False)
    result = cython.cast(cython.pointer[int64_t], address_of(view))
    ends = cython.cast(cython.pointer[int32_t], memcpy(address_of(spare), address_of(offsets), 4 * len(offsets)))
    for turn in range(places.count):
        item: int64_t = turn if order is None else at(turns, turn)
        place = at(places, item)
        result[ends[place]] = at(own, item)
        ends[place] += 1
    return view


def sort_each_bin(values: memoryview, offsets: memoryview) -> None:
    """Put the values from `values_by_bin` in falling order within each bin."""
    own = cython.cast(cython.pointer[int64_t], address_of(values))
    starts: Integers = integers_of(offsets)
    for place in range(starts.count - 1):
        qsort(own + at(starts, place), at(starts, place + 1) - at(starts, place), 8, _larger_first)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _larger_first(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    first = cython.cast(cython.pointer[int64_t], one)[0]
    second = cython.cast(cython.pointer[int64_t], other)[0]
    return (first < second) - (first > second)


def kinds_of_bins(values: memoryview, offsets: memoryview, tags: memoryview, most: int32_t) -> tuple[memoryview, int]:
    """Number the kinds of bins as they first come, and count them. Bins of a kind have equal values and equal tags.

    The values are from `values_by_bin`. Only `most` kinds are told apart, and all later ones get the number `most`.
    """
    own = cython.cast(cython.pointer[int64_t], address_of(values))
    starts: Integers = integers_of(offsets)
    labels: Integers = integers_of(tags)
    # A hash table with the first bin of each kind, which is at most half full.
    slots: cython.Py_ssize_t = 2 * cython.cast(int64_t, most) + 1
    view, table = new_integers(labels.count, False), new_integers(slots, False)
    kind_of = cython.cast(cython.pointer[int32_t], address_of(view))
    first_bins = cython.cast(cython.pointer[int32_t], memset(address_of(table), -1, 4 * slots))
    kinds: int32_t = 0
    for place in range(labels.count):
        start, count = at(starts, place), at(starts, place + 1) - at(starts, place)
        slot: cython.Py_ssize_t = _hash_of(own + start, count, at(labels, place)) % slots
        while first_bins[slot] >= 0:
            other = first_bins[slot]
            may_be_equal = at(labels, other) == at(labels, place) and at(starts, other + 1) - at(starts, other) == count
            if may_be_equal and memcmp(own + start, own + at(starts, other), 8 * count) == 0:
                break
            slot = (slot + 1) % slots
        if first_bins[slot] >= 0:
            kind_of[place] = kind_of[first_bins[slot]]
        elif kinds < most:
            first_bins[slot], kind_of[place] = place, kinds
            kinds += 1
        else:
            kind_of[place] = most
    return view, kinds


@cython.cfunc
@cython.exceptval(check=False)
def _hash_of(values: cython.pointer[int64_t], count: int64_t, tag: int64_t) -> uint64_t:
    state: uint64_t = tag
    for index in range(count):
        state = random_bits(cython.address(state)) + values[index]
    return random_bits(cython.address(state))
