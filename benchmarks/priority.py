"""FunSearch's Weibull heuristic as a priority function, in the published form and with `--empty-bins 2`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.common import show
from binpack_cli import Instance, Measurement, benchmark, load_all
from binpack_cli.datasets.generators import Recipe
from binpack_cli.report.text import duration


def weibull_heuristic(item: int, bins: NDArray[np.int64]) -> NDArray[Any]:
    """From the formula of Romera-Paredes and others (2024). Like theirs, it finds the largest room by Python's max."""
    squares = bins**2
    values = (bins - max(bins)) ** 2 / item + squares / item**2 + squares / item**3
    np.negative(values, out=values, where=bins > item)
    values[1:] = values[1:] - values[:-1]
    return values


def _measured(instance: Instance, items: int, empty_bins: int | None, runs: int) -> Measurement:
    prefix = replace(instance, weights=instance.weights[:items], item_names=None)
    [row] = benchmark(prefix, [], priority=weibull_heuristic, empty_bins=empty_bins, runs=runs, warmup=0, timeout=600)
    return row


def few_empty_bins(file: Path | None = None) -> None:
    """`file` has an instance of 100,000 Weibull items, such as EoH's. Without it, one is generated."""
    instance = load_all(file)[0] if file else Recipe("weibull").make(100_000)
    full = _measured(instance, 20_000, None, runs=1)
    rows = [full, *(_measured(instance, items, 2, runs=3) for items in (20_000, 50_000, 100_000))]
    times = [row.time_ns or 0 for row in rows]
    show(
        f"FunSearch's Weibull heuristic on {instance.name}",
        ["Empty bins", "Items", "Bins", "Time", "Per item"],
        [
            ["all" if row is full else 2, f"{row.items:,}", row.bins, duration(time), duration(time / row.items)]
            for row, time in zip(rows, times, strict=True)
        ],
        f"At 20,000 items, `--empty-bins 2` is {times[0] / times[1]:.0f} times faster.",
    )
