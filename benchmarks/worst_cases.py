"""How reliably and how soon `worst` meets the tight bounds, and what it finds for every rule."""

import statistics
import time
from collections.abc import Sequence
from typing import Any

from benchmarks.common import show
from binpack_cli import worst
from binpack_cli.adversary.planning import WeightRange
from binpack_cli.adversary.request import DEFAULT_TIMEOUT, SearchRequest
from binpack_cli.adversary.search import search
from binpack_cli.algorithms.rules import RULES
from binpack_cli.algorithms.selection import Wish, select_one

_SEEDS = range(1, 6)


def plain_ffd(weights: list[int], capacity: int) -> list[list[int]]:
    bins: list[list[int]] = []
    for weight in sorted(weights, reverse=True):
        for contents in bins:
            if sum(contents) + weight <= capacity:
                contents.append(weight)
                break
        else:
            bins.append([weight])
    return bins


def best_fit(item: int, bins: Any) -> Any:
    return item - bins


def _seconds_to(goal: int, optimum: int, wish: Wish, budget: float, seed: int) -> float | None:
    """For the whole search, which stops at the goal, with its shrinking and checks. None if it misses."""

    class Aimed(SearchRequest):
        def bound(self, optimum: int) -> int:
            return goal

    start, rule = time.perf_counter(), select_one(wish, is_priority=wish is best_fit)
    [find] = search(Aimed([rule], [optimum], WeightRange(), budget, None, seed, 1, DEFAULT_TIMEOUT)).finds
    return time.perf_counter() - start if find.bins == goal else None


def tight_bounds() -> None:
    cases: list[tuple[Wish, Sequence[int], Any, float]] = [
        ("FF", range(2, 10), lambda m: 17 * m // 10, 20),
        ("BF", range(2, 10), lambda m: 17 * m // 10, 20),
        ("FFD", range(2, 16), lambda m: (11 * m + 6) // 9, 20),
        ("NF", range(2, 9), lambda m: 2 * m - 1, 20),
        ("FF", [10], lambda m: 17, 20),
        ("BF", [10], lambda m: 17, 20),
        (plain_ffd, [6], lambda m: 8, 60),
        (best_fit, [3], lambda m: 5, 40),
    ]
    rows = []
    for wish, optima, goal, budget in cases:
        runs = [_seconds_to(goal(each), each, wish, budget, seed) for each in optima for seed in _SEEDS]
        met = [seconds for seconds in runs if seconds is not None]
        span = f"{optima[0]} to {optima[-1]}" if optima[1:] else optima[0]
        times = [f"{statistics.median(met):.1f}", f"{max(met):.1f}"] if met else ["", ""]
        rows.append([getattr(wish, "__name__", wish), span, budget, f"{len(met)} of {len(runs)}", *times])
    show("Tight bounds", ["Rule", "Optima", "Budget (s)", "Met", "Median (s)", "Slowest (s)"], rows)


def every_rule() -> None:
    rows, optima = [], [2, 3, 4, 5, 6, 8, 10, 15, 20]
    for name in (each.fastest for each in RULES.values() if each.fastest not in ("OPT", "ROLLOUT")):
        finds = worst(name, optimum=optima, tries=1_000_000, seed=1)
        highest = max(find.ratio or 0 for find in finds)
        rows.append([name, *(f"{find.bins}{'*' * (find.bins == find.bound)}" for find in finds), f"{highest:.3f}"])
    show("The most bins found at each optimum", ["Rule", *map(str, optima), "Worst ratio"], rows)
