"""What a user's program prints: one packing, or under a budget one packing to a line."""

import time
from functools import partial

from binpack_cli.algorithms.incumbent import Incumbent
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.errors import invalid_packing
from binpack_cli.model.instance import Instance
from binpack_cli.model.maxima import MAX_CAPACITY
from binpack_cli.model.packing import Assignment

#: Lines that came in time are read for this long after the budget. Only a flood of invalid ones needs more.
_SECONDS_TO_READ = 0.05


def assignment_in(output: bytes) -> Assignment:
    import numpy as np

    from binpack_cli.algorithms.plugins.answers import from_bin_numbers

    numbers = Numbers(output)
    if numbers.labels:
        label = numbers.labels[0]
        raise invalid_packing(
            "words", f"line {label.line} of its output is {label.text[:40]!r}", "print only bin numbers"
        )
    values, misfits = numbers.scaled(range(numbers.count), 0, MAX_CAPACITY)
    if misfits:
        raise invalid_packing("bin number", f"line {numbers.line(misfits[0])} of its output is no integer from 0")
    return from_bin_numbers(np.asarray(values))


class WholeOutput:
    def __init__(self, instance: Instance) -> None:
        self._longest = 32 * len(instance.weights) + (1 << 16)
        self.text = bytearray()

    def has_room_for(self, chunk: bytes) -> bool:
        return len(self.text) + len(chunk) <= self._longest

    def add(self, chunk: bytes, _time_ns: int = 0) -> None:
        if not self.has_room_for(chunk):
            raise invalid_packing("length", "it prints far more than one bin number an item", "send the rest to stderr")
        self.text += chunk


class PackingsByLine:
    """Each line counts from the moment at which its end arrives."""

    def __init__(self, instance: Instance, budget: float) -> None:
        self.incumbent = Incumbent(instance, budget)
        self._line = WholeOutput(instance)
        #: All the output, for as long as it is short enough to be a single packing.
        self._whole: WholeOutput | None = WholeOutput(instance)

    def add(self, chunk: bytes, time_ns: int) -> None:
        if self._whole and self._whole.has_room_for(chunk):
            self._whole.add(chunk)
        else:
            self._whole = None
        end_of_line, *others = chunk.split(b"\n")
        self._line.add(end_of_line)
        if others:
            lines, self._line.text = [bytes(self._line.text), *others[:-1]], bytearray(others[-1])
            self._offer(lines, time_ns)

    def finish(self, time_ns: int) -> None:
        """The program has ended by itself. It may have spread one packing over many lines, as without a budget."""
        self._offer([bytes(self._line.text)], time_ns)
        instance, budget = self.incumbent.instance, self.incumbent.budget
        if self.incumbent.best is None and self._whole and len(self._whole.text.split()) == len(instance.weights):
            self.incumbent = Incumbent(instance, budget)
            self.incumbent.offer(time_ns, 0, partial(assignment_in, bytes(self._whole.text)))

    def _offer(self, lines: list[bytes], time_ns: int) -> None:
        """Offer lines that came together, the best first."""
        end = time.monotonic() + self.incumbent.budget - time_ns / 1e9 + _SECONDS_TO_READ
        bins = {line: len(set(line.replace(b",", b" ").split())) for line in set(lines) if line.strip()}
        for line in sorted(bins, key=lambda line: (bins[line], line)):
            self.incumbent.offer(time_ns, bins[line], partial(assignment_in, line))
            if time.monotonic() > end:
                return
