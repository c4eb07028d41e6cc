"""Copies of this process, made by `fork`. Whatever a copy changes is gone when it ends."""

import fcntl
import gc
import io
import os
import socket
import stat
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from binpack_cli.model.memory import has_children

#: PyArrow, and so pandas, starts this thread of its allocator, which is made to survive a fork.
_HARMLESS_THREADS = {"jemalloc_bg_thd"}


class Copy:
    def __init__(self, serve: Callable[[Connection], None]) -> None:
        """In the copy, `serve` runs until its connection is closed."""
        ours, theirs = socket.socketpair()
        for end in (ours, theirs):
            end.setblocking(True)  # they are not, after `socket.setdefaulttimeout`
        self._pid = _fork()
        if not self._pid:
            try:
                ours.close()
                serve(Connection(theirs.detach()))
            finally:
                _end_offspring()
                os._exit(0)
        theirs.close()
        self._connection = Connection(ours.detach())
        #: As `Popen.returncode` has it.
        self.status: int | None = None

    def ask(self, request: bytes) -> bytes | None:
        """None if it has died."""
        with suppress(EOFError, OSError):
            self._connection.send_bytes(request)
            # A process that it started may hold the connection open after its death.
            while not self._connection.poll(0.1):
                if self._reap(os.WNOHANG):
                    return None
            return self._connection.recv_bytes()
        self.end()
        return None

    def end(self) -> None:
        self._connection.close()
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

    def __init__(self) -> None:
        self._process = psutil.Process()
        self._shared = _shared_memory()
        self._descriptors = _open_files()
        self._written: list[io.IOBase] = []

    def obstacle(self) -> str:
        """What loading has added that a copy would lack or share, as a verb phrase; empty if there is nothing."""
        files = _open_files() - self._descriptors
        if files:
            self._written = [each for each in gc.get_objects() if issubclass(type(each), io.IOBase)] or self._written
            self.flush()
        if has_children():
            return "starts a process"
        if any(map(_is_for_reading, files)):
            return "keeps a file open for reading"
        if _shared_memory() > self._shared:
            return "makes shared memory"
        return "starts threads" if self._has_threads() else ""

    def flush(self) -> None:
        """A log that was opened while loading would otherwise lose its last lines with each copy."""
        for file in self._written:
            with suppress(Exception):
                file.flush()

    def _has_threads(self) -> bool:
        Copy(lambda _: None).end()  # the pool of NumPy's linear algebra ends itself before a fork
        for _ in range(20):  # and takes a moment to go
            if sum(_thread_name(each.id) not in _HARMLESS_THREADS for each in self._process.threads()) == 1:
                return False
            time.sleep(0.001)
        return True


def _fork() -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads, which we have looked for
        return os.fork()


def _end_offspring() -> None:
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


def _shared_memory() -> int:
    """The number of mappings that a copy could write to for all to see. It is known only on Linux."""
    with suppress(OSError):
        return Path("/proc/self/maps").read_bytes().count(b" rw-s ")
    return 0


def _thread_name(thread: int) -> str:
    with suppress(OSError):
        return Path(f"/proc/self/task/{thread}/comm").read_text().strip()
    return ""
