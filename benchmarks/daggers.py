"""Whether the time dagger is true on a busy machine, and is still shared by equals on an idle one."""

import csv
import statistics
from contextlib import ExitStack

from benchmarks.common import BINPACK, output_of, running, show
from binpack_cli import benchmark, load
from binpack_cli.algorithms.registry import GROUPS
from binpack_cli.bench.machine import this_machine

_INSTANCES = ("bp5", "bp7", "bp8")
#: Each round is one `binpack run`, with a table for each instance.
_IDLE_ROUNDS, _BUSY_ROUNDS = 5, 67
_BUSY_PROCESSES_A_CORE = 2
_COPIES_ROUNDS = 34

#: Without NF, the quickest rule is one whose calls are long enough to be interrupted.
_LINE_UPS = {"Table 1's six": "table1", "Slower rules": "NFD,FWSS,SS,BF+"}

Table = list[dict[str, str]]


def _tables(algorithms: str, rounds: int) -> list[Table]:
    tables = []
    for _ in range(rounds):
        rows = list(csv.DictReader(output_of(BINPACK, "run", *_INSTANCES, "--algo", algorithms, "--csv").splitlines()))
        for instance in dict.fromkeys(row["instance"] for row in rows):
            tables.append([row for row in rows if row["instance"] == instance])
    return tables


def _idle_times(algorithms: str) -> dict[str, dict[str, float]]:
    """The usual time of each algorithm, by instance."""
    times: dict[str, dict[str, list[int]]] = {}
    for table in _tables(algorithms, _IDLE_ROUNDS):
        for row in table:
            times.setdefault(row["instance"], {}).setdefault(row["algorithm"], []).append(int(row["time_ns"]))
    return {
        instance: {name: statistics.median(values) for name, values in own.items()} for instance, own in times.items()
    }


def under_load() -> None:
    processes = _BUSY_PROCESSES_A_CORE * this_machine().cores
    rows = []
    for title, algorithms in _LINE_UPS.items():
        idle = _idle_times(algorithms)
        with ExitStack() as stack:
            for _ in range(processes):
                stack.enter_context(running("-c", "while True: pass"))
            tables = _tables(algorithms, _BUSY_ROUNDS)
        false_daggers = best_marked = 0
        for table in tables:
            times = idle[table[0]["instance"]]
            best = min(times, key=times.__getitem__)
            marked = [row["algorithm"] for row in table if row["best_time"] == "true"]
            false_daggers += sum(times[name] >= 2 * times[best] for name in marked)
            best_marked += best in marked
        rows.append([title, len(tables), false_daggers, f"{100 * best_marked / len(tables):.1f} %"])
    headers = ["Algorithms", "Tables", "Daggers on a rule twice as slow", "The best has the dagger"]
    show(f"The time dagger beside {processes} busy processes", headers, rows)


def two_copies() -> None:
    instances = [load(name) for name in _INSTANCES]
    rows = []
    for name in GROUPS["table1"]:
        tables = [benchmark(each, {"a": name, "b": name}) for _ in range(_COPIES_ROUNDS) for each in instances]
        shared = sum(all(row.best_time for row in table) for table in tables)
        rows.append([name, len(tables), f"{100 * shared / len(tables):.1f} %"])
    show("Two copies of one rule on an idle machine", ["Rule", "Tables", "Both have the dagger"], rows)
