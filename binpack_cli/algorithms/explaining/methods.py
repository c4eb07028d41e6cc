"""How a rule's steps are told: the order in which it places the items, and the words for its choices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from binpack_cli.algorithms.explaining.trace import Choice, Step, Trace
from binpack_cli.model.instance import Instance

#: From the instance, its items as they arrive, and the bin of each.
Order = Callable[[Instance, Sequence[int], Sequence[int]], Sequence[int]]


def as_they_arrive(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return arrivals


def heaviest_first(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return sorted(arrivals, key=instance.weights.__getitem__, reverse=True)


def _bin_by_bin(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return sorted(heaviest_first(instance, arrivals, bin_of), key=bin_of.__getitem__)


class ByItem(NamedTuple):
    reason: Callable[[Choice], str]
    order: Order = as_they_arrive


class ByBin(NamedTuple):
    reason: Callable[[Trace, Sequence[Step]], str]
    order: Order = _bin_by_bin
