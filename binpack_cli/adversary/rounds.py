"""The unit of the search's work. A round's outcome depends on nothing but the round and the rules."""

from enum import IntEnum
from typing import NamedTuple

#: No instance that is tried has more.
MOST_ITEMS = 5000


class Sample(NamedTuple):
    """An instance, with the packing that it was cut from."""

    weights: tuple[int, ...]
    capacity: int
    #: The bin of each item.
    homes: tuple[int, ...]
    #: The rule's bins, less those of its rival if it has one.
    value: int = 0

    def without(self, items: range | set[int]) -> "Sample":
        kept = [item for item in range(len(self.weights)) if item not in items]
        weights, homes = (tuple(values[item] for item in kept) for values in (self.weights, self.homes))
        return self._replace(weights=weights, homes=homes)

    def scaled(self, capacity: int, bias: int = 0) -> "Sample":
        """The sample scaled to another capacity. The weights are rounded down, after `bias` halves are added."""
        weights = (
            (2 * weight * capacity + bias * (self.capacity - 1)) // (2 * self.capacity) for weight in self.weights
        )
        return self._replace(weights=tuple(max(1, weight) for weight in weights), capacity=capacity)


class Guide(IntEnum):
    """The signs that another bin is near. The search follows one of them, since the count of bins seldom changes."""

    LIGHTEST_LOAD = 0
    LAST_LOAD = 1
    EVEN_LOADS = 2


class Round(NamedTuple):
    """One run of simulated annealing, at one capacity and one temperature."""

    seed: int
    tries: int
    #: The number of bins that are cut into items.
    bins: int
    capacity: int
    lightest: int
    heaviest: int
    most_items: int
    #: Only samples above this value are reported, and the round ends at the goal.
    floor: int
    goal: int
    temperature: float
    guide: Guide
    #: 1 keeps the items in rising order and −1 in falling order. With 0 their order is searched too.
    direction: int
    #: The percentage of changes that are made to all pieces of one weight at once.
    in_step: int
    #: Whether a bin may have space left that would hold an item.
    is_loose: bool
    #: It has the round's capacity. Any further bins are cut at random.
    start: Sample | None = None
