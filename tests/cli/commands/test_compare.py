"""Families, optima, shuffles, summaries and merged saves, through the command."""

import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from binpack_cli import Study, load_results
from tests.bench.saving.test_saved import VERSION_1
from tests.process import ONCE, binpack, rows, write_dat

#: FFD needs 3 bins where 2 suffice.
TRICKY = [4, 4, 3, 3, 3, 3]


@pytest.fixture
def suite():
    write_dat("in/easy/a.dat", [6, 5, 4], 10)
    write_dat("in/easy/b.dat", [6, 5, 4, 5], 10)
    write_dat("in/tricky/c.dat", TRICKY, 10)
    Path("in/set.txt").write_text("2\n10 3 4 4 4\n10 8 " + "4 " * 7 + "3\n")
    return ["compare", "in", "--algo", "NF,FFD", *ONCE]


def document(*arguments, **options):
    return json.loads(binpack(*arguments, "--format", "json", **options).stdout)


def test_a_family_is_a_folder_or_a_file_of_several(suite):
    found = rows(*suite)
    assert list(found[0])[16:19] == ["family", "order", "seed"]
    assert [row["family"] for row in found[::2]] == ["easy", "easy", "set.txt", "set.txt", "tricky"]
    table = [line.split() for line in binpack(*suite).stdout.splitlines()]
    assert ["easy", "2", "4", "4†", "5"] in table
    summary = [(row["family"], row["algorithm"], row["bins"], row["optimal"]) for row in rows(*suite, "--summary")]
    assert summary[:2] == [("easy", "FFD", "4", "2"), ("easy", "NF", "5", "1")]
    assert summary[-2:] == [("", "FFD", "13", "4"), ("", "NF", "14", "3")]


def test_given_optima_count_but_are_no_bound():
    write_dat("four.dat", [24] * 8, 70)
    write_dat("beaten.dat", [5, 5], 10)
    write_dat("low.dat", [6, 6, 6], 10)
    Path("optima.csv").write_text("instance,optimum\nfour,4\nbeaten.dat,2\nlow.dat,2\n")
    result = binpack("compare", ".", "-a", "FFD", *ONCE, "--optima", "optima.csv", "--format", "json")
    found = json.loads(result.stdout)
    assert [(row["bins"], row["lower_bound"]) for row in found["rows"]] == [(1, 1), (4, 3), (3, 3)]
    assert found["ranking"][0]["optimal"] == 3
    assert "beaten.dat: FFD beats the given optimum of 2 with 1 bins" in result.stderr
    assert "low.dat: the proven lower bound 3 contradicts the given optimum of 2" in result.stderr
    Path("optima.csv").write_text("instance,optimum\nfour,many\n")
    assert "optima.csv, line 2" in binpack("compare", "four.dat", "--optima", "optima.csv", status=1).stderr


def test_unfinished_proofs_are_said():
    binpack("generate", "triplets", "-n", 3000, "-K", 10**6, "-o", "hard.dat")
    assert (
        "OPT did not finish its proof on 1 of 2"
        in binpack("compare", "hard.dat", "bp3", "-a", "OPT", "--timeout", 0.05).stdout
    )


def test_shuffles_are_the_same_for_all_algorithms_and_a_row_can_be_repeated():
    options = ["bp1", "-a", "FF,FF-fast", *ONCE]
    found = rows("compare", *options, "--shuffles", 3, "--save", "run.jsonl")
    assert [row["bins"] for row in found[::2]] == [row["bins"] for row in found[1::2]]
    assert len({row["seed"] for row in found}) == 3 > 1 < len({row["bins"] for row in found})
    assert rows("run", *options, "--order", "shuffle", "--seed", found[-1]["seed"])[0]["bins"] == found[-1]["bins"]
    assert (
        rows("report", "run.jsonl")
        == found
        == rows("compare", *options, "--shuffles", 3, "--save", "run.jsonl", "--resume")
    )
    standing = document("report", "run.jsonl")["ranking"][0]
    assert (standing["instances"], standing["bins"]) == (1, pytest.approx(sum(int(row["bins"]) for row in found) / 6))


def test_a_users_function_gets_the_seed_of_its_row():
    Path("mine.py").write_text("import random\ndef mine(w, c):\n    print(random.random())\n    return range(len(w))")
    write_dat("in.dat", [1, 2], 10)
    for row in document("run", "in.dat", "-a", "NF,mine.py:mine", "--shuffles", 2, *ONCE)["rows"][1::2]:
        assert str(random.Random(row["seed"]).random()) in row["reason"]


def test_generate_writes_a_family():
    binpack("generate", "uniform", "-n", 20, "--seed", 5, "--count", 3, "--output", "set")
    assert sorted(path.name for path in Path("set").iterdir()) == [f"uniform-20-seed{seed}.dat" for seed in (5, 6, 7)]
    assert Path("set/uniform-20-seed6.dat").read_text() == binpack("generate", "uniform", "-n", 20, "--seed", 6).stdout
    assert (
        "other contents"
        in binpack("generate", "uniform", "-n", 20, "-K", 9, "--count", 6, "-o", "set", status=1).stderr
    )


def test_the_published_comparison(shared_data):
    folders = [shared_data / "bpplib/classic" / name for name in ("scholl1", "scholl2")]
    found = document("compare", *folders, "--algo", "FFD-fast,MRD", "--baseline", "FFD-fast", "--summary", *ONCE)
    overall, *by_family = found["paired"]
    assert list(overall.values())[:7] == ["MRD", "FFD-fast", None, 0, 102, 18, pytest.approx(0.1917, abs=5e-5)]
    assert overall["p"] < 0.001 < overall["low"] < overall["mean_difference"] < overall["high"]
    assert [each["family"] for each in by_family] == ["scholl1", "scholl2"]


