"""The last step to an instance: repeat each weight as its count says, deal with oversize items, and add the kerf."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, repeat
from typing import overload

from binpack_cli.formats.building.scaling import ScaledInstance
from binpack_cli.formats.context.options import Oversize
from binpack_cli.formats.text.numbers import repeated
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label
from binpack_cli.model.weights import total


def expanded(scaled: ScaledInstance, oversize: Oversize, label: Label, read_as: str) -> Instance:
    weights, counts, names = scaled.weights, scaled.counts, scaled.item_names
    if scaled.has_oversize:
        from binpack_cli.formats.building.oversize import fitted, without_dropped

        counts = counts and without_dropped(weights, counts, scaled.capacity, oversize)
    if counts is not None:
        weights, names = repeated(weights, counts, total(counts)), names and RepeatedNames(names, counts)
    if scaled.has_oversize:
        weights, pieces = fitted(weights, scaled.capacity, oversize)
        names = names and RepeatedNames(names, pieces)
    if scaled.kerf:
        import numpy as np

        # With a cut after each item, and one more cut's width of capacity, n items need n − 1 cuts.
        weights = (
            np.asarray(weights, np.int32 if scaled.capacity + scaled.kerf < 2**31 else np.int64) + scaled.kerf
        ).data
    return Instance(
        weights,
        scaled.capacity + scaled.kerf,
        label.name,
        decimals=scaled.decimals,
        item_names=names or None,
        best_known=scaled.best_known,
        unit=scaled.unit,
        kerf=scaled.kerf,
        read_as=read_as,
        family=label.family,
        source=label.source,
    )


class RepeatedNames(Sequence[str]):
    """Each name as often as its count says, without a list of that length."""

    def __init__(self, names: Sequence[str], counts: memoryview) -> None:
        self.names, self.counts = names, array(counts.format, counts.tobytes())
        self._length = total(counts)

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(self.counts))

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(repeat, self.names, self.counts))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return self.names[bisect_right(self._ends, range(len(self))[index])]
