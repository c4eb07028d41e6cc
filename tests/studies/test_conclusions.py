from dataclasses import replace

import pytest

from binpack_cli import Study
from binpack_cli.bench.comparison import Comparison
from binpack_cli.bench.records import Cell, InstanceSummary, Machine, Settings
from binpack_cli.bench.saving.reader import SavedInstance, SavedRun
from binpack_cli.bench.timing import timing_of
from binpack_cli.report.views.claims import claims_table
from binpack_cli.studies.changes import cautions, changes, compared
from binpack_cli.studies.claims import CLAIMS, Check, verdict
from binpack_cli.studies.growth import Curve

SUMMARY = InstanceSummary("x", 30, 10, 0, 1, 9, l1=9, l2=10)


def cell(name, bins, *samples):
    return Cell(name, "compiled", "ok", bins, samples_ns=list(samples)) if bins else Cell(name, "compiled", "timeout")


def standings(*instances):
    rows = [row for cells in instances for row in Comparison(SUMMARY, cells).rows]
    return {each.algorithm: each for each in Study(rows).ranking}


def test_totals_excess_wins_and_relative_time():
    found = standings(
        [cell("a", 12, 10), cell("b", 11, 20), cell("c", 12, 30)],
        [cell("a", 10, 10), cell("b", 10, 80), cell("c", 10, 10)],
    )
    assert [(each.algorithm, each.rank, each.bins, each.excess_pct, each.wins) for each in found.values()] == [
        ("b", 1, 21, 5.0, 2),
        ("a", 2, 22, 10.0, 1),
        ("c", 2, 22, 10.0, 1),
    ]
    assert found["b"].relative_time == pytest.approx(4)
    assert [name for name, each in found.items() if each.best_trade_off] == ["b", "a"]


def test_totals_over_different_instances_are_not_ranked_together():
    found = standings([cell("a", 12, 1), cell("b", None)], [cell("a", None), cell("b", 11, 1)])
    assert (found["a"].rank, found["b"].rank) == (1, None)


def saved(cell, cpu="cpu", fingerprint="f"):
    summary = replace(SUMMARY, source="x", fingerprint=fingerprint)
    instances = {(summary.identity, None): SavedInstance(0, summary, {"a": cell} if cell else {})}
    return SavedRun("1", Machine(cpu, 2, 2**30, "Linux", "3.11"), Settings(), {"a": ""}, instances)


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (cell("a", 11, 105, 115, 125), []),
        (cell("a", 11, 110, 300, 300), []),
        (cell("a", 11, 200), []),
        (cell("a", 11, 10**8), [("slower", True)]),
        (cell("a", 11, 200, 210, 220), [("slower", True)]),
        (cell("a", 12, 50, 51, 52), [("more bins, faster", True)]),
        (cell("a", 10, 100, 110, 120), [("fewer bins", False)]),
        (cell("a", None), [("ok to timeout", True)]),
        (None, [("missing", True)]),
    ],
)
def test_what_counts_as_a_change(new, expected):
    found, _ = changes(saved(cell("a", 11, 100, 110, 120)), saved(new), 25)
    assert [(each.change, each.regression) for each in found] == expected


@pytest.mark.parametrize(
    ("time", "loop", "expected"),
    [(180, 18, []), (180, 10, ["slower"]), (360, 18, ["slower"]), (100, 6, []), (100, 18, []), (50, 10, ["faster"])],
)
def test_a_time_must_change_both_as_measured_and_against_the_calibration(time, loop, expected):
    old = replace(cell("a", 11, 100, 101, 102), calibration_ns=[10] * 3)
    new = replace(cell("a", 11, time, time + 1, time + 2), calibration_ns=[loop] * 3)
    assert [each.change for each in changes(saved(old), saved(new), 25)[0]] == expected


@pytest.mark.parametrize("calibration", [[], [10] * 3])
def test_noise_in_the_old_run_does_not_hide_a_slower_time(calibration):
    old = replace(cell("a", 11, 100, 500, 900), calibration_ns=calibration)
    new = replace(cell("a", 11, 300, 301, 302), calibration_ns=calibration)
    assert [each.change for each in changes(saved(old), saved(new), 25)[0]] == ["slower"]


