"""The answer to an instance."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Assignment(NamedTuple):
    """What an algorithm returns, before it is checked."""

    #: The bin of each item, from 0 to `bins` − 1.
    bin_of: memoryview
    bins: int
    #: A bound on the optimum that the algorithm proved on its way; 0 from a heuristic.
    lower_bound: int = 0


@dataclass(frozen=True)
class Packing:
    """A checked packing. Items and bins count from 0."""

    #: The bin of each item: a read-only view of integers, which `list` and `numpy.asarray` both take.
    bin_of: memoryview = field(repr=False)
    #: The total weight in each bin, as the same kind of view.
    loads: memoryview = field(repr=False)
    bins: int
    #: No packing has fewer bins than this.
    lower_bound: int

    @property
    def optimal(self) -> bool:
        """Whether the lower bound proves that no packing is better."""
        return self.bins == self.lower_bound

    def contents(self) -> list[list[int]]:
        """The items of each bin."""
        contents: list[list[int]] = [[] for _ in range(self.bins)]
        for item, place in enumerate(self.bin_of):
            contents[place].append(item)
        return contents
