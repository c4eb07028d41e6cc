"""What the search and its worker processes say to each other."""

import mmap
from collections.abc import Sequence
from typing import NamedTuple

from binpack_cli.adversary.rounds import MOST_ITEMS, Sample
from binpack_cli.algorithms.base import Algorithm


class Board:
    """Memory that a worker shares with its parent, who can so tell the input on which a function died or hung."""

    STOP, IS_READY, CALLS, _CAPACITY, _COUNT, _WEIGHTS = range(6)
    BYTES = 8 * (_WEIGHTS + MOST_ITEMS)

    def __init__(self, descriptor: int) -> None:
        self.cells = memoryview(mmap.mmap(descriptor, self.BYTES)).cast("q")

    def post(self, weights: memoryview, capacity: int) -> None:
        cells = self.cells
        cells[self._CAPACITY], cells[self._COUNT] = capacity, len(weights)
        cells[self._WEIGHTS : self._WEIGHTS + len(weights)] = weights
        cells[self.CALLS] += 1

    def latest(self) -> Sample:
        weights = tuple(self.cells[self._WEIGHTS : self._WEIGHTS + self.cells[self._COUNT]])
        return Sample(weights, self.cells[self._CAPACITY], tuple(range(len(weights))))


class Orders(NamedTuple):
    """The first message to a worker."""

    rules: Sequence[Algorithm]
    is_careful: bool
    timeout: float
    #: The rules are known to pack it. It is packed first, so that a function can set itself up without a time limit.
    probe: Sample

    @property
    def has_functions(self) -> bool:
        return any(rule.kind == "python" for rule in self.rules)


class Done(NamedTuple):
    """The message that ends a round. It follows the round's samples."""

    tries: int
