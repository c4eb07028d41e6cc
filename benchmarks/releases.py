"""The last commit beside a release. Both are built from the repository's history, each in a folder of its own."""

import os
import resource
import subprocess
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.command import folder_of
from benchmarks.common import FIRST_CALL, cells_of, in_turn, output_of, peak_memory, show
from binpack_cli.algorithms.registry import GROUPS

_REPOSITORY = Path(__file__).parent.parent
_HEADERS = ["", "This version", "The release", "Ratio"]
_BUILDS = 3

#: Our figure and the release's, taken one right after the other.
_Pair = tuple[float, float]


def against(release: str, scratch: Path, bp: dict[int, Path]) -> None:
    builds = []
    for number in range(_BUILDS):
        ours, theirs = scratch / f"ours-{number}", scratch / f"release-{number}"
        builds.append((_processor_time_of_build("HEAD", ours), _processor_time_of_build(release, theirs)))
    show(f"The build, beside {release}", _HEADERS, [_row("`make build`, processor time", builds, "s")])
    commands = ours / ".venv/bin/binpack", theirs / ".venv/bin/binpack"
    whole_processes(commands, scratch, bp)
    first_calls(commands, [bp[8], bp[9], bp[10], bp[11]], [*GROUPS["table1"], *GROUPS["fast"]])
    first_calls(commands, [bp[2], bp[4], bp[7]], [*GROUPS["all"], "OPT"])


def whole_processes(commands: tuple[Path, Path], scratch: Path, bp: dict[int, Path]) -> None:
    tiny, many = folder_of(scratch / "tiny", 500, 100), folder_of(scratch / "many", 5000, 100)
    rows = []
    for name, arguments, rounds in (
        ("`run bp1.dat --runs 1 --warmup 0`", ["run", bp[1], *FIRST_CALL], 101),
        ("`run bp10.dat --runs 1 --warmup 0 --csv`", ["run", bp[10], *FIRST_CALL, "--csv"], 101),
        ("`compare --runs 1` on 500 tiny files", ["compare", tiny, "--runs", "1"], 9),
    ):
        calls = [partial(output_of, command, *arguments) for command in commands]
        times = [in_turn(calls, 1) for _ in range(rounds)]
        rows.append(_row(name, [(ours, theirs) for ours, theirs in times], "s"))
    ours, theirs = (peak_memory(command, "compare", many, "--runs", "1") for command in commands)
    rows.append(_row("`compare --runs 1` on 5,000 tiny files, memory", [(ours, theirs)], "MB"))
    show("Whole processes", _HEADERS, rows)


def _processor_time_of_build(commit: str, clone: Path) -> float:
    output_of("git", "clone", _REPOSITORY, clone)
    output_of("git", "-C", clone, "checkout", commit)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["make", "build"], cwd=clone, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def first_calls(commands: tuple[Path, Path], files: list[Path], algorithms: list[str]) -> None:
    ratios: dict[str, list[float]] = {name: [] for name in algorithms}
    for file in files:
        runs = [[cells_of(each, file, ",".join(algorithms), *FIRST_CALL) for each in commands] for _ in range(15)]
        for name, own in ratios.items():
            if len({run[name].bins for pair in runs for run in pair}) > 1:
                raise SystemExit(f"{file}: the two versions of {name} use different numbers of bins")
            own.append(_ratio([(ours[name].seconds, theirs[name].seconds) for ours, theirs in runs]))
    show(
        "First calls: this version's time over the release's",
        ["", *(file.stem for file in files)],
        [[name, *(f"{ratio:.2f}" for ratio in own)] for name, own in ratios.items()],
        f"Geometric mean {geometric_mean(ratio for own in ratios.values() for ratio in own):.2f}.",
    )


def _ratio(pairs: list[_Pair]) -> float:
    """The median of the pairs' ratios. The differences here are small, and the machine's drift would hide them."""
    return median(ours / theirs for ours, theirs in pairs)


def _row(name: str, pairs: list[_Pair], unit: str) -> list[str]:
    ours, theirs = (median(side) for side in zip(*pairs, strict=True))
    return [name, f"{ours:.3g} {unit}", f"{theirs:.3g} {unit}", f"{_ratio(pairs):.2f}"]
