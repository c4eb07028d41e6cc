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


def against(release: str, scratch: Path, bp: dict[int, Path]) -> None:
    commits = ["HEAD", release]
    seconds: list[list[float]] = [[], []]
    for number in range(_BUILDS):
        clones = [scratch / f"build-{number}-{side}" for side in ("ours", "theirs")]
        for commit, clone, taken in zip(commits, clones, seconds, strict=True):
            taken.append(_processor_time_of_build(commit, clone))
    rows = [_row("`make build`, processor time", median(seconds[0]), median(seconds[1]), "s")]

    commands = [clone / ".venv/bin/binpack" for clone in clones]
    tiny = folder_of(scratch / "tiny", 500, 100)
    for name, arguments, rounds in (
        ("`run bp1.dat --runs 1 --warmup 0`", ["run", bp[1], *FIRST_CALL], 61),
        ("`run bp10.dat --runs 1 --warmup 0 --csv`", ["run", bp[10], *FIRST_CALL, "--csv"], 61),
        ("`compare --runs 1` on 500 tiny files", ["compare", tiny, "--runs", "1"], 9),
    ):
        ours, theirs = in_turn([partial(output_of, command, *arguments) for command in commands], rounds)
        rows.append(_row(name, ours, theirs, "s"))
    many = folder_of(scratch / "many", 5000, 100)
    ours, theirs = (peak_memory(command, "compare", many, "--runs", "1") for command in commands)
    rows.append(_row("`compare --runs 1` on 5,000 tiny files, memory", ours, theirs, "MB"))
    show(f"Beside {release}", _HEADERS, rows)

    _first_calls(commands, [bp[8], bp[9], bp[10], bp[11]], [*GROUPS["table1"], *GROUPS["fast"]], 15)
    _first_calls(commands, [bp[2], bp[4], bp[7]], [*GROUPS["all"], "OPT"], 9)


def _processor_time_of_build(commit: str, clone: Path) -> float:
    output_of("git", "clone", _REPOSITORY, clone)
    output_of("git", "-C", clone, "checkout", commit)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["make", "build"], cwd=clone, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _first_calls(commands: list[Path], files: list[Path], algorithms: list[str], rounds: int) -> None:
    ratios: dict[str, list[float]] = {name: [] for name in algorithms}
    for file in files:
        runs = [[cells_of(each, file, ",".join(ratios), *FIRST_CALL) for each in commands] for _ in range(rounds)]
        for name, own in ratios.items():
            if len({run[name].bins for pair in runs for run in pair}) > 1:
                raise SystemExit(f"{file}: the two versions of {name} use different numbers of bins")
            ours, theirs = (median(run[name].seconds for run in side) for side in zip(*runs, strict=True))
            own.append(ours / theirs)
    show(
        "First calls: this version's time over the release's",
        ["", *(file.stem for file in files)],
        [[name, *(f"{ratio:.2f}" for ratio in own)] for name, own in ratios.items()],
        f"Geometric mean {geometric_mean(ratio for own in ratios.values() for ratio in own):.2f}.",
    )


def _row(name: str, ours: float, theirs: float, unit: str) -> list[str]:
    return [name, f"{ours:.3g} {unit}", f"{theirs:.3g} {unit}", f"{ours / theirs:.2f}"]
