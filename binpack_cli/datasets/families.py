"""The instances on which the paper's worst-case bounds are reached, at any size."""

from array import array
from collections.abc import Callable
from typing import NamedTuple

from binpack_cli.model.instance import Instance


class HardFamily(NamedTuple):
    #: Items for each step of size.
    step: int
    make: Callable[[int], Instance]


def _in_runs(name: str, capacity: int, runs: list[tuple[int, int]], size: int) -> Instance:
    weights = array("i")
    for count, weight in runs:
        weights += array("i", [weight]) * (count * size)
    return Instance(weights, capacity, f"{name}-{len(weights)}")


def first_fit_worst(size: int) -> Instance:
    """First-Fit's worst case. At size 1, it needs 17 bins where 10 suffice. Size 1,000 is the paper's bp3."""
    return _in_runs("ff-worst", 101, [(7, 6), (7, 10), (3, 16), (10, 34), (10, 51)], size)


def decreasing_worst(size: int) -> Instance:
    """First-Fit Decreasing's worst case. At size 1, it needs 8 bins where 6 suffice."""
    return _in_runs("ffd-worst", 400, [(4, 204), (4, 108), (4, 104), (8, 92)], size)


def next_fit_worst(size: int) -> Instance:
    """Next-Fit's worst case, on which it needs 2 × size bins where size + 1 suffice.

    It has 2 × size pairs of the weights K/2 and K/(2 × size).
    """
    return Instance(array("i", [size, 1]) * (2 * size), 2 * size, f"nf-worst-{4 * size}")


FAMILIES = {
    "ff-worst": HardFamily(37, first_fit_worst),
    "ffd-worst": HardFamily(20, decreasing_worst),
    "nf-worst": HardFamily(4, next_fit_worst),
}
