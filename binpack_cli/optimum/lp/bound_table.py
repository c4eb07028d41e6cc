# cython: language_level=3, infer_types=True
# mypy: disable-error-code="attr-defined, has-type, name-defined"
# ruff: noqa: F821  (bound_table.pxd has the names that seem undefined)
"""A dynamic programme that bounds what the remaining kinds can add to a bin with a given room.

For a large capacity the table is coarse, with weights rounded down, which keeps it a bound.

A coarse table says little about tiny items, called *sand* here. They come last and by falling value per weight, where
Dantzig's bound, which may cut an item, is nearly exact.

Under a limit on the items in a bin, the table has a *layer* for each number of free slots, if there is space.
"""

from fractions import Fraction

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memcpy

_MOST_CELLS = 1 << 24
_FIRST_WIDTH = 1 << 10
#: Layers are not worth a table that is narrower than this.
_LEAST_WIDTH = 64

#: An item is sand if a bin holds this many of it.
_SAND = 128


class BoundTable:
    """A table of the most value that the remaining kinds can add to a bin with a given room.

    Its fields are declared in bound_table.pxd. A subclass sets the kinds, heaviest first, and their values.
    """

    def _lay_out(self, capacity: int, is_tight: bool) -> None:
        """Choose the table's rows, layers and width.

        Related problems need a table about as fine as the last one did, and a tight one an exact table.
        """
        shift = self._shift if capacity == self._capacity else (capacity // _FIRST_WIDTH).bit_length()
        self._capacity = capacity
        self._first_row = first_within(self, 0, self._capacity // 2)
        rows = self._count - self._first_row + 1
        self._layers = self._slots + 1 if (self._slots + 1) * rows * _LEAST_WIDTH <= _MOST_CELLS else 1
        if is_tight:
            shift = 0 if self._cells(0) <= _MOST_CELLS else shift
        while self._cells(shift) > _MOST_CELLS:
            shift += 1
        self._set_shift(shift)

    def _cells(self, shift: int) -> int:
        return (int(self._capacity >> shift) + 1) * int(self._layers) * (self._count - self._first_row + 1)

    def _set_shift(self, shift: int) -> None:
        self._shift, self._width = shift, (self._capacity >> shift) + 1
        self._waste = self._capacity if shift else self._wanted_waste
        self._first_sand = first_within(self, 0, self._capacity // _SAND) if shift else self._count
        if self._table_size < self._cells(shift):
            self._table_storage = new_integers(self._cells(shift), True)
            self._table_size = self._cells(shift)
        self._table = cython.cast(cython.pointer[int64_t], address_of(self._table_storage))

    def _refine(self) -> bool:
        for shift in range(max(0, self._shift - 2), self._shift):
            if self._cells(shift) <= _MOST_CELLS:
                self._set_shift(shift)
                return True
        return False

    def _fill_table(self) -> None:
        """Fill the table, from its last row to its first.

        Row p, column c has the most value from the kinds from p on in a room of c, leaving no more than the waste.
        """
        self._rank_by_density()
        length = self._layers * self._width
        row: cython.pointer[int64_t] = self._table + (self._first_sand - self._first_row) * length
        self._fill_last_row(row)
        for position in range(self._first_sand - 1, self._first_row - 1, -1):
            row -= length
            self._fill_row(row, row + length, position)
            count_towards_check(self, length)

    def _rank_by_density(self) -> None:
        kinds = self._kinds
        sand = [(Fraction(kinds[at].value, kinds[at].weight), -at) for at in range(self._first_sand, self._count)]
        for rank, (_, negated) in enumerate(sorted(sand, reverse=True), self._first_sand):
            self._sand[rank] = -negated
        densest = self._count - 1
        dearest: int64_t = 0
        for position in range(self._count - 1, -1, -1):
            if times(kinds[position].value, kinds[densest].weight) > times(
                kinds[densest].value, kinds[position].weight
            ):
                densest = position
            dearest = max(dearest, kinds[position].value)
            kinds[position].densest, kinds[position].dearest = densest, dearest

    def _fill_last_row(self, row: cython.pointer[int64_t]) -> cython.void:
        """Dantzig's bound on the sand, for the largest room of each column."""
        rank = self._first_sand
        weight: int64_t = 0
        value: int64_t = 0
        for column in range(self._width):
            room: int64_t = min(
                self._capacity, (column << self._shift) | ((cython.cast(int64_t, 1) << self._shift) - 1)
            )
            while rank < self._count:
                kind: cython.pointer[Kind] = self._kinds + self._sand[rank]
                if kind.most * kind.weight > room - weight:
                    break
                rank, weight, value = rank + 1, weight + kind.most * kind.weight, value + kind.most * kind.value
            row[column] = value + dantzig(self, rank, room - weight) if room <= self._waste else IMPOSSIBLE
        if self._layers == 1:
            return
        for layer in range(self._layers - 1, -1, -1):
            most: int64_t = by_slots(self, self._first_sand, layer)
            for column in range(self._width):
                row[layer * self._width + column] = min(row[column], most)

    def _fill_row(
        self, row: cython.pointer[int64_t], source: cython.pointer[int64_t], position: cython.Py_ssize_t
    ) -> cython.void:
        """Fill a kind's row from `source`, the row after it.

        Copies are added in bundles of 1, 2, 4, ..., and a bundle's weight is rounded as a whole.
        """
        width, kind = self._width, self._kinds[position]
        copies: int64_t = kind.most
        bundle: int64_t = 1
        if self._layers > 1:
            self._fill_layers(row, source, position)
            return
        memcpy(row, source, (kind.weight >> self._shift) * 8)
        while copies:
            bundle = min(bundle, copies)
            size: int64_t = bundle * kind.weight >> self._shift
            value: int64_t = bundle * kind.value
            for room in range(width - 1, size - 1, -1):
                row[room] = max(source[room], source[room - size] + value)
            source, copies, bundle = row, copies - bundle, 2 * bundle

    def _fill_layers(
        self, row: cython.pointer[int64_t], source: cython.pointer[int64_t], position: cython.Py_ssize_t
    ) -> cython.void:
        width, kind = self._width, self._kinds[position]
        copies: int64_t = kind.most
        bundle: int64_t = 1
        memcpy(row, source, self._layers * width * 8)
        while copies:
            bundle = min(bundle, copies)
            size: int64_t = bundle * kind.weight >> self._shift
            value: int64_t = bundle * kind.value
            for layer in range(self._layers - 1, bundle * kind.size - 1, -1):
                target, below = row + layer * width, row + (layer - bundle * kind.size) * width
                for room in range(size, width):
                    target[room] = max(target[room], below[room - size] + value)
            copies, bundle = copies - bundle, 2 * bundle
