"""How closely a run keeps to its budget, and what a report costs the heuristic."""

import json
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import show
from binpack_cli.algorithms.base import OwnOptions
from binpack_cli.algorithms.selection import select_exactly
from binpack_cli.datasets.generators import Recipe

_BUDGET, _ROUNDS, _ITEMS = 0.3, 10, 1000
_OPTIONS = OwnOptions(has_budget=True)

_Report = Callable[[Any], None]


def _spins(weights: Any, capacity: int, report: _Report) -> None:
    report(list(range(len(weights))))
    while True:
        pass


def _stuck_in_c(weights: Any, capacity: int, report: _Report) -> None:
    report(list(range(len(weights))))
    sum(range(10**12))


def _floods(weights: Any, capacity: int, report: _Report) -> None:
    while True:
        report(list(range(len(weights))))


def _floods_with_invalid(weights: Any, capacity: int, report: _Report) -> None:
    report(list(range(len(weights))))
    while True:
        report([list(weights)])


def overruns() -> None:
    """The time from our call to its return, which includes starting and ending the process, less the budget."""
    instance, rows = Recipe("triplets", capacity=100_000).make(_ITEMS - 1), []
    functions = [_spins, _stuck_in_c, _floods, _floods_with_invalid]
    line = f"seq -s ' ' {len(instance.weights)}"
    programs = [f'sleeps=sh -c "{line}; sleep 60"', f'floods=sh -c "yes $({line})"']
    for algorithm in select_exactly([*functions, "OPT"], commands=programs, options=_OPTIONS):
        late = []
        for _ in range(_ROUNDS):
            algorithm.prepare(60)
            start = time.monotonic()
            algorithm.within_budget(instance, _BUDGET)
            late.append(1000 * (time.monotonic() - start - _BUDGET))
        algorithm.close()
        rows.append(
            [algorithm.name.strip("_"), algorithm.kind, f"{statistics.median(late):.0f} ms", f"{max(late):.0f} ms"]
        )
    show(f"Past a budget of {_BUDGET} s", ["Heuristic", "Code", "Median", "Most"], rows)


def report_costs(scratch: Path) -> None:
    """The heuristic times its own reports. Each is better than the last, so that each is checked."""
    instance, path = Recipe("uniform", capacity=10_000, max=100).make(_ITEMS), scratch / "reports.json"

    def heuristic(weights: Any, capacity: int, report: _Report) -> None:
        forms: dict[str, Callable[[Any], Any]] = {
            "An array of bin numbers": lambda numbers: numbers,
            "A list of bin numbers": lambda numbers: numbers.tolist(),
            "Lists of weights": lambda numbers: [weights[numbers == each].tolist() for each in np.unique(numbers)],
            "Lists of NumPy's integers": lambda numbers: [
                list(weights[numbers == each]) for each in np.unique(numbers)
            ],
        }
        times, bins = dict[str, list[int]](), 600
        for name, form in forms.items():
            for _ in range(51):
                bins -= 1
                packing = form(np.arange(len(weights)) % bins)
                end = time.monotonic() + 0.002
                while time.monotonic() < end:  # a search computes between its reports
                    pass
                start = time.perf_counter_ns()
                report(packing)
                times.setdefault(name, []).append(time.perf_counter_ns() - start)
        path.write_text(json.dumps(times))

    [algorithm] = select_exactly([heuristic], options=_OPTIONS)
    checked = len(algorithm.within_budget(instance, 60).trace)
    algorithm.close()
    rows = [
        [name, f"{statistics.median(times) / 1000:.0f} µs", f"{np.percentile(times, 90) / 1000:.0f} µs"]
        for name, times in json.loads(path.read_text()).items()
    ]
    show(f"One report of {_ITEMS:,} items ({checked} were checked)", ["Packing", "Median", "90th percentile"], rows)
