"""Whether a time holds from one process or run to the next: on a cluster, and under `diff`'s gate."""

import csv
import json
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import permutations
from pathlib import Path

from benchmarks.common import BINPACK, output_of, running, show
from binpack_cli.report.text import duration

_ROUNDS = 15
_IDENTICAL_RUNS = 7
_NEXT_FIT = """
def next_fit(weights, capacity):
    for _ in range({repeats}):
        bin_of, number, room = [], 0, capacity
        for weight in weights.tolist():
            if weight > room:
                number, room = number + 1, capacity
            room -= weight
            bin_of.append(number)
    return bin_of
"""


@contextmanager
def _cluster(scratch: Path) -> Iterator[str]:
    """As docs/long-runs.md starts one, so each worker has a nanny. It gives the scheduler's address."""
    file = scratch / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with running("-m", "dask", "scheduler", "--port", "0", "--scheduler-file", str(file), *local):
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and not (file.exists() and file.read_text().endswith("}")):
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        with running("-m", "dask", "worker", address, "--nworkers", "2", "--nthreads", "1", *local):
            yield address


def on_a_cluster(scratch: Path) -> None:
    names = ["NF", "FFD-fast"]
    times: dict[tuple[str, bool], list[int]] = {(name, remote): [] for name in names for remote in (False, True)}
    with _cluster(scratch) as address:
        for _ in range(_ROUNDS):
            for options in (["--scheduler", address], []):
                text = output_of(BINPACK, "run", "bp8", "--algo", ",".join(names), "--csv", *options)
                for row in csv.DictReader(text.splitlines()):
                    times[row["algorithm"], bool(options)].append(int(row["time_ns"]))
    rows = []
    for name in names:
        for label, summary in (("median", statistics.median), ("quickest", min)):
            remote, local = summary(times[name, True]), summary(times[name, False])
            rows.append([f"{name}, {label} run", duration(remote), duration(local), f"{remote / local:.2f}"])
    show("bp8 on a cluster", ["", "Cluster", "Local", "Ratio"], rows, f"{_ROUNDS} runs of each, taken in turn.")


def regression_gate(scratch: Path) -> None:
    heuristic = scratch / "mine.py"

    def saved(name: str, repeats: int) -> Path:
        heuristic.write_text(_NEXT_FIT.format(repeats=repeats))
        algorithms = f"fast,{heuristic}:next_fit"
        output_of(BINPACK, "compare", "bp1", "bp2", "bp4", "--algo", algorithms, "--save", scratch / name, "--force")
        return scratch / name

    def failures(pairs: list[tuple[Path, Path]]) -> str:
        gates = [[BINPACK, "diff", str(old), str(new), "--fail-on-regression"] for old, new in pairs]
        return f"{sum(subprocess.run(gate, capture_output=True).returncode != 0 for gate in gates)} of {len(pairs)}"

    with running("-c", "while True: pass"):
        same = [saved(f"same{number}.jsonl", repeats=1) for number in range(_IDENTICAL_RUNS)]
        slower = saved("slower.jsonl", repeats=2)
    rows = [
        ["Identical runs", failures(list(permutations(same, 2)))],
        ["A heuristic does its work twice", failures([(old, slower) for old in same])],
    ]
    show("`diff --fail-on-regression` with one core kept busy", ["", "Pairs that fail"], rows)
