"""An instance is the same one alone, among others, and through saving, resuming, merging and `diff`."""

import json
import os
import random
import shutil
from pathlib import Path

import pytest

from binpack_cli import Instance, Study, benchmark, load_results
from tests import reference
from tests.process import ONCE, binpack, rows, write_dat

FIXTURES = Path(__file__).parent / "fixtures"
QUICK = ["--algo", "NF,FF", *ONCE]
RESUME = [*QUICK, "--save", "s.jsonl", "--resume"]


@pytest.fixture
def folders():
    """Their files have equal names, and one/3.dat and two/3.dat have equal contents too."""
    for folder, last in (("one", 2), ("two", 3)):
        for number in range(4):
            write_dat(f"{folder}/{number}.dat", [6, 5, 4, 5] * (number + 1) + [last] * (number < 3), 10)


def document(*arguments, **options):
    return json.loads(binpack(*arguments, "--format", "json", **options).stdout)


def names(*saves):
    return [row.instance for row in load_results(*saves) if row.algorithm == "NF"]


BOTH = [f"{folder}/{number}.dat" for folder in ("one", "two") for number in range(4)]


@pytest.mark.parametrize("later", [["one", "two"], ["two"]])
def test_a_folder_with_equal_file_names_is_added(folders, later):
    first = rows("compare", "one", *RESUME)
    binpack("compare", *later, *RESUME)
    saved = rows("report", "s.jsonl")
    assert sorted(names("s.jsonl")) == BOTH
    assert [row["time_ns"] for row in saved if row["family"] == "one"] == [row["time_ns"] for row in first]


def test_a_changed_file_is_noticed_though_its_name_has_grown_or_its_folder_has_moved(folders):
    binpack("compare", "one", *RESUME)
    write_dat("one/1.dat", [1], 10)
    assert "one/1.dat has changed" in binpack("compare", "one", "two", *RESUME, status=1).stderr
    os.rename("one", "uno")
    assert "1.dat has changed" in binpack("compare", "uno", *RESUME, status=1).stderr


def test_a_run_is_resumed_from_elsewhere_after_a_move_and_in_a_copy(folders, tmp_path):
    times = [row["time_ns"] for row in rows("compare", "one", *RESUME)]
    os.rename("one", "uno")
    shutil.copytree("uno", "copy/uno")
    for folder, where in ((tmp_path / "uno", "two"), ("uno", "."), ("uno", "copy"), (".", "uno")):
        found = rows("compare", folder, *QUICK, "--save", tmp_path / "s.jsonl", "--resume", cwd=where)
        assert ([row["time_ns"] for row in found], len(names("s.jsonl"))) == (times, 4)


def test_diff_pairs_instances_whatever_else_was_run(folders):
    binpack("compare", "one", *QUICK, "--save", "old.jsonl")
    binpack("compare", "two", "one", *QUICK, "--save", "new.jsonl")
    found = rows("diff", "old.jsonl", "new.jsonl", "--bins-only", "--fail-on-regression")
    assert {(row["instance"], row["change"]) for row in found} == {(name, "new") for name in BOTH[4:]}


def test_merged_folders_stay_apart_with_their_families(folders):
    for folder in ("one", "two"):
        shutil.copytree(folder, f"{folder}-a/set")
        binpack("compare", f"{folder}-a/set", *QUICK, "--save", f"{folder}.jsonl")
    for found in (load_results("one.jsonl", "two.jsonl"), benchmark(["one-a/set", "two-a/set"], "NF", runs=1)):
        with pytest.warns(UserWarning, match="two-a/set/3.dat = "):
            families = Study(found).families
        assert {name: each[0].instances for name, each in families.items()} == {"one-a/set": 4, "two-a/set": 3}


