"""--budget: a run keeps its best packing that is valid and in time, however the heuristic behaves."""

import json
import resource
import sys
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Instance, Study, benchmark, load, load_results
from binpack_cli.algorithms.plugins.child.flattening import flat_bins, flat_numbers
from binpack_cli.datasets.generators import Recipe
from binpack_cli.studies.runs import Run
from tests.process import ROOT, binpack, write_dat

FOUR = Instance([5, 5, 5, 5], 10, "four")
APART, THREE, TWO, OVERFULL = [0, 1, 2, 3], [0, 0, 1, 2], [0, 0, 1, 1], [0, 0, 0, 0]
#: A heuristic that ends by itself gets this, so that a slow machine changes nothing.
AMPLE = 60
SHORT = 0.3


def run(function, budget=AMPLE, instance=FOUR):
    [row] = benchmark(instance, function, budget=budget)
    return row


def bins_in(trace):
    times = [time for time, _ in trace]
    assert times == sorted(times)
    return [bins for _, bins in trace]


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        lambda numbers: [np.flatnonzero(np.array(numbers) == each) for each in range(4)],
        np.array,
        lambda numbers: np.array(numbers, np.uint64),
        lambda numbers: [[np.int64(5)] * numbers.count(each) for each in range(4)],
        lambda numbers: [{item for item in range(4) if numbers[item] == each} for each in range(4)],
        lambda numbers: {each: [5.0] * numbers.count(each) for each in numbers},
    ],
)
def test_each_better_packing_joins_the_trace(form):
    def improves(weights, capacity, report):
        for packing in (APART, THREE, APART, THREE):
            report(form(packing))
        return TWO

    row = run(improves)
    assert (row.status, row.bins, bins_in(row.trace), row.reason) == ("ok", 2, [4, 3, 2], "")
    assert row.trace[-1][0] <= row.time_ns


@given(st.lists(st.lists(st.integers(-(2**63), 2**63 - 1), max_size=4), max_size=5))
def test_flattening(bins):
    items = [item for own in bins for item in own]
    assert np.frombuffer(flat_numbers(items), np.int64).tolist() == items
    assert np.frombuffer(flat_bins(bins, len(items)), np.int64).tolist() == [*map(len, bins), *items]
    with pytest.raises(ValueError, match="too many"):
        flat_bins([*bins, [1]], len(items))


def test_an_invalid_report_never_counts_and_hides_no_valid_one():
    def cheats(weights, capacity, report):
        packing = list(APART)
        report(packing)
        packing[:] = TWO  # after it was reported
        for invalid in (OVERFULL, [[5, 5], [5]], [0, 0, 1], 1, [0, 0, -1, -1]):
            report(invalid)
        weights[:] = 1
        report([[1, 1, 1, 1]])
        report(THREE)

    with pytest.warns(UserWarning, match="6 invalid packings were not counted: item 2 makes its bin overfull"):
        row = run(cheats)
    assert (row.status, bins_in(row.trace)) == ("ok", [4, 3])
    assert run(lambda weights, capacity, report: report(OVERFULL)).status == "invalid"


def test_a_late_packing_never_counts():
    def late(weights, capacity, report, budget):
        report(APART)
        time.sleep(budget + 0.001)
        report(TWO)
        return TWO

    def silent(weights, capacity, budget):
        time.sleep(budget + 0.001)
        return TWO

    first, second = benchmark(FOUR, [late, silent], budget=SHORT)
    assert (first.status, first.bins, first.time_ns) == ("ok", 4, SHORT * 1e9)
    assert (second.status, second.trace) == ("timeout", ())
    assert "no result within 0.3 s" in second.reason


def test_a_heuristic_that_ignores_the_budget_or_floods_is_stopped_in_bounded_memory():
    def stuck(weights, capacity, report):
        report(np.arange(len(weights)))
        sum(range(10**15))

    def floods(weights, capacity, report):
        apart = np.arange(len(weights))
        while True:
            report(apart)

    instance = Instance([5] * 100_000, 10)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    found = benchmark(instance, [stuck, floods], budget=1)
    assert [(row.status, bins_in(row.trace)) for row in found] == [("ok", [100_000])] * 2
    growth = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    assert growth < 100_000 * (1024 if sys.platform == "darwin" else 1)  # in kB. It sends some ten times that


def test_an_exception_after_a_report_is_an_error():
    assert run(lambda weights, capacity, report: (report(APART), 1 / 0)).status == "error"


def test_without_the_option_nothing_is_handed_over():
    [plain, needy] = benchmark(
        FOUR,
        {
            "plain": lambda weights, capacity, report=None, budget=7: TWO if (report, budget) == (None, 7) else APART,
            "needy": lambda weights, capacity, report: TWO,
        },
        runs=1,
    )
    assert (plain.bins, plain.trace, needy.status) == (2, (), "error")
    assert "give `budget`" in needy.reason


def test_our_rules_and_priority_functions_have_one_packing_and_opt_has_several():
    instance = Recipe("triplets").make(60)
    ffd, opt, best_fit = benchmark(instance, "FFD,OPT", priority=lambda item, bins: item - bins, budget=AMPLE)
    assert (ffd.trace, bins_in(best_fit.trace)) == (((ffd.time_ns, ffd.bins),), [best_fit.bins])
    assert (bins_in(opt.trace)[0] > 20, opt.bins, opt.optimal) == (True, 20, True)
    assert benchmark(load("bp8"), "FF", budget=0.001)[0].status == "timeout"


