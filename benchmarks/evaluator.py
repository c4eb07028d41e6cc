"""The `Evaluator` against the plain NumPy loop that searches for heuristics use, and over a long run with failures."""

import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import psutil

from benchmarks.common import fresh_processes, in_turn, show
from benchmarks.priority import weibull_heuristic
from binpack_cli import Evaluator, Instance
from binpack_cli.datasets.generators import Recipe

_BEST_FIT = "def priority(item, bins): return item - bins"
_FAULTS = {
    "def priority(item, bins):\n    import ctypes; ctypes.string_at(0)": "error",
    "def priority(item, bins): return 1 / 0": "error",
    "def priority(item, bins) return": "error",
    "def priority(item, bins):\n    while True: pass": "timeout",
    "def priority(item, bins): return 'nonsense'": "invalid",
}


def _instances(items: int) -> list[Instance]:
    return [Recipe("weibull", seed=seed).make(items) for seed in range(5)]


def _plain_loop(priority: Callable[[Any, Any], Any], instances: list[Instance]) -> list[int]:
    counts = []
    for instance in instances:
        rooms = np.full(len(instance.weights), instance.capacity)
        for item in instance.weights.tolist():
            fitting = np.nonzero(rooms >= item)[0]
            rooms[fitting[np.argmax(priority(item, rooms[fitting]))]] -= item
        counts.append(int((rooms != instance.capacity).sum()))
    return counts


def against_plain_loop() -> None:
    rows = []
    for items, rounds in ((500, 101), (5000, 11)):
        instances = _instances(items)
        with Evaluator(instances) as evaluator:
            plain = partial(_plain_loop, lambda item, bins: item - bins, instances)
            ours, theirs = in_turn([partial(evaluator.priority, _BEST_FIT), plain], rounds)
            is_equal = evaluator.priority(_BEST_FIT).bins == plain()
            is_equal &= evaluator.priority(weibull_heuristic).bins == _plain_loop(weibull_heuristic, instances)
        times = [f"{1000 * each:.1f} ms" for each in (ours, theirs)]
        rows.append([f"5 × {items:,}", *times, f"{ours / theirs:.2f}", "yes" if is_equal else "no"])
    show("One evaluation of Best-Fit", ["Items", "`Evaluator`", "NumPy loop", "Ratio", "Equal counts"], rows)


def long_run(candidates: int = 2000) -> None:
    with fresh_processes() as pool:
        pool.submit(_long_run, candidates).result()


def _long_run(candidates: int) -> None:
    """A tenth of the candidates fail. The others are checked against the plain loop."""
    instances, rng, process = _instances(100), random.Random(0), psutil.Process()
    expected = [_plain_loop(partial(_near, room), instances) for room in range(20)]
    wrong, memory, start = 0, [], time.perf_counter()
    with Evaluator(instances, timeout=0.5) as evaluator:
        for number in range(1, candidates + 1):
            if number % 10:
                room = rng.randrange(len(expected))
                text = f"def priority(item, bins): return -abs(bins - item - {room})"
                wrong += evaluator.priority(text).bins != expected[room]
            else:
                text = rng.choice(list(_FAULTS))
                wrong += evaluator.priority(text).status != _FAULTS[text]
            if number in (candidates // 10, candidates):
                memory.append(sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
    row = [
        f"{candidates:,}",
        wrong,
        len(process.children(recursive=True)),
        *(f"{each / 1e6:.1f} MB" for each in memory),
    ]
    headers = ["Candidates", "Wrong scores", "Processes left", "Memory after a tenth", "At the end", "Time"]
    show("A long run", headers, [[*row, f"{time.perf_counter() - start:.0f} s"]])


def _near(room: int, item: int, bins: Any) -> Any:
    return -abs(bins - item - room)
