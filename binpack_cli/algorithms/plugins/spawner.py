"""Start and end the processes in which users' Python functions are loaded. `child/spawner.py` is the other side."""

import os
import pickle
import re
import signal
import socket
import subprocess
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

import cloudpickle
import psutil

from binpack_cli.algorithms.plugins.interruptions import is_the_callers
from binpack_cli.algorithms.plugins.messages import PID, START
from binpack_cli.algorithms.plugins.processes import blocking_pair, ending_of, last_words, module_command
from binpack_cli.model.errors import AlgorithmError, TimeLimitError
from binpack_cli.model.failure import WORKER_DIED, CodePlace, Failure

if TYPE_CHECKING:
    from binpack_cli.algorithms.plugins.reports import Reports

_OURS = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
_SECONDS_TO_SAY_WHERE = 0.05
_LEAST_SOCKET_BUFFER = 8000
#: In seconds.
_SHORTEST_NAP, _LONGEST_NAP = 0.0001, 0.008


class DiedError(AlgorithmError):
    """The error for when the child process itself has died, and not just a copy of it."""


class Spawner:
    """One warm process, which is started on need and ended when its last user leaves. Threads may share it."""

    def __init__(self) -> None:
        self._users = 0
        self.start_afresh()
        _SPAWNERS.add(self)

    def start_afresh(self) -> None:
        """In a fork, the warm process is the parent's, and a thread that is gone may hold the lock."""
        self._lock = threading.RLock()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def join(self) -> None:
        with self._lock:
            self._users += 1

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._stop()

    def warm_up(self) -> socket.socket:
        with self._lock:
            if self._running and self._running[0].poll() is not None:
                self._stop()
            if self._running is None:
                ours, theirs = blocking_pair()
                with theirs:
                    process = subprocess.Popen(
                        module_command("binpack_cli.algorithms.plugins.child.spawner", theirs),
                        stdin=subprocess.DEVNULL,
                        stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                        pass_fds=[theirs.fileno()],
                        process_group=0,  # Ctrl-C does not reach it
                        # Without a fixed seed, a set of strings would have another order in each process.
                        env={"PYTHONHASHSEED": "0", **os.environ},
                    )
                self._running = process, ours
                self._exchange(ours, b"", [])
            return self._running[1]

    def start(self, connection: int, output: int) -> int:
        with self._lock:
            return self._exchange(self.warm_up(), PID.pack(START), [connection, output])

    def end(self, pid: int, waits: bool) -> int:
        """End that process and all that it started. If it `waits`, it returns the status as `Popen` has it."""
        with self._lock, suppress(ConnectionError, AlgorithmError):
            with suppress(ProcessLookupError, PermissionError):  # the spawner may have been killed
                os.killpg(pid, signal.SIGKILL)
            if self._running and waits:
                return self._exchange(self._running[1], PID.pack(pid), [])
            if self._running:
                self._running[1].sendall(PID.pack(-pid))
        return 0

    def _exchange(self, ours: socket.socket, request: bytes, descriptors: list[int]) -> int:
        try:
            if request:
                socket.send_fds(ours, [request], descriptors) if descriptors else ours.sendall(request)
            if answer := ours.recv(PID.size):
                return PID.unpack(answer)[0]
            raise ConnectionError
        except BaseException as error:  # after Ctrl-C too, since its answer would come to the next request
            self._stop()
            if isinstance(error, OSError) and not is_the_callers(error):
                raise AlgorithmError(WORKER_DIED) from None
            raise

    def _stop(self) -> None:
        if self._running is not None:
            (process, ours), self._running = self._running, None
            with suppress(OSError):
                ours.shutdown(socket.SHUT_RDWR)  # a fork of ours may hold it too
            process.wait()
            ours.close()


def _after_fork() -> None:
    for spawner in _SPAWNERS:
        spawner.start_afresh()


_SPAWNERS: WeakSet[Spawner] = WeakSet()
os.register_at_fork(after_in_child=_after_fork)

#: For all the functions of a run.
SHARED = Spawner()


