"""Copies of this process, made by `fork`. Whatever a copy changes is gone when it ends."""

import fcntl
import gc
import io
import os
import select
import signal
import stat
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from binpack_cli.algorithms.plugins.processes import blocking_pair
from binpack_cli.model.memory import has_children

#: PyArrow, and so pandas, starts this thread of its allocator, which is made to survive a fork.
_HARMLESS_THREADS = {"jemalloc_bg_thd"}

#: Copies that have been killed and not yet reaped.
_dying: list["ProcessCopy"] = []


class ProcessCopy:
    def __init__(self, serve: Callable[[Connection], None]) -> None:
        ours, theirs = blocking_pair()
        self._pid = fork()
        if not self._pid:
            try:
                ours.close()
                serve(Connection(theirs.detach()))
            finally:
                os._exit(0)
        theirs.close()
        self._connection = Connection(ours.detach())
        #: As `Popen.returncode` has it.
        self.status: int | None = None

    def ask(self, request: bytes | None) -> bytes | None:
        """Send the request, if there is one, and return the copy's next answer, or None if it has died."""
        with suppress(EOFError, OSError):
            if request:
                self._connection.send_bytes(request)
            # A process that it started may hold the connection open after its death.
            poller = select.poll()
            poller.register(self._connection, select.POLLIN)
            while not poller.poll(100):
                if self._reap(os.WNOHANG):
                    return None
            return self._connection.recv_bytes()
        self._reap(0)
        return None

    def end(self) -> None:
        """Kill the copy without waiting for it, since taking a process down takes as long as a small call."""
        if self.status is None:
            with suppress(OSError):
                os.kill(self._pid, signal.SIGKILL)
            _dying.append(self)
        self._connection.close()
        _dying[:] = [each for each in _dying if not each._reap(os.WNOHANG)]

    def wait(self) -> None:
        self._reap(0)

    def _reap(self, options: int) -> bool:
        if self.status is None:
            try:
                pid, status = os.waitpid(self._pid, options)
            except ChildProcessError:  # the user's code has set SIGCHLD to be ignored
                pid, status = self._pid, 0
            self.status = os.waitstatus_to_exitcode(status) if pid else None
        return self.status is not None


class Holdings:
    """What the process holds besides its memory. It is made before the user's code is loaded."""

    def __init__(self, shared: int) -> None:
        self._shared = shared
        self._descriptors = _open_files()
        self._written: list[io.IOBase] = []

    def obstacle(self) -> str:
        """What loading has added that a copy would lack or share, as a verb phrase; empty if there is nothing."""
        files = _open_files() - self._descriptors
        if files:
            self._written = [each for each in gc.get_objects() if issubclass(type(each), io.IOBase)] or self._written
            self.flush()
        while _dying:
            _dying.pop().wait()
        if has_children():
            return "starts a process"
        if any(map(_is_for_reading, files)):
            return "keeps a file open for reading"
        if shared_memory() > self._shared:
            return "makes shared memory"
        return "starts threads" if self._has_threads() else ""

    def flush(self) -> None:
        """Flush the files that were opened while loading. A log would otherwise lose its last lines with each copy."""
        for file in self._written:
            with suppress(Exception):
                file.flush()

    def _has_threads(self) -> bool:
        if _threads() == 1:
            return False
        ProcessCopy(lambda _: None).wait()  # the pool of NumPy's linear algebra ends itself before a fork
        for _ in range(20):  # and takes a moment to go
            if _threads() == 1:
                return False
            time.sleep(0.001)
        return True


def fork() -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads, which we have looked for
        return os.fork()


def end_offspring() -> None:
    if has_children():
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def _open_files() -> set[int]:
    """The descriptors of files and pipes, whose position a copy would share."""
    found = set()
    for descriptor in map(int, os.listdir("/dev/fd")):
        with suppress(OSError):  # that of the listing itself is closed by now
            found |= (
                {descriptor} if stat.S_IFMT(os.fstat(descriptor).st_mode) in (stat.S_IFREG, stat.S_IFIFO) else set()
            )
    return found


def _is_for_reading(descriptor: int) -> bool:
    return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_WRONLY


def shared_memory() -> int:
    """The number of mappings that a copy could write to for all to see. It is known only on Linux."""
    with suppress(OSError):
        return Path("/proc/self/maps").read_bytes().count(b" rw-s ")
    return 0


def _threads() -> int:
    with suppress(OSError):
        threads = os.listdir("/proc/self/task")
        names = (Path(f"/proc/self/task/{each}/comm").read_text().strip() for each in threads)
        return 1 if len(threads) == 1 else sum(name not in _HARMLESS_THREADS for name in names)
    return psutil.Process().num_threads()
