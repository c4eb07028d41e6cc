"""OPT on BPPLIB's families, on the paper's problems, and where its linear programme is out of reach."""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks.common import show
from binpack_cli import Measurement, benchmark
from binpack_cli.datasets.generators import Recipe


def _known_optima(folder: Path) -> dict[str, int]:
    """From an optima.csv, with the columns instance and optimum, in the folder or above it."""
    for file in (parent / "optima.csv" for parent in (folder, *folder.resolve().parents[:2])):
        if file.is_file():
            return {row["instance"]: int(row["optimum"]) for row in csv.DictReader(file.read_text().splitlines())}
    return {}


def _summary(name: str, rows: list[Measurement], known: dict[str, int]) -> list[object]:
    seconds = [(row.time_ns or 0) / 1e9 for row in rows]
    reached = sum(bool(row.optimal) or row.bins == known.get(row.instance) for row in rows)
    return [
        name,
        len(rows),
        reached,
        sum(bool(row.optimal) for row in rows),
        f"{median(seconds):.3f}",
        f"{max(seconds):.2f}",
    ]


def bpplib(folder: Path, timeout: float) -> None:
    known = _known_optima(folder)
    families = defaultdict(list)
    for file in sorted(folder.rglob("*.txt")):
        for row in benchmark(file, "OPT", timeout=timeout):
            if row.instance in known and not row.lower_bound <= known[row.instance] <= (row.bins or 0):
                raise SystemExit(f"{file}: {row.lower_bound} to {row.bins} leaves out the known {known[row.instance]}")
            family = file.parent.relative_to(folder)
            families[family.as_posix()].append(row)
            if len(family.parts) > 1:
                families[f"{family.parts[0]}, all"].append(row)
    headers = ["Family", "Instances", "Reached", "Proven", "Median (s)", "Slowest (s)"]
    show(f"OPT with {timeout:g} s each", headers, [_summary(name, families[name], known) for name in sorted(families)])


def large(files: list[Path]) -> None:
    rows = benchmark(list(files), "OPT") + benchmark(Recipe("uniform", capacity=10**12).make(10**5), "OPT", timeout=2)
    table = [[row.instance, row.bins, row.lower_bound, f"{(row.time_ns or 0) / 1e9:.3f}"] for row in rows]
    show("OPT on large instances", ["", "Bins", "Bound", "Seconds"], table, "The last has K = 10¹² and 2 s.")
