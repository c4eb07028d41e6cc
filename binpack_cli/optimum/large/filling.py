# cython: language_level=3, infer_types=True
"""Fill bins with real items, after a pattern that says only roughly how heavy each should be."""

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.binpack_cli.model.random import random_below
from cython.cimports.libc.stdint import int32_t, int64_t, uint64_t

#: How many items are tried as a bin's last but one.
ENDINGS = cython.declare(cython.int, 48)

#: From this draw of a bin on, every other one may have an item more than the pattern, which gives a far wider choice.
PLAIN_DRAWS = cython.declare(cython.int, 3)

NONE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class Filler:
    """Fills bins with items, one bin at a time.

    Items are known by their positions among the weights, which are positive and rising 64-bit integers.
    """

    bins = cython.declare(cython.int, visibility="readonly")
    #: The bin of each item, or −1 while it is free.
    bin_of = cython.declare(object, visibility="readonly")
    _bin_of: cython.pointer[int32_t]
    _weights: cython.pointer[int64_t]
    _count: cython.Py_ssize_t
    _capacity: int64_t
    #: For an item in a closed bin, a lower position with no free item between the two.
    _below: cython.pointer[int32_t]
    #: The items of the open bin, which has the number `bins`.
    _open: cython.pointer[int32_t]
    _size: cython.Py_ssize_t
    _room: int64_t
    _random: uint64_t
    _storage: object

    def __init__(self, weights: memoryview, capacity: int, seed: int = 0) -> None:
        self._count, self._capacity, self._room, self._random = len(weights), capacity, capacity, seed
        links = new_integers(2 * self._count, False)
        self.bin_of, self._storage = new_integers(self._count, False), (weights, links)
        self._weights = cython.cast(cython.pointer[int64_t], address_of(weights))
        self._bin_of = cython.cast(cython.pointer[int32_t], address_of(self.bin_of))
        self._below = cython.cast(cython.pointer[int32_t], address_of(links))
        self._open = self._below + self._count
        for item in range(self._count):
            self._bin_of[item], self._below[item] = NONE, item - 1

    def pair_exactly(self) -> None:
        """Close every bin that one item or two fill exactly. Some optimal packing has them all."""
        light: cython.Py_ssize_t = 0
        heavy: cython.Py_ssize_t = self._count - 1
        while light <= heavy:
            self._add(heavy)
            while light < heavy and self._weights[light] < self._room:
                light += 1
            if light < heavy and self._weights[light] == self._room:
                self._add(light)
                light += 1
            if self._room:
                self._keep_first(0)
            else:
                self._close()
            heavy -= 1

    def fill_large(self) -> None:
        """Give each item above half the capacity a bin, heaviest first, and top it up."""
        while (item := self._free_from(self._count - 1)) != NONE and self._weights[item] > self._capacity // 2:
            self._add(item)
            self._top_up(0)
            self._close()

    def pour(self, rooms: memoryview) -> None:
        """Fill the next bins, which have these 64-bit rooms, and then new ones, always with the heaviest that fits."""
        room = cython.cast(cython.pointer[int64_t], address_of(rooms))
        given: cython.Py_ssize_t = len(rooms)
        for index in range(given):
            self._room = room[index]
            self._top_up(0)
            self._close()
        while self._free_from(self._count - 1) != NONE:
            self._top_up(0)
            self._close()

    def fill(
        self,
        slots: list[tuple[int, int]],
        repeats: int,
        prices: memoryview,
        least: cython.double,
        draws: cython.int,
        may_split: cython.bint,
    ) -> None:
        """Try to fill `repeats` bins. Each is drawn up to `draws` times, until its items are worth `least` or more.

        A slot is the range of positions from which one item is to come; the heaviest slot is first. The last item is
        instead the heaviest that fits, and the last but one is chosen so that little room is left. The prices are
        doubles, for the points of a grid from 0 to the capacity.
        """
        price = cython.cast(cython.pointer[cython.double], address_of(prices))
        steps: int64_t = len(prices) - 1
        for _ in range(repeats):
            for draw in range(draws):
                self._draw_bin(slots, may_split and draw >= PLAIN_DRAWS and draw % 2 == 1)
                self._top_up(self._capacity // steps)
                if draw == draws - 1 and self._worth(price, steps) < least:
                    self._top_up(0)  # the smallest items are scarce, and so are the last resort
                if self._size and self._worth(price, steps) >= least:
                    self._close()
                    break
                self._keep_first(0)

    @cython.cfunc
    def _draw_bin(self, slots: list[tuple[int, int]], splits_last: cython.bint) -> cython.int:
        count: cython.Py_ssize_t = len(slots)
        ending: cython.Py_ssize_t = max(0, count - 2 + splits_last)
        low, high = slots[ending]
        # Room is kept for the ending, in case the items drawn before it are on the heavy side.
        reserve: int64_t = self._weights[high - 1] if high and not splits_last else 0
        for index in range(ending):
            item = self._draw(slots[index][0], slots[index][1])
            if item != NONE and self._weights[item] <= self._room - reserve:
                self._add(item)
        while (heaviest := self._free_from(self._count - 1)) != NONE and self._weights[heaviest] < self._room // 3:
            self._add(heaviest)
        if splits_last and self._size:
            return self._end_bin(0, self._heaviest_within(self._room // 2) + 1, ENDINGS)
        return self._end_bin(low, high, ENDINGS if count > 2 else 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _end_bin(self, low: cython.Py_ssize_t, high: cython.Py_ssize_t, tries: cython.int) -> cython.int:
        """Add an item from the range and the heaviest that then fits: of several such pairs, the heaviest."""
        best: cython.Py_ssize_t = NONE
        least_room = self._room
        for _ in range(min(tries, 2 * (high - low))):
            item = self._draw(low, high)
            if item != NONE and self._weights[item] <= self._room:
                self._add(item)
                last = self._heaviest_within(self._room)
                room: int64_t = self._room - (self._weights[last] if last != NONE else 0)
                self._keep_first(self._size - 1)
                if room < least_room:
                    best, least_room = item, room
                if not room:
                    break
        if best != NONE:
            self._add(best)
        last = self._heaviest_within(self._room)
        if last != NONE:
            self._add(last)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _top_up(self, enough: int64_t) -> cython.void:
        while self._room > enough:
            item = self._heaviest_within(self._room)
            if item == NONE:
                break
            self._add(item)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _worth(self, price: cython.pointer[cython.double], steps: int64_t) -> cython.double:
        worth = 0.0
        for index in range(self._size):
            place: cython.double = cython.cast(cython.double, self._weights[self._open[index]]) * steps / self._capacity
            point: int64_t = min(cython.cast(int64_t, place), steps - 1)
            worth += price[point] + (place - point) * (price[point + 1] - price[point])
        return worth

    @cython.cfunc
    @cython.exceptval(check=False)
    def _draw(self, low: cython.Py_ssize_t, high: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """A free item from `low` up to but not including `high`, at random."""
        if low >= high:
            return NONE
        item = self._free_from(low + random_below(cython.address(self._random), high - low))
        if item < low:
            item = self._free_from(high - 1)
        return item if item >= low else NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _heaviest_within(self, room: int64_t) -> cython.Py_ssize_t:
        low: cython.Py_ssize_t = 0
        high = self._count
        while low < high:
            middle: cython.Py_ssize_t = (low + high) >> 1
            if self._weights[middle] <= room:
                low = middle + 1
            else:
                high = middle
        return self._free_from(low - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _free_from(self, item: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """The highest free item up to this one. Links are shortened on the way, but never past the open bin's items,
        which may yet be put back."""
        while item != NONE and self._bin_of[item] != NONE:
            below = self._below[item]
            if self._is_closed(item) and self._is_closed(below):
                below = self._below[below]
                self._below[item] = below
            item = below
        return item

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_closed(self, item: cython.Py_ssize_t) -> cython.bint:
        return item != NONE and NONE < self._bin_of[item] < self.bins

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add(self, item: cython.Py_ssize_t) -> cython.void:
        self._bin_of[item], self._open[self._size] = self.bins, item
        self._size += 1
        self._room -= self._weights[item]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _keep_first(self, size: cython.Py_ssize_t) -> cython.void:
        while self._size > size:
            self._size -= 1
            self._bin_of[self._open[self._size]] = NONE
            self._room += self._weights[self._open[self._size]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _close(self) -> cython.void:
        self.bins += 1
        self._size, self._room = 0, self._capacity
