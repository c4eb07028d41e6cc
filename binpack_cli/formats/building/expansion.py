"""The last step to an instance: round the weights, repeat them by their counts, fit oversize ones, and add the kerf."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, repeat
from typing import overload

from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.model.allowances import with_allowances
from binpack_cli.model.basis import Basis
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label
from binpack_cli.model.origins import Origins
from binpack_cli.model.weights import repeated, total


def expanded(scaled: ScaledInstance, request: ReadRequest, label: Label, read_as: str, basis: Basis) -> Instance:
    weights, repeats, names = scaled.weights, scaled.counts, scaled.item_names
    origins = Origins(_kept(scaled.rows), _kept(scaled.counts))
    if scaled.oversize:
        from binpack_cli.formats.building.oversize import fitted

        weights, origins, repeats = fitted(weights, origins, scaled.largest, request.oversize)
    elif repeats is not None:
        weights = repeated(weights, repeats, total(repeats))
    weights, capacity, padding = with_allowances(weights, scaled.capacity, scaled.limits, scaled.decimals)
    return Instance(
        weights,
        capacity,
        label.name,
        decimals=scaled.decimals,
        item_names=(names if repeats is None else names and RepeatedNames(names, repeats)) or None,
        best_known=scaled.best_known,
        unit=scaled.unit,
        limits=scaled.limits,
        group=scaled.group or "",
        origins=origins._replace(items=len(weights)) if any(each is not None for each in origins[:3]) else None,
        read_as=read_as,
        basis=basis._replace(oversize=scaled.oversize) if scaled.oversize and scaled.oversize.items else basis,
        padding=padding,
        spellings=scaled.spellings,
        family=label.family,
        source=label.source,
    )


def _kept(values: memoryview | None) -> "array[int] | None":
    """Copy the values into an array, which unlike a memoryview can be pickled."""
    return None if values is None else array(values.format, values.tobytes())


class RepeatedNames(Sequence[str]):
    """A sequence that has each name as often as its count says, without a list of that length."""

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
