"""The rules that use the fewest bins, beside their quicker relatives."""

from benchmarks.common import show
from binpack_cli import Instance, benchmark
from binpack_cli.datasets.generators import Recipe


def _table(title: str, instances: list[Instance], yardstick: str, others: list[str]) -> None:
    rows = []
    for instance in instances:
        first, *rest = (row.time_ns or 0 for row in benchmark(instance, [yardstick, *others], runs=21))
        name, items = instance.name.partition("-")[0], len(instance.weights)
        ratios = [f"{time / first:.2f}" for time in rest]
        rows.append([name, f"{items:,}", f"{instance.capacity:,}", f"{first / items:.1f} ns", *ratios])
    show(title, ["Weights", "Items", "K", f"{yardstick} per item", *others], rows)


def against_relatives() -> None:
    recipes = [
        Recipe("uniform", capacity=100),
        Recipe("uniform", capacity=10_000),
        Recipe("weibull", capacity=100),
        Recipe("triplets", capacity=1000),
        Recipe("lognormal", capacity=8192),
    ]
    instances = [recipe.make(10**6) for recipe in recipes]
    _table("MBS, MBSP and DJD: their time over FFD-fast's", instances, "FFD-fast", ["MBS", "MBSP", "DJD"])
    instances = [Recipe("weibull", capacity=100).make(10**5), Recipe("uniform", capacity=1000).make(10**5)]
    _table("FWSS: its time over SS's", instances, "SS", ["FWSS"])
