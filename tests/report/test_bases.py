"""A result that leaves the terminal says what it rests on."""

import html
import json
from pathlib import Path

import pytest

from binpack_cli import Study, load_results
from tests.process import ONCE, binpack

PARTS = "Part,Length,Qty,Qzx,Wood\nbeam,300,2,7.5,oak\nleg,60,5,1.2,oak\nglue,-,1,0.1,oak\nrail,50,2,3.4,ash\n"
OPTIONS = ["parts.csv", "-K", 100, "--oversize", "drop", "--skip-bad-rows", "--group-by", "none"]
COLUMNS = "Weights from 'Length', counts from 'Qty', names from 'Part'; not used: 'Qzx' and 'Wood'"
#: 600 of 600 + 300 + 100.
LINES = [
    COLUMNS,
    "Left out, as too large: 2 × beam (300), which is 60.00 % of the total weight",
    "Left out, as unreadable: line 4 ('glue')",
    "Doubt: column 'Qzx' was left out",
]


@pytest.fixture(autouse=True)
def parts():
    Path("parts.csv").write_text(PARTS)


def missing_in(text):
    return [line for line in LINES if line not in " ".join(text.split())]


def test_the_table_of_pack():
    table = binpack("pack", *OPTIONS).stdout
    assert missing_in(table) == []
    assert "proven optimal for what was kept" in table


def test_the_groups_of_a_plan_have_one_basis():
    table = binpack("pack", *OPTIONS[:-1], "Wood").stdout
    assert [table.count(words) for words in ("Weights from", "is 60.00 %", "is 66.67 %", "Doubt:")] == [1, 1, 1, 1]


def test_the_drawn_plan():
    pytest.importorskip("matplotlib")
    binpack("pack", *OPTIONS, "--plot", "plan.svg")
    assert missing_in(html.unescape(Path("plan.svg").read_text())) == []


def test_the_json_of_pack():
    basis = json.loads(binpack("pack", *OPTIONS, "--oversize", "clip", "--format", "json").stdout)["basis"]
    assert [basis[role] for role in ("weight", "count", "name")] == [["Length"], ["Qty"], ["Part"]]
    assert (basis["unused"], basis["skipped_rows"], len(basis["doubts"])) == (["Qzx", "Wood"], 1, 1)
    assert basis["oversize"] == {
        "action": "clip",
        "items": 2,
        "pieces": 2,
        "weight": 600,
        "lost": 400,
        "share_pct": 60.0,
        "named": [{"row": 1, "name": "beam", "weight": 300, "copies": 2}],
    }


def test_a_report_has_it_even_when_it_is_made_from_saved_results():
    run = ["compare", *OPTIONS, "-a", "FF,BF", *ONCE, "--save", "run.jsonl", "--format", "json"]
    [basis] = json.loads(binpack(*run).stdout)["basis"]
    assert (basis["instance"], basis["oversize"]["lost"]) == ("parts.csv", 600)
    assert json.loads(binpack("report", "run.jsonl", "--format", "json").stdout)["basis"] == [basis]
    assert "Read with a doubt: parts.csv" in binpack("report", "run.jsonl", "--summary").stdout
    Study(load_results("run.jsonl")).write("page.html")
    assert missing_in(html.unescape(Path("page.html").read_text())) == []


def test_padding_is_waste():
    table = binpack("pack", "-", "-K", 16, "--round-to", 8, "--format", "markdown", stdin="1 5 8 8").stdout
    assert "Waste 10 (31.25 %), with 10 of padding" in table
    assert "Total weight 22" in table
