"""The facts of this machine, and whether others are using it."""

import functools
import os
import sys
import time
from contextlib import suppress

import psutil

from binpack_cli.bench.records import Machine


@functools.cache
def this_machine() -> Machine:
    system = os.uname()
    cpu = system.machine
    with suppress(OSError), open("/proc/cpuinfo", encoding="utf-8", errors="replace") as facts:
        cpu = next((line.partition(":")[2].strip() for line in facts if line.startswith("model name")), cpu)
    python = ".".join(map(str, sys.version_info[:3]))
    return Machine(
        cpu, psutil.cpu_count() or 1, psutil.virtual_memory().total, f"{system.sysname} {system.machine}", python
    )


def same_machine(one: Machine, other: Machine) -> bool:
    """The memory that a system reports varies a little from one start to the next."""
    alike = abs(one.memory_bytes - other.memory_bytes) <= one.memory_bytes / 20
    return alike and one._replace(memory_bytes=0) == other._replace(memory_bytes=0)


class LoadWatch:
    """Measures the processor time of other programs from its start on."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._others = self._seconds_of_others()

    def share_of_others(self) -> float:
        """From 0 to 1. Child processes count as ours once they have ended. Too short a watch gives 0."""
        elapsed = time.monotonic() - self._start
        used = self._seconds_of_others() - self._others
        return min(1.0, used / (elapsed * (psutil.cpu_count() or 1))) if elapsed >= 0.3 else 0.0

    @staticmethod
    def _seconds_of_others() -> float:
        times = psutil.cpu_times()
        return times.user + times.nice + times.system + getattr(times, "steal", 0.0) - sum(os.times()[:4])
