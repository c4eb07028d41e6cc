"""The command as a whole: its start, many small files, --jobs, and long plans."""

import csv
import sys
from functools import partial
from pathlib import Path

from benchmarks.common import BINPACK, in_turn, output_of, peak_memory, show
from binpack_cli.datasets.generators import Recipe
from binpack_cli.formats.roles.layouts.dat import dat_text

_HEADERS = ["", "First", "Second", "Ratio"]


def folder_of(path: Path, files: int, items: int) -> Path:
    path.mkdir()
    for seed in range(files):
        (path / f"{seed}.dat").write_text("".join(dat_text(Recipe("uniform", seed).make(items))))
    return path


def _row(name: str, first: float, second: float, unit: str = "s") -> list[str]:
    return [name, f"{first:.3g} {unit}", f"{second:.3g} {unit}", f"{first / second:.2f}"]


def plan_as_csv(scratch: Path, bp10: Path) -> None:
    """The script has its rows in memory already, and only its writing is timed."""
    plan = scratch / "bins.csv"
    command = partial(output_of, BINPACK, "pack", bp10, "-o", plan)
    command()
    header, *cells = csv.reader(plan.read_text().splitlines())
    rows = [[int(cell) if cell else None for cell in row] for row in cells]

    def write() -> None:
        with open(scratch / "plain.csv", "w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            writer.writerows(rows)

    times = in_turn([command, write], 9)
    if plan.read_bytes() != (scratch / "plain.csv").read_bytes():
        raise SystemExit("pack and csv.writer wrote different files")
    show("A plan as CSV", _HEADERS, [_row("`pack bp10.dat -o bins.csv`, `csv.writer`", times[0], times[1])])


def long_plans(scratch: Path) -> None:
    """Five million lengths, written in each of the forms that have a row or a number for each item, and as a table."""
    file = scratch / "lengths.dat"
    file.write_text("".join(dat_text(Recipe("lognormal", capacity=8192).make(5_000_000))))
    forms = {f"`-o plan.{suffix}`": ["-o", str(scratch / f"plan.{suffix}")] for suffix in ("csv", "npy", "parquet")}
    commands = [[BINPACK, "pack", file, *options] for options in (*forms.values(), [])]
    times = in_turn([partial(output_of, *command) for command in commands], 5)
    peaks = [peak_memory(*command) for command in commands]
    rows = [
        [name, f"{seconds:.2f} s", f"{seconds / times[0]:.2f}", f"{peak:.0f} MB", f"{peak / peaks[0]:.2f}"]
        for name, seconds, peak in zip([*forms, "The table"], times, peaks, strict=True)
    ]
    show("`pack` on five million items", ["", "Time", "Over CSV's", "Memory", "Over CSV's"], rows)


def whole_command(scratch: Path) -> None:
    starts = [partial(output_of, BINPACK, "--help"), partial(output_of, sys.executable, "-c", "import click")]
    times = in_turn(starts, 31)
    rows = [_row("`binpack --help`, `import click`", times[0], times[1])]

    commands = [
        [BINPACK, "compare", folder_of(scratch / str(files), files, 100), "--runs", "1"] for files in (5000, 500)
    ]
    times = in_turn([partial(output_of, *command) for command in commands], 3)
    peaks = [peak_memory(*command) for command in commands]
    rows += [
        _row("`compare --runs 1`: 5,000 files, 500", times[0], times[1]),
        _row("Their peak memory", peaks[0], peaks[1], "MB"),
    ]

    heavy = [
        BINPACK,
        "compare",
        folder_of(scratch / "heavy", 32, 100_000),
        "--algo",
        "FF",
        "--runs",
        "1",
        "--warmup",
        "0",
    ]
    times = in_turn([partial(output_of, *heavy, "--jobs", jobs) for jobs in (1, 2)], 3)
    show(
        "The command",
        _HEADERS,
        [*rows, _row("FF on 32 instances: `--jobs 1`, `--jobs 2`", times[0], times[1])],
    )
