import json
import random
import signal
from pathlib import Path

import psutil
import pytest

from tests.process import ROOT, binpack, rows, rows_of, start, wait_until

JOB = [ROOT / "examples/tables.xlsx"]
OPTIONS = ["--stock", ROOT / "examples/stock.csv", "--kerf", "3mm", "--trim", "10mm", "--group-by", "Material"]


@pytest.fixture
def small():
    """Two of 40 come from the offcut of 90, and 60 with 35 from a bar of 100."""
    Path("parts.csv").write_text("name,length,qty\na,60,1\nb,40,2\nc,35,1\n")
    Path("stock.csv").write_text("length,price,available\n200,9.99,\n100,4.25,3\n90,0,1\n")
    return ["parts.csv", "--stock", "stock.csv", "--kerf", "2"]


def test_the_json_begins_with_what_to_buy(small):
    plan = json.loads(binpack("pack", *small, "--format", "json").stdout)
    assert list(plan)[:5] == ["purchase", "cost", "cost_bound", "optimal", "rows"]
    assert (plan["cost"], plan["cost_bound"], plan["optimal"], plan["bins"]) == (4.25, 4.25, True, 2)
    bought = [(each["stock"], each["length"], each["count"], each["cost"]) for each in plan["purchase"]]
    assert bought == [(2, 100, 1, 4.25), (3, 90, 1, 0)]
    assert [(row["name"], row["stock"]) for row in plan["rows"]] == [("a", 2), ("b", 3), ("b", 3), ("c", 2)]


def test_the_table_begins_with_what_to_buy(small):
    lines = binpack("pack", *small).stdout.splitlines()
    assert lines[:2] == ["parts.csv: 1 bar and 1 offcut, at a cost of 4.25", "Lower bound 4.25: proven optimal"]
    assert [line.split() for line in lines[5:7]] == [
        ["2", "100", "1", "4.25", "4.25"],
        ["3", "90", "1", "offcut", "0.00"],
    ]
    assert lines[-1].split()[:4] == ["2", "3", "90", "6"]


def test_without_prices_a_bar_costs_its_length():
    plan = json.loads(binpack("pack", "-", "--stock", "2.4m,3m", "--format", "json", stdin="1400mm 1500mm 2m").stdout)
    assert (plan["cost"], plan["unit"]) == (5.4, "m")


def test_what_is_left_is_the_stock_of_the_next_job(small):
    binpack("pack", *small, "--offcuts", "left.csv", "--min-offcut", "2")
    assert Path("left.csv").read_text() == "length,price,available,name\n200,9.99,,\n100,4.25,2,\n6,0,1,offcut\n"
    assert [row["stock"] for row in rows("pack", "-", "--stock", "left.csv", stdin="5")] == ["3"]


def test_offcuts_keep_their_group_and_their_unit():
    Path("parts.csv").write_text("length (mm),wood\n1000,=oak\n500,ash\n")
    binpack("pack", "parts.csv", "--stock", "2m", "--group-by", "wood", "--offcuts", "left.csv", "--min-offcut", "1m")
    left = [(row["length"], row["wood"], row["unit"]) for row in rows_of(Path("left.csv").read_text())]
    assert left == [("2000", "*", "mm"), ("1000", "'=oak", "mm"), ("1500", "ash", "mm")]
    again = rows("pack", "parts.csv", "--stock", "left.csv", "--group-by", "wood", "--strict")
    assert [row["stock"] for row in again] == ["2", "3"]


def test_the_next_list_keeps_the_other_columns_and_adds_up_equal_offcuts():
    Path("stock.csv").write_text("SKU,Description,Length,Cost ($),Qty,Species\n7,Board,100,3,,oak\n")
    binpack("pack", "-", "--stock", "stock.csv", "--offcuts", "one.csv", stdin="70")
    result = binpack("pack", "-", "--stock", "one.csv", "--offcuts", "two.csv", "--strict", stdin="70")
    assert "at a cost of $3" in result.stdout
    header = "length,price ($),available,name,Species\n"
    assert Path("two.csv").read_text() == header + "100,3,,7 Board,oak\n30,0,2,offcut of 7 Board,oak\n"


def test_a_bare_shortest_offcut_beside_two_units_is_refused():
    arguments = ["pack", "-", "--stock", "2.4m", "--offcuts", "left.csv", "--min-offcut", "0.3"]
    assert "--min-offcut has no unit" in binpack(*arguments, stdin="720mm", status=2).stderr


@pytest.mark.parametrize("ending", ["csv", "tsv", "json", "npy", "parquet"])
def test_verify_reads_each_form_of_the_plan(small, ending):
    binpack("pack", *small, "-o", f"plan.{ending}")
    result = binpack("verify", small[0], f"plan.{ending}", *small[1:])
    assert result.stdout == "valid: 4 items in 2 bins, at a cost of 4.25\n"


