"""From a million items to ten million: the growth of the time, and the memory."""

from itertools import product
from statistics import median

from benchmarks.common import show
from binpack_cli import Measurement, benchmark
from binpack_cli.algorithms.registry import GROUPS
from binpack_cli.datasets.generators import Recipe
from binpack_cli.datasets.ordering import reordered

_ALGORITHMS = [*GROUPS["fast"], "BFD", "MRD", "MFFD", "HARMONIC"]
_CAPACITIES = {"100": 100, "10⁴": 10**4, "10¹²": 10**12}


def _time(rows: list[Measurement]) -> float:
    return median(row.time_ns or 0 for row in rows)


def tenfold() -> None:
    growth: dict[tuple[str, str], float] = {}
    memory = dict.fromkeys(_ALGORITHMS, 0.0)
    for (label, capacity), order in product(_CAPACITIES.items(), ("file", "increasing", "decreasing")):
        sizes = [reordered(Recipe("uniform", capacity=capacity).make(items), order, 0)[0] for items in (10**6, 10**7)]
        for name in _ALGORITHMS:
            rows = benchmark(sizes * 5, name, runs=1, warmup=1)
            growth[name, label] = max(growth.get((name, label), 0), _time(rows[1::2]) / _time(rows[::2]))
            memory[name] = max(memory[name], *((row.peak_bytes or 0) / row.items for row in rows[1::2]))
    show(
        "From 10⁶ to 10⁷ uniform items: the worst growth of the time over random, increasing and decreasing order",
        ["", *(f"K = {label}" for label in _CAPACITIES), "Most bytes an item"],
        [
            [name, *(f"{growth[name, label]:.1f}" for label in _CAPACITIES), f"{memory[name]:.0f}"]
            for name in _ALGORITHMS
        ],
    )
