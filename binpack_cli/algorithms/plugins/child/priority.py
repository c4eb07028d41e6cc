# cython: language_level=3, infer_types=True
"""A priority function as a heuristic, in the form of FunSearch (Romera-Paredes and others, 2024).

The weights go from the connection straight into memory that no Python object leads to. So a function cannot come upon
the items that are still to come by looking through frames or asking the garbage collector.
"""

import os
from collections.abc import Callable
from time import monotonic
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.cpython.buffer import PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.libc.errno import EINTR, errno
from cython.cimports.libc.stdint import int32_t, int64_t
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy, memmove, memset
from cython.cimports.posix.unistd import read

from binpack_cli.model.errors import invalid_packing
from binpack_cli.model.wording import item_label

_INT64 = np.dtype(np.int64)
#: The loop writes into what this returns, and a user's function could replace the one in `np`.
_empty: Any = cython.declare(object, np.empty)


class Placed(NamedTuple):
    #: None if the time ran out.
    bin_of: memoryview | None
    bins: int
    has_seen_nan: bool
    #: Whether it gave one number for several bins.
    has_seen_scalar: bool


#: The bins that can still take an item, by their numbers. Those from `next` on are empty and not listed.
Bins = cython.struct(
    rooms=cython.pointer[int64_t], numbers=cython.pointer[int32_t], listed=cython.Py_ssize_t, next=cython.Py_ssize_t
)


@cython.final
@cython.cclass
class HiddenItems:
    #: How many items the latest call of `pack` has placed.
    placed = cython.declare(cython.Py_ssize_t, visibility="readonly")
    _count: cython.Py_ssize_t
    _capacity: int64_t
    #: As it was given.
    items_per_bin = cython.declare(object, visibility="readonly")
    _items_per_bin: cython.Py_ssize_t
    _is_packing: cython.bint
    #: One block: the weights, the listed rooms, and the rooms that an item fits, in 64 bits; then in 32 bits the listed
    #: numbers, the places of the bins that an item fits, each item's bin, and how many items each bin holds.
    _weights: cython.pointer[int64_t]

    def __init__(
        self, descriptor: cython.int, count: cython.Py_ssize_t, capacity: int64_t, items_per_bin: int | None = None
    ) -> None:
        """Read `count` weights of 64 bits."""
        if self._weights:
            raise RuntimeError("the items have been read")
        self._count, self._capacity, self.items_per_bin = count, capacity, items_per_bin
        self._items_per_bin = count if items_per_bin is None else min(items_per_bin, count)
        self._weights = cython.cast(cython.pointer[int64_t], malloc(40 * count + 1))
        if not self._weights:
            raise MemoryError
        done: cython.Py_ssize_t = 0
        while done < 8 * count:
            got: cython.Py_ssize_t = read(
                descriptor, cython.cast(cython.p_char, self._weights) + done, 8 * count - done
            )
            if got == 0 or (got < 0 and errno != EINTR):
                raise EOFError(os.strerror(errno))
            done += max(got, 0)

    def __dealloc__(self) -> None:
        free(self._weights)

    def pack(self, priority: Callable[[int, Any], Any], empty_bins: int | None, deadline: float) -> Placed:
        """Pack the items, each into the bin that scores highest among those that it fits.

        n bins exist from the start. With `empty_bins`, the empty ones after the first few are not shown. An empty bin
        that was passed over keeps its place, which matters to a function that compares neighbours.
        """
        if self._is_packing:
            raise RuntimeError("the items are being packed")
        self._is_packing = True
        try:
            return self._pack(priority, -1 if empty_bins is None else min(empty_bins, self._count), deadline)
        finally:
            self._is_packing = False

    @cython.cfunc
    def _pack(self, priority: object, empty_bins: cython.Py_ssize_t, deadline: cython.double) -> object:
        count, capacity, weights = self._count, self._capacity, self._weights
        bins = cython.declare(Bins)
        bins.rooms, bins.listed, bins.next = weights + count, 0, 0
        bins.numbers = cython.cast(cython.pointer[int32_t], weights + 3 * count)
        fitting_rooms, places, bin_of = weights + 2 * count, bins.numbers + count, bins.numbers + 2 * count
        held = cython.cast(cython.pointer[int32_t], memset(bins.numbers + 3 * count, 0, 4 * count))
        smallest: int64_t = capacity
        for item in range(count):
            smallest = min(smallest, weights[item])
        _list_empty_bins(cython.address(bins), empty_bins, capacity)
        has_seen_nan: cython.bint = False
        has_seen_scalar: cython.bint = False

        for item in range(count):
            self.placed, weight = item, weights[item]
            if cython.cast(cython.double, monotonic()) > deadline:
                return Placed(None, 0, has_seen_nan, has_seen_scalar)
            fitting: cython.Py_ssize_t = 0
            for place in range(bins.listed):
                fitting_rooms[fitting], places[fitting] = bins.rooms[place], place
                fitting += bins.rooms[place] >= weight
            unlisted: cython.Py_ssize_t = count - bins.next if empty_bins < 0 else 0
            scores = np.asanyarray(priority(weight, _array_of(fitting_rooms, fitting, unlisted, capacity)))  # type: ignore[operator]
            is_scalar: cython.bint = _check(scores, fitting + unlisted, item)
            best: cython.Py_ssize_t = scores.argmax()
            if not 0 <= best < fitting + unlisted:  # a subclass of the array may answer as it likes
                raise invalid_packing("no highest", f"for {item_label(item)} its scores have no highest")
            score = scores.item(best)
            has_seen_nan |= cython.cast(cython.bint, score != score)
            has_seen_scalar |= is_scalar and fitting + unlisted > 1

            chosen: cython.Py_ssize_t = places[best] if best < fitting else bins.listed + best - fitting
            _list_empty_bins(cython.address(bins), chosen + 1 - bins.listed, capacity)
            bin_of[item], room = bins.numbers[chosen], bins.rooms[chosen]
            bins.rooms[chosen] = room - weight
            held[bin_of[item]] += 1
            is_full: cython.bint = held[bin_of[item]] == self._items_per_bin
            if empty_bins >= 0 and room == capacity and (weight or is_full) and bins.next < count:
                _list_empty_bins(cython.address(bins), 1, capacity)
            if is_full or room - weight < smallest:
                _unlist(cython.address(bins), chosen)
        self.placed = count
        result = new_integers(count, False)
        used = _renumber(bin_of, count, places, cython.cast(cython.pointer[int32_t], address_of(result)))
        return Placed(result, used, has_seen_nan, has_seen_scalar)


