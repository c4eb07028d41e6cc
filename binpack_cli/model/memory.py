"""How much resident memory a call needs. psutil is slow to import, so on Linux our own calls do without it."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TYPE_CHECKING

from binpack_cli.model.allocator import return_free_pages

if TYPE_CHECKING:
    import psutil

_PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")
_SAMPLE_SECONDS = 0.005
#: Finding child processes is slow, so looks are spaced to take no more than this share of the time.
_LOOKING_SHARE = 0.05


def _own_memory() -> tuple[int, int]:
    """The bytes that are resident, and those of them that are shared."""
    try:
        descriptor = os.open("/proc/self/statm", os.O_RDONLY)
    except OSError:
        import psutil

        return psutil.Process().memory_info().rss, 0
    try:
        _, resident, shared, *_ = os.read(descriptor, 200).split()
    finally:
        os.close(descriptor)
    return int(resident) * _PAGE_BYTES, int(shared) * _PAGE_BYTES


class MemoryWatch:
    """Watches this process's memory. `peak` is the most that it was seen to grow since the watch was made."""

    def __init__(self, for_users_code: bool = False) -> None:
        """Note the memory that is in use now. For a user's code, child processes count and shared pages do not.

        Such code may start processes. It runs in a forked one, which maps the libraries anew as it uses them.
        """
        self._for_users_code = for_users_code
        return_free_pages()
        self._before = self._resident()
        self.peak = 0

    def look(self) -> None:
        self.peak = max(self.peak, self._resident() - self._before)

    def looking(self) -> AbstractContextManager[None]:
        """Keep looking while the block runs, for code that cannot tell us when it is at its peak."""
        return _repeating(self.look)

    def _resident(self) -> int:
        resident, shared = _own_memory()
        if not self._for_users_code:
            return resident
        import psutil

        return resident - shared + _resident_bytes(psutil.Process().children(recursive=True) if has_children() else [])


class ProgramWatch:
    """Watches a program's memory. `peak` is the most that it was seen to hold, with the processes that it started."""

    def __init__(self) -> None:
        self.peak = 0
        self._processes: list[psutil.Process] = []

    def follow(self, pid: int) -> None:
        import psutil

        with suppress(psutil.Error):
            self._processes = [psutil.Process(pid)]
            self.peak = _resident_bytes(self._processes)  # it may end before the first look

    def looking(self) -> AbstractContextManager[None]:
        return _repeating(self._look)

    def _look(self) -> None:
        import psutil

        for process in self._processes:
            with suppress(psutil.Error):
                self.peak = max(self.peak, _resident_bytes([process, *process.children(recursive=True)]))


def _resident_bytes(processes: "list[psutil.Process]") -> int:
    import psutil

    total = 0
    for process in processes:
        with suppress(psutil.Error):  # it has just ended
            total += process.memory_info().rss
    return total


def has_children() -> bool:
    """Whether this process has any child processes. It reaps none of them.

    That takes one system call, where listing them would read the whole process table.
    """
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    except AttributeError:  # macOS has it from Python 3.13 on
        import psutil

        return bool(psutil.Process().children())
    return True


@contextmanager
def _repeating(look: Callable[[], None]) -> Iterator[None]:
    """Look every few milliseconds from a thread, and once more at the end."""
    done = threading.Event()

    def keep_looking() -> None:
        pause = _SAMPLE_SECONDS
        while not done.wait(pause):
            start = time.thread_time()
            look()
            pause = max(_SAMPLE_SECONDS, (time.thread_time() - start) / _LOOKING_SHARE)

    thread = threading.Thread(target=keep_looking, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        look()
