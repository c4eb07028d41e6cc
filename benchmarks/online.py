"""ROLLOUT beside FWSS, and the time of a comparison on online-v1."""

import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.common import BINPACK, in_turn, output_of, show
from binpack_cli import Instance, Study, benchmark, load_all, pack
from binpack_cli.datasets.generators import Recipe
from binpack_cli.report.views.findings import p_value

#: Each with its number of items. The rule was tuned on other seeds, from another generator.
_FAMILIES = {
    "Uniform on 20..100, K = 150": (Recipe("uniform", capacity=150, min=20, max=100), 250),
    "Weibull, K = 100": (Recipe("weibull"), 1000),
    "Uniform on 1..100, K = 100": (Recipe("uniform"), 500),
    "Normal (35, 8), K = 100": (Recipe("normal", mean=35, sd=8), 500),
}
_HEADERS = ["Optimum", "BF", "FWSS", "ROLLOUT", "Excess removed", "Wins", "Ties", "Losses", "p"]


def _against_fwss(instances: Sequence[Instance]) -> list[object]:
    rows = benchmark(instances, ["OPT", "BF-fast", "FWSS", "ROLLOUT"], runs=1, warmup=0)
    if not all(row.optimal for row in rows if row.algorithm == "OPT"):
        raise SystemExit("an optimum was not proven")
    totals = {each.algorithm: each.bins or 0 for each in Study(rows).ranking}
    pair = Study([row for row in rows if row.algorithm in ("FWSS", "ROLLOUT")], baseline="FWSS").paired[0]
    removed = (totals["FWSS"] - totals["ROLLOUT"]) / max(1, totals["FWSS"] - totals["OPT"])
    bins = [f"{totals[name]:,}" for name in ("OPT", "BF-fast", "FWSS", "ROLLOUT")]
    return [*bins, f"{100 * removed:.0f} %", pair.wins, pair.ties, pair.losses, p_value(pair.p)]


def new_seeds(count: int = 40) -> None:
    rows = []
    for number, (name, (recipe, items)) in enumerate(_FAMILIES.items()):
        instances = [replace(recipe, seed=900_000 + 1000 * number + seed).make(items) for seed in range(count)]
        rows.append([name, f"{items:,}", *_against_fwss(instances)])
    show(f"Total bins on {count} instances of each family", ["Weights", "Items", *_HEADERS], rows)


def published_sets(files: Sequence[Path]) -> None:
    show("Total bins on published sets", ["File", *_HEADERS], [[f.name, *_against_fwss(load_all(f))] for f in files])


def added_time() -> None:
    rows = []
    for capacity in (100, 150, 511):
        recipe = Recipe("uniform", capacity=capacity, min=capacity * 2 // 15, max=capacity * 2 // 3)
        row = [str(capacity)]
        for items in (50, 250, 1000, 10**4, 10**6):
            calls = [partial(pack, recipe.make(items), algorithm=name, bound="l1") for name in ("FWSS", "ROLLOUT")]
            plain, ahead = in_turn(calls, 5)
            row.append(f"{ahead - plain:.2f} s")
        rows.append(row)
    show("What ROLLOUT adds to FWSS's time", ["K", "50 items", "250", "1,000", "10⁴", "10⁶"], rows)


def whole_set() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "mine.py"
        file.write_text("def f(item, rooms):\n    return item - rooms\n")
        start = time.perf_counter()
        output_of(BINPACK, "compare", "online-v1", "--priority", f"{file}:f", "--baseline", "FWSS")
        print(f"A priority function and the default baselines on online-v1: {time.perf_counter() - start:.1f} s\n")
