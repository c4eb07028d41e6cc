"""Run tasks on a dask.distributed cluster. Instances and heuristics' files travel with each task."""

import logging
import os
import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.bench.executors import cluster_worker
from binpack_cli.bench.records import Settings
from binpack_cli.bench.task import Event, Events, Task, lost
from binpack_cli.model.errors import BinpackError
from binpack_cli.model.failure import Failure
from binpack_cli.version import __version__


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BinpackError("--scheduler needs dask; in binpack's folder, run: pip install '.[cluster]'") from None
    for logger in ("distributed", "distributed.client"):  # we report what goes wrong, in a line and not a traceback
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise BinpackError(f"no scheduler answers at {address} ({error}); start one with `dask scheduler`") from None


def run_on_cluster(
    client: Any, note: Callable[[str], None], tasks: Iterable[Task], algorithms: Sequence[Algorithm], settings: Settings
) -> Events:
    from distributed import KilledWorker, wait

    running: dict[Any, Task] = {}
    run_id = os.urandom(8).hex()
    variables = {name: os.environ[name] for name in cluster_worker.NANNY_VARIABLES if name in os.environ}

    def workers() -> int:
        with _needing_scheduler():
            count = len(client.nthreads())
        if not count:
            note("the cluster has no workers; waiting for `dask worker` to start one")
        return count

    def submit(task: Task) -> None:
        parcel = pickle.dumps((task, algorithms, settings, variables))
        with _needing_scheduler():
            running[client.submit(cluster_worker.work, __version__, run_id, parcel, pure=False)] = task

    def receive() -> Iterator[tuple[int, Event]]:
        with suppress(TimeoutError, CancelledError):
            wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
        workers()
        for future in [future for future in running if future.done()]:
            task = running[future]
            try:
                events = future.result(timeout=10)
            except TimeoutError:
                continue  # its worker died with the result, and another is computing it again
            except CancelledError:
                submit(task)
                note("the cluster was restarted, so the instances that it was running are sent again")
                events = []
            except KilledWorker:
                events = list(lost(task, algorithms, Failure("lost", "it killed every worker that tried it")))
            except Exception as error:
                workers()  # it may be the scheduler that has failed
                raise _worker_error(error) from None
            del running[future]
            yield from ((task.position, event) for event in events)

    try:
        window = 2 * max(1, workers())
        for task in tasks:
            while len(running) >= window:
                yield from receive()
                window = 2 * max(1, workers())
            submit(task)
        while running:
            yield from receive()
    finally:
        with suppress(Exception):  # a process that stays is ended by the next run
            if client.status == "running":
                client.run(cluster_worker.finish, run_id, on_error="ignore")


@contextmanager
def _needing_scheduler() -> Iterator[None]:
    try:
        yield
    except Exception:  # the client has many ways to say that its connection is gone
        raise BinpackError("the scheduler was lost; start it again, and go on with --save and --resume") from None


def _worker_error(error: Exception) -> BinpackError:
    if isinstance(error, ImportError) or "deserializ" in str(error):
        mend = f"is binpack {__version__} installed on each worker, and on the scheduler?"
    else:
        mend = "see its log, and go on with --save and --resume"
    return BinpackError(f"a worker failed ({error!r}); {mend}")
