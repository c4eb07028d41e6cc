# cython: language_level=3, infer_types=True
"""What the search does to millions of patterns. A pattern is pairs of a kind and how many of it, by rising kind."""

from typing import Any

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.libc.stdint import int32_t, int64_t


def room_of(pattern: tuple[Any, ...], weights: list[Any], capacity: int64_t) -> int:
    """The room that a pattern leaves in a bin, into which it must fit."""
    kind: cython.Py_ssize_t
    each: int64_t
    for kind, each in pattern:
        capacity -= each * cython.cast(int64_t, weights[kind])
    return capacity


def clipped(pattern: tuple[Any, ...], demands: list[Any]) -> tuple[Any, ...]:
    """The pattern without items that are no longer in demand."""
    kind: cython.Py_ssize_t
    each: int64_t
    for kind, each in pattern:
        if each > cython.cast(int64_t, demands[kind]):
            return tuple([(one, min(count, demands[one])) for one, count in pattern if demands[one]])
    return pattern


def holds(pattern: tuple[Any, ...], one: cython.Py_ssize_t, two: cython.Py_ssize_t) -> bool:
    """Whether it has an item of each kind, or two if they are the same. `one` is not above `two`."""
    kind: cython.Py_ssize_t
    each: int64_t
    has_one: cython.bint = False
    for kind, each in pattern:
        if kind == two:
            return each > 1 if one == two else has_one
        has_one |= kind == one
    return False


def as_columns(patterns: list[Any], row_of: dict[Any, Any]) -> tuple[memoryview, memoryview, memoryview]:
    """A sparse matrix: where each pattern starts, and the row and the count of each entry."""
    pattern: tuple[Any, ...]
    size: cython.Py_ssize_t = 0
    for pattern in patterns:
        size += len(pattern)
    views = new_integers(len(patterns), False), new_integers(size, False), new_integers(size, True)
    starts = cython.cast(cython.pointer[int32_t], address_of(views[0]))
    rows = cython.cast(cython.pointer[int32_t], address_of(views[1]))
    counts = cython.cast(cython.pointer[int64_t], address_of(views[2]))
    column: cython.Py_ssize_t = 0
    entry: cython.Py_ssize_t = 0
    for pattern in patterns:
        starts[column], column = entry, column + 1
        for kind, each in pattern:
            rows[entry], counts[entry] = row_of[kind], each
            entry += 1
    return views
