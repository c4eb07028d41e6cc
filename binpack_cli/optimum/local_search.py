# cython: language_level=3, infer_types=True
"""Empty bins by repacking two at a time, so that full bins get fuller and light ones lighter."""

from collections.abc import Callable

import cython
from cython.cimports.binpack_cli.heuristics.structures.machine import rarely
from cython.cimports.binpack_cli.model.buffers import address_of, at, integers_of, new_integers
from cython.cimports.binpack_cli.model.random import random_below, random_fraction
from cython.cimports.libc.stdint import INT64_MIN, int32_t, int64_t, uint64_t

from binpack_cli.model.packing import Assignment

#: The most items whose splits are all tried in one step.
MOVABLE = cython.declare(cython.int, 10)

#: Temperatures, taken in turn.
_HEAT = (0.0, 4.0, 1.0, 16.0, 2.0)

Bin = cython.struct(load=int64_t, first=int32_t, size=int32_t)


@cython.final
@cython.cclass
class Repacker:
    """Simulated annealing on the sum of the squared loads. The same input always takes the same course."""

    bins = cython.declare(cython.Py_ssize_t, visibility="readonly")
    _capacity: int64_t
    _count: cython.Py_ssize_t
    _weights: cython.pointer[int64_t]
    _following: cython.pointer[int32_t]
    #: The most items that a bin may hold, or 0, and how many each item counts as.
    _slots: int32_t
    _sizes: cython.pointer[int32_t]
    _bins: cython.pointer[Bin]
    _lightest: cython.Py_ssize_t
    _total: cython.double
    _random: uint64_t
    _rounds: int64_t
    _storage: object

    def __init__(
        self,
        weights: memoryview,
        capacity: int,
        start: Assignment,
        slots: int | None = None,
        sizes: list[int] | None = None,
    ) -> None:
        items, places = integers_of(weights), integers_of(start.bin_of)
        self._capacity, self._count, self.bins = capacity, items.count, start.bins
        self._storage = new_integers(2 * self._count + 2 * self.bins, True)
        self._weights = cython.cast(cython.pointer[int64_t], address_of(self._storage))
        self._bins = cython.cast(cython.pointer[Bin], self._weights + self._count)
        self._following = cython.cast(cython.pointer[int32_t], self._bins + self.bins)
        self._slots, self._sizes = slots or 0, self._following + self._count
        for index in range(self.bins):
            self._bins[index] = Bin(0, -1, 0)
        for item in range(self._count):
            self._weights[item] = at(items, item)
            self._sizes[item] = sizes[item] if sizes else 1
            self._total += at(items, item)
            self._put(item, self._bins + at(places, item))

    def improve(self, target: cython.Py_ssize_t, effort: int64_t, check: Callable[[], None]) -> None:
        """Go on until `target` bins are left or about `effort` splits were tried. `check` may raise to stop it."""
        while effort > 0 and self.bins > max(target, 1):
            check()
            self._rounds += 1
            # The scale of a move's gain is the square of the room that a bin would have with one bin less.
            room = max(1.0, self._capacity - self._total / (self.bins - 1))
            temperature: cython.double = room * room * _HEAT[self._rounds % len(_HEAT)]
            spent: int64_t = 0
            while spent < 200_000 and self.bins > max(target, 1):
                spent += self._step(temperature)
            effort -= spent

    def assignment(self) -> Assignment:
        view = new_integers(self._count, False)
        bin_of = cython.cast(cython.pointer[int32_t], address_of(view))
        for index in range(self.bins):
            item = self._bins[index].first
            while item >= 0:
                bin_of[item], item = index, self._following[item]
        return Assignment(view, self.bins)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step(self, temperature: cython.double) -> int64_t:
        """Repack two bins, and return the work that took."""
        random = cython.address(self._random)
        chosen: cython.Py_ssize_t = random_below(random, self.bins)
        rival: cython.Py_ssize_t = random_below(random, self.bins)
        if self._bins[rival].load < self._bins[chosen].load:
            chosen = rival
        if self._bins[chosen].load < self._bins[self._lightest].load:
            self._lightest = chosen
        if random_below(random, 8) == 0:
            chosen = self._lightest
        other: cython.Py_ssize_t = random_below(random, self.bins - 1)
        other += other >= chosen
        one: cython.pointer[Bin] = self._bins + chosen
        two: cython.pointer[Bin] = self._bins + other
        work: int64_t = 20 + one.size + two.size
        free_in_one, free_in_two = self._free_slots(one), self._free_slots(two)
        if one.load <= self._capacity - two.load and free_in_one + free_in_two >= self._slots:
            self._merge(chosen, two)
            return work

        gap_before: cython.double = one.load - two.load
        items = cython.declare(int32_t[16])
        from_one = self._pick(one, max(MOVABLE // 2, MOVABLE - two.size), items)
        count = from_one + self._pick(two, MOVABLE - from_one, items + from_one)

        # moved[s]: the weight that goes from `one` to `two` if the items in the set s change bins.
        moved = cython.declare(int64_t[1024])
        moved[0] = 0
        for index in range(count):
            change = self._weights[items[index]] * (1 if index < from_one else -1)
            for subset in range(1 << index):
                moved[(1 << index) + subset] = moved[subset] + change
        if self._slots:
            self._bar_crowded(items, from_one, count, free_in_one, free_in_two, moved)
        # Fill one of the bins as far as possible, by any split but the present one and its mirror image.
        room = self._capacity - two.load
        mirror = (1 << count) - 1 if count == one.size + two.size else 0
        best: cython.int = 0
        least_room: uint64_t = cython.cast(uint64_t, room) + (self._capacity - one.load)
        least_room = least_room // 2 + 1
        offset: cython.int = random_below(random, 1 << count)
        for subset in range(1 << count):
            left: uint64_t = cython.cast(uint64_t, room) - cython.cast(uint64_t, moved[subset ^ offset])
            if rarely(left < least_room) and subset != offset and subset ^ offset != mirror:
                best, least_room = subset ^ offset, left
        gap: cython.double = gap_before - 2.0 * moved[best]
        if best and gap * gap - gap_before * gap_before >= -temperature * random_fraction(random):
            for index in range(count):
                if best >> index & 1:
                    self._remove(items[index], one if index < from_one else two)
            for index in range(count):
                if best >> index & 1:
                    self._put(items[index], two if index < from_one else one)
        return work + (1 << count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _free_slots(self, source: cython.pointer[Bin]) -> int32_t:
        free, item = self._slots, source.first
        while self._slots and item >= 0:
            free, item = free - self._sizes[item], self._following[item]
        return free

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bar_crowded(
        self,
        items: cython.pointer[int32_t],
        from_one: cython.int,
        count: cython.int,
        free_in_one: int32_t,
        free_in_two: int32_t,
        moved: cython.pointer[int64_t],
    ) -> cython.void:
        """Bar each set that would leave a bin with too many items, by making it seem to leave far too much room."""
        slots = cython.declare(int32_t[1024])
        slots[0] = 0
        for index in range(count):
            change = self._sizes[items[index]] * (1 if index < from_one else -1)
            for subset in range(1 << index):
                slots[(1 << index) + subset] = slots[subset] + change
        for subset in range(1 << count):
            if not -free_in_one <= slots[subset] <= free_in_two:
                moved[subset] = INT64_MIN

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pick(self, source: cython.pointer[Bin], most: cython.int, items: cython.pointer[int32_t]) -> cython.int:
        """Choose up to `most` of a bin's items at random, and return how many."""
        item = source.first
        for seen in range(source.size):
            slot: cython.int = seen if seen < most else random_below(cython.address(self._random), seen + 1)
            if slot < most:
                items[slot] = item
            item = self._following[item]
        return min(most, source.size)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _merge(self, index: cython.Py_ssize_t, target: cython.pointer[Bin]) -> cython.void:
        source: cython.pointer[Bin] = self._bins + index
        while source.size:
            item = source.first
            self._remove(item, source)
            self._put(item, target)
        self.bins -= 1
        source[0], self._lightest = self._bins[self.bins], 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _put(self, item: int32_t, target: cython.pointer[Bin]) -> cython.void:
        self._following[item] = target.first
        target[0] = Bin(target.load + self._weights[item], item, target.size + 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _remove(self, item: int32_t, source: cython.pointer[Bin]) -> cython.void:
        link: cython.pointer[int32_t] = cython.address(source.first)
        while link[0] != item:
            link = self._following + link[0]
        link[0] = self._following[item]
        source.load -= self._weights[item]
        source.size -= 1
