"""Limits and failures are saved as values, and are recovered from the words that version 1.2 saved."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from binpack_cli.bench.saving.migration import failure_in
from binpack_cli.bench.saving.reader import read_saved
from binpack_cli.model.limits import Limits
from binpack_cli.model.units import Measure
from tests.process import ONCE, binpack, rows, write_dat

FIXTURES = Path(__file__).parent / "fixtures"
#: Version 1.2 wrote this for the command in its header, and the other for `report --format json`.
SAVED, REPORTED = FIXTURES / "limits-1.2.jsonl", FIXTURES / "limits-1.2.json"

FUNCTIONS = ["fine", "raises", "dies", "hangs", "overfills", "wants_more", "knows_no_limit", "absent"]
ALGORITHMS = ["FFD-fast", "OPT", *(f"mine.py:{name}" for name in FUNCTIONS)]
CUTS = ["cuts.csv", "-K", "96in", "--kerf", "1/8in", "--runs", 1, "--timeout", 0.5, "--items-per-bin", 3, "--window", 4]
#: The limits of the saved run, spelled otherwise.
RESPELLED = ["--trim", "1.5in", "--round-to", "0.5", "--group-by", "material"]

#: The kind, the exception, whether it was at loading, and whether code shows the mend.
FAILURES = {
    "raises": ("raised", "Oops", False, False),
    "dies": ("died", "", False, False),
    "hangs": ("timeout", "", False, False),
    "overfills": ("invalid", "", False, False),
    "wants_more": ("raised", "TypeError", False, True),
    "knows_no_limit": ("unsupported", "", False, False),
    "absent": ("unusable", "", True, False),
}


@pytest.fixture
def inputs():
    shutil.copy(FIXTURES / "candidates.txt", "mine.py")
    Path("cuts.csv").write_text("material,length (in),qty\noak,30.5,3\noak,41,2\nash,20,4\nash,55,1\n")


def failures(path):
    first = next(iter(read_saved(str(path)).instances.values()))
    return {name: cell.failure for name, cell in first.cells.items() if cell.failure}


def essentials(found):
    return {name: (each.kind, each.exception, each.is_at_loading, bool(each.example)) for name, each in found.items()}


def test_a_save_of_version_1_2_is_reported_as_that_version_did():
    before = json.loads(REPORTED.read_text())
    now = json.loads(binpack("report", SAVED, "--format", "json", status=1).stdout)
    assert [{key: row[key] for key in before["rows"][0]} for row in now["rows"]] == before["rows"]
    assert now["settings"] == before["settings"] | {"trim": "1.5in", "round_to": "0.5"}


def test_the_words_of_version_1_2_become_values():
    sizes = [Measure(Fraction(size), "in") for size in ("1/8", "3/2", "1/2")]
    assert {each.summary.limits for each in read_saved(str(SAVED)).instances.values()} == {Limits(*sizes, 3, 4)}
    assert essentials(failures(SAVED)) == FAILURES
    assert failures(SAVED)["hangs"].place[:2] == ("mine.py", 21)


@pytest.mark.parametrize(
    ("reason", "kind"),
    [("its worker process died", "lost"), ("it ran out of memory", "memory"), ("it exited with status 1: x", "died")],
)
def test_other_reasons_of_version_1_2(reason, kind):
    assert (failure_in(reason, "error").kind, failure_in(reason, "error").sentence()) == (kind, reason)


def test_a_save_of_version_1_2_is_resumed_with_its_limits_in_another_spelling(inputs):
    shutil.copy(SAVED, "run.jsonl")
    command = ["compare", *CUTS, "--algo", ",".join([*ALGORITHMS, "BFD"]), "--save", "run.jsonl", "--resume"]
    assert "--trim was 1.5in" in binpack(*command, *RESPELLED, "--trim", "11/2in", status=1).stderr
    binpack(*command, *RESPELLED, status=1)
    added = Path("run.jsonl").read_text().removeprefix(SAVED.read_text())
    records = [record for record in map(json.loads, added.splitlines()) if "machine" not in record]  # ours may differ
    assert [record["algorithm"] for record in records] == ["BFD", "BFD"]


def test_failures_are_saved_as_values(inputs):
    quick = [name for name in ALGORITHMS if "hangs" not in name]
    binpack("compare", *CUTS, *RESPELLED, "--algo", ",".join(quick), "--save", "run.jsonl", status=1)
    records = [json.loads(line) for line in Path("run.jsonl").read_text().splitlines()]
    reworded = [record | {"reason": "other words", "limits": "other words"} for record in records]
    Path("run.jsonl").write_text("".join(json.dumps(record) + "\n" for record in reworded))
    found = failures("run.jsonl")
    assert essentials(found) == {name: each for name, each in FAILURES.items() if name != "hangs"}
    assert (found["raises"].place[:2], found["overfills"].fault) == (("mine.py", 13), "overfull")
    assert read_saved("run.jsonl").settings.limits == read_saved(str(SAVED)).settings.limits


def test_a_size_is_the_same_limit_however_it_is_spelled():
    write_dat("a.dat", [30, 40, 50], 100)
    for name, trim in (("NF", "10"), ("FF", "10.0"), ("BF", "1e1"), ("MR", "11")):
        binpack("run", "a.dat", "--algo", name, "--trim", trim, *ONCE, "--save", f"{name}.jsonl")
    assert [row["algorithm"] for row in rows("report", "NF.jsonl", "FF.jsonl", "BF.jsonl")] == ["NF", "FF", "BF"]
    assert "--trim" not in binpack("diff", "NF.jsonl", "FF.jsonl").stderr
    assert "--trim" in binpack("report", "NF.jsonl", "MR.jsonl", status=1).stderr


@pytest.mark.parametrize(
    ("line", "damage"),
    [(0, {"limit_values": {"trim": "x"}}), (1, {"limit_values": {"window": 0}}), (2, {"failure": {"kind": "odd"}})],
)
def test_damaged_values_are_refused_with_their_line(line, damage):
    binpack("run", "bp1", "--algo", "NF", *ONCE, "--save", "run.jsonl")
    records = [json.loads(each) for each in Path("run.jsonl").read_text().splitlines()]
    records[line] |= damage
    Path("run.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    assert f"run.jsonl, line {line + 1}" in binpack("report", "run.jsonl", status=1).stderr
