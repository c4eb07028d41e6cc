# cython: language_level=3, infer_types=True
"""Go through the numbers of a file as the steps of a layout say, and find where each instance has its numbers.

A repetition is checked against the numbers that are left before it starts, so a huge count costs nothing.
"""

from typing import Any, Literal, NamedTuple

import cython
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.libc.stdint import int32_t, int64_t

from binpack_cli.formats.context.layout_words import TO_THE_END, Step, every_step
from binpack_cli.formats.text.numbers import Numbers

#: Evenly spaced positions are a range, and others are 32-bit integers.
Positions = range | memoryview


class Found(NamedTuple):
    """The positions of one instance's numbers."""

    #: All that its own steps took.
    extent: range
    weights: Positions
    #: None if the layout has no count for each weight.
    counts: Positions | None
    #: These two are −1 if it has none.
    lone_count_at: int
    capacity_at: int
    #: The latest number that was remembered under each letter.
    letters: dict[str, int]


Fault = Literal["missing", "left over", "not a count", "too many instances"]


class MisfitError(Exception):
    """The numbers do not have the layout."""

    def __init__(self, fault: Fault, position: int, step: Step | None = None, letter_at: int = -1) -> None:
        self.fault, self.position, self.step = fault, position, step
        #: The position of the number that says how often the step repeats, or −1.
        self.letter_at = letter_at


_CAPACITY = cython.declare(cython.int, 0)
_WEIGHT = cython.declare(cython.int, 1)
_COUNT = cython.declare(cython.int, 2)
_LONE_COUNT = cython.declare(cython.int, 3)
_LETTER = cython.declare(cython.int, 5)
_GROUP = cython.declare(cython.int, 6)
_INSTANCE = cython.declare(cython.int, 7)
_KINDS = ("capacity", "weight", "count", "lone count", "_", "letter", "group", "instance")

#: More numbers than any file has. Widths are cut off here, so that they cannot overflow.
_VERY_MANY = 2**30


@cython.final
@cython.cclass
class _Node:
    """A step, in C's types. Letters are their codes, and 0 is none."""

    step: Any
    kind: cython.int
    letter: cython.int
    times: int64_t
    times_letter: cython.int
    is_to_the_end: cython.bint
    leaves: int64_t
    inner: list[Any]
    #: The fewest numbers that it takes each time.
    least: int64_t

    def __init__(self, step: Step) -> None:
        self.step, self.kind, self.letter = step, _KINDS.index(step.kind), ord(step.letter or "\0")
        self.is_to_the_end, self.leaves = step.times == TO_THE_END, min(step.leaves, _VERY_MANY)
        if isinstance(step.times, int):
            self.times = step.times
        elif not self.is_to_the_end:
            self.times_letter = ord(step.times)
        self.inner = [_Node(each) for each in step.inner]
        self.least = min(_least(step), _VERY_MANY)


def _least(step: Step) -> int:
    if not step.inner:
        return 1
    return sum([_least(each) * each.times for each in step.inner if isinstance(each.times, int)])


@cython.final
@cython.cclass
class _Picks:
    """The positions that have one role. They take no memory for as long as they are evenly spaced."""

    first: cython.Py_ssize_t
    step: cython.Py_ssize_t
    count: cython.Py_ssize_t
    #: None while they are evenly spaced.
    listed: bytearray
    room: cython.Py_ssize_t

    @cython.cfunc
    def add(self, start: cython.Py_ssize_t, length: cython.Py_ssize_t) -> cython.int:
        """Add `length` positions in a row."""
        if self.count == 0:
            self.first, self.step, self.count = start, 1, length
            return 0
        if self.listed is None:
            if self.count == 1 and length == 1:
                self.step = start - self.first
            if start == self.first + self.count * self.step and (length == 1 or self.step == 1):
                self.count += length
                return 0
            self.listed, self.room = bytearray(), 0
            self._list(0, self.first, self.step, self.count)
        self._list(self.count, start, 1, length)
        self.count += length
        return 0

    @cython.cfunc
    def _list(
        self, index: cython.Py_ssize_t, start: cython.Py_ssize_t, step: cython.Py_ssize_t, length: cython.Py_ssize_t
    ) -> cython.int:
        if index + length > self.room:
            self.room = 2 * (index + length)
            PyByteArray_Resize(self.listed, 4 * self.room)
        target = cython.cast(cython.pointer[int32_t], PyByteArray_AS_STRING(self.listed))
        offset: cython.Py_ssize_t
        for offset in range(length):
            target[index + offset] = start + offset * step
        return 0

    @cython.cfunc
    def taken(self) -> Any:
        """The positions so far. It is empty afterwards."""
        listed, count = self.listed, self.count
        self.listed, self.count = None, 0  # type: ignore[assignment]
        if listed is not None:
            return memoryview(listed).cast("i")[:count]
        if count == 0:
            return range(0)
        return range(self.first, self.first + (count - 1) * self.step + 1, self.step)