@pytest.mark.parametrize(
    ("measured", "possible", "expected"), [(200, 0, []), (0, 200, [("slower, or disturbed", False)])]
)
def test_a_delay_by_other_programs_is_no_regression(measured, possible, expected):
    new = replace(cell("a", 11, 300, 301, 302), measured_delays_ns=[measured] * 3, possible_delays_ns=[possible] * 3)
    found, _ = changes(saved(cell("a", 11, 100, 101, 102)), saved(new), 25)
    assert [(each.change, each.regression) for each in found] == expected


def test_saves_without_a_calibration_get_an_allowance_for_drift():
    assert changes(saved(cell("a", 11, 53, 53, 53)), saved(cell("a", 11, 67, 67, 67)), 25) == ([], 1)


def test_an_algorithm_that_is_new_and_fails_is_a_regression():
    [change], _ = changes(saved(None), saved(Cell("a", "python", "error")), 25)
    assert (change.change, change.regression) == ("new", True)


def test_only_packings_of_the_same_instance_count_as_compared():
    good, timed_out = saved(cell("a", 11, 1)), saved(cell("a", None))
    pairs = [(good, good), (timed_out, timed_out), (good, saved(cell("a", 11, 1), fingerprint="g"))]
    assert [compared(*pair) for pair in pairs] == [1, 0, 0]


def test_other_instances_and_machines_are_flagged():
    old, new = saved(cell("a", 11, 1)), saved(cell("a", 12, 1), cpu="other", fingerprint="g")
    assert [each.change for each in changes(old, new, 25)[0]] == ["instance changed"]
    assert "machines differ" in next(cautions(old, new))
    assert not list(cautions(old, old))


def test_the_exponent_is_fitted_to_the_largest_sizes():
    points = [(1, timing_of([999]))] + [(2**k, timing_of([3 * 4**k])) for k in range(1, 6)]
    assert Curve(None, points).exponent == pytest.approx(2)
    assert Curve(None, points[:2]).exponent is None


@pytest.mark.parametrize(
    ("slowdowns", "calibrations", "doubt"),
    [
        ([[1, 1.1, 1.2]] * 5, [9, 10, 9, 11, 10], ""),
        ([[1, 1, 1]] * 3 + [[1, 3, 3], [1, 6, 7]], [10] * 5, "machine's speed"),
        ([[each] * 3 for each in (1, 1, 2, 4, 6)], [10, 10, 20, 40, 60], "machine's speed"),
        ([[each] * 3 for each in (1, 1, 1, 1, 9)], [10] * 5, "ranges from 1.0 to 4.2"),
    ],
)
def test_an_exponent_that_a_busy_machine_has_bent_is_doubted(slowdowns, calibrations, doubt):
    points = [(2**k, timing_of([2**k * each for each in factors])) for k, factors in enumerate(slowdowns)]
    found = Curve(None, points, calibrations=calibrations).doubt
    assert (doubt in found, bool(found)) == (True, bool(doubt))


@pytest.mark.parametrize(
    ("claim", "bins", "low", "high", "expected"),
    [
        (0, 18, 10, 10, "holds"),
        (0, 19, 10, 10, "violated"),
        (1, 18, 10, 11, "undecided"),
        (1, 17, 10, 11, "holds"),
        (4, 8, 6, 6, "holds"),
        (4, 9, 6, 6, "violated"),
        (6, 0, 0, 0, "holds"),
    ],
)
def test_verdicts(claim, bins, low, high, expected):
    assert verdict(CLAIMS[claim], bins, low, high) == expected


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        (["holds", "holds"], "every claim holds, in all 2 checks"),
        (["holds", "undecided"], "needed to decide 1 of 2 checks (x)"),
        (["violated", "undecided"], "is violated in 1 of 2 checks (x)"),
    ],
)
def test_the_table_of_claims_ends_with_a_verdict(verdicts, expected):
    checks = [Check("x", "4.1", "FF", 17, 10, 10, 1.7, 18, each) for each in verdicts]
    assert expected in claims_table([checks], CLAIMS).below[-1]
