# cython: language_level=3, infer_types=True
"""A packing in Python's lists as plain integers. It is compiled, since a reporting function pays for it."""

from typing import Any

import cython
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING
from cython.cimports.cpython.number import PyNumber_Index
from cython.cimports.libc.stdint import int64_t
from numpy import ndarray


def flat_numbers(numbers: list[Any]) -> bytearray:
    """The numbers in 64 bits. Raises TypeError or OverflowError if one is no such integer."""
    flat = bytearray(8 * len(numbers))
    _write(numbers, cython.cast(cython.pointer[int64_t], PyByteArray_AS_STRING(flat)), len(numbers))
    return flat


def flat_bins(bins: list[Any], items: cython.Py_ssize_t) -> bytearray:
    """The length of each bin, and then the numbers in all of them. Raises ValueError unless those are `items`."""
    count: cython.Py_ssize_t = len(bins)
    flat = bytearray(8 * (count + items))
    lengths = cython.cast(cython.pointer[int64_t], PyByteArray_AS_STRING(flat))
    written: cython.Py_ssize_t = 0
    for number in range(count):
        contents = bins[number]
        if type(contents) is not list:
            contents = _as_list(contents)
        length: cython.Py_ssize_t = len(contents)
        if written + length > items:
            raise ValueError("too many items")
        lengths[number] = length
        _write(contents, lengths + count + written, length)
        written += length
    if written < items:
        raise ValueError("too few items")
    return flat


def _as_list(contents: Any) -> list[Any]:
    if type(contents) is ndarray and contents.ndim == 1:
        return list(contents.tolist())
    if type(contents) in (tuple, set):
        return list(contents)
    raise TypeError("a bin of another type")


@cython.cfunc
def _write(numbers: list[Any], target: cython.pointer[int64_t], count: cython.Py_ssize_t) -> cython.int:
    for position in range(count):
        number = numbers[position]
        if type(number) is bool:
            raise TypeError("a truth value")
        target[position] = number if type(number) is int else PyNumber_Index(number)
    return 0
