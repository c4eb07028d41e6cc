"""Our variants beside the paper's C++ program, which times itself and prints to a tenth of a millisecond."""

import csv
import re
from collections import defaultdict
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.common import BINPACK, in_turn, output_of, show
from binpack_cli.algorithms.registry import GROUPS

_SHORT = {"Max-Rest": "MR", "First-Fit": "FF", "Next-Fit": "NF", "Best-Fit": "BF", "-Decreasing": "D", " (CS)": ""}
_RESOLUTION = 1e-4


def _theirs(program: Path, file: Path, *flags: str) -> dict[str, tuple[int, float]]:
    results = {}
    for name, bins, seconds in re.findall(
        r"^(.+): +(\d+) bins.* ([\d.]+)s$", output_of(program, *flags, stdin=file), re.M
    ):
        for long, short in _SHORT.items():
            name = name.replace(long, short)
        results[name] = int(bins), max(float(seconds), _RESOLUTION / 2)
    return results


def _ours(file: Path, group: str, *flags: str) -> dict[str, tuple[int, float]]:
    rows = csv.DictReader(output_of(BINPACK, "run", file, "--algo", group, "--csv", *flags).splitlines())
    return {row["algorithm"]: (int(row["bins"]), int(row["time_ns"]) / 1e9) for row in rows}


def _ratios(program: Path, file: Path, group: str, rounds: int, *flags: str) -> list[float]:
    """Their time over ours, for each of the group's algorithms."""
    namesakes = dict(zip(GROUPS[group], GROUPS["table1" if group == "fast" else group], strict=True))
    times = defaultdict(list)
    for _ in range(rounds):
        theirs, ours = _theirs(program, file, *["-a"] * (group == "paper")), _ours(file, group, *flags)
        for name, namesake in namesakes.items():
            if ours[name][0] != theirs[namesake][0]:
                raise SystemExit(f"{file}: {name} has {ours[name][0]} bins, and the C++ program {theirs[namesake][0]}")
            times[name].append((theirs[namesake][1], ours[name][1]))
    return [median(pair[0] for pair in pairs) / median(pair[1] for pair in pairs) for pairs in times.values()]


def fast_forms(program: Path, files: list[Path]) -> None:
    warm = [_ratios(program, file, "fast", 5) for file in files]
    cold = [ratio for file in files for ratio in _ratios(program, file, "fast", 5, "--runs", "1", "--warmup", "0")]
    cells = [ratio for row in warm for ratio in row]
    show(
        "The fast forms, times faster than the C++ program's Table 1 variants",
        ["", *GROUPS["fast"]],
        [[file.stem, *(f"{ratio:.1f}" for ratio in row)] for file, row in zip(files, warm, strict=True)],
        f"Geometric mean {geometric_mean(cells):.1f}, lowest {min(cells):.1f}.",
        f"A first call in a new process: geometric mean {geometric_mean(cold):.1f}, lowest {min(cold):.1f}.",
        "The C++ program mostly only counts bins; ours return the bin of every item.",
    )


def paper_variants(program: Path, files: list[Path]) -> None:
    ratios = [_ratios(program, file, "paper", 3) for file in files]
    show(
        "The paper's variants, times faster than their C++ namesakes",
        ["", *GROUPS["paper"]],
        [[file.stem, *(f"{ratio:.1f}" for ratio in row)] for file, row in zip(files, ratios, strict=True)],
        f"Geometric mean {geometric_mean(ratio for row in ratios for ratio in row):.2f}.",
    )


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