@cython.cfunc
@cython.exceptval(check=False)
def _list_empty_bins(bins: cython.pointer[Bins], count: cython.Py_ssize_t, capacity: int64_t) -> cython.void:
    for _ in range(count):
        bins.rooms[bins.listed], bins.numbers[bins.listed] = capacity, bins.next
        bins.listed, bins.next = bins.listed + 1, bins.next + 1


@cython.cfunc
@cython.exceptval(check=False)
def _unlist(bins: cython.pointer[Bins], place: cython.Py_ssize_t) -> cython.void:
    bins.listed -= 1
    memmove(bins.rooms + place, bins.rooms + place + 1, 8 * (bins.listed - place))
    memmove(bins.numbers + place, bins.numbers + place + 1, 4 * (bins.listed - place))


@cython.cfunc
def _array_of(
    rooms: cython.pointer[int64_t], count: cython.Py_ssize_t, empty: cython.Py_ssize_t, capacity: int64_t
) -> object:
    """A new array, which the function may keep or change."""
    array = _empty(count + empty, _INT64)
    buffer = cython.declare(cython.Py_buffer)
    PyObject_GetBuffer(array, cython.address(buffer), PyBUF_WRITABLE)
    target = cython.cast(cython.pointer[int64_t], buffer.buf)
    memcpy(target, rooms, 8 * count)
    for index in range(count, count + empty):
        target[index] = capacity
    PyBuffer_Release(cython.address(buffer))
    return array


@cython.cfunc
def _check(scores: Any, bins: cython.Py_ssize_t, item: cython.Py_ssize_t) -> cython.bint:
    """Refuse scores of the wrong type or shape, and return whether they are one number and no array."""
    shape = scores.shape
    if (shape and (len(shape) > 1 or shape[0] != bins)) or scores.dtype.kind not in "biuf":
        returned = f"{scores.dtype} of shape {shape} for {bins} bins"
        if scores.dtype.kind == "O" and scores.size:
            kinds = ", ".join(sorted({type(each).__name__ for each in scores.flat})).replace("NoneType", "None")
            returned = f"Python objects ({kinds}) that NumPy cannot hold as numbers" if shape else kinds
        raise invalid_packing(
            "scores", f"for {item_label(item)} it returned {returned}", "return one number for each bin"
        )
    return not shape


@cython.cfunc
@cython.exceptval(check=False)
def _renumber(
    bin_of: cython.pointer[int32_t],
    count: cython.Py_ssize_t,
    ranks: cython.pointer[int32_t],
    result: cython.pointer[int32_t],
) -> int32_t:
    """Number the bins that are in use from 0, in their order, and return how many they are."""
    memset(ranks, 0, 4 * count)
    for item in range(count):
        ranks[bin_of[item]] = 1
    used: int32_t = 0
    for number in range(count):
        is_used: int32_t = ranks[number]
        ranks[number] = used
        used += is_used
    for item in range(count):
        result[item] = ranks[bin_of[item]]
    return used