@pytest.mark.parametrize(
    ("script", "budget", "status", "trace"),
    [
        ("echo 0 1 2 3; echo 0 0 0 0; sleep 0.05; echo 0,0,1,2; printf '0 0 1 1'; sleep 9", SHORT, "ok", [4, 3]),
        ("echo 0 1 2 3; sleep $BINPACK_BUDGET; sleep 0.01; echo 0 0 1 1", SHORT, "ok", [4]),
        ("yes 0 0 1 2", SHORT, "ok", [3]),
        ("printf '0\\n0\\n1\\n1'", AMPLE, "ok", [2]),
        ("sleep 9", SHORT, "timeout", []),
        ("echo 0 0 0 0", AMPLE, "invalid", []),
        ("yes | tr -d '\\n'", AMPLE, "invalid", []),
        ("echo 0 1 2 3; exit 3", AMPLE, "error", []),
    ],
)
def test_a_program_prints_one_packing_to_a_line(script, budget, status, trace):
    write_dat("four.dat", FOUR.weights.tolist(), 10)
    Path("p.sh").write_text(script)
    command = ["run", "four.dat", "-a", "none", "--exec", "sh p.sh", "--budget", budget, "--format", "json"]
    [row] = json.loads(binpack(*command, status=int(status in ("invalid", "error"))).stdout)["rows"]
    assert (row["status"], bins_in(row["trace"])) == (status, trace)


def test_saves_keep_the_traces_and_their_figures_are_drawn():
    pytest.importorskip("matplotlib")
    binpack("generate", "uniform", "-n", 120, "-K", 150, "--min", 20, "--max", 100, "--seed", 1, "-o", "u.dat")
    command = ["run", "u.dat", "-a", f"FFD,{ROOT}/examples/local_search.py:local_search", "--seeds", 2]
    live = json.loads(binpack(*command, "--budget", SHORT, "--save", "run.jsonl", "--format", "json").stdout)["rows"]
    saved = load_results("run.jsonl")
    assert [list(map(list, row.trace)) for row in saved] == [row["trace"] for row in live]
    assert saved[1].trace[0][1] == saved[0].bins > saved[1].bins
    for kind, title in (("convergence", "Bins above the bound"), ("time-to-target", "have reached the target")):
        Study(saved).plot("figure.svg", kind)
        assert title in Path("figure.svg").read_text()
    binpack(*command, "--budget", 0.1, "--save", "other.jsonl")
    assert "--budget is 0.1 here" in binpack("report", "run.jsonl", "other.jsonl", status=1).stderr
    assert (
        "--budget or --seeds"
        in binpack("run", "u.dat", "--plot", "a.png", "--plot-kind", "convergence", status=2).stderr
    )


def test_the_curves():
    pytest.importorskip("matplotlib")
    from binpack_cli.report.plots.convergence import excess_by_seed
    from binpack_cli.report.plots.time_to_target import shares_by_time

    first = [Run(0, 10, 9, ((1, 12), (5, 10))), Run(1, 11, 9, ((3, 11),))]
    second = [Run(1, 10, 9, ((2, 10),)), Run(0, None, None, ())]
    excess = excess_by_seed([first, second], 20, np.array([1.0, 3.0, 5.0]))
    assert excess.tolist() == [[np.inf] * 3, [np.inf, 5, 5]]
    assert shares_by_time({0: first, 1: second}, {0: 10, 1: 10}) == [(2, 0.25), (5, 0.5)]


def test_a_thread_that_goes_on_reporting_harms_nothing():
    def leaves_a_thread(weights, capacity, report, is_stuck=False):
        def flood():
            while True:
                report(np.arange(len(weights)))

        report(np.arange(len(weights)))
        threading.Thread(target=flood, daemon=True).start()
        time.sleep(0.02)
        return sum(range(10**15)) if is_stuck else np.arange(len(weights)) // 2

    functions = {"ends": leaves_a_thread, "stuck": partial(leaves_a_thread, is_stuck=True)}
    found = benchmark(Instance([5] * 5000, 10), functions, budget=SHORT, seeds=3)
    assert [row.bins for row in found] == [2500] * 3 + [5000] * 3


def test_the_saves_of_a_loop_over_seed_all_count_and_other_budgets_are_told_apart():
    write_dat("four.dat", FOUR.weights.tolist(), 10)
    Path("own.py").write_text("def f(weights, capacity): return [0, 0, 1, 1]")
    for seed in (1, 2):
        binpack("run", "four.dat", "-a", "none,own.py:f", "--seed", seed, "--budget", AMPLE, "--save", f"{seed}.jsonl")
    saved = load_results("1.jsonl", "2.jsonl")
    assert [row.seed for row in saved] == [1, 2]
    with pytest.warns(UserWarning, match=r"different budgets \(60 s and 30 s\)"):
        Study(saved + benchmark("four.dat", {"g": lambda weights, capacity: TWO}, budget=30))
