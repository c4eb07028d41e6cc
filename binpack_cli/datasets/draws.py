# cython: language_level=3, infer_types=True
"""Seeded random weights. NumPy's generators are not used, since their streams may change between its versions."""

from collections.abc import Sequence
from typing import Literal

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers, store
from cython.cimports.binpack_cli.model.random import random_below, random_bits, random_fraction
from cython.cimports.libc.math import M_PI, cos, exp, floor, log, pow, sqrt
from cython.cimports.libc.stdint import INT32_MAX, int32_t, int64_t, uint64_t


def uniform(count: cython.Py_ssize_t, low: int64_t, high: int64_t, seed: int) -> memoryview:
    state = _state(seed)
    wide: cython.bint = high > INT32_MAX
    view = new_integers(count, wide)
    target = address_of(view)
    for index in range(count):
        store(target, wide, index, low + random_below(cython.address(state), cython.cast(uint64_t, high - low) + 1))
    return view


def choices(count: cython.Py_ssize_t, options: Sequence[int], seed: int) -> memoryview:
    """Draw `count` of the `options`, which fit 32 bits and are equally likely."""
    view = uniform(count, 0, len(options) - 1, seed)
    target = cython.cast(cython.pointer[int32_t], address_of(view))
    for index in range(count):
        target[index] = options[target[index]]
    return view


def continuous(
    family: Literal["normal", "lognormal", "weibull"],
    count: cython.Py_ssize_t,
    first: cython.double,
    second: cython.double,
    low: int64_t,
    high: int64_t,
    seed: int,
) -> memoryview:
    """Draw weights from a continuous distribution, round them, and clip them to the range from `low` to `high`.

    `first` and `second` are μ and σ of the underlying normal, or Weibull's scale and shape.
    """
    state = _state(seed)
    is_weibull: cython.bint = family == "weibull"
    is_lognormal: cython.bint = family == "lognormal"
    wide: cython.bint = high > INT32_MAX
    view = new_integers(count, wide)
    target = address_of(view)
    for index in range(count):
        exponential = -log(random_fraction(cython.address(state)))
        if is_weibull:
            value = first * pow(exponential, 1 / second)
        else:  # Box and Muller
            value = first + second * sqrt(2 * exponential) * cos(2 * M_PI * random_fraction(cython.address(state)))
            value = exp(value) if is_lognormal else value
        value = floor(value + 0.5)
        store(target, wide, index, high if value >= high else cython.cast(int64_t, value) if value > low else low)
    return view


def triplets(bins: cython.Py_ssize_t, capacity: int64_t, seed: int) -> memoryview:
    """Draw Falkenauer's triplets: three items from K/4 to K/2 that fill each bin exactly, shuffled."""
    state = _state(seed)
    view = new_integers(3 * bins, True)
    weights = cython.cast(cython.pointer[int64_t], address_of(view))
    least: int64_t = cython.cast(object, capacity) * 38 // 100
    most: int64_t = cython.cast(object, capacity) * 49 // 100
    for index in range(bins):
        first: int64_t = least + random_below(cython.address(state), most - least + 1)
        second: int64_t = capacity // 4
        second += random_below(cython.address(state), (capacity - first) // 2 - second + 1)
        weights[3 * index], weights[3 * index + 1], weights[3 * index + 2] = first, second, capacity - first - second
    _shuffle(weights, 3 * bins, cython.address(state))
    return view


def permutation(count: cython.Py_ssize_t, seed: int) -> memoryview:
    state = _state(seed)
    view = new_integers(count, True)
    items = cython.cast(cython.pointer[int64_t], address_of(view))
    for index in range(count):
        items[index] = index
    _shuffle(items, count, cython.address(state))
    return view


@cython.cfunc
def _state(seed: object) -> uint64_t:
    state: uint64_t = seed & 0xFFFFFFFFFFFFFFFF  # type: ignore[operator]
    return random_bits(cython.address(state))


@cython.cfunc
@cython.exceptval(check=False)
def _shuffle(values: cython.pointer[int64_t], count: cython.Py_ssize_t, state: cython.pointer[uint64_t]) -> cython.void:
    for index in range(1, count):
        other = random_below(state, index + 1)
        values[index], values[other] = values[other], values[index]
