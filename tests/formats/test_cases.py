"""Small files that each show a fault which real files revealed, and other people's files with published totals."""

import csv
import shlex
from pathlib import Path

import pytest

from tests.process import ONCE, binpack, rows_of

CASES = Path(__file__).parent / "cases"


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def totals(output):
    rows = rows_of(output)
    return [len(rows), sum(int(row["items"]) for row in rows), sum(int(row["bins"]) for row in rows)]


def expected_totals(case):
    return [int(case[key]) for key in ("instances", "items", "FFD")]


@pytest.mark.parametrize("case", table(CASES / "inputs.csv"), ids=lambda case: f"{case['file']} {case['options']}")
def test_case(case):
    arguments = ["run", CASES / "inputs" / case["file"], *shlex.split(case["options"]), "--algo", "FFD", "--csv", *ONCE]
    result = binpack(*arguments, status=int(case["status"]))
    said = {level: [line for line in result.stderr.splitlines() if line.startswith(level)] for level in ("warn", "err")}
    assert "never be printed" not in result.stdout
    if case["outcome"] == "read":
        assert (totals(result.stdout), said["warn"]) == (expected_totals(case), [])
    else:
        assert case["message_has"] in said["warn" if case["outcome"] == "warn" else "err"][0]


#: Each of these must be read right, or get a warning or an error with these words.
CAUSES = {
    "diameter-length-count-sorted.tsv": "--weight-column",
    "kerf-in-file.json": "--kerf",
    "histogram-len-cnt.csv": "'len_cnt'",
    "lengths-row-then-demands-row.txt": "unlike one another",
    "transposed-blocks.xlsx": "grid of numbers",
    "instance-beside-other-lists.json": "may be no instance",
    "with-loop.py": "line 4 was left out: it would have to be run",
    "failed-row.xlsx": "cells A3, B3, C3 were left out: each is a failed formula",
    "failed-row.ods": "cells A3, B3, C3 were left out: each is a failed formula",
    "failed-first-cell.xlsx": "cell A2 was left out: it is a failed formula",
    "uncalculated-row.xlsx": "cells A3, B3, A4, B4 were left out",
    "filtered-row.xlsx": "row 3 is hidden",
    "two-tables.xlsx": "second table",
    "error-in-italian.csv": "line 3 was left out: #N/D",
    "three-dumps.pkl": "another pickle",
    "three-methods.zip": "b.dat: is encrypted, or compressed by another method",
}
REFUSED = {"diameter-length-count-sorted.tsv", "three-methods.zip"}


@pytest.mark.parametrize("case", table(CASES / "readers.csv"), ids=lambda case: f"{case['file']} {case['options']}")
def test_case_of_the_account(case):
    arguments = ["run", CASES / "readers" / case["file"], *shlex.split(case["options"]), "-a", "FFD", "--csv", *ONCE]
    cause = CAUSES.get(case["file"]) if case["outcome"] == "doubt" else None
    result = binpack(*arguments, status=int(bool(cause) and case["file"] in REFUSED))
    doubts = " ".join(line for line in result.stderr.splitlines() if not line.startswith("note"))
    assert "never be printed" not in result.stdout
    if cause:
        assert cause in doubts
    else:
        assert (totals(result.stdout), doubts) == (expected_totals(case), "")


def test_the_test_sets_of_online_heuristics(shared_data):
    for case in table(shared_data / "online/expected.csv"):
        arguments = [shared_data / "online" / case["file"], *shlex.split(case["options"])]
        result = binpack("run", *arguments, "--algo", "FFD-fast", "--csv", *ONCE)
        assert (totals(result.stdout), result.stderr) == (expected_totals(case), ""), case["file"]
