# cython: language_level=3
"""How much memory a call needs: the growth of the process's resident set, as psutil reports it."""

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import psutil
from cython.cimports.binpack_cli.model.buffers import return_free_pages

_SAMPLE_SECONDS = 0.005


@functools.cache
def _process(pid: int) -> psutil.Process:
    return psutil.Process(pid)


class MemoryWatch:
    """`peak` is the most that the resident set was seen to grow since the watch was made."""

    def __init__(self) -> None:
        self._process = _process(os.getpid())
        return_free_pages()
        self._before = self._process.memory_info().rss
        self.peak = 0

    def look(self) -> None:
        self.peak = max(self.peak, self._process.memory_info().rss - self._before)

    @contextmanager
    def looking(self) -> Iterator[None]:
        """Look every few milliseconds, for code that cannot tell us when it is at its peak."""
        done = threading.Event()

        def keep_looking() -> None:
            while not done.wait(_SAMPLE_SECONDS):
                self.look()

        thread = threading.Thread(target=keep_looking, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            self.look()
