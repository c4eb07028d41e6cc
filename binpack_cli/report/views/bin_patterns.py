"""Bins with the same contents, which a table or a picture shows only once."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from binpack_cli.model.by_bin import bin_offsets, items_by_bin, kinds_of_bins, sort_each_bin, values_by_bin
from binpack_cli.model.inches import part_size
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part
from binpack_cli.model.sizes import true_capacity

#: A weight, which includes its padding but not the kerf, and a name.
Item = tuple[int, str]


class _Codes(NamedTuple):
    """A number for each item. Items that look the same share one, and a heavier item has a larger one."""

    of_items: memoryview
    #: The weight and the name that each code stands for. Without names, the code is the weight.
    meanings: list[tuple[int, str]] | None


def _codes_of(instance: Instance) -> _Codes:
    if not instance.item_names:
        return _Codes(instance.weights, None)
    items = list(zip(instance.weights, instance.item_names, strict=True))
    meanings = sorted(set(items))
    code_of = {item: code for code, item in enumerate(meanings)}
    return _Codes(memoryview(array("i", map(code_of.__getitem__, items))), meanings)


class BinPattern:
    """Bins with the same contents. A bin may hold millions of items, so they are spelled out only on demand."""

    def __init__(
        self, part: Part, places: memoryview, codes: memoryview, meanings: list[tuple[int, str]] | None, padding: int
    ) -> None:
        instance = part.instance
        self._instance, self._codes, self._meanings = instance, codes, meanings
        self._places, self._first_number = places, part.first_bin + 1
        #: How many bins have these contents, and how many items each has.
        self.times, self.items = len(places), len(codes)
        self.padding = padding
        with_kerfs = sum(meanings[code][0] for code in codes) if meanings else sum(codes)
        self.load = with_kerfs - self.items * instance.kerf - padding
        #: The row of the stock list, if there is one.
        self.bar = part.bars[places[0]] if part.bars else None
        self.length = self.bar.length if self.bar else true_capacity(instance)
        #: The longest piece that could still be cut from it, after a cut behind each item.
        self.offcut = max(0, self.length - 2 * instance.trim - with_kerfs)

    def contents(self) -> Iterator[Item]:
        return map(self._item, self._codes)

    def runs(self) -> Iterator[tuple[Item, int]]:
        """Each run of equal items, with its length."""
        for code, run in groupby(self._codes):
            yield self._item(code), sum(1 for _ in run)

    def _item(self, code: int) -> Item:
        weight, name = self._meanings[code] if self._meanings else (code, "")
        return weight - self._instance.kerf, name

    def label(self, most: int | None = 3) -> str:
        """The bins' numbers as ranges, such as '1-3, 7' for bins 1, 2, 3 and 7."""
        spans = list(islice(_spans(self._places), None if most is None else most + 1))
        shown = []
        for first, last in spans[:most]:
            first, last = first + self._first_number, last + self._first_number
            shown.append(str(first) if first == last else f"{first}-{last}")
        if len(spans) > len(shown):
            shown.append("...")
        return ", ".join(shown)

    def pieces(self, most: int | None = None) -> list[str]:
        """A text for each run of equal items in the bin, such as '2 × side (1180)'."""
        words, rest = [], self.items
        for (weight, name), times in islice(self.runs(), most):
            piece = part_size(self._instance, weight)
            if name:
                piece = f"{name} ({piece})"
            if times > 1:
                piece = f"{times} × {piece}"
            words.append(piece)
            rest -= times
        if rest:
            words.append(f"and {rest} more")
        return words


def _spans(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first and the last of each run of consecutive numbers, in a rising sequence."""

    def skipped_before(index: int) -> int:
        return numbers[index] - index

    start = 0
    while start < len(numbers):
        end = bisect_right(range(len(numbers)), skipped_before(start), key=skipped_before)
        yield numbers[start], numbers[end - 1]
        start = end


def patterns_of(part: Part, most: int | None = None) -> list[BinPattern]:
    """Group the bins by their contents, and return the first `most` groups.

    Each bin has its items in the order of their arrival, or heaviest first if that is unknown.
    """
    packing, offsets, codes = part.packing, part.packing.offsets, _codes_of(part.instance)
    order = part.arrivals if isinstance(part.arrivals, memoryview) else None  # a range is the order of the file
    by_bin = values_by_bin(codes.of_items, packing.bin_of, offsets, order)
    if part.arrivals is None:
        sort_each_bin(by_bin, offsets)

    paddings = _paddings(part)
    limit = packing.bins if most is None else most
    kind_of, kinds = kinds_of_bins(by_bin, offsets, _tags(part, paddings), limit)
    starts = bin_offsets(kind_of, kinds + 1)
    by_kind = items_by_bin(kind_of, starts)
    patterns = []
    for kind in range(kinds):
        places = by_kind[starts[kind] : starts[kind + 1]]
        own_codes = by_bin[offsets[places[0]] : offsets[places[0] + 1]]
        patterns.append(BinPattern(part, places, own_codes, codes.meanings, paddings[places[0]]))
    return patterns


def _paddings(part: Part) -> memoryview:
    """The padding in each bin."""
    if part.instance.padding is None:
        return memoryview(bytes(4 * part.packing.bins)).cast("i")
    import numpy as np

    paddings = np.zeros(part.packing.bins, np.int64)
    np.add.at(paddings, np.asarray(part.packing.bin_of), part.instance.padding.astype(np.int64))
    return paddings.data


def _tags(part: Part, paddings: memoryview) -> memoryview:
    """A number for each bin, which differs where its padding or its row of the stock list does."""
    if not part.bars:
        return paddings
    numbers: dict[object, int] = {}
    tags = [numbers.setdefault(each, len(numbers)) for each in zip(paddings, part.bars, strict=True)]
    return memoryview(array("i", tags))
