"""The answer to an instance."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from binpack_cli.model.by_bin import bin_offsets, items_by_bin
from binpack_cli.model.origins import Origins, rows_of, starts_of


class Assignment(NamedTuple):
    """What an algorithm returns, before it is checked."""

    #: The bin of each item, from 0 to `bins` − 1.
    bin_of: memoryview
    bins: int
    #: A bound on the optimum that the algorithm proved on its way; 0 from a heuristic.
    lower_bound: int = 0


@dataclass(frozen=True)
class Packing:
    """A checked packing. Items and bins count from 0.

    An item is what goes into a bin, and a *row* is an entry of the input. They are the same unless rows were repeated
    by their counts, dropped, split or grouped.
    """

    #: The bin of each item: a read-only view of integers, which `list` and `numpy.asarray` both take.
    bin_of: memoryview = field(repr=False)
    #: The total weight in each bin: the same kind of view, or a tuple if `pack` was given floats or Decimals.
    loads: Sequence[Any] = field(repr=False)
    bins: int
    #: No packing has fewer bins than this.
    lower_bound: int
    #: The name of each item, if `pack` was given a mapping.
    names: tuple[Any, ...] | None = field(default=None, repr=False)
    #: The total weight over the capacity of all its bins, from 0 to 1.
    fill: float = field(default=0.0, repr=False, compare=False)
    origins: Origins | None = field(default=None, repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Whether the lower bound proves that no packing is better."""
        return self.bins == self.lower_bound

    @cached_property
    def rows(self) -> memoryview:
        """The row of each item, beside `bin_of`."""
        return rows_of(self.origins, len(self.bin_of)).data.toreadonly()

    @cached_property
    def offsets(self) -> memoryview:
        """Where each bin starts in `indices`: bin b has `indices[offsets[b] : offsets[b + 1]]`."""
        return bin_offsets(self._places, self.bins)

    @cached_property
    def indices(self) -> memoryview:
        """The rows of the first bin's items, then those of the second bin's, and so on."""
        if self.origins is None:
            return self._by_bin
        return rows_of(self.origins, len(self.bin_of))[self._by_bin].data.toreadonly()  # type: ignore[call-overload]

    @cached_property
    def starts(self) -> memoryview:
        """Where each item starts in the row that it was split from, or else 0, in the order of `indices`."""
        return starts_of(self.origins, len(self.bin_of))[self._by_bin].data.toreadonly()  # type: ignore[call-overload]

    @cached_property
    def _by_bin(self) -> memoryview:
        return items_by_bin(self._places, self.offsets)

    @cached_property
    def _places(self) -> memoryview:
        """The bin of each item, as a contiguous view of integers.

        A caller may have made the packing from any sequence.
        """
        is_fit = isinstance(self.bin_of, memoryview) and self.bin_of.format in "ilq" and self.bin_of.c_contiguous
        return self.bin_of if is_fit else memoryview(array("i", self.bin_of))

    def contents(self) -> list[list[Any]]:
        """The items of each bin: their names if they have any, or else their rows."""
        flat = list(map(self.names.__getitem__, self._by_bin)) if self.names else self.indices.tolist()
        return [flat[start:end] for start, end in pairwise(self.offsets)]

    # A memoryview cannot be pickled, so each travels as an array.
    def __getstate__(self) -> dict[str, Any]:
        return {
            name: array(value.format, value.tobytes()) if isinstance(value, memoryview) else value
            for name, value in vars(self).items()
            if name in self.__dataclass_fields__
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            self.__dict__[name] = memoryview(value).toreadonly() if isinstance(value, array) else value
