import csv
import hashlib
import json
import statistics
from dataclasses import replace
from pathlib import Path

import pytest

from binpack_cli import Evaluator, benchmark, load_all, pack
from binpack_cli.datasets.online import OPTIMA, SETS, members
from binpack_cli.model.identity import fingerprint_of
from tests import reference
from tests.process import shell

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_an_empty_folder")]


def shipped(family):
    return [
        int(row["optimum"]) for row in csv.DictReader(Path(OPTIMA).read_text().splitlines()) if row["family"] == family
    ]


def test_the_instances_and_their_optima_never_change():
    rows = list(csv.DictReader(Path(OPTIMA).read_text().splitlines()))
    made = [fingerprint_of(instance) for name in SETS for instance in load_all(name)]
    assert made == [row["fingerprint"] for row in rows]
    assert len(set(made)) == 360
    assert hashlib.sha256(Path(OPTIMA).read_bytes()).hexdigest()[:16] == "e3d77a3be4ede0b3"


def test_the_first_optimum_of_each_family_is_proven_again():
    for member in (member for name in SETS for member in members(name) if member.number == 1):
        packing = pack(member.instance(), algorithm="OPT")
        assert packing.bins == packing.lower_bound == shipped(member.family)[0]


def test_the_weights_follow_their_distributions():
    def weights(family):
        return [list(each.weights) for each in load_all(f"online-v1/{family}")]

    weibull = [weight for each in weights("weibull-long") for weight in each]
    assert statistics.fmean(weibull) == pytest.approx(45 * 0.89298, abs=0.2)  # the scale times Γ(4/3)
    assert {weight for each in weights("uniform-long") for weight in each} == set(range(20, 101))
    assert {len(set(each)) for each in weights("few-weights")} == {7}
    moves = [statistics.fmean(each[-200:]) - statistics.fmean(each[:200]) for each in weights("drift")]
    assert {round(move / 22.5) for move in moves} == {-1, 1}


def test_the_optimum_goes_with_the_contents():
    instance, optimum = load_all("online-v1/few-weights")[0], shipped("few-weights")[0]

    def bound(instance, **options):
        return benchmark(instance, ["NF"], runs=1, **options)[0].lower_bound

    plain = pack(instance, algorithm="NF", bound="l1").lower_bound
    assert pack(instance, algorithm="NF").lower_bound == optimum
    assert plain < optimum == bound(instance) == bound(replace(instance, name="mine", source=""), order="shuffle")
    assert bound(replace(instance, weights=instance.weights[:10])) <= 10


def test_a_priority_function_ends_in_the_table_for_a_paper():
    Path("mine.py").write_text("def f(item, rooms):\n    return item - rooms\n")
    result = shell(
        "binpack compare online-v1/uniform-short online-v1/full-range --priority mine.py:f --baseline SS -o t.md"
    )
    assert result.returncode == 0, result.stderr
    title, _, table = Path("t.md").read_text().rpartition("###")[2].partition("\n")
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if "|" in line)
    assert title == " Excess over the optimum on online-v1, in %"
    assert header == ["Algorithm", "uniform-short", "full-range", "All"]
    instances = load_all("online-v1/uniform-short")
    bins = sum(len(set(reference.best_fit(list(each.weights), 150))) for each in instances)
    column = {row[0]: row[1] for row in rows}
    assert column.keys() == {"n", "K", "FF-fast", "BF-fast", "FWSS\\*", "SS", "f"}
    assert (column["n"], column["K"]) == ("120", "150")
    assert column["f"] == f"↓ {100 * bins / sum(shipped('uniform-short')) - 100:.3f}"
    assert "over 40 instances, where the whole set has 240" in table


def test_written_files_give_the_same_numbers():
    assert shell("binpack datasets write files online-v1/few-weights").returncode == 0
    built_in, files = (
        json.loads(shell(f"binpack compare {source} --algo NF --runs 1 --summary --format json").stdout)["ranking"][0]
        for source in ("online-v1/few-weights", "files")
    )
    assert (built_in["bins"], built_in["lower_bound"]) == (files["bins"], sum(shipped("few-weights")))
    assert built_in["lower_bound"] == files["lower_bound"]


def test_the_evaluator_measures_from_the_optimum():
    optimum = sum(shipped("train-uniform-short"))
    with Evaluator("online-v1-train/train-uniform-short") as evaluator:
        score = evaluator.priority("def f(item, rooms):\n    return item - rooms\n")
    assert score.excess_pct == pytest.approx(100 * sum(score.bins) / optimum - 100)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("compare online-v1/weibul", "its families are weibull-short, "),
        ("datasets write sets online-v1/weibul", "its families are weibull-short, "),
        ("run online-v1/drift/drift-21", "it has drift-01 to drift-20"),
        ("run drift-07", "give online-v1/drift/drift-07"),
    ],
)
def test_a_name_that_is_almost_right_gets_advice(command, advice):
    result = shell(f"binpack {command}")
    assert result.returncode != 0
    assert advice in " ".join(result.stderr.split())


def test_a_sign_never_contradicts_its_number():
    """Best-Fit loses a little on most of these instances, and wins by much on a few."""
    families = ["few-weights", "uniform-short", "small-items", "weibull500-short", "weibull500-long"]
    inputs = " ".join(f"online-v1/{each}" for each in families)
    lines = shell(f"binpack compare {inputs} -a BF-fast --baseline FWSS").stdout.splitlines()
    *_, sign, ours = [line for line in lines if line.startswith("BF-fast ")][-1].split()
    *_, theirs = [line for line in lines if line.startswith("FWSS* ")][-1].split()
    assert float(ours.rstrip("†")) < float(theirs)
    assert sign == "?"


def test_the_twelve_families_of_the_whole_set_are_rows():
    lines = shell("binpack compare online-v1 -a NF,BF-fast").stdout.rpartition("Excess over")[2].splitlines()
    assert (lines[1].split(), lines[3].split()[:3]) == (
        ["Family", "n", "K", "BF-fast", "NF"],
        ["weibull-short", "1000", "100"],
    )


def test_the_baseline_is_ours_though_a_function_has_its_name_in_another_case():
    Path("mine.py").write_text("def ss(item, rooms):\n    return item - rooms\n")
    command = "binpack compare online-v1/uniform-short --priority mine.py:ss --baseline SS --summary --format json"
    assert {pair["baseline"] for pair in json.loads(shell(command).stdout)["paired"]} == {"SS"}
