"""How much of a timed call went to other programs. docs/timing.md gives the reasons.

A watch is made just before the clock starts, and is asked for the delay just after it stops.
"""

import math
import os
import resource
import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

#: A call counts as the work of one thread while its other threads and processes use less than this share of the time.
_HELPERS_SHARE = 0.1


class Delay(NamedTuple):
    """The part of a call's time that was noise."""

    #: The call's only thread was kept from running for this long.
    measured_ns: int = 0
    #: Other programs may have added up to this much more, in a way that cannot be measured.
    possible_ns: int = 0


def total_delay(delays: Iterable[Delay | None]) -> Delay | None:
    """The delay of several calls in a row. It is unknown if that of any call is."""
    measured = possible = 0
    for delay in delays:
        if delay is None:
            return None
        measured += delay.measured_ns
        possible += delay.possible_ns
    return Delay(measured, possible)


class LoopWatch:
    """Measures the delay of a compiled loop.

    Such a loop has one thread and never sleeps. All time off the processor is therefore noise.
    """

    def __init__(self) -> None:
        self._is_usable = _has_fine_processor_clock()
        self._start = time.thread_time_ns()

    def delay(self, elapsed_ns: int) -> Delay | None:
        worked = time.thread_time_ns() - self._start
        if not self._is_usable:
            return None
        return Delay(measured_ns=max(0, elapsed_ns - worked))


class ProgramDelayWatch:
    """Estimates the delay of work in other threads or processes, whose waits for a core cannot be added up."""

    def __init__(self) -> None:
        self._rivals_before = _other_running_threads()
        self._work_before = _work_of_process_and_children_ns()

    @property
    def work_ns(self) -> int:
        """The processor time of all threads, and of the child processes that have ended, since the watch was made."""
        return _work_of_process_and_children_ns() - self._work_before

    def delay(self, elapsed_ns: int, work_ns: int | None = None) -> Delay | None:
        """The most that other programs can have added, if the scheduler is fair."""
        work_ns = self.work_ns if work_ns is None else work_ns
        rivals_after = _other_running_threads()
        if self._rivals_before is None or rivals_after is None:
            return None
        rivals = min(self._rivals_before, rivals_after)  # one that is seen only once may be the call's own
        cores = os.cpu_count() or 1
        own_threads = max(1, math.ceil(work_ns / max(1, elapsed_ns) - _HELPERS_SHARE))
        if rivals == 0 or rivals + own_threads <= cores:
            return Delay()
        on_its_core = math.ceil((rivals + 1) / cores)  # they are seldom spread evenly
        return Delay(possible_ns=elapsed_ns * on_its_core // (on_its_core + 1))


class FunctionWatch:
    """Measures the delay of a Python call.

    Such a call may sleep, read files or start threads. Those are its own time, and no noise.
    """

    def __init__(self) -> None:
        self._as_program = ProgramDelayWatch()
        self._waited = _waiting_ns()
        self._own_work = time.thread_time_ns()

    def delay(self, elapsed_ns: int) -> Delay | None:
        own_work = time.thread_time_ns() - self._own_work
        waited = _waiting_ns()
        helpers_work = self._as_program.work_ns - own_work
        if waited is None or self._waited is None or helpers_work > _HELPERS_SHARE * elapsed_ns:
            return self._as_program.delay(elapsed_ns)  # its thread may have waited for its own helpers
        not_working = max(0, elapsed_ns - own_work)
        measured = min(waited - self._waited, not_working)
        while_asleep = self._as_program.delay(not_working - measured, work_ns=0)
        return total_delay([Delay(measured), while_asleep])


@cache
def _has_fine_processor_clock() -> bool:
    """Whether the clock of processor time is fine enough for a short call.

    Some sandboxes count processor time in steps of 10 ms, so that a short call would seem to take none.
    """
    readings = {time.thread_time_ns() for _ in range(100)}
    return len(readings) > 5


def _work_of_process_and_children_ns() -> int:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time_ns() + round(1e9 * (children.ru_utime + children.ru_stime))


def _waiting_ns() -> int | None:
    """How long this thread has been ready to run while others held the cores. Only Linux tells."""
    fields = _fields_of("/proc/thread-self/schedstat")
    return int(fields[1]) if len(fields) >= 2 else None


def _other_running_threads() -> int | None:
    """The threads of the whole machine that run now or wait for a core, without this one. Only Linux tells."""
    fields = _fields_of("/proc/loadavg")
    if len(fields) < 4:
        return None
    running = int(fields[3].partition(b"/")[0])
    return running - 1 if running else None


def _fields_of(path: str) -> list[bytes]:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read(200).split()
    except OSError:
        return []
