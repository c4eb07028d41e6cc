"""The facts of this machine, and whether others are using it."""

import functools
import math
import os
import sys
import time
from contextlib import suppress

import psutil

from binpack_cli.algorithms.plugins import orphans
from binpack_cli.bench.records import Machine

_QUOTA_FILE = "/sys/fs/cgroup/cpu.max"
_BUSY_SHARE = 0.25


@functools.cache
def this_machine() -> Machine:
    system = os.uname()
    cpu = system.machine
    with suppress(OSError), open("/proc/cpuinfo", encoding="utf-8", errors="replace") as facts:
        cpu = next((line.partition(":")[2].strip() for line in facts if line.startswith("model name")), cpu)
    python = ".".join(map(str, sys.version_info[:3]))
    return Machine(cpu, _usable_cores(), psutil.virtual_memory().total, f"{system.sysname} {system.machine}", python)


def _allowed_cpus() -> set[int]:
    """The numbers of the CPUs that `taskset` or a batch system lets us use."""
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(psutil.cpu_count() or 1))


def _usable_cores() -> int:
    """Count the cores that we may use. A container's quota of processor time may lower the count."""
    cores = len(_allowed_cpus())
    with suppress(OSError, ValueError), open(_QUOTA_FILE, encoding="ascii") as file:
        quota, period = map(int, file.read().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def same_machine(one: Machine, other: Machine) -> bool:
    """Whether two records describe the same machine.

    The memory need only be close, since what a system reports varies a little from one start to the next.
    """
    alike = abs(one.memory_bytes - other.memory_bytes) <= one.memory_bytes / 20
    return alike and one._replace(memory_bytes=0) == other._replace(memory_bytes=0)


class LoadWatch:
    """Measures how much of the cores that we may use goes to other programs, from its start on."""

    def __init__(self) -> None:
        self._cpus = _allowed_cpus()
        self._start = time.monotonic()
        self._others = self._seconds_of_others()

    def share_of_others(self) -> float:
        """The share of our cores' time that other programs have taken, from 0 to 1.

        Child processes count as ours once they have ended. Too short a watch gives 0.
        """
        elapsed = time.monotonic() - self._start
        used = self._seconds_of_others() - self._others
        return min(max(used / (elapsed * len(self._cpus)), 0.0), 1.0) if elapsed >= 0.3 else 0.0

    def warning(self) -> str:
        share = self.share_of_others()
        return f"the machine is busy: other programs took {100 * share:.0f} % of it" if share > _BUSY_SHARE else ""

    def _seconds_of_others(self) -> float:
        cores = [times for cpu, times in enumerate(psutil.cpu_times(percpu=True)) if cpu in self._cpus]
        used = sum(times.user + times.nice + times.system + getattr(times, "steal", 0.0) for times in cores)
        return used - sum(os.times()[:4]) - orphans.seconds