def test_a_wrong_baseline_stops_it_before_any_work():
    assert "choose from NF, FF" in binpack("compare", "-a", "NF,FF", "--baseline", "FX", status=2).stderr


def test_a_heuristic_runs_alone_and_its_errors_do_not_fill_the_screen(suite):
    Path("mine.py").write_text("def score(item, bins): return [room - item for room in bins]")
    result = binpack("compare", "in", "-a", "none,mine.py:score", "--shuffles", 2, "--csv", status=1)
    assert {line.split(",")[3] for line in result.stdout.splitlines()[1:]} == {"score"}
    first, *others, last = result.stderr.splitlines()
    assert re.search(r"on a.dat with seed \d+: .*give it with --priority", first)
    assert (len(others), last) == (4, "error: score failed 5 more times; --format json has every reason")


def on_another_machine(path):
    Path(path).write_text(re.sub(r'"cpu": "[^"]*"', '"cpu": "Abacus"', Path(path).read_text()))


def test_resume_accepts_added_algorithms(suite):
    before = rows(*suite, "--save", "run.jsonl")
    Path("mine.py").write_text("def mine(weights, capacity): return range(len(weights))")
    more = [*suite, "--algo", "mine.py:mine", "--save", "run.jsonl", "--resume"]
    after = rows(*more)
    assert [row["time_ns"] for row in after if row["algorithm"] != "mine"] == [row["time_ns"] for row in before]
    assert (len(after), rows("report", "run.jsonl")) == (15, after)
    Path("mine.py").write_text("def mine(weights, capacity): return list(range(len(weights)))")
    assert "mine has changed" in binpack(*more, status=1).stderr


def test_times_that_are_added_on_another_machine_are_not_compared(suite):
    binpack(*suite, "--save", "run.jsonl")
    on_another_machine("run.jsonl")
    for found in (document(*suite, "-a", "BF", "--save", "run.jsonl", "--resume"), document("report", "run.jsonl")):
        assert (
            {row["best_time"] for row in found["rows"]}
            == {each["relative_time"] for each in found["ranking"]}
            == {None}
        )
        assert len(found["machines"]) == 2


def test_saves_are_merged_by_fingerprint():
    write_dat("a.dat", TRICKY, 10)
    write_dat("renamed.dat", TRICKY, 10)
    write_dat("other/a.dat", [9, 9], 10)
    binpack("run", "a.dat", "-a", "FFD,NF", *ONCE, "--save", "one.jsonl")
    binpack("run", "renamed.dat", "other/a.dat", "-a", "OPT,NF", *ONCE, "--save", "two.jsonl")
    merged = rows("report", "one.jsonl", "two.jsonl")
    assert [(row["instance"], row["algorithm"], row["bins"]) for row in merged] == [
        ("a.dat", "FFD", "3"),
        ("a.dat", "NF", "3"),
        ("a.dat", "OPT", "2"),
        ("a.dat#2", "NF", "2"),
        ("a.dat#2", "OPT", "2"),
    ]
    assert "true" in [row["best_time"] for row in merged[:3]]
    on_another_machine("two.jsonl")
    assert [row.best_time is None for row in load_results("one.jsonl", "two.jsonl")] == [True] * 3 + [False] * 2
    assert "different machines" in binpack("report", "one.jsonl", "two.jsonl").stdout
    Path("two.jsonl").write_text(Path("two.jsonl").read_text().replace('"bins": 3', '"bins": 4'))
    assert (
        "NF on a.dat has 4 bins here and 3 bins before" in binpack("report", "one.jsonl", "two.jsonl", status=1).stderr
    )
    binpack("run", "a.dat", "--order", "shuffle", *ONCE, "--save", "three.jsonl")
    assert "--order is shuffle here" in binpack("report", "one.jsonl", "three.jsonl", status=1).stderr


def test_a_version_1_file_is_resumed_and_extended():
    header, *records = map(json.loads, VERSION_1.read_text().splitlines())
    header["algorithms"] = header["algorithms"][:2]
    kept = [
        each
        for each in records
        if each.get("name") == "bp1.dat" or (each.get("instance"), each.get("algorithm")) == ("bp1.dat", "NF")
    ]
    Path("old.jsonl").write_text("".join(json.dumps(each) + "\n" for each in [header, *kept]))
    found = rows(
        "run",
        "bp1",
        "-a",
        "FFD++,NF,BF",
        "--runs",
        3,
        "--timeout",
        1,
        "--bound",
        "lp",
        "--save",
        "old.jsonl",
        "--resume",
    )
    assert [(row["algorithm"], row["family"]) for row in found] == [
        (name, "built-in") for name in ("FFD++", "NF", "BF")
    ]
    assert found[1]["time_ns"] == "2105"


def test_every_figure_and_format_from_python(suite):
    binpack(*suite, "--save", "run.jsonl")
    study = Study(load_results("run.jsonl"), baseline="NF", optima={"c": 2})
    for kind in ("trade-off", "profile", "ranks", "gaps"):
        study.plot("figure.svg", kind)
        text = " ".join("".join(each.itertext()) for each in ElementTree.parse("figure.svg").iterfind(".//{*}text"))
        assert "FFD" in text
        assert "5 instances" not in text  # a paper has its own caption
    for ending in ("txt", "csv", "tsv", "json", "md", "tex", "html"):
        for summary in (False, True) if ending != "html" else (False,):
            study.write(f"study.{ending}", summary=summary)
            text = Path(f"study.{ending}").read_text()
            assert ("FFD" in text, "b.dat" in text) == (True, not summary), ending
    assert json.loads(Path("study.json").read_text())["paired"][0]["wins"] == study.paired[0].wins == 1
