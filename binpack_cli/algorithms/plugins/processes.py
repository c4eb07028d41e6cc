"""Child processes that cannot outlive us, nor can anything that they start."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

from binpack_cli.algorithms.plugins import orphans

_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[3:]; import runpy; runpy.run_module(sys.argv[1], run_name='__main__')"


class ProcessGroup:
    """A process group led by a shell that waits on a pipe from us.

    However we end, by `kill -9` too, the pipe closes and the shell kills the group. Ctrl-C does not reach it.
    """

    def __init__(self) -> None:
        command = ["/bin/sh", "-c", "echo; read line; kill -s KILL 0"]
        pipe = subprocess.PIPE
        self._guard = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, process_group=0)
        assert self._guard.stdout is not None
        self._guard.stdout.readline()  # or else its start would compete with a program that is being timed
        self._members: list[subprocess.Popen[bytes]] = []

    def start(self, command: list[str], **streams: Any) -> "subprocess.Popen[bytes]":
        self._members.append(subprocess.Popen(command, process_group=self._guard.pid, **streams))
        return self._members[-1]

    def start_module(self, module: str, **streams: Any) -> "tuple[subprocess.Popen[bytes], Connection]":
        """Run one of our modules in a new interpreter. It gets its end of the connection from `parent_connection`."""
        ours, theirs = blocking_pair()
        with theirs:
            command = module_command(module, theirs)
            process = self.start(command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], **streams)
        return process, Connection(ours.detach())

    def end(self) -> None:
        for member in self._members:
            if member.poll() is None:  # some of its offspring may have left the group
                _kill_family(member)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        for process in (*self._members, self._guard):
            with process:  # closes its pipes and waits for it
                pass


def blocking_pair() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair()
    for end in (ours, theirs):
        end.setblocking(True)  # they are not, after `socket.setdefaulttimeout`
    return ours, theirs


def module_command(module: str, theirs: socket.socket) -> list[str]:
    return [sys.executable, "-u", "-P", "-c", _BOOTSTRAP, module, str(theirs.fileno()), *sys.path]


def _kill_family(parent: "subprocess.Popen[bytes]") -> None:
    offspring = []
    with suppress(psutil.Error):
        offspring = psutil.Process(parent.pid).children(recursive=True)
    parent.kill()  # first, so that it does not reap a process that we count
    for process in offspring:
        with suppress(psutil.Error):
            orphans.seconds += sum(process.cpu_times()[:4])
            process.kill()


def parent_connection() -> Connection:
    descriptor = int(sys.argv[2])
    os.set_inheritable(descriptor, False)
    del sys.argv[1:]
    return Connection(descriptor)


def ending_of(status: int) -> str:
    """How a process ended, as a verb phrase."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def last_words(output: bytes) -> str:
    """The last few lines of what a process printed, on one line."""
    lines = [line.strip() for line in output.decode("utf-8", "replace").splitlines() if line.strip()]
    return " | ".join(lines[-3:])[-300:]
