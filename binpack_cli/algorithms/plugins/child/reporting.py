"""The `report` that a function gets under a budget. `reports.py` is the other side."""

import os
import pickle
import threading
from multiprocessing.connection import Connection
from time import monotonic_ns
from typing import Any

import numpy as np

from binpack_cli.algorithms.plugins.answers import checked_answer
from binpack_cli.algorithms.plugins.child.flattening import flat_bins, flat_numbers
from binpack_cli.algorithms.plugins.reports import BINS, FAULT, HEADER, NUMBERS, START
from binpack_cli.model.errors import InvalidPackingError
from binpack_cli.model.instance import Instance


class Reporter:
    def __init__(self, parent: Connection, instance: Instance | None) -> None:
        """A priority function has no instance. Its packing is ours, and comes as an array."""
        self._parent, self._instance = parent, instance
        self._pid, self._one_at_a_time = os.getpid(), threading.Lock()
        self._start, self._is_open = 0, True

    def start(self) -> None:
        self._start = monotonic_ns()
        self._parent.send_bytes(HEADER.pack(START, self._start, 0))

    def report(self, packing: Any) -> None:
        """Hand over a packing. It is copied at once, so you may go on changing it."""
        if os.getpid() != self._pid:
            raise RuntimeError("report must be called in the process in which your function was called")
        time_ns = monotonic_ns() - self._start
        kind, bins, contents = self._encoded(packing)
        if type(packing) not in (list, tuple, np.ndarray):  # a generator does its work when it is read
            time_ns = monotonic_ns() - self._start
        with self._one_at_a_time:
            if self._is_open:
                self._parent.send_bytes(HEADER.pack(kind, time_ns, bins) + contents)

    def close(self) -> None:
        """The call has ended. A thread that it left behind must not send between the parts of our answer."""
        with self._one_at_a_time:
            self._is_open = False

    def _encoded(self, packing: Any) -> tuple[bytes, int, bytes | bytearray]:
        """The usual forms are only copied. Any other is read here, which takes far longer."""
        instance, kind = self._instance, type(packing)
        if instance is None:
            return NUMBERS, 0, packing.astype(np.int64).tobytes()
        items = len(instance.weights)
        if kind is np.ndarray and packing.shape == (items,) and packing.dtype.kind == "i":
            return NUMBERS, 0, packing.astype(np.int64, copy=False).tobytes()
        if (kind is list or kind is tuple) and packing:
            try:
                if type(packing[0]) in (list, tuple, set, np.ndarray):
                    return BINS, len(packing), flat_bins(packing if kind is list else list(packing), items)
                if len(packing) == items:
                    return NUMBERS, 0, flat_numbers(packing if kind is list else list(packing))
            except (TypeError, ValueError, OverflowError):
                pass  # the full reading says what is wrong, if anything is
        try:
            return NUMBERS, 0, np.asarray(checked_answer(packing, instance).bin_of, np.int64).tobytes()
        except InvalidPackingError as error:
            return FAULT, 0, pickle.dumps(error.failure)
