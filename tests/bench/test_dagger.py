"""The rule of the time dagger, and what is said under a table when noise has reached it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Study
from binpack_cli.bench.comparison import Comparison
from binpack_cli.bench.records import Cell, InstanceSummary
from binpack_cli.bench.timing import timing_of
from binpack_cli.report.views.time_notes import time_notes, time_notes_of_many
from tests.process import ONCE, binpack

SUMMARY = InstanceSummary("x", 30, 10, 0, 1, 9, l1=9, l2=10)


def cell(name, samples, measured=None, possible=None):
    none = [0] * len(samples) if measured or possible else []
    delays = {"measured_delays_ns": measured or none, "possible_delays_ns": possible or none}
    return Cell(name, "compiled", "ok", 10, samples_ns=samples, **delays)


def rows(*cells):
    return Comparison(SUMMARY, list(cells)).rows


def marked(*cells):
    return [row.algorithm for row in rows(*cells) if row.best_time]


def test_the_summary_keeps_outliers():
    assert timing_of([1, 2, 3, 4, 1000])[:5] == (3, 1, 1000, 2, 5)


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ([100, 110, 120], [105, 118, 130], "ab"),
        ([100, 101, 102], [110, 111, 112], "a"),
        ([100, 101, 900], [200, 201, 902], "a"),
        ([40, 41, 4000], [435, 440, 8000], "a"),
        ([40, 3000, 3100], [435, 436, 437], "a"),
        ([100], [101], "ab"),
        ([108], [100], "ab"),
        ([109], [100], "b"),
    ],
)
def test_the_shortest_samples_decide(one, other, expected):
    assert "".join(marked(cell("a", one), cell("b", other))) == expected


NOISE = st.lists(st.integers(0, 10**7), min_size=1, max_size=6)


@given(st.lists(st.tuples(st.integers(100, 300), NOISE), min_size=2, max_size=5))
def test_no_noise_changes_the_daggers(rules):
    """Either each rule has one undisturbed sample, or the delay of every sample was measured."""
    shortest = min(time for time, _ in rules)
    expected = [str(number) for number, (time, _) in enumerate(rules) if 100 * time <= 108 * shortest]
    lucky, measured = [], []
    for number, (time, noise) in enumerate(rules):
        samples = [time + each for each in noise]
        lucky.append(cell(str(number), [*samples, time]))
        measured.append(cell(str(number), samples, measured=noise))
    assert marked(*lucky) == marked(*measured) == expected


def test_quiet_samples_need_no_note():
    assert time_notes(rows(cell("a", [100, 101, 900]), cell("b", [103, 104, 105]), cell("c", [400, 401, 402]))) == []


def test_a_dagger_on_a_longer_median_is_explained():
    slowed, dagger = time_notes(rows(cell("a", [900, 950], measured=[800, 850]), cell("b", [300, 301])))
    assert "most samples of a," in slowed
    assert "a 100 ns and b 300 ns" in dagger


def test_a_program_that_may_have_been_delayed_is_not_ranked_and_not_tied():
    found = rows(cell("a", [100, 101]), cell("b", [250, 260], possible=[170, 175]), cell("c", [900], possible=[600]))
    assert [(row.best_time, row.time_unranked) for row in found] == [(False, True), (False, True), (False, False)]
    assert "too noisy to rank the times of a and b." in time_notes(found)[0]


def test_a_measured_delay_does_not_win_against_one_that_could_not_be_measured():
    assert marked(cell("function", [1600], measured=[950]), cell("program", [750], possible=[500])) == []


def test_a_time_that_hidden_delay_has_made_equal_to_another_is_no_tie():
    found = rows(cell("single", [180, 190], measured=[120, 130]), cell("threaded", [61, 62], possible=[45, 46]))
    assert [(row.best_time, row.time_unranked) for row in found] == [(False, True), (False, True)]


def test_a_function_whose_own_time_varies_does_not_win_by_its_luckiest_call():
    varied, steady = cell("varied", [5, 30, 30, 31, 30], measured=[0] * 5), cell("steady", [10] * 5, measured=[0] * 5)
    found = rows(replace(varied, kind="python"), replace(steady, kind="python"))
    assert ([row.best_time for row in found], time_notes(found)) == ([False, True], [])


def test_a_ranking_agrees_with_the_daggers_under_noise():
    found = rows(cell("slowed", [900, 950], measured=[800, 850]), cell("steady", [300, 300], measured=[0, 0]))
    assert [(each.algorithm, round(each.relative_time)) for each in Study(found).ranking] == [
        ("slowed", 1),
        ("steady", 3),
    ]


def test_a_table_of_many_instances_names_a_few_and_counts_the_rest():
    notes = time_notes_of_many([rows(cell("a", [100, 101]), cell("b", [250], possible=[200]))] * 9)
    assert (len(notes), "6 more" in notes[-1]) == (4, True)


@pytest.mark.long
@pytest.mark.parametrize("form", ["table", "markdown", "latex", "html", "csv"])
def test_report_uses_the_rule_on_samples_that_were_saved_without_delays(form):
    samples = {"NF": [40, 41, 4000], "FF": [90, 400, 900], "BF++": [435, 436, 8000]}
    binpack("run", "bp1", "--algo", ",".join(samples), *ONCE, "--save", "run.jsonl")
    records = [json.loads(line) for line in Path("run.jsonl").read_text().splitlines()]
    for record in records[2:]:
        record.update(samples_ns=samples[record["algorithm"]], loops=1, calibration_ns=[])
        del record["measured_delays_ns"], record["possible_delays_ns"]
    Path("run.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    found = json.loads(binpack("report", "run.jsonl", "--format", "json").stdout)["rows"]
    assert [row["best_time"] for row in found] == [True, False, False]
    for layout in ([], ["--table"]):
        result = binpack("report", "run.jsonl", "--format", form, *layout)
        assert "rank the time of FF." in (result.stderr if form == "csv" else result.stdout)
