"""Our variants beside the paper's C++ program, which times itself and prints to a tenth of a millisecond."""

import re
import sys
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.common import BINPACK, FIRST_CALL, Timed, cells_in, cells_of, in_turn, output_of, show
from binpack_cli.algorithms.registry import GROUPS

_SHORT = {"Max-Rest": "MR", "First-Fit": "FF", "Next-Fit": "NF", "Best-Fit": "BF", "-Decreasing": "D", " (CS)": ""}
_RESOLUTION = 1e-4

# The command, with the limit in the place of NF, so that it is timed and checked like any rule.
_NF_AS_THE_LIMIT = """
from binpack_cli.algorithms.registry import BUILT_IN
from binpack_cli.cli.main import main
from binpack_cli.heuristics.next_fit import read_and_write
BUILT_IN["NF"].variant = read_and_write
main()
"""


def _theirs(program: Path, file: Path, *flags: str) -> dict[str, Timed]:
    results = {}
    for name, bins, seconds in re.findall(
        r"^(.+): +(\d+) bins.* ([\d.]+)s$", output_of(program, *flags, stdin=file), re.M
    ):
        for long, short in _SHORT.items():
            name = name.replace(long, short)
        results[name] = Timed(int(bins), max(float(seconds), _RESOLUTION / 2))
    return results


def _ratios(program: Path, file: Path, group: str, rounds: int) -> tuple[list[float], list[float]]:
    """Their time over ours for each of the group's algorithms: against our first call, and against our warm samples."""
    namesakes = dict(zip(GROUPS[group], GROUPS["table1" if group == "fast" else group], strict=True))
    theirs, first, warm = [], [], []
    for _ in range(rounds):
        theirs.append(_theirs(program, file, *["-a"] * (group == "paper")))
        first.append(cells_of(BINPACK, file, group, *FIRST_CALL))
        warm.append(cells_of(BINPACK, file, group))

    def ratio(ours: list[dict[str, Timed]], name: str) -> float:
        namesake = [run[namesakes[name]] for run in theirs]
        if {run[name].bins for run in ours} != {namesake[0].bins}:
            raise SystemExit(f"{file}: {name} has {ours[0][name].bins} bins, and the C++ program {namesake[0].bins}")
        return median(cell.seconds for cell in namesake) / median(run[name].seconds for run in ours)

    return [ratio(first, name) for name in namesakes], [ratio(warm, name) for name in namesakes]


def _compare(program: Path, files: list[Path], group: str, rounds: int, title: str) -> None:
    first, warm = zip(*(_ratios(program, file, group, rounds) for file in files), strict=True)
    for method, rows in (("first call against first call", first), ("our warm samples against its first call", warm)):
        cells = [ratio for row in rows for ratio in row]
        show(
            f"{title}: {method}",
            ["", *GROUPS[group]],
            [[file.stem, *(f"{ratio:.1f}" for ratio in row)] for file, row in zip(files, rows, strict=True)],
            f"Geometric mean {geometric_mean(cells):.2f}, lowest {min(cells):.2f}.",
        )


def fast_forms(program: Path, files: list[Path]) -> None:
    _compare(program, files, "fast", 9, "The fast forms, times faster than the C++ program's Table 1 variants")


def against_the_limit(program: Path, files: list[Path]) -> None:
    """How far the fast forms are from a first call that only reads each weight and writes a bin for it."""
    rows, speedups = [], []
    for file in files:
        theirs, ours, limits = [], [], []
        for _ in range(9):
            theirs.append(_theirs(program, file))
            ours.append(cells_of(BINPACK, file, "fast", *FIRST_CALL))
            table = output_of(sys.executable, "-c", _NF_AS_THE_LIMIT, "run", file, "-a", "NF", "--csv", *FIRST_CALL)
            limits.append(cells_in(table)["NF"].seconds)
        limit = median(limits)
        speedups += [median(run[name].seconds for run in theirs) / limit for name in GROUPS["table1"]]
        distances = [median(run[name].seconds for run in ours) / limit for name in GROUPS["fast"]]
        rows.append([file.stem, f"{1000 * limit:.2f} ms", *(f"{distance:.1f}" for distance in distances)])
    note = f"The limit is {geometric_mean(speedups):.1f} times faster than the C++ program, as a geometric mean."
    show("The time of each fast form over the limit", ["", "The limit", *GROUPS["fast"]], rows, note)


def paper_variants(program: Path, files: list[Path]) -> None:
    _compare(program, files, "paper", 3, "The paper's variants, times faster than their C++ namesakes")


def whole_processes(program: Path, bp8: Path, bp10: Path) -> None:
    rows = []
    for file, ours, theirs, rounds in ((bp10, "--runs 1 --warmup 0 --csv", [], 15), (bp8, "--algo all", ["-a"], 3)):
        calls = [
            partial(output_of, BINPACK, "run", file, *ours.split()),
            partial(output_of, program, *theirs, stdin=file),
        ]
        our_time, their_time = in_turn(calls, rounds)
        rows.append(
            [f"`run {file.name} {ours}`", f"{our_time:.2f} s", f"{their_time:.2f} s", f"{their_time / our_time:.2f}"]
        )
    show("Whole processes", ["", "binpack", "C++", "Times faster"], rows)