@pytest.mark.parametrize(
    ("plan", "options", "fault"),
    [
        ("1,1,2 2,2,3 3,2,3", [], "item 4 is missing"),
        ("1,1,2 2,2,3 3,2,3 4,1,2 4,3,2", [], "item 4 is repeated"),
        ("1,1,2 2,2,3 3,2,3 4,1,2 5,3,2", [], "item 5 does not exist"),
        ("1,1,2 2,1,2 3,2,3 4,2,3", [], "bin 1 is overfull: it needs 102 with any cuts and trim, and stock 2 has 100"),
        ("1,1,2 2,2,3 3,2,3 4,1,2", ["--trim", 2], "bin 1 is overfull: it needs 101"),
        ("1,1,2 2,2,3 3,3,3 4,1,2", [], "stock 3 has 1 available, but the plan takes 2"),
        ("1,1,2 2,2,3 3,2,3 4,1,1", [], "bin 1 is cut from stock 1 and from stock 2"),
        ("1,1,0 2,2,3 3,2,3 4,1,0", [], "bin 1 is cut from stock 0, but the list's rows go from 1 to 3"),
        ("1,1,1 2,1,1 3,1,1 4,2,3", ["--items-per-bin", 2], "bin 1 has 3 items where 2 are allowed"),
        ("1,1,2 2,2,3 3,2,3 4,1,2", ["--group-by", "name"], "bin 1 mixes the groups 'a' and 'c'"),
    ],
)
def test_verify_finds_each_fault(small, plan, options, fault):
    text = "\n".join(["item,bin,stock", *plan.split()])
    found, verdict = binpack("verify", small[0], "-", *small[1:], *options, stdin=text, status=1).stdout.splitlines()
    assert (found[: len(fault)], verdict) == (fault, "invalid: 1 fault")


def test_verify_refuses_a_bar_of_another_material_and_a_false_cost():
    plan = json.loads(binpack("pack", *JOB, *OPTIONS, "--format", "json").stdout)
    for row in plan["rows"]:
        if row["bin"] == 1:
            row["stock"] = 7
    result = binpack("verify", *JOB, "-", *OPTIONS, stdin=json.dumps(plan), status=1)
    assert "bin 1 has parts of 'oak', but stock 7 is of another group" in result.stdout
    assert "the plan says that it costs 150.5, but its bars cost 137.5" in result.stdout
    assert "its lower bound, 150.5, is above its own cost" in result.stdout
    assert "the purchase has 0 of stock 7, but the plan cuts 1" in result.stdout


def test_a_stock_that_does_not_suffice_writes_nothing(small):
    Path("stock.csv").write_text("length,available\n100,1\n")
    result = binpack("pack", *small, "-o", "plan.csv", "--offcuts", "left.csv", status=1)
    assert "stock.csv: does not suffice; add 1 more bar of 100" in result.stderr
    assert "leaves out 2 × b (40), which is 80 in all" in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["parts.csv", "stock.csv"]


def test_parts_that_no_bar_can_give_are_named(small):
    assert "item 'a' weighs 60; that cannot be cut from" in binpack("pack", small[0], "--stock", "50", status=1).stderr
    assert len(rows("pack", small[0], "--stock", "50", "--oversize", "drop")) == 3
    Path("stock.csv").write_text("length,name\n100,a\n100,b\n")
    assert "parts of 'c' cannot be cut" in binpack("pack", *small, "--group-by", "name", status=1).stderr


def test_a_doubt_about_the_stock_goes_with_the_plan(small):
    Path("stock.csv").write_text("length,Lager\n200,1\n")
    result = binpack("pack", *small)
    assert "proven optimal if the file was read rightly" in result.stdout
    assert "Doubt: stock.csv: column 'Lager' was left out" in result.stdout


@pytest.mark.parametrize(
    "options",
    [
        ["-K", 100],
        ["--window", 2],
        ["--algo", "FFD"],
        ["--certificate", "proof.json"],
        ["--stock", "100"],
        ["--min-offcut", 5],
        ["--offcuts", "left.csv", "--min-offcut", "5mm"],
        ["--offcuts", "stock.csv"],
        ["--offcuts", "left.json"],
    ],
)
def test_options_that_do_not_go_with_it(small, options):
    before = Path("stock.csv").read_text()
    assert binpack("pack", *small, *options, status=2).stderr.count("error: ") == 1
    assert Path("stock.csv").read_text() == before


@pytest.mark.long
def test_the_drawing_says_what_to_buy_and_which_bar_to_take():
    binpack("pack", *JOB, *OPTIONS, "--plot", "plan.svg")
    drawing = Path("plan.svg").read_text()
    assert drawing.index("at a cost of 150.50 €") < drawing.index("Oak 4.2 m") < drawing.index("Bin 1: bar of 3000 mm")
    assert "old offcut of 1250 mm (stock 8, Rack C)" in drawing


@pytest.mark.long
def test_ctrl_c_stops_the_search():
    rng = random.Random(0)
    Path("parts.txt").write_text(" ".join(str(rng.randint(3000, 42000)) for _ in range(3000)))
    process = start("pack", "parts.txt", "--stock", "48001,54001,65001", "--timeout", 600)
    wait_until(lambda: psutil.Process(process.pid).cpu_times().user > 1)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60) == ("", "note: interrupted\n")
    assert process.returncode == 130
