import csv
from array import array
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import Instance, benchmark, load, pack
from binpack_cli.datasets.generators import Recipe
from binpack_cli.model.packing import Assignment
from binpack_cli.model.verification import checked_loads
from binpack_cli.optimum import branching, by_kinds, search
from binpack_cli.optimum.lp.relaxation import Relaxation
from binpack_cli.optimum.problem import Problem
from tests import reference
from tests.optimum.cases import GAP_ONE, awkward, nearly_perfect, runs_out_after, small_cases
from tests.process import binpack


@settings(max_examples=250)
@given(small_cases)
def test_opt_agrees_with_brute_force(case):
    packing = pack(*case, "OPT")
    assert packing.bins == packing.lower_bound == reference.optimum(*case)
    assert pack(*case, bound="l2").lower_bound <= pack(*case, bound="lp").lower_bound <= packing.bins


@pytest.mark.parametrize("rule", [branching.heaviest_item, branching.heavy_and_undecided, branching.heaviest_pair])
@settings(max_examples=60)
@given(awkward())
def test_branching_alone_finds_a_plan_exactly_when_there_is_one(rule, case):
    """Rounding and the bound settle small cases at the root, so both are blunted here to make the tree do the work."""
    counts = Counter(filter(None, case[0]))
    problem = Problem(case[1], list(counts), list(counts.values()))
    best = reference.optimum(list(counts.elements()), case[1])

    class Blunt(Relaxation):
        def solve(self, node, seeds, target, known):
            relaxed = super().solve(node, seeds, 99)
            return (
                relaxed if len(node.conflicts) > 1 or len(node.weights) > len(counts) + 1 else relaxed._replace(bound=0)
            )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "rounded", no_rounding)
        assert not any(branching.branch(Blunt(lambda: None), problem, [], best - 1, rule))
        plan = next(filter(None, branching.branch(Blunt(lambda: None), problem, [], best, rule)))
    bins = [[problem.weights[kind] for kind, each in pattern for _ in range(each)] for pattern in plan.elements()]
    assert len(bins) == best
    assert max(map(sum, bins)) <= case[1]
    assert Counter(weight for contents in bins for weight in contents) == counts


def no_rounding(problem, *_):
    return Counter({((kind, 1),): demand for kind, demand in enumerate(problem.demands) if demand})


@settings(max_examples=200)
@given(nearly_perfect())
def test_with_a_limit_on_the_waste_the_tree_finds_a_plan_exactly_when_there_is_one(case):
    counts = Counter(case[0])
    problem = Problem(case[1], list(counts), list(counts.values()))
    best = reference.optimum(*case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "rounded", no_rounding)
        patch.setattr(Problem, "is_tight", lambda *_: True)
        for target in (best - 1, best):
            lp = Relaxation(lambda: None, limits_waste=True)
            assert any(branching.branch(lp, problem, [], target, branching.heaviest_item)) == (target == best)