@cython.final
@cython.cclass
class Walker:
    """A layout that is ready to be matched with numbers."""

    nodes: list[Any]
    letters: str
    has_instances = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, steps: tuple[Step, ...]) -> None:
        self.nodes = [_Node(step) for step in steps]
        self.letters = "".join({step.letter for step in every_step(steps)})
        self.has_instances = "instance" in [step.kind for step in every_step(steps)]

    def instances(self, numbers: Numbers, span: range, most: int) -> list[Found]:
        """Find up to `most` instances in a span of the numbers. Raises `MisfitError` unless they use it all."""
        if self.has_instances:  # numbers that do not fit are then refused before any object is made for them
            _Walk(self, numbers, span, most, False).run()
        return _Walk(self, numbers, span, most, True).run()


@cython.final
@cython.cclass
class _Walk:
    walker: Walker
    whole: Any
    here: cython.Py_ssize_t
    stop: cython.Py_ssize_t
    #: How many more instances there may be, and whether they are wanted.
    most: cython.Py_ssize_t
    records: cython.bint
    found: list[Any]
    weights: _Picks
    counts: _Picks
    has_counts: cython.bint
    #: These are positions, or −1.
    capacity_at: cython.Py_ssize_t
    lone_count_at: cython.Py_ssize_t
    letter_at: cython.Py_ssize_t[128]

    def __init__(self, walker: Walker, numbers: Numbers, span: range, most: int, records: bool) -> None:
        self.walker, self.whole, self.most, self.records = walker, numbers.whole, most, records
        self.here, self.stop = span.start, max(span.start, span.stop)
        self.found, self.weights, self.counts = [], _Picks(), _Picks()
        self.capacity_at = self.lone_count_at = -1
        for letter in range(128):
            self.letter_at[letter] = -1

    def run(self) -> list[Found]:
        start = self.here
        self._follow(self.walker.nodes)
        if self.here < self.stop:
            raise MisfitError("left over", self.here)
        if not self.walker.has_instances:
            self._record(start)
        if self.capacity_at < 0:
            return self.found
        # A capacity that stands after the instances is that of all.
        return [each._replace(capacity_at=self.capacity_at) if each.capacity_at < 0 else each for each in self.found]

    @cython.cfunc
    def _follow(self, nodes: list[Any]) -> cython.int:
        node: _Node
        for node in nodes:
            times = self._times(node)
            self.has_counts |= node.kind == _COUNT
            if node.kind == _GROUP or node.kind == _INSTANCE:
                self._repeat(node, times)
            elif times > 0:
                self._take(node, times)
        return 0

    @cython.cfunc
    def _times(self, node: _Node) -> int64_t:
        """How often a step repeats. For brackets that repeat to the end, it is only a limit."""
        left: int64_t = self.stop - self.here
        if node.is_to_the_end:
            return max(0, left - node.leaves)
        times: int64_t = node.times
        letter_at: cython.Py_ssize_t = -1
        if node.times_letter:
            letter_at = self.letter_at[node.times_letter]
            times = self.whole(letter_at)
            if times < 0:
                raise MisfitError("not a count", self.here, node.step, letter_at)
        if node.least and (times > left or times * node.least > left):
            raise MisfitError("missing", self.here, node.step, letter_at)
        return times

    @cython.cfunc
    def _take(self, node: _Node, times: cython.Py_ssize_t) -> cython.int:
        last: cython.Py_ssize_t = self.here + times - 1
        if node.kind == _WEIGHT and self.records:
            self.weights.add(self.here, times)
        elif node.kind == _COUNT and self.records:
            self.counts.add(self.here, times)
        elif node.kind == _LETTER:
            self.letter_at[node.letter] = last
        elif node.kind == _CAPACITY:
            self.capacity_at = last
        elif node.kind == _LONE_COUNT:
            self.lone_count_at = last
        self.here += times
        return 0

    @cython.cfunc
    def _repeat(self, node: _Node, times: int64_t) -> cython.int:
        while times > 0 and not (node.is_to_the_end and self.here >= self.stop - node.leaves):
            start = self.here
            if node.kind == _INSTANCE:
                self._instance(node)
            else:
                self._follow(node.inner)
            if self.here == start:  # it took no number, and would take none the next time either
                break
            times -= 1
        return 0

    @cython.cfunc
    def _instance(self, node: _Node) -> cython.int:
        if self.most == 0:
            raise MisfitError("too many instances", self.here, node.step)
        self.most -= 1
        start, capacity_at, lone_count_at = self.here, self.capacity_at, self.lone_count_at
        self._follow(node.inner)
        if self.records:
            self._record(start)
        self.capacity_at, self.lone_count_at = capacity_at, lone_count_at
        return 0

    @cython.cfunc
    def _record(self, start: cython.Py_ssize_t) -> cython.int:
        letters = {}
        for letter in self.walker.letters:
            letters[letter] = self.letter_at[ord(letter)]
        weights, counts = self.weights.taken(), self.counts.taken() if self.has_counts else None
        self.has_counts = False
        extent = range(start, self.here)
        self.found.append(Found(extent, weights, counts, self.lone_count_at, self.capacity_at, letters))
        return 0
