"""The excess over the bound and over the optima, in the ranking and in the table for a paper."""

import json
import re
from pathlib import Path

import pytest

from binpack_cli import Study, benchmark, load_all
from tests.process import ONCE, binpack, rows, write_dat

#: The optimum is 3, since no bin holds three of them, but L2 is 2. Every rule finds it.
FOURS = [4] * 5
#: The optimum and L2 are 2. NF needs 3.
MIXED = [6, 6, 4, 4]


@pytest.fixture
def folders():
    write_dat("fours/a.dat", FOURS, 10)
    write_dat("mixed/b.dat", MIXED, 10)
    write_dat("mixed/c.dat", sorted(MIXED * 2, reverse=True), 10)
    return ["compare", "fours", "mixed", "--algo", "NF,FFD,FWSS", *ONCE]


def cells_after(title, text):
    """The first table with that title, by the first cell of each line."""
    lines = [re.split(r"  +", line.strip()) for line in text[text.index(title) :].splitlines()]
    return {first: [cell.rstrip("†") for cell in others] for first, *others in reversed(lines)}


def test_any_folders_get_a_row_for_each_rule_and_a_column_for_each_family(folders):
    table = cells_after("Excess over the lower bound, in %", binpack(*folders).stdout)
    assert table["Algorithm"] == ["fours", "mixed", "All"]
    assert (table["FFD"], table["NF"]) == (["50.000", "0.000", "12.500"], ["50.000", "50.000", "50.000"])
    assert (table["n"], table["K"], "FWSS*" in table) == (["5"], ["10", "10"], True)
    assert re.search(r"\nNF & 50.000.* & 50.000 & 50.000 \\\\", binpack(*folders, "--format", "latex").stdout)


def test_the_excess_over_given_optima_stands_beside_that_over_the_bound(folders):
    Path("optima.csv").write_text("instance,optimum\na,3\nb,2\nc,4\n")
    text = binpack(*folders, "--optima", "optima.csv").stdout
    assert re.search(r"Excess \(bound\) +Excess \(optimum\)", text)
    assert re.search(r"NF +12 +50.00 % +33.33 %", text)
    assert cells_after("Excess over the optimum, in %", text)["NF"] == ["0.000", "50.000", "33.333"]
    assert max(map(len, binpack(*folders, "--optima", "optima.csv", env={"COLUMNS": "80"}).stdout.splitlines())) <= 80


def test_a_table_says_where_optima_are_missing(folders):
    Path("optima.csv").write_text("instance,optimum\na,3\nb,2\n")
    text = binpack(*folders, "--optima", "optima.csv").stdout
    assert re.search(r"NF +12 +50.00 % +20.00 %", text)
    assert "on the 2 of 3 instances" in text
    table = cells_after("Excess over the optimum or the lower bound", text)
    assert (table["Excess over"], table["NF"]) == (["optimum", "bound", "bound"], ["0.000", "50.000", "50.000"])


def test_optimal_says_that_it_counts_every_order(folders):
    assert re.search(r"Optimal: .*every one of the 3 orders", binpack(*folders, "--shuffles", 3).stdout)


def write_sets(path, scale=1):
    def instance(weights):
        return {"capacity": 10 * scale, "num_items": len(weights), "items": [each * scale for each in weights]}

    sets = {"OR 1": {"u0": instance(MIXED), "u1": instance(MIXED * 2)}, "Long": {"test_0": instance(FOURS)}}
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(json.dumps(sets))
    return path


def test_each_named_set_of_a_file_is_a_family():
    command = ["compare", write_sets("sets.json"), "--algo", "NF", *ONCE]
    assert [row["family"] for row in rows(*command, "--save", "run.jsonl")] == ["sets.json:OR 1"] * 2 + [
        "sets.json:Long"
    ]
    for result in (binpack(*command), binpack("report", "run.jsonl")):
        assert cells_after("Excess over the lower bound on sets.json", result.stdout)["Algorithm"] == [
            "OR 1",
            "Long",
            "All",
        ]


def test_sets_of_one_name_in_two_files_stay_apart():
    instances = load_all(write_sets("a/sets.json")) + load_all(write_sets("b/sets.json", scale=2))
    families = Study(benchmark(instances, "NF", runs=1)).families
    assert list(families) == [f"{folder}/sets.json:{name}" for folder in "ab" for name in ("OR 1", "Long")]


def test_funsearchs_sets_have_its_published_excess(shared_data):
    """Romera-Paredes and others (2024), Table 1, give 5.37 % for Best-Fit and 5.74 % for First-Fit on OR3."""
    text = binpack("compare", shared_data / "online/funsearch_datasets.json", "-a", "BF-fast,FF-fast", *ONCE).stdout
    table = cells_after("Excess over the lower bound", text)
    assert table["Algorithm"] == ["OR3", "Weibull 5k", "All"]
    assert [round(float(table[name][0]), 2) for name in ("BF-fast", "FF-fast")] == [5.37, 5.74]
