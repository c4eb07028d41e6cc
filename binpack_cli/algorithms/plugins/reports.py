"""The packings that a function reports under a budget. Its process sends them at once, and we check them here.

A message is a `HEADER` and its contents. The checks thus run beside the function, and not on its clock.
"""

import math
import pickle
import struct
import time
from functools import cached_property, partial
from typing import Any

import numpy as np

from binpack_cli.algorithms.incumbent import Incumbent
from binpack_cli.algorithms.plugins.answers import checked_answer
from binpack_cli.model.packing import Assignment

#: The kind, a time in nanoseconds, and for `BINS` their number.
HEADER = struct.Struct("cqq")

#: The call begins, at this time of `time.monotonic_ns`. Later times count from then.
START = b"S"
#: One bin number for each item, in 64 bits.
NUMBERS = b"N"
#: The length of each bin, and then the weights or indices of all bins, in 64 bits.
BINS = b"B"
#: A pickled `Failure`, for something that is no packing.
FAULT = b"F"

#: The process may take this long to get from our request to the call, as it may with very many items.
_SECONDS_TO_START = 30.0
#: A report that is made just in time has this long to be sent.
_SECONDS_TO_SEND = 0.003


class Reports:
    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent = incumbent
        #: When the process is to be stopped, in seconds of `time.monotonic`.
        self.deadline = math.inf

    def restart(self) -> float:
        """Return the deadline for a request that is sent now. It holds until the call says that it has begun."""
        self.deadline = time.monotonic() + _SECONDS_TO_START + self.incumbent.budget
        return self.deadline

    def take(self, message: bytes) -> bool:
        """Deal with a message of the process. Returns False if it is no report, and so is the call's answer."""
        if message[:1] not in (START, NUMBERS, BINS, FAULT):
            return False
        kind, time_ns, bins = HEADER.unpack_from(message)
        contents = memoryview(message)[HEADER.size :]
        if kind == START:
            self.deadline = time_ns / 1e9 + self.incumbent.budget + _SECONDS_TO_SEND
        elif kind == FAULT:
            self.incumbent.refuse(time_ns, pickle.loads(contents))
        else:
            self._offer(time_ns, contents, bins if kind == BINS else None)
        return True

    def _offer(self, time_ns: int, contents: memoryview, bins: int | None) -> None:
        values, instance = np.frombuffer(contents, np.int64), self.incumbent.instance
        if bins is None:
            claimed = 1 + np.count_nonzero(np.diff(np.sort(values))) if len(values) else 0
            read = partial(checked_answer, values, instance)
        else:
            claimed = np.count_nonzero(values[:bins])
            read = partial(self._from_bins, values[:bins], values[bins:])
        self.incumbent.offer(time_ns, int(claimed), read)

    def _from_bins(self, lengths: Any, items: Any) -> Assignment:
        """Match the listed weights or indices with the items. The function may be waiting, so it must be quick."""
        weights, lengths = np.asarray(self.incumbent.instance.weights), lengths[lengths > 0]
        order, by_weight = np.argsort(items), self._by_weight
        are_weights = np.array_equal(items[order], weights[by_weight])
        if are_weights == np.array_equal(items[order], np.arange(len(weights))):  # it is invalid, or could be either
            bins = [own.tolist() for own in np.split(items, np.cumsum(lengths)[:-1])]
            return checked_answer(bins, self.incumbent.instance)
        bin_of = np.empty(len(weights), np.int32)
        bin_of[by_weight if are_weights else slice(None)] = np.repeat(np.arange(len(lengths)), lengths)[order]
        return Assignment(bin_of.data, len(lengths))

    @cached_property
    def _by_weight(self) -> Any:
        return np.argsort(self.incumbent.instance.weights)
