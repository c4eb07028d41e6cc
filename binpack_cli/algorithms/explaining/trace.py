"""A packing as a sequence of steps, each of which puts one item into a bin. Steps, items and bins count from 0."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from binpack_cli.model.instance import Instance
from binpack_cli.model.units import in_units


class Step(NamedTuple):
    """The placing of one item into a bin. Its sizes are those that the rule works with, so they include the kerf."""

    number: int
    item: int
    weight: int
    bin: int
    room_before: int

    @property
    def room_after(self) -> int:
        return self.room_before - self.weight


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """A packing, with the order in which its items were placed."""

    instance: Instance
    #: The items, in the order in which the rule places them.
    order: Sequence[int]
    bin_of: Sequence[int]

    def __len__(self) -> int:
        return len(self.order)

    def __iter__(self) -> Iterator[Step]:
        """Yield the steps, with the bins numbered in the order in which they are opened.

        Our rules number them so already, but a priority function may open any empty bin.
        """
        numbers: dict[int, int] = {}
        rooms: list[int] = []
        for number, item in enumerate(self.order):
            place = numbers.setdefault(self.bin_of[item], len(numbers))
            if place == len(rooms):
                rooms.append(self.instance.capacity)
            weight = self.instance.weights[item]
            yield Step(number, item, weight, place, rooms[place])
            rooms[place] -= weight

    def choices(self, numbers: Collection[int]) -> Iterator["Choice"]:
        """The steps with these numbers, in order."""
        earlier: list[Step] = []
        rooms: dict[int, int] = {}
        for step in islice(self, max(numbers, default=-1) + 1):
            if step.number in numbers:
                yield Choice(self, step, earlier.copy(), list(rooms.values()))
            earlier.append(step)
            rooms[step.bin] = step.room_after

    def true_size(self, size: int) -> int:
        """A weight without its cut, or a room as the largest item that still fits."""
        return max(size - self.instance.kerf, 0)

    def shown(self, size: int) -> str:
        return in_units(self.true_size(size), self.instance.decimals)


class Choice(NamedTuple):
    """A step, with what the rule had before it."""

    trace: Trace
    step: Step
    earlier: list[Step]
    #: The room of each open bin before the step.
    rooms: list[int]

    @property
    def opens_bin(self) -> bool:
        return self.step.bin == len(self.rooms)

    @property
    def fitting(self) -> list[int]:
        """The open bins that the item fits."""
        return [place for place, room in enumerate(self.rooms) if room >= self.step.weight]

    @property
    def tied(self) -> list[int]:
        """The open bins with the same room as the chosen one, which is among them."""
        return [place for place, room in enumerate(self.rooms) if room == self.step.room_before]


class Parting(NamedTuple):
    """The first step at which rules that had done the same so far do different things."""

    number: int
    #: What is done at that step, and the names of the rules that do it.
    sides: dict[Step, list[str]]

    def involves(self, name: str) -> bool:
        return any(name in names for names in self.sides.values())


def partings(traces: dict[str, Trace]) -> list[Parting]:
    """The steps at which the rules part ways, in order.

    Each splits a group of rules, so there are fewer partings than rules.
    """
    found = []
    together = [list(traces)] if len(traces) > 1 else []
    for steps in zip(*traces.values(), strict=True):
        if not together:
            break
        step_of = dict(zip(traces, steps, strict=True))
        groups = together
        together = []
        for group in groups:
            sides: dict[Step, list[str]] = {}
            for name in group:
                sides.setdefault(step_of[name], []).append(name)
            if len(sides) > 1:
                found.append(Parting(steps[0].number, sides))
            together += [names for names in sides.values() if len(names) > 1]
    return found