@settings(max_examples=200)
@given(small_cases, st.integers(0, 30))
def test_a_search_that_is_cut_short_has_a_valid_packing_and_a_true_bound(case, looks):
    """It starts with no bound and gets no local search, so that it is stopped at every later stage."""
    instance, start = Instance(*case), Assignment(memoryview(array("i", range(len(case[0])))), len(case[0]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "rounded", no_rounding)
        found = by_kinds.searched(instance, start, runs_out_after(looks))
    checked_loads(instance.weights, instance.capacity, found.bin_of, found.bins)
    assert found.lower_bound <= reference.optimum(*case) <= found.bins
    assert by_kinds.relaxed(instance, start, runs_out_after(looks))[0] <= reference.optimum(*case)


@pytest.mark.parametrize(
    ("weights", "capacity", "bins"), [([4, 4, 3, 3, 3, 3], 10, 2), ([34] * 25, 100, 13), ([], 5, 0)]
)
def test_known_optima(weights, capacity, bins):
    packing = pack(weights, capacity, "OPT")
    assert (packing.bins, packing.optimal) == (bins, True)


def test_an_optimum_above_the_lp_bound_is_proven():
    assert pack(*GAP_ONE, bound="lp").lower_bound == 3
    packing = pack(*GAP_ONE, "OPT")
    assert packing.bins == packing.lower_bound == reference.optimum(*GAP_ONE) == 4


def test_triplets_are_solved_the_same_way_twice():
    instance = Recipe("triplets", seed=3).make(120)
    first, second = (pack(instance.weights, instance.capacity, "OPT") for _ in range(2))
    assert first.bins == 40
    assert first == second


@pytest.mark.parametrize(("items", "timeout"), [(1500, 0.002), (100_000, 0.5)])
def test_out_of_time_it_returns_its_best(items, timeout):
    instance = Recipe("triplets", capacity=10**12).make(items)
    (opt,), others = benchmark(instance, "OPT", timeout=timeout), benchmark(instance, "FFD-fast,BFD", runs=1)
    assert (opt.status, opt.optimal, opt.runs) == ("ok", False, 1)
    assert opt.lower_bound < opt.bins <= min(row.bins for row in others)


@pytest.mark.slow
def test_the_optima_and_bounds_of_the_originals(shared_data):
    for row in list(csv.DictReader((shared_data / "paper/expected.csv").read_text().splitlines()))[:10]:
        instance = load(shared_data / "paper" / row["instance"])
        bounds = [pack(instance.weights, instance.capacity, "NF", bound=name).lower_bound for name in ("l1", "l2")]
        packing = pack(instance.weights, instance.capacity, "OPT")
        assert [*bounds, packing.lower_bound, packing.bins] == [int(row[key]) for key in ("L1", "L2", "OPT", "OPT")]


@pytest.mark.long
@pytest.mark.slow
def test_no_bound_is_above_and_no_packing_below_a_published_optimum(shared_data):
    for row in csv.DictReader((shared_data / "bpplib/optima.csv").read_text().splitlines()):
        instance = load(shared_data / "bpplib" / row["folder"] / row["instance"])
        is_hard = "hard" in row["folder"]
        packing = pack(instance.weights, instance.capacity, "OPT", timeout=0.7 if is_hard else 60)
        assert packing.lower_bound <= int(row["optimum"]) <= packing.bins, row["instance"]
        assert packing.optimal or is_hard, row["instance"]


@pytest.mark.slow
def test_an_instance_without_waste_is_refuted_by_a_hair(shared_data):
    instance = load(shared_data / "hardest/ani400/402_10000_NR_30.txt")
    packing = pack(instance.weights, instance.capacity, "OPT")
    assert packing.bins == packing.lower_bound == 133


@settings(max_examples=60)
@given(nearly_perfect() | awkward())
def test_the_trees_and_dives_in_turn_reach_and_prove_the_optimum(case):
    """With no rounding, no first dive and no bound at the root, every target from L1 up is theirs to settle."""
    counts = Counter(filter(None, case[0]))
    problem = Problem(case[1], list(counts), list(counts.values()))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "rounded", no_rounding)
        patch.setattr(search, "dive", lambda *_: ())
        patch.setattr(Problem, "first_fit_decreasing", no_rounding)
        patch.setattr(search.Search, "relax", lambda _self, lp: lp.solve(problem, [], 99))
        whole = search.Search(problem, 0, 99, lambda: None)
        whole.run()
    assert whole.plan.total() == whole.bound == reference.optimum(list(counts.elements()), case[1])


def test_pack_and_verify_prove_what_l2_cannot(tmp_path):
    """A bin holds two of these, so eight need four bins, where L2 says three."""
    (file := tmp_path / "eight.dat").write_text("8 7000" + " 2400" * 8)
    packing = binpack("pack", file, "--csv").stdout
    assert "lower bound 4, so proven optimal" in binpack("verify", file, "-", stdin=packing).stdout
    assert pack([2400] * 8, 7000).optimal
    assert pack([2400] * 8, 7000, lambda weights, capacity: list(range(8))).lower_bound == 3


def test_pack_says_so_when_no_cheap_bound_proves_its_packing():
    assert "not proven optimal" in binpack("pack", "-", "--capacity", 10, stdin="4 4 3 3 3 3").stdout
