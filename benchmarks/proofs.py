"""Certificates on BPPLIB, ordinary instances that were hard for OPT, and how well it keeps to its time limit."""

import random
import runpy
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from benchmarks.common import show
from benchmarks.engineering import write_instances
from binpack_cli import Instance, load, pack
from binpack_cli.formats.certificate_file import certificate_in, certificate_text
from binpack_cli.model.certificate_check import fault_in
from binpack_cli.optimum.certifying import certified

_EXAMPLE = Path(__file__).parents[1] / "examples" / "check_certificate.py"
_EIGHT_LENGTHS = {4675: 165, 3430: 120, 3405: 29, 2985: 10, 2815: 169, 2405: 64, 2395: 1, 1695: 135}


def _families(folder: Path) -> dict[str, list[Path]]:
    return {each.name: sorted(each.rglob("*.txt")) for each in sorted(folder.iterdir()) if each.is_dir()}


def certificates(folder: Path, timeout: float) -> None:
    """Each is read back from its text, and both checkers must accept it."""
    rows, check = [], runpy.run_path(str(_EXAMPLE))["check"]
    with tempfile.NamedTemporaryFile("r+") as file:
        for name, files in _families(folder).items():
            closed, seconds = 0, [0.0] * 3
            for path in files:
                instance = load(path)
                packing, marks = pack(instance, algorithm="OPT", timeout=timeout), [time.perf_counter()]
                certificate, _ = certified(instance, packing, time.monotonic() + timeout)
                Path(file.name).write_text("".join(certificate_text(certificate)))
                marks.append(time.perf_counter())
                if fault := fault_in(certificate_in(Path(file.name).read_bytes()), instance):
                    raise SystemExit(f"{path}: {fault}")
                marks.append(time.perf_counter())
                check(file.name)
                marks.append(time.perf_counter())
                closed += certificate.lower_bound == certificate.bin_count
                seconds = [max(most, end - start) for most, (start, end) in zip(seconds, pairwise(marks), strict=True)]
            rows.append([name, len(files), closed, *(f"{each:.2f}" for each in seconds)])
    headers = ["Sample", "Instances", "Certified optimal", "Making (s)", "`verify` (s)", "The example (s)"]
    show("Certificates, with the slowest of each step", headers, rows)


def _repeated(counts: dict[int, int], capacity: int, factor: int = 1) -> Instance:
    return Instance([weight for weight, count in counts.items() for _ in range(count * factor)], capacity)


def _full_bins(rng: random.Random, bins: int, items: int, capacity: int) -> Instance:
    cuts = [[0, *sorted(rng.sample(range(1, capacity), items - 1)), capacity] for _ in range(bins)]
    return Instance([end - start for own in cuts for start, end in pairwise(own)], capacity)


def long_cut_list(seed: int) -> Instance:
    """It has 25 to 45 lengths, each needed up to some hundred times."""
    rng = random.Random(seed)
    bar = rng.choice([6000, 12000, 6500, 5600])
    low, high = rng.choice([(0.1, 0.5), (0.2, 0.5), (0.1, 0.7), (0.25, 0.5), (0.15, 0.6), (0.2, 0.35), (0.05, 0.65)])
    step, most = rng.choice([1, 1, 5]), rng.choice([100, 200, 500])
    lengths = {rng.randint(int(low * bar), int(high * bar)) // step * step for _ in range(rng.randint(25, 45))}
    return _repeated({length: rng.randint(1, most) for length in sorted(lengths)}, bar)


def cut_lists() -> None:
    rng = random.Random(1)
    factors = [1, 9, 10, 11, 99, 100, 101, 999, 1000, 1001]
    lists = [{5 * rng.randint(240, 1200): rng.randint(1, 200) for _ in range(rng.randint(4, 12))} for _ in range(150)]
    groups = {
        "Eight lengths, with counts times 1 to 1,001": [_repeated(_EIGHT_LENGTHS, 12000, each) for each in factors],
        "Random cut lists, with counts times 1 and 100": [
            _repeated(each, 12000, factor) for each in lists for factor in (1, 100)
        ],
        "Long cut lists": list(map(long_cut_list, range(8000))),
        "21 nearly equal weights": [_repeated({10000 + step: 14 + (step < 7) for step in range(21)}, 1_509_000)],
        "40 items that fill two bins of 10⁹": [_full_bins(rng, 2, 20, 10**9) for _ in range(10)],
    }
    rows = []
    pack([3, 3, 3, 3, 4, 4], 10, "OPT")  # the imports
    for name, instances in groups.items():
        runs = [_timed(each, 10) for each in instances]
        rows.append(
            [name, len(runs), sum(is_proven for is_proven, _ in runs), f"{max(seconds for _, seconds in runs):.2f}"]
        )
    show("Ordinary instances", ["", "Instances", "Proven", "Slowest (s)"], rows)


def _timed(instance: Instance, timeout: float) -> tuple[bool, float]:
    start = time.perf_counter()
    return pack(instance, algorithm="OPT", timeout=timeout).optimal, time.perf_counter() - start


def _hard_instances(scratch: Path, folder: Path | None) -> Iterator[tuple[str, Instance]]:
    rng = random.Random(1)
    for bins, items, capacity in ((3, 20, 10**12), (2, 30, 10**17), (30, 8, 10**9), (300, 3, 10**6), (1200, 3, 10**5)):
        yield f"{bins} full bins of {items} items", _full_bins(rng, bins, items, capacity)
    yield "Nearly equal weights", Instance([10**6 + rng.randrange(3000) for _ in range(900)], 150_220_000)
    for count, capacity in ((3500, 10**6), (10**5, 10**12), (10**6, 10**9)):
        weights = [rng.randint(capacity // 5, capacity // 2) for _ in range(count)]
        yield f"{count:,} weights from K/5 to K/2", Instance(weights, capacity)
    lengths = [min(8192, 1 + int(rng.lognormvariate(6.6, 0.8))) for _ in range(10**6)]
    for most in (3, 12, 64):
        yield f"Token lengths, {most} per bin", Instance(lengths, 8192, items_per_bin=most)
    yield from ((file.stem, load(file)) for file in write_instances(scratch / "engineering", 2))
    yield from ((file.stem, load(file)) for file in (sorted(folder.rglob("*.txt")) if folder else ()))


def deadlines(scratch: Path, folder: Path | None) -> None:
    overruns = []
    pack([3, 3, 3, 3, 4, 4], 10, "OPT")
    for name, instance in _hard_instances(scratch, folder):
        for limit in (0.5, 1, 2, 4):
            is_proven, seconds = _timed(instance, limit)
            overruns += [(seconds - limit, name)] * (not is_proven or seconds > limit)
            if is_proven:
                break
    overrun, name = max(overruns)
    show(
        "Runs that reached their limit",
        ["Runs", "Longest overrun (s)", "On"],
        [[len(overruns), f"{overrun:.2f}", name]],
    )
