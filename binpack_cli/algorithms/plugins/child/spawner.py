"""A process that has imported NumPy and nothing of a user's. Each user's function is loaded in a fork of it.

Each fork leads a process group. When our parent is gone, however it ended, we end them all.
"""

import builtins
import ctypes
import gc
import os
import signal
import socket
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import cloudpickle  # noqa: F401  (so that no fork has to import it)
import numpy as np
import psutil

from binpack_cli.algorithms.plugins.answers import from_bin_numbers
from binpack_cli.algorithms.plugins.child import server
from binpack_cli.algorithms.plugins.child.copies import fork, shared_memory
from binpack_cli.algorithms.plugins.messages import PID, START
from binpack_cli.algorithms.plugins.processes import parent_connection
from binpack_cli.model.allocator import reset_allocator

_PR_SET_CHILD_SUBREAPER = 36
_LIBC = ctypes.CDLL(None)


class _ForkServer:
    def __init__(self, parent: socket.socket) -> None:
        self._parent, self._forks = parent, set[int]()
        self._adopts = _adopt_orphans()
        self._shared = shared_memory()

    def serve(self) -> None:
        """Answer the parent's requests until it is gone, and then end all forks.

        A request is START with two descriptors, or the pid of a fork to end. The answer is the fork's pid or its
        status.
        """
        try:
            with suppress(ConnectionError):
                self._parent.sendall(PID.pack(0))
                while (received := socket.recv_fds(self._parent, PID.size, 2))[0]:
                    [pid] = PID.unpack(received[0])
                    answer = self._start(*received[1]) if pid == START else self._end(abs(pid))
                    if pid >= 0:
                        self._parent.sendall(PID.pack(answer))
        finally:
            for pid in list(self._forks):
                self._end(pid)

    def _start(self, connection: int, output: int) -> int:
        if not (pid := fork()):
            try:
                os.setpgid(0, 0)
                _adopt_orphans()  # so they come to us, and are ended, only when this fork ends
                self._parent.close()
                os.dup2(output, 1)
                os.dup2(output, 2)
                os.close(output)
                os.set_inheritable(connection, False)
                server.serve(Connection(connection), self._shared)
            finally:
                os._exit(0)
        with suppress(OSError):  # whichever of us comes first
            os.setpgid(pid, pid)
        os.close(connection)
        os.close(output)
        self._forks.add(pid)
        return pid

    def _end(self, pid: int) -> int:
        if pid not in self._forks:
            return 0
        self._forks.remove(pid)
        strays = [] if self._adopts else _children(pid, recursive=True)
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
        status = _kill(pid)
        for stray in strays:
            _kill(stray)
        while self._adopts and (strays := [each for each in _children(os.getpid()) if each not in self._forks]):
            for stray in strays:
                _kill(stray)
        return status


def _adopt_orphans() -> bool:
    """Ask to adopt orphaned descendants, and return whether that worked, which it does only on Linux.

    A descendant whose parent has died then becomes our child, even if it has left its group.
    """
    return sys.platform == "linux" and not _LIBC.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _kill(pid: int) -> int:
    with suppress(OSError):
        os.kill(pid, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    return 0


def _children(pid: int, recursive: bool = False) -> list[int]:
    with suppress(OSError):
        if not recursive:  # psutil would read the whole table of processes
            return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_bytes().split()))
    with suppress(psutil.Error):
        return [each.pid for each in psutil.Process(pid).children(recursive)]
    return []


def _main() -> None:
    parent = socket.socket(fileno=os.dup((connection := parent_connection()).fileno()))
    connection.close()
    vars(builtins)["np"] = np  # published heuristics rely on their framework to import it
    os.environ.setdefault("NUMBA_THREADING_LAYER", "forksafe")
    reset_allocator()
    from_bin_numbers(np.zeros(1, int))  # NumPy imports parts of itself on first use, which no instance should pay for
    server.warm_up()
    gc.freeze()  # a collection in a fork would touch, and so copy, every object
    _ForkServer(parent).serve()


if __name__ == "__main__":
    _main()