def test_a_merge_says_what_it_took_for_one_instance_and_what_has_changed(folders):
    binpack("compare", "one", *QUICK, "--save", "old.jsonl")
    write_dat("one/0.dat", [1], 10)
    os.rename("one/1.dat", "one/moved.dat")
    for algorithms, outcome, count in (("NF,BF", "one instance", 5), ("NF,FF", "two instances", 6)):
        binpack("compare", "one", "-a", algorithms, *ONCE, "--save", "new.jsonl", "--force")
        notes = binpack("report", "old.jsonl", "new.jsonl").stderr
        assert f"one/1.dat and one/moved.dat have the same contents and count as {outcome}" in notes
        assert "one/0.dat: its contents differ" in notes
        assert len(names("old.jsonl", "new.jsonl")) == count


def test_a_file_that_has_gained_an_instance_keeps_its_first():
    one = {"capacity": 10, "weights": [6, 5]}
    for instances in ([one], [one, one | {"capacity": 11}]):
        Path("set.json").write_text(json.dumps(instances))
        binpack("compare", "set.json", *RESUME)
    assert names("s.jsonl") == ["set.json:1", "set.json:2"]


def test_a_study_refuses_rows_that_conflict_and_averages_seeds():
    instance = Instance([6, 5, 4, 5], 10)
    with pytest.raises(ValueError, match="both 3 and 2 bins"):
        Study(benchmark(instance, {"h": "NF"}, runs=1) + benchmark(instance, {"h": "FFD"}, runs=1))
    seeded = benchmark(instance, {"h": "NF"}, runs=1, seed=1) + benchmark(instance, {"h": "FFD"}, runs=1, seed=2)
    assert [(each.instances, each.bins) for each in Study(seeded).ranking] == [(1, 2.5)]
    with pytest.warns(UserWarning, match="orders decreasing and file"):
        Study(benchmark(instance, "NF", runs=1) + benchmark(instance, "NF", runs=1, order="decreasing"))


def test_an_optimum_for_another_folder_holds_only_if_no_other_instance_has_its_name():
    for folder, capacity in (("one", 70), ("two", 71)):
        write_dat(f"{folder}/x.dat", [24] * 8, capacity)
    for folders in (["one", "two"], ["two", "one"]):
        study = Study(benchmark(folders, "FF", runs=1), optima={"one/x.dat": 4})
        assert {name: each[0].optimal for name, each in study.families.items()} == {"one": 1, "two": 0}
    with pytest.warns(UserWarning, match="applied to two/x.dat"):
        assert Study(benchmark("two", "FF", runs=1), optima={"Set 2/x.txt": 4}).ranking[0].optimal == 1


def test_rows_with_and_without_few_empty_bins_are_not_merged():
    Path("mine.py").write_text("def f(item, bins): return -bins")
    write_dat("a.dat", [6, 5, 4], 10)
    binpack("run", "a.dat", *QUICK, "--save", "base.jsonl")
    binpack("run", "a.dat", *QUICK, "--priority", "A=mine.py:f", "--save", "all.jsonl")
    binpack("run", "a.dat", *QUICK, "--priority", "B=mine.py:f", "--empty-bins", 2, "--save", "few.jsonl")
    assert "saw only 2 empty bins" in binpack("report", "base.jsonl", "few.jsonl").stdout
    for saves in (["base.jsonl", "few.jsonl", "all.jsonl"], ["all.jsonl", "few.jsonl"]):
        assert "--empty-bins is" in binpack("report", *saves, status=1).stderr


def test_a_file_that_is_named_twice_counts_once(folders):
    os.symlink("one", "link")
    assert len(rows("compare", "one", "./one/2.dat", "link", *QUICK)) == 8


def test_a_study_joins_the_rows_of_several_calls(folders):
    found = benchmark("one", ["NF", "FF"], runs=1) + benchmark(["two", "one"], "FF", runs=1)
    with pytest.warns(UserWarning, match="two/3.dat = "):
        assert {each.algorithm: each.instances for each in Study(found).ranking} == {"NF": 4, "FF": 7}
    assert Study(benchmark([Instance([1], size) for size in (1, 2, 3)], "NF", runs=1)).ranking[0].instances == 3


