# cython: language_level=3, infer_types=True
"""Pricing: the most valuable contents of one bin, in integers throughout.

A depth-first search follows the bounds of bound_table.py, with the true weights and the conflicts.
"""

from collections.abc import Callable

import cython
from cython.cimports.binpack_cli.model.buffers import address_of, new_integers
from cython.cimports.binpack_cli.optimum.lp.bound_table import (
    IMPOSSIBLE,
    BoundTable,
    Kind,
    count_towards_check,
    dantzig,
    first_within,
    sand_bound,
    times,
    value_bound,
)
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memcpy

from binpack_cli.optimum.problem import Pattern, Problem

#: A search that has found nothing by now gives up.
_MOST_STEPS = 1 << 27

#: The patterns of one search have a kind no more often than this, beside the pattern that it leads.
_MOST_USES = 3

Choice = cython.struct(position=int64_t, copies=int64_t)


@cython.final
@cython.cclass
class Knapsack(BoundTable):  # type: ignore[misc]
    """The kinds of a problem that are in demand, heaviest first. A pattern's first kind is its *leader*."""

    #: The problem's number of each kind, and the most of it that one bin can have.
    numbers = cython.declare(list, visibility="readonly")
    most = cython.declare(list, visibility="readonly")
    _enemies: list[list[int]]

    #: The room of the bin that is being searched.
    _room: int64_t
    #: Whether the table is filled for the present values, at its present fineness.
    _is_filled: cython.bint
    _path: cython.pointer[Choice]
    _depth: cython.Py_ssize_t
    _best_path: cython.pointer[Choice]
    _best_depth: cython.Py_ssize_t
    _best: int64_t
    _storage: object

    def __init__(self, check: Callable[[], None]) -> None:
        self._check = check

    def load(self, problem: Problem, waste: int) -> None:
        """Turn to a problem. Patterns that leave more room than `waste` may be ignored."""
        weights = problem.weights
        self.numbers = sorted([kind for kind, demand in enumerate(problem.demands) if demand], key=weights.__getitem__)
        self.numbers.reverse()
        self.most = [min(problem.demands[kind], problem.capacity // weights[kind]) for kind in self.numbers]
        self._slots, self._free = problem.slots or 0, problem.slots or 0
        if problem.slots:
            self.most = [
                min(most, problem.slots // problem.size(kind))
                for kind, most in zip(self.numbers, self.most, strict=True)
            ]
        self._count, self._wanted_waste = len(self.numbers), min(waste, problem.capacity)
        self._depth = 0  # a search may have been stopped midway
        self._note_conflicts(problem)
        self._storage = new_integers(12 * self._count, True)
        self._kinds = cython.cast(cython.pointer[Kind], address_of(self._storage))
        self._path = cython.cast(cython.pointer[Choice], self._kinds + self._count)
        self._best_path = self._path + self._count
        self._sand = cython.cast(cython.pointer[int64_t], self._best_path + self._count)
        for position in range(self._count):
            kind = self.numbers[position]
            self._kinds[position] = Kind(weights[kind], problem.size(kind), self.most[position], 0, 0, 0, 0)
        self._lay_out(problem.capacity, problem.is_tight(waste))

    @property
    def limits_waste(self) -> bool:
        """Whether the limit that `load` was given is enforced. Only then may values be negative."""
        return self._waste < self._capacity

    def _note_conflicts(self, problem: Problem) -> None:
        self._enemies = [[] for _ in self.numbers]
        position_of = {kind: position for position, kind in enumerate(self.numbers)}
        for one, two in problem.conflicts:
            if one == two and one in position_of:
                self.most[position_of[one]] = 1
            elif one in position_of and two in position_of:
                self._enemies[position_of[one]].append(position_of[two])
                self._enemies[position_of[two]].append(position_of[one])

    def search(self, values: list[int], threshold: int64_t) -> tuple[int, list[Pattern]]:
        """Set the values, and search a whole bin."""
        self.set_values(values)
        return self.search_within(self._capacity, threshold)

    def set_values(self, values: list[int]) -> None:
        """All the items that one bin may have of each kind must together be worth less than 2 ** 62."""
        for position in range(self._count):
            self._kinds[position].value = values[position]
        self._is_filled = False

    def search_within(self, room: int64_t, threshold: int64_t) -> tuple[int, list[Pattern]]:
        """A value that no pattern within `room` exceeds, and patterns worth more than `threshold`.

        There may be none although the value is above the threshold: then the search was too hard. One table serves
        every room up to the capacity.
        """
        if not 0 <= room <= self._capacity:
            raise ValueError(f"a room of {room} is outside the table")
        self._room = room
        steps = self._cells(self._shift) // 4 + 20_000
        while True:
            if not self._is_filled:
                self._fill_table()
                self._is_filled = True
            bounds = self._leader_bounds()
            leaders = [leader for leader in bounds if leader[0] > threshold]
            if not leaders:
                return bounds[0][0], []
            ceiling, best = self._best_pattern(leaders, threshold, steps)
            is_proven = self._steps_left > 0
            found = best + self._varied_patterns(leaders, threshold, steps) if best or not is_proven else []
            if is_proven:
                return ceiling, found
            self._is_filled = not self._refine()
            if found or steps > _MOST_STEPS:
                return ceiling, found
            self._check()
            steps *= 4

    def _leader_bounds(self) -> list[tuple[int, int]]:
        """Pairs of a bound on the patterns that a kind leads and its position, best first. All sand is one leader."""
        leaders = [(sand_bound(self, self._first_sand, self._room, self._slots), self._first_sand)]
        for position in range(first_within(self, 0, self._room), self._first_sand):
            kind = self._kinds[position]
            most: int64_t = IMPOSSIBLE
            for copies in range(1, min(kind.most, self._room // kind.weight) + 1):
                room: int64_t = self._room - copies * kind.weight
                self._free = self._slots - copies * kind.size
                most = max(most, copies * kind.value + value_bound(self, position + 1, room))
            leaders.append((most, position))
        self._free = self._slots
        return sorted(leaders, reverse=True)

    def _best_pattern(
        self, leaders: list[tuple[int, int]], threshold: int64_t, steps: int64_t
    ) -> tuple[int, list[Pattern]]:
        """The ceiling, and the best pattern if one is above the threshold."""
        self._best, self._steps_left = threshold, steps
        ceiling: int64_t = threshold
        for bound, leader in leaders:
            if bound <= self._best:
                break
            self._lead(leader)
            if self._steps_left <= 0:
                ceiling = bound  # which holds for the later leaders too
                break
        return max(ceiling, self._best), [self._pattern()] if self._best > threshold else []

    def _varied_patterns(self, leaders: list[tuple[int, int]], threshold: int64_t, steps: int64_t) -> list[Pattern]:
        """A good pattern for each leader. Left alone they would all have the same few overpriced items, and the master
        could use only one of them; so a kind is barred once it has been used a few times (da Silva and Schouery)."""
        found, uses = [], [0] * self._count
        for _, leader in leaders:
            self._best, self._steps_left = threshold, steps // len(leaders) + 4 * self._count
            self._lead(leader)
            if self._best > threshold:
                found.append(self._pattern())
                for depth in range(1, self._best_depth):
                    position = self._best_path[depth].position
                    uses[position] += 1
                    self._kinds[position].barred = uses[position] >= _MOST_USES
        for position in range(self._count):
            self._kinds[position].barred = 0
        return found

    def _pattern(self) -> Pattern:
        path = self._best_path
        return tuple(sorted([(self.numbers[path[at].position], path[at].copies) for at in range(self._best_depth)]))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _may_improve(self, position: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.bint:
        """Whether the kinds from `position` on might bring `value` above the best."""
        if value + value_bound(self, position, room) <= self._best:
            return False
        if not self._shift or value > self._best:
            return True
        if position == self._count:
            return False
        # Rounding blurs the table just where all kinds are about equally dense, and there this bound is sharp.
        densest: cython.pointer[Kind] = self._kinds + self._kinds[position].densest
        return times(room, densest.value) > times(self._best - value, densest.weight)

    @cython.cfunc
    @cython.inline
    def _step(self) -> cython.int:
        self._steps_left -= 1
        return count_towards_check(self, 1)

    @cython.cfunc
    def _lead(self, leader: cython.Py_ssize_t) -> cython.int:
        if leader == self._first_sand:
            return self._pour(leader, self._room, 0)
        return self._take(leader, self._room, 0)

    @cython.cfunc
    def _take(self, position: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.int:
        """Try each positive number of one kind, and after it every lighter kind."""
        kind: cython.pointer[Kind] = self._kinds + position
        copies: int64_t = self._within_slots(kind, 1 if kind.most == 1 else min(kind.most, room // kind.weight))
        while copies and self._steps_left > 0:
            self._step()
            room_left, gained = room - copies * kind.weight, value + copies * kind.value
            self._free -= copies * kind.size
            if self._may_improve(position + 1, room_left, gained):
                self._push(position, copies)
                self._extend(first_within(self, position + 1, room_left), room_left, gained)
                self._pop()
            self._free += copies * kind.size
            copies -= 1
        return 0

    @cython.cfunc
    def _extend(self, start: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.int:
        """Complete the pattern with the kinds from `start` on, and keep the best. That kind is the first that fits."""
        if start < self._first_sand:
            # The table's own best choice is tried first: where the table is exact, that settles most searches at once.
            first = self._best_choice(start, room)
            if self._is_worth_taking(first):
                self._take(first, room, value)
            for position in range(start, self._first_sand):
                self._step()
                if self._steps_left <= 0 or not self._may_improve(position, room, value):
                    break
                if position != first and self._is_worth_taking(position):
                    self._take(position, room, value)
        return self._pour(self._first_sand, room, value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _best_choice(self, low: cython.Py_ssize_t, room: int64_t) -> cython.Py_ssize_t:
        """The last position whose row is as good as that of `low`. A column of the table never rises."""
        top, high = value_bound(self, low, room), self._first_sand - 1
        while low < high:
            middle: cython.Py_ssize_t = (low + high + 1) >> 1
            self._steps_left -= 1
            if value_bound(self, middle, room) == top:
                low = middle
            else:
                high = middle - 1
        return low

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_worth_taking(self, position: cython.Py_ssize_t) -> cython.bint:
        """Whether a kind is of use and not barred.

        An item of no value is of use only to bring the waste within its limit.
        """
        kind: cython.pointer[Kind] = self._kinds + position
        return not kind.barred and (kind.value > 0 or self._waste < self._capacity)

    @cython.cfunc
    def _pour(self, start: cython.Py_ssize_t, room: int64_t, value: int64_t) -> cython.int:
        """Complete the pattern with sand from rank `start` on, as in Horowitz and Sahni's search, and keep the best."""
        for rank in range(start, self._count):
            if self._steps_left <= 0 or value + sand_bound(self, rank, room, self._free) <= self._best:
                break
            position = self._sand[rank]
            kind: cython.pointer[Kind] = self._kinds + position
            copies: int64_t = min(kind.most, room // kind.weight) if self._is_worth_taking(position) else 0
            copies = self._within_slots(kind, copies)
            while copies and self._steps_left > 0:
                self._step()
                room_left, gained = room - copies * kind.weight, value + copies * kind.value
                if gained + dantzig(self, rank + 1, room_left) <= self._best:
                    break  # with fewer of the densest kind, the bound is lower still
                self._push(position, copies)
                self._free -= copies * kind.size
                self._pour(rank + 1, room_left, gained)
                self._free += copies * kind.size
                self._pop()
                copies -= 1
        if value > self._best and room <= self._waste:
            self._best, self._best_depth = value, self._depth
            memcpy(self._best_path, self._path, self._depth * cython.sizeof(Choice))
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _within_slots(self, kind: cython.pointer[Kind], copies: int64_t) -> int64_t:
        return min(copies, self._free // kind.size) if self._slots else copies

    @cython.cfunc
    def _push(self, position: cython.Py_ssize_t, copies: int64_t) -> cython.int:
        self._path[self._depth] = Choice(position, copies)
        self._depth += 1
        return self._bar_enemies(position, 1)

    @cython.cfunc
    def _pop(self) -> cython.int:
        self._depth -= 1
        return self._bar_enemies(self._path[self._depth].position, -1)

    @cython.cfunc
    @cython.inline
    def _bar_enemies(self, position: cython.Py_ssize_t, change: cython.int) -> cython.int:
        enemy: cython.Py_ssize_t
        for enemy in self._enemies[position]:
            self._kinds[enemy].barred += change
        return 0
