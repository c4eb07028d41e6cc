# cython: language_level=3, infer_types=True
"""The check that every packing passes. It shares no packing logic with the heuristics."""

import cython
from cython.cimports.binpack_cli.model.buffers import (
    Integers,
    address_of,
    at,
    integers_of,
    new_integers,
    new_scratch_integers,
)
from cython.cimports.binpack_cli.model.random import random_bits
from cython.cimports.libc.stdint import (
    INT16_MAX,
    INT16_MIN,
    INT32_MAX,
    INT64_MAX,
    INT64_MIN,
    int16_t,
    int32_t,
    int64_t,
    uint64_t,
)
from cython.cimports.libc.string import memset

from binpack_cli.model.errors import invalid_packing
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.wording import item_label


def checked(instance: Instance, assignment: Assignment) -> memoryview:
    """The load of each bin, or an InvalidPackingError if the packing is invalid or breaks one of the limits."""
    loads = checked_loads(instance.weights, instance.capacity, assignment.bin_of, assignment.bins)
    _check_limits(instance, assignment)
    return loads


def refuse_if_invalid(instance: Instance, assignment: Assignment) -> None:
    """Raise an InvalidPackingError if the packing is invalid or breaks one of the limits.

    Unlike `checked` it returns no loads, so these can be narrow enough to stay in the cache.
    """
    if instance.capacity > INT16_MAX:
        checked(instance, assignment)
        return
    items, places = _sized(instance.weights, assignment.bin_of, assignment.bins), integers_of(assignment.bin_of)
    view = new_scratch_integers(assignment.bins // 2 + 1, False)
    _add_up(items, places, address_of(view), True, assignment.bins, instance.capacity)
    _check_limits(instance, assignment)


def _check_limits(instance: Instance, assignment: Assignment) -> None:
    count = len(instance.weights)
    if instance.items_per_bin:
        _check_counts(assignment.bin_of, assignment.bins, min(instance.items_per_bin, count))
    if instance.window:
        _check_windows(assignment.bin_of, assignment.bins, min(instance.window, count))


def _check_counts(bin_of: memoryview, bins: cython.Py_ssize_t, most: int32_t) -> None:
    places: Integers = integers_of(bin_of)
    view = new_integers(bins, False)
    held = cython.cast(cython.pointer[int32_t], memset(address_of(view), 0, 4 * bins))
    for index in range(places.count):
        held[at(places, index)] += 1
        if held[at(places, index)] > most:
            raise invalid_packing(
                "too many items", f"{item_label(index)} is one too many for its bin, which may hold {most}"
            )


def _check_windows(bin_of: memoryview, bins: cython.Py_ssize_t, size: cython.Py_ssize_t) -> None:
    places: Integers = integers_of(bin_of)
    if _are_windows_in_order(places, size):
        return
    view = new_integers(bins, False)
    ends = cython.cast(cython.pointer[int32_t], memset(address_of(view), 0, 4 * bins))  # of each bin's window
    end: int32_t = 0
    for index in range(places.count):
        end += size * (index == end)
        if ends[at(places, index)] not in (0, end):
            raise invalid_packing("windows", f"{item_label(index)} shares a bin with an item of an earlier window")
        ends[at(places, index)] = end


@cython.cfunc
@cython.exceptval(check=False)
def _are_windows_in_order(places: Integers, size: cython.Py_ssize_t) -> cython.bint:
    """Whether each window has higher bin numbers than those before it, which is usual and quick to see."""
    before: int32_t = -1
    for window in range((places.count + size - 1) // max(size, 1)):
        lowest: int32_t = INT32_MAX
        highest: int32_t = 0
        for index in range(window * size, min(window * size + size, places.count)):
            place: int32_t = at(places, index)
            lowest, highest = min(lowest, place), max(highest, place)
        if lowest <= before:
            return False
        before = highest
    return True


def checked_loads(weights: memoryview, capacity: int, bin_of: memoryview, bins: int) -> memoryview:
    """The load of each bin, or an InvalidPackingError.

    A valid packing gives every item a bin from 0 to `bins` − 1, uses each of these, and fills none above the
    capacity.
    """
    items, view = _sized(weights, bin_of, bins), new_integers(bins, True)
    _add_up(items, integers_of(bin_of), address_of(view), False, bins, capacity)
    return view.toreadonly()


@cython.cfunc
def _sized(weights: memoryview, bin_of: memoryview, bins: object) -> Integers:
    items: Integers = integers_of(weights)
    if len(bin_of) != items.count:
        raise invalid_packing("length", f"it gives {len(bin_of)} bin numbers for {items.count} items")
    if not 0 <= bins <= items.count:  # type: ignore[operator]
        raise invalid_packing("count", f"it counts {bins} bins for {items.count} items")
    return items


def digest(weights: memoryview, bin_of: memoryview, bins: int) -> str:
    """A checksum that is the same for two checked packings whose bins hold the same weights, in whatever order."""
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
@cython.inline
def _add_up(
    items: Integers, places: Integers, loads: cython.p_void, is_narrow: cython.bint, bins: int64_t, capacity: uint64_t
) -> cython.int:
    """Add up the load of each bin, and refuse a bin that does not exist, is overfull or holds nothing.

    The loads have 16 bits or 64. The sign bit alone marks a bin without items; weightless ones clear it.
    """
    narrow, wide = cython.cast(cython.pointer[int16_t], loads), cython.cast(cython.pointer[int64_t], loads)
    for index in range(bins):
        if is_narrow:
            narrow[index] = INT16_MIN
        else:
            wide[index] = INT64_MIN
    for index in range(items.count):
        place: int64_t = at(places, index)
        if cython.cast(uint64_t, place) >= cython.cast(uint64_t, bins):
            raise invalid_packing("bin number", f"{item_label(index)} is in bin {place}, outside 0 to {bins - 1}")
        load: uint64_t = narrow[place] & INT16_MAX if is_narrow else wide[place] & INT64_MAX
        load += at(items, index)
        if load > capacity:
            raise invalid_packing("overfull", f"{item_label(index)} makes its bin overfull")
        if is_narrow:
            narrow[place] = load
        else:
            wide[place] = load
    if is_narrow and not _has_sign_bit(narrow, bins):
        return 0
    for index in range(bins):
        if (narrow[index] if is_narrow else wide[index]) < 0:
            raise invalid_packing("empty bin", f"it counts {bins} bins, but bin {index} holds nothing")
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _has_sign_bit(loads: cython.pointer[int16_t], bins: int64_t) -> cython.bint:
    """Whether any load has its sign bit. The loop never ends early, so that it can take many loads at once."""
    bits: int16_t = 0
    for index in range(bins):
        bits |= loads[index]
    return bits < 0