@pytest.mark.parametrize(
    ("given", "optimal", "message"),
    [
        ("a.json:2", 1, "does not name 3 of the 4"),
        ("in/a:2", 1, "does not name 3 of the 4"),
        ("out/a.txt:2", 1, "was applied to in/a.json:2"),
        ("c.json:2", 0, "does not name 4 of the 4"),
        ("2", 2, "fits several instances"),
    ],
)
def test_an_optimum_is_only_for_the_instance_that_it_names(given, optimal, message):
    """Each needs 4 bins, and L2 is 3."""
    Path("in").mkdir()
    for name, capacity in (("a", 70), ("b", 71)):
        instances = [{"capacity": capacity, "weights": [weight] * 8} for weight in (24, 25)]
        Path(f"in/{name}.json").write_text(json.dumps(instances))
    Path("optima.csv").write_text(f"instance,optimum\n{given},4\n")
    result = binpack("compare", "in", *QUICK, "--optima", "optima.csv", "--format", "json")
    assert (json.loads(result.stdout)["ranking"][0]["optimal"], message in result.stderr) == (optimal, True)


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_the_saves_of_a_release_are_resumed_beside_a_folder_with_equal_names(folders, version):
    """That release wrote the fixture, for `compare one`."""
    shutil.copy(FIXTURES / f"one-{version}.jsonl", "s.jsonl")
    before = load_results("s.jsonl")
    assert Study(before + benchmark("one", "BF", runs=1)).ranking[2].instances == 4
    found = rows("compare", "one", "two", *RESUME)
    assert [int(row["time_ns"]) for row in found[:8]] == [row.time_ns for row in before]
    assert sorted(names("s.jsonl")) == BOTH
    changes = rows("diff", FIXTURES / f"one-{version}.jsonl", "s.jsonl", "--fail-on-regression")
    assert {row["instance"] for row in changes} == set(BOTH[4:])


def test_instances_that_version_1_1_saved_twice_count_once():
    """It wrote the fixture for `compare one` and then `compare one two --resume`, and reported 12 instances."""
    assert sorted(names(FIXTURES / "twice-1.1.jsonl")) == BOTH


STATEFUL = """
seen = []
def remembers(item, bins):
    seen.append(item)
    return item - bins if len(seen) % 1000 <= 6 else 0 * bins
"""


def remembering(weights, capacity):
    """Best-Fit for six items, and then First-Fit."""
    rooms = [capacity] * len(weights)
    for number, weight in enumerate(weights):
        fitting = [place for place, room in enumerate(rooms) if room >= weight]
        rooms[min(fitting, key=rooms.__getitem__) if number < 6 else fitting[0]] -= weight
    return sum(room < capacity for room in rooms)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_the_rows_of_an_instance_do_not_depend_on_the_rest_of_the_run(seed):
    rng = random.Random(seed)
    contents = [rng.choices(range(15, 70), k=14) for _ in range(4)]
    files = {f"{folder}/{number}.dat": rng.choice(contents) for folder in ("a", "b/d", "c/d") for number in range(2)}
    expected = {}
    for path, weights in files.items():
        write_dat(path, weights, 100)
        expected[path, "NF"] = 1 + max(reference.RULES["Next-Fit"](weights, 100))
        expected[path, "remembers"] = remembering(weights, 100)
    Path("mine.py").write_text(STATEFUL)

    def check(found, paths):
        bins = sorted(((row["source"], row["algorithm"]), row["bins"]) for row in found["rows"])
        assert bins == sorted(each for each in expected.items() if each[0][0] in paths)
        assert [each["instances"] for each in found["ranking"]] == [len({tuple(files[path]) for path in paths})] * 2

    paths = rng.sample(list(files), len(files))
    cut = rng.randrange(1, len(paths))
    parts = {"x.jsonl": paths[: cut + rng.randrange(2)], "y.jsonl": paths[cut:]}
    for save, own in parts.items():
        options = ["-a", "NF", "--priority", "mine.py:remembers", "--runs", 1, "--warmup", rng.randrange(3)]
        for some in (own[:1], rng.sample(own, len(own))):
            check(document("compare", *some, *options, "--jobs", rng.randint(1, 2), "--save", save, "--resume"), some)
    for folder in "abc":  # a merge needs nothing but the saves
        shutil.rmtree(folder)
    check(document("report", *rng.sample(list(parts), 2)), paths)
