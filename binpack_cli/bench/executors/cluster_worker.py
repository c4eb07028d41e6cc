"""What runs on a dask worker: it hands each task to a process of ours, and waits.

Times taken in the dask worker itself would not compare with local ones. Its nanny tunes malloc and the thread pools,
and its own threads compete for the interpreter.
"""

import os
import pickle
import threading
from collections import deque

from binpack_cli.bench.executors.worker import Worker
from binpack_cli.bench.machine import this_machine
from binpack_cli.bench.records import Host
from binpack_cli.bench.task import Event
from binpack_cli.version import __version__

#: Dask's nanny sets these. Our process gets them only as the user has them.
NANNY_VARIABLES = ("MALLOC_TRIM_THRESHOLD_", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")

# A dask worker with several threads must still time one thing at a time.
_ONE_AT_A_TIME = threading.Lock()
#: The process of the latest run, by that run's id.
_processes: dict[str, Worker] = {}
#: The ids of the latest runs that have ended.
_finished: deque[str] = deque(maxlen=100)


def work(version: str, run_id: str, parcel: bytes) -> list[Event]:
    from distributed import get_worker

    if version != __version__:
        raise ImportError(f"it has binpack {__version__}")
    task, algorithms, settings, users_variables = pickle.loads(parcel)
    address = get_worker().address
    events: list[Event] = [Host(address, this_machine())]
    with _ONE_AT_A_TIME:
        if run_id in _finished:
            return events
        process = _processes.get(run_id)
        if process is None or not process.is_alive:
            _end_processes()
            inherited = {name: value for name, value in os.environ.items() if name not in NANNY_VARIABLES}
            process = _processes[run_id] = Worker(address, algorithms, settings, inherited | users_variables)
        process.begin(task)
        while process.task:
            events += process.receive()
    return events


def finish(run_id: str) -> None:
    """End the process of this run. If the run was interrupted, its tasks end too, though they may have long budgets.

    Dask calls this in the worker's event loop, so it must not wait for a task.
    """
    _finished.append(run_id)
    if process := _processes.get(run_id):
        process.end()


def _end_processes() -> None:
    while _processes:
        _processes.popitem()[1].end()
