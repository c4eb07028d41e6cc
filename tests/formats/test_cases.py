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


#: These are not read right without another option. Each must get a warning or an error with these words.
DOUBTS = {
    "mass-beside-length.csv": "--weight-column Long.",
    "mass-with-units.csv": "--weight-column 'Lg (mm)'",
    "unknown-groups.csv": "--group-by nr_barra",
    "unknown-groups-text.csv": "--group-by '规格'",
    "feet-and-inches-columns.csv": "column 'Inches' was left out: it could be the rest of the weight",
    "cores-and-millicores.csv": "metres and not thousandths",
    "second-resource.csv": "column 'memory' was left out",
    "header-only.csv": "no rows",
    "dash-cell.csv": "--skip-bad-rows",
    "formulas-stored-as-zero.xlsx": "is a formula that is saved as 0",
    "text-cell-with-point.xlsx": "--comma decimal",
    "hidden-column.xlsx": "column B is hidden",
    "ampl-demands.dat": "--weight-column index --count-column comandes",
    "counted-sets.txt": "line 7: 4 numbers, from 3 on, are left over",
    "lengths-of-documents.txt": "4000 or 4096",
}
ERRORS = {"header-only.csv", "dash-cell.csv", "counted-sets.txt"}


@pytest.mark.parametrize("case", table(CASES / "readings.csv"), ids=lambda case: f"{case['file']} {case['options']}")
def test_case_of_a_reading(case):
    if case["file"].endswith((".parquet", "shards")):
        pytest.importorskip("pyarrow")
    arguments = ["run", CASES / "readings" / case["file"], *shlex.split(case["options"]), "-a", "FFD", "--csv", *ONCE]
    cause = DOUBTS.get(case["file"]) if case["outcome"] == "doubt" else None
    result = binpack(*arguments, status=int(bool(cause) and case["file"] in ERRORS))
    doubts = " ".join(line for line in result.stderr.splitlines() if not line.startswith("note"))
    if cause:
        assert cause in doubts
        assert binpack(*arguments, "--strict", status=1).stdout == ""
    else:
        assert totals(result.stdout) == expected_totals(case)
    if case["outcome"] == "quiet":
        assert binpack(*arguments, "--strict").stderr.count("warning") == 0


def test_the_test_sets_of_online_heuristics(shared_data):
    for case in table(shared_data / "online/expected.csv"):
        arguments = [shared_data / "online" / case["file"], *shlex.split(case["options"])]
        result = binpack("run", *arguments, "--algo", "FFD-fast", "--csv", *ONCE)
        assert (totals(result.stdout), result.stderr) == (expected_totals(case), ""), case["file"]