class Child:
    """One process for one function."""

    def __init__(self, spawner: Spawner) -> None:
        ours, theirs = blocking_pair()
        self._spawner, self._connection = spawner, Connection(ours.detach())
        reading, writing = os.pipe()
        self._output = Connection(reading, writable=False)
        try:
            self._pid = spawner.start(theirs.fileno(), writing)
        finally:
            theirs.close()
            os.close(writing)
        self._sources = [self._connection, self._output]
        self._status: int | None = None
        #: The end of what it printed during the latest request.
        self.printed = b""

    def ask(
        self, request: object, deadline: float, raw: memoryview | None = None, reports: "Reports | None" = None
    ) -> Any:
        """Send a request, and wait for its answer until the deadline. `raw` is sent after the request, as it is.

        `reports` takes what the child sends before its answer, and then sets the deadline.
        """
        self.printed = b""
        try:
            self._send(cloudpickle.dumps(request), raw or memoryview(b""), deadline)
            message = self._after_reports(reports) if reports else self._receive(deadline)
            if message is None:
                raise TimeLimitError(Failure("timeout", place=self._whereabouts()))
            return pickle.loads(message)
        except (EOFError, OSError) as error:
            if isinstance(error, TimeLimitError) or is_the_callers(error):
                raise
            raise DiedError(self.cause_of_death(self.kill(waits=True))) from None

    def _receive(self, deadline: float) -> bytes | None:
        """The child's next message, or None if the deadline comes first."""
        while self._connection not in (ready := wait(self._sources, min(0.1, max(0, deadline - time.monotonic())))):
            if ready:
                self._listen()
            elif self._is_gone():
                raise EOFError
            if time.monotonic() > deadline:
                return None
        message = self._connection.recv_bytes()
        if self._output in ready:
            self._listen()
        return message

    def _after_reports(self, reports: "Reports") -> bytes | None:
        """The answer that follows the reports. None if the time is up, and the child has not reported a packing.

        We look for them between naps. If we waited on the socket, each report would pay for waking us.
        """
        nap, guard = _SHORTEST_NAP, None
        try:
            while (left := reports.deadline - time.monotonic()) > 0:
                if (message := self._receive(deadline=0)) is None:
                    time.sleep(min(nap, left))
                    nap = min(2 * nap, _LONGEST_NAP)
                    continue
                if not reports.take(message):
                    return message
                nap = _SHORTEST_NAP
                if guard is None:  # half a message, or a long check, must not keep the child alive
                    guard = threading.Timer(reports.deadline - time.monotonic() + _SECONDS_TO_SAY_WHERE, self.kill)
                    guard.start()
        except (EOFError, OSError) as error:
            if time.monotonic() < reports.deadline or is_the_callers(error):
                raise
            raise TimeLimitError from None
        finally:
            if guard:
                guard.cancel()
                guard.join()
        if reports.incumbent.best is None and not self._connection.poll():
            return None
        self.kill(waits=True)
        while self._connection.poll():  # what it sent before is still there
            try:
                message = self._connection.recv_bytes()
            except (EOFError, OSError) as error:
                if is_the_callers(error):
                    raise
                break
            if not reports.take(message):
                return message
        raise TimeLimitError

    def _send(self, pickled: bytes, raw: memoryview, deadline: float) -> None:
        """Send a request, and kill the child if it has not taken a large one by the deadline.

        More than the socket holds would otherwise wait for ever on a child that does not read.
        """
        guard = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), self.kill)
        try:
            if len(pickled) + len(raw) > _LEAST_SOCKET_BUFFER:
                guard.start()
            self._connection.send_bytes(pickled)
            while raw:
                raw = raw[os.write(self._connection.fileno(), raw) :]
        except OSError as error:
            if time.monotonic() < deadline or is_the_callers(error):
                raise
        finally:
            guard.cancel()
            if guard.is_alive():
                guard.join()
        if self._status is not None and time.monotonic() >= deadline:
            raise TimeLimitError

    def _listen(self, seconds: float = 0) -> None:
        if self._output in self._sources and self._output.poll(seconds):
            chunk = os.read(self._output.fileno(), 1 << 16)
            self.printed = (self.printed + chunk)[-(1 << 14) :]
            if not chunk:
                self._sources.remove(self._output)

    def _is_gone(self) -> bool:
        """Whether the child has died. A process that it started may hold the connection open after its death."""
        with suppress(psutil.Error):
            return psutil.Process(self._pid).status() == psutil.STATUS_ZOMBIE
        return True

    def _place(self) -> CodePlace | None:
        """The innermost line of the user's code, in the traceback that faulthandler has printed."""
        frames = re.findall(r'^ +File "(.*)", line (\d+) in ', self.printed.decode("utf-8", "replace"), re.MULTILINE)
        own = (
            each
            for each in frames
            if f"{os.sep}lib{os.sep}python" not in each[0] and not each[0].startswith((_OURS, "<frozen", "<string>"))
        )
        return next((CodePlace(file, int(line) or None) for file, line in own), None)

    def _whereabouts(self) -> CodePlace | None:
        """Ask the process where it is in the user's code."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, signal.SIGUSR1)
        end = time.monotonic() + _SECONDS_TO_SAY_WHERE
        while not self._place() and self._output in self._sources and (left := end - time.monotonic()) > 0:
            self._listen(left)
        return self._place()

    def cause_of_death(self, status: int) -> Failure:
        self._listen()
        detail, place = f"its process {ending_of(status)}", self._place()
        if place is None and (printed := last_words(self.printed)):
            detail += f": {printed}"
        return Failure("died", detail, place=place)

    def kill(self, waits: bool = False) -> int:
        """End the process, and return its status if the caller `waits` for that. Any thread may call this."""
        if self._status is None:
            self._status = self._spawner.end(self._pid, waits)
        return self._status

    def end(self) -> None:
        self.kill()
        self._connection.close()
        self._output.close()
