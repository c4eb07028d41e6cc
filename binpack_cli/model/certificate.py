"""A packing, with prices for the items that prove a bound on the optimum. docs/optimum.md says why they do."""

from typing import NamedTuple


class PricedWeight(NamedTuple):
    weight: int
    count: int  # type: ignore[assignment]
    price: int


class EqualBins(NamedTuple):
    weights: list[int]
    repeats: int


class Certificate(NamedTuple):
    """A packing, and prices that prove a lower bound. Its sizes are the integers of the scaled instance."""

    capacity: int
    lower_bound: int
    #: No set of the items that fits into a bin is worth more.
    most_value: int
    items: list[PricedWeight]
    bins: list[EqualBins]
    items_per_bin: int | None = None

    @property
    def bin_count(self) -> int:
        return sum(each.repeats for each in self.bins)
