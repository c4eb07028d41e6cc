"""A process of ours that runs tasks. Run as a module, this is that process."""

import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.plugins import orphans
from binpack_cli.algorithms.plugins.processes import ProcessGroup, parent_connection
from binpack_cli.bench.records import Cell, Settings
from binpack_cli.bench.sampling import CallStarted
from binpack_cli.bench.task import Event, Task, lost, run_here
from binpack_cli.model.allocator import reset_allocator
from binpack_cli.model.failure import WORKER_DIED
from binpack_cli.model.wording import api_wording, is_for_api


class Worker:
    """A process of ours that runs one task at a time, and keeps users' functions loaded between them.

    Its cells carry its name.
    """

    def __init__(
        self,
        name: str,
        algorithms: Sequence[Algorithm],
        settings: Settings,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._algorithms, self._group = algorithms, ProcessGroup()
        _, self.connection = self._group.start_module(__name__, stdout=subprocess.DEVNULL, env=environment)
        #: What it is running; None if it is idle.
        self.task: Task | None = None
        self.is_alive = True
        self._send((name, algorithms, settings, is_for_api()))

    def begin(self, task: Task) -> None:
        self.task = task
        self._send(task)

    def receive(self) -> list[Event]:
        """Wait for the next event of its task. If it has died, these are all the events that are left."""
        assert self.task is not None
        try:
            event, orphans_seconds = self.connection.recv()
        except (EOFError, OSError):
            self.end()
            events = list(lost(self.task, self._algorithms, WORKER_DIED))
        else:
            orphans.seconds += orphans_seconds
            events = [event]
        if events[-1] is None:
            self.task = None
        return events

    def end(self) -> None:
        if self.is_alive:
            self.is_alive = False
            self._group.end()
            self.connection.close()

    def _send(self, message: object) -> None:
        with suppress(ConnectionError):  # its death shows when we next listen to it
            self.connection.send(message)


def _serve() -> None:
    parent = parent_connection()
    reset_allocator()
    with suppress(EOFError, ConnectionError):
        name, algorithms, settings, for_api = parent.recv()
        with api_wording(for_api):
            for _, event in run_here(iter(parent.recv, None), algorithms, settings):
                if not isinstance(event, CallStarted):
                    parent.send((replace(event, worker=name) if isinstance(event, Cell) else event, orphans.seconds))
                    orphans.seconds = 0.0


if __name__ == "__main__":
    _serve()
