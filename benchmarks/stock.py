"""`pack --stock` beside packingsolver, on the shared cases and on new jobs from seeds."""

import csv
import json
import random
import statistics
import subprocess
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import BINPACK, output_of, show

_OUR_CASES = Path(__file__).parents[1] / "tests" / "cutting" / "cases"
_SECONDS = 20
_LENGTHS = (4200, 4800, 5400, 6000, 6500, 7500)


class Job(NamedTuple):
    #: A length and its count.
    parts: list[tuple[int, int]]
    #: A length, its price, and how many there are or None.
    stock: list[tuple[int, int, int | None]]
    kerf: int = 3
    trim: int = 10
    best_known: int | None = None


class Result(NamedTuple):
    #: None if it gave no whole plan.
    cost: int | None
    is_proven: bool
    seconds: float


def _records(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def _cases(folder: Path, prefix: str = "") -> Iterator[Job]:
    for case in _records(folder / "expected.csv"):
        if case["name"].startswith(prefix):
            parts = [(int(row["length"]), int(row["qty"])) for row in _records(folder / f"{case['name']}-parts.csv")]
            stock = [
                (int(row["length"]), int(row["price"]), int(row["available"]) if row["available"] else None)
                for row in _records(folder / f"{case['name']}-stock.csv")
            ]
            yield Job(parts, stock, int(case["kerf"]), int(case["trim"]), int(case["best_known"]))


def seeded_job(kind: str, lengths: int) -> Job:
    rng = random.Random(f"{kind} {lengths}")
    parts = [(5 * length, rng.randint(1, 60)) for length in rng.sample(range(60, 820), lengths)]
    stock: list[tuple[int, int, int | None]]
    if kind == "prices":
        stock = [(length, round(length * rng.uniform(0.62, 0.78)), None) for length in rng.sample(_LENGTHS, 3)]
        stock += [(10 * rng.randint(60, 350), 0, rng.randint(1, 2)) for _ in range(12)]
    elif kind == "lengths":
        stock = [(length, length, None) for length in _LENGTHS]
    else:
        parts = [(length, rng.randint(1, 4)) for length, _ in parts]
        stock = [(6000, 6000, None), *((length, length, 1) for length in rng.sample(range(1000, 5500), 40))]
    return Job(parts, stock)


def _ours(job: Job, scratch: Path) -> Result:
    parts, stock, plan = scratch / "parts.csv", scratch / "stock.csv", scratch / "plan.json"
    parts.write_text("length,qty\n" + "".join(f"{length},{count}\n" for length, count in job.parts))
    rows = (f"{length},{price},{available or ''}\n" for length, price, available in job.stock)
    stock.write_text("length,price,available\n" + "".join(rows))
    options = ["--stock", stock, "--kerf", job.kerf, "--trim", job.trim]
    start = time.perf_counter()
    output_of(BINPACK, "pack", parts, *options, "--timeout", _SECONDS, "--output", plan)
    seconds = time.perf_counter() - start
    output_of(BINPACK, "verify", parts, plan, *options)
    found = json.loads(plan.read_text())
    return Result(found["cost"], found["optimal"], seconds)


def _theirs(job: Job, python: Path) -> Result:
    """It gets the kerf and the trim in its lengths, and its plan is checked here."""
    pieces = sum(count for _, count in job.parts)
    parts = [(length + job.kerf, count) for length, count in job.parts]
    stock = [(length - 2 * job.trim + job.kerf, price, available or pieces) for length, price, available in job.stock]
    command = [python, Path(__file__).with_name("with_packingsolver.py")]
    request = json.dumps({"parts": parts, "stock": stock, "seconds": _SECONDS})
    start = time.perf_counter()
    answer = json.loads(subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout)
    seconds = time.perf_counter() - start
    bought, cut = Counter[int](), Counter[int]()
    for row, times, kinds in answer["cuts"]:
        bought[row] += times
        cut.update(kinds * times)
        if sum(parts[kind][0] for kind in kinds) > stock[row][0] or bought[row] > stock[row][2]:
            raise SystemExit("packingsolver's plan is invalid")
    if any(cut[kind] != count for kind, (_, count) in enumerate(parts)):
        return Result(None, False, seconds)
    return Result(sum(stock[row][1] * times for row, times in bought.items()), answer["optimal"], seconds)


def _row(name: str, jobs: Sequence[Job], python: Path, scratch: Path) -> list[object]:
    pairs = [(_ours(job, scratch), _theirs(job, python)) for job in jobs]
    for job, (ours, _) in zip(jobs, pairs, strict=True):
        if ours.cost is None or ours.cost > (job.best_known or ours.cost):
            raise SystemExit(f"{name}: {ours.cost} is above the best known cost, {job.best_known}")
    excess = [100 * (theirs.cost / ours.cost - 1) for ours, theirs in pairs if ours.cost and theirs.cost]
    cheaper = [sum(each > 0 for each in excess), sum(each < 0 for each in excess)]
    sides = list(zip(*pairs, strict=True))
    proven = [sum(each.is_proven for each in side) for side in sides]
    times = [[each.seconds for each in side] for side in sides]
    return [
        name,
        len(jobs) if len(excess) == len(jobs) else f"{len(jobs)} (it has no plan for {len(jobs) - len(excess)})",
        "{} / {}".format(*cheaper),
        f"{min(excess, default=0):.3f} to {max(excess, default=0):.3f}",
        "{} / {}".format(*proven),
        "{:.2f} / {:.2f}".format(*map(statistics.median, times)),
        "{:.1f} / {:.1f}".format(*map(max, times)),
    ]


def against_packingsolver(python: Path, users_jobs: Path | None, scratch: Path) -> None:
    """Each side is a whole process with the same time limit, and they take turns."""
    sets = {"Small cases": list(_cases(_OUR_CASES, "small")), "Large cases": list(_cases(_OUR_CASES, "large"))}
    if users_jobs:
        sets["packingsolver's users"] = list(_cases(users_jobs))
    for name, kind in {"Prices and offcuts": "prices", "Six lengths": "lengths", "A rack": "rack"}.items():
        sets[name] = [seeded_job(kind, lengths) for lengths in (10, 20, 50, 100, 200)]
    headers = ["binpack / packingsolver", "Jobs", "Cheaper", "Its excess cost (%)", "Proven", "Median (s)", "Most (s)"]
    show("Stock lists", headers, [_row(name, jobs, python, scratch) for name, jobs in sets.items()])
