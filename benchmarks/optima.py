"""OPT on BPPLIB's families, on the paper's problems, and on instances of engineers' sizes.

`python -m benchmarks.optima` runs the families and the engineers' sizes alone, and can use several cores.
"""

import csv
import resource
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path
from statistics import median

import click

from benchmarks.common import MAXRSS_BYTES, fresh_processes, show
from benchmarks.engineering import write_instances
from binpack_cli import Measurement, benchmark
from binpack_cli.datasets.generators import Recipe


def _known_optima(folder: Path) -> dict[str, int]:
    """From an optima.csv, with the columns instance and optimum, in the folder or above it."""
    for file in (parent / "optima.csv" for parent in (folder, *folder.resolve().parents[:2])):
        if file.is_file():
            return {row["instance"]: int(row["optimum"]) for row in csv.DictReader(file.read_text().splitlines())}
    return {}


def _solve(file: Path, timeout: float) -> tuple[list[Measurement], int]:
    """With the peak memory of the process so far, in bytes."""
    rows = benchmark(file, "OPT", timeout=timeout)
    return rows, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * MAXRSS_BYTES


def _solve_all(files: list[Path], timeout: float, jobs: int) -> list[tuple[list[Measurement], int]]:
    with fresh_processes(jobs) as pool:
        return list(pool.map(partial(_solve, timeout=timeout), files))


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
        f"{sum(seconds):.1f}",
    ]


def bpplib(folder: Path, timeout: float, jobs: int = 1) -> None:
    known = _known_optima(folder)
    families = defaultdict(list)
    files = sorted(folder.rglob("*.txt"))
    for file, (rows, _) in zip(files, _solve_all(files, timeout, jobs), strict=True):
        for row in rows:
            if row.instance in known and not row.lower_bound <= known[row.instance] <= (row.bins or 0):
                raise SystemExit(f"{file}: {row.lower_bound} to {row.bins} leaves out the known {known[row.instance]}")
            family = file.parent.relative_to(folder)
            families[family.as_posix()].append(row)
            if len(family.parts) > 1:
                families[f"{family.parts[0]}, all"].append(row)
    headers = ["Family", "Instances", "Reached", "Proven", "Median (s)", "Slowest (s)", "Total (s)"]
    show(f"OPT with {timeout:g} s each", headers, [_summary(name, families[name], known) for name in sorted(families)])


def large(files: list[Path]) -> None:
    rows = benchmark(list(files), "OPT") + benchmark(Recipe("uniform", capacity=10**12).make(10**5), "OPT", timeout=2)
    table = [[row.instance, row.bins, row.lower_bound, f"{(row.time_ns or 0) / 1e9:.3f}"] for row in rows]
    show("OPT on large instances", ["", "Bins", "Bound", "Seconds"], table, "The last has K = 10¹² and 2 s.")


def engineers_sizes(timeout: float = 10.0, jobs: int = 1, seeds: tuple[int, ...] = (1, 2)) -> None:
    table = []
    for seed in seeds:
        with tempfile.TemporaryDirectory() as scratch:
            results = _solve_all(write_instances(Path(scratch) / "instances", seed), timeout, jobs)
        rows = [row for some, _ in results for row in some]
        name, instances, _, *proven_and_times = _summary(str(seed), rows, {})
        gaps = sum((row.bins or 0) - row.lower_bound for row in rows)
        table.append([name, instances, gaps, *proven_and_times, max(peak for _, peak in results) // 10**6])
    headers = ["Seed", "Instances", "Sum of gaps", "Proven", "Median (s)", "Slowest (s)", "Total (s)", "Memory (MB)"]
    show(f"OPT on engineers' sizes, with {timeout:g} s each", headers, table)


@click.command()
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--timeout", default=10.0, show_default=True, help="Seconds for each instance.")
@click.option("--jobs", default=1, show_default=True, help="Instances to solve at once.")
def main(folders: tuple[Path, ...], timeout: float, jobs: int) -> None:
    """Run OPT on folders that have BPPLIB's families in folders, or without any, on the engineers' sizes."""
    for folder in folders:
        bpplib(folder, timeout, jobs)
    if not folders:
        engineers_sizes(timeout, jobs)


if __name__ == "__main__":
    main()
