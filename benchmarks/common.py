"""What the benchmarks share."""

import csv
import gc
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from tabulate import tabulate

BINPACK = str(Path(sys.executable).with_name("binpack"))

#: The options that time each algorithm's first call in the process, and no other.
FIRST_CALL = ("--runs", "1", "--warmup", "0")

#: The unit of `ru_maxrss`.
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024
_PRINT_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Timed(NamedTuple):
    bins: int
    seconds: float


def in_turn(calls: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median seconds of each call, taken in turn with garbage collection off. Freeing a result is not timed."""
    samples: list[list[float]] = [[] for _ in calls]
    gc.disable()
    try:
        for _ in range(rounds):
            for call, taken in zip(calls, samples, strict=True):
                start = time.perf_counter()
                result = call()
                taken.append(time.perf_counter() - start)
                del result
    finally:
        gc.enable()
    return [statistics.median(taken) for taken in samples]


@contextmanager
def running(*arguments: str) -> Iterator[None]:
    """A Python process, for the length of the block."""
    with subprocess.Popen([sys.executable, *arguments], stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def output_of(*command: object, stdin: Path | None = None) -> str:
    with open(stdin or "/dev/null", "rb") as source:
        return subprocess.run(list(map(str, command)), stdin=source, capture_output=True, text=True, check=True).stdout


def peak_memory(*command: object) -> float:
    """The most megabytes that a command holds."""
    # It is started by a small process, because a process inherits the peak of the one that starts it.
    return int(output_of(sys.executable, "-c", _PRINT_PEAK, *command)) * MAXRSS_BYTES / 1e6


def fresh_processes(count: int = 1) -> ProcessPoolExecutor:
    """Processes that hold nothing of what the benchmark has imported and made so far."""
    return ProcessPoolExecutor(count, get_context("forkserver"))


def cells_of(binpack: str | Path, file: Path, algorithms: str, *options: str) -> dict[str, Timed]:
    """What `binpack run` reports in a new process, by algorithm."""
    return cells_in(output_of(binpack, "run", file, "--algo", algorithms, "--csv", *options))


def cells_in(table: str) -> dict[str, Timed]:
    rows = csv.DictReader(table.splitlines())
    return {row["algorithm"]: Timed(int(row["bins"]), int(row["time_ns"]) / 1e9) for row in rows}


def show(title: str, headers: Sequence[str], rows: Sequence[Sequence[object]], *notes: str) -> None:
    alignment = ["left", *["right"] * (len(headers) - 1)]
    table = tabulate(rows, headers, "pipe", disable_numparse=True, colalign=alignment)
    print(f"## {title}", table, *notes, sep="\n\n", end="\n\n", flush=True)
