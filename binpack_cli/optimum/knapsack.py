# cython: language_level=3, infer_types=True
"""Pricing: the most valuable contents of one bin, in integers throughout.

A dynamic programme bounds what the remaining kinds can add in a given room, and a depth-first search follows it.
For a large capacity the table is coarse, with weights rounded down, which keeps it a bound; the search uses the
true weights and the conflicts.
"""

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memcpy, memset

from binpack_cli.optimum.problem import Pattern, Problem

_MOST_CELLS = 1 << 23
_FIRST_WIDTH = 1 << 10

Kind = cython.struct(weight=int64_t, most=int64_t, value=int64_t, barred=int64_t, taken=int64_t, best=int64_t)


@cython.final
@cython.cclass
class Knapsack:
    """The kinds of a problem that are in demand, heaviest first."""

    #: The problem's number of each kind, and the most of it that one bin can have.
    numbers = cython.declare(list, visibility="readonly")
    most = cython.declare(list, visibility="readonly")
    #: Weights are divided by 2 ** shift in the table.
    shift = cython.declare(cython.int, visibility="readonly")
    _count: cython.Py_ssize_t
    _capacity: int64_t
    _kinds: cython.pointer[Kind]
    _enemies: list[list[int]]
    _width: cython.Py_ssize_t
    _table: cython.pointer[int64_t]
    _best: int64_t
    _steps_left: int64_t
    _kind_storage: object
    _table_storage: object

    def __init__(self, problem: Problem, shift: int | None = None) -> None:
        weights = problem.weights
        self.numbers = sorted([kind for kind, demand in enumerate(problem.demands) if demand], key=weights.__getitem__)
        self.numbers.reverse()
        self._count, self._capacity = len(self.numbers), problem.capacity
        self.most = [min(problem.demands[kind], problem.capacity // weights[kind]) for kind in self.numbers]
        self._enemies = [[] for _ in self.numbers]
        position_of = {kind: position for position, kind in enumerate(self.numbers)}
        for pair in problem.conflicts:
            if pair[0] in position_of and pair[1] in position_of:
                heavier, lighter = sorted([position_of[kind] for kind in pair])
                if heavier == lighter:
                    self.most[heavier] = 1
                else:
                    self._enemies[heavier].append(lighter)
        self._kind_storage = new_integers(6 * self._count, True)
        self._kinds = cython.cast(cython.pointer[Kind], address_of(self._kind_storage))
        for position in range(self._count):
            self._kinds[position] = Kind(weights[self.numbers[position]], self.most[position], 0, 0, 0, 0)
        self._set_shift((problem.capacity // _FIRST_WIDTH).bit_length() if shift is None else shift)

    def _set_shift(self, shift: int) -> None:
        self.shift = shift
        self._width = (self._capacity >> self.shift) + 1
        self._table_storage = new_integers(self._width * (self._count + 1), True)
        self._table = cython.cast(cython.pointer[int64_t], address_of(self._table_storage))

    def search(self, values: list[int], threshold: int64_t) -> tuple[int, list[tuple[int, Pattern]]]:
        """A value that no pattern exceeds, and for each kind the best pattern above `threshold` that it leads."""
        for position in range(self._count):
            self._kinds[position].value = values[position]
        while True:
            self._fill_table()
            can_refine = self.shift > 0 and 4 * self._width * self._count <= _MOST_CELLS
            budget = (self._width * self._count + 20_000) * (1 if can_refine else 4)
            ceiling, found, complete = self._search_all(threshold, budget)
            if complete or not can_refine:
                return ceiling, found
            self._set_shift(max(0, self.shift - 2))
            if found:
                return ceiling, found

    def _search_all(self, threshold: int64_t, budget: int64_t) -> tuple[int, list[tuple[int, Pattern]], bool]:
        found = []
        ceiling: int64_t = 0
        complete = True
        self._steps_left = 0
        for leader in range(self._count):
            self._best = threshold
            self._steps_left += budget // self._count + 4 * self._count
            if leader == 0:
                self._steps_left += budget // 2
            self._take(leader, self._capacity, 0)
            if self._steps_left <= 0:
                complete = False
                ceiling = max(ceiling, self._bound(leader, self._capacity))
            ceiling = max(ceiling, min(self._best, self._bound(leader, self._capacity)))
            if self._best > threshold:
                kinds = self._kinds
                pattern = []
                for position in range(leader, self._count):
                    if kinds[position].best:
                        pattern.append((self.numbers[position], kinds[position].best))
                found.append((self._best, tuple(sorted(pattern))))
        return ceiling, found, complete

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fill_table(self) -> cython.void:
        """Row p, column c: the most value from the kinds from p on in a room of c."""
        width = self._width
        row: cython.pointer[int64_t] = self._table + self._count * width
        memset(row, 0, width * 8)
        for position in range(self._count - 1, -1, -1):
            row -= width
            memcpy(row, row + width, width * 8)
            kind = self._kinds[position]
            copies: int64_t = kind.most if kind.value else 0
            bundle: int64_t = 1
            while copies:
                bundle = min(bundle, copies)
                size, value = bundle * (kind.weight >> self.shift), bundle * kind.value
                for room in range(width - 1, size - 1, -1):
                    row[room] = max(row[room], row[room - size] + value)
                copies, bundle = copies - bundle, 2 * bundle

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bound(self, position: cython.Py_ssize_t, room: int64_t) -> int64_t:
        return self._table[position * self._width + (room >> self.shift)]

    @cython.cfunc
    def _take(self, position: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.int:
        """Try each positive number of one kind, and after it every lighter kind."""
        kind: cython.pointer[Kind] = self._kinds + position
        barring: cython.bint = False
        kind.taken = 1 if kind.most == 1 else min(kind.most, room // kind.weight)
        while kind.taken and self._steps_left > 0:
            self._steps_left -= 1
            room_left, gained = room - kind.taken * kind.weight, value + kind.taken * kind.value
            if gained + self._bound(position + 1, room_left) > self._best:
                if not barring:
                    barring = True
                    self._bar_enemies(position, 1)
                self._extend(position + 1, room_left, gained)
            kind.taken -= 1
        kind.taken = 0
        if barring:
            self._bar_enemies(position, -1)
        return 0

    @cython.cfunc
    def _extend(self, start: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.int:
        kinds = self._kinds
        # Where the table is exact, its own best choice is tried first: it settles most searches at once.
        top = self._bound(start, room)
        first = start
        while first < self._count - 1 and self._bound(first + 1, room) == top:
            first += 1
        self._steps_left -= first - start
        if first < self._count and top and kinds[first].weight <= room and not kinds[first].barred:
            self._take(first, room, value)
        for position in range(start, self._count):
            self._steps_left -= 1
            if value + self._bound(position, room) <= self._best or self._steps_left <= 0:
                break
            kind = kinds[position]
            if position != first and kind.weight <= room and kind.value and not kind.barred:
                self._take(position, room, value)
        if value > self._best:
            self._best = value
            for position in range(self._count):
                kinds[position].best = kinds[position].taken
        return 0

    @cython.cfunc
    def _bar_enemies(self, position: cython.Py_ssize_t, change: cython.int) -> cython.int:
        enemy: cython.Py_ssize_t
        for enemy in self._enemies[position]:
            self._kinds[enemy].barred += change
        return 0
