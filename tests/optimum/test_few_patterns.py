"""The searches for few patterns and for two bins, and the look at the clock within pricing."""

import random
from collections import Counter
from itertools import product
from operator import mul

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import Instance, pack
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.optimum import by_kinds, pattern_tree, two_bins
from binpack_cli.optimum.bounds import cheap_bound
from binpack_cli.optimum.candidates import candidate_patterns
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.pattern_tree import PatternTree, maximal_patterns
from binpack_cli.optimum.problem import Problem
from tests import reference
from tests.optimum.cases import GAP_ONE, long_cut_list, runs_out_after, small_cases

EIGHT_LENGTHS = {4675: 165, 3430: 120, 3405: 29, 2985: 10, 2815: 169, 2405: 64, 2395: 1, 1695: 135}


def problem_of(weights, capacity, slots=None):
    counts = Counter(filter(None, weights))
    return Problem(capacity, list(counts), list(counts.values()), slots=slots, sizes=slots and [1] * len(counts))


def bins_of(problem, plan):
    """They are checked to be a packing."""
    bins = [[problem.weights[kind] for kind, each in pattern for _ in range(each)] for pattern in plan.elements()]
    assert all(sum(each) <= problem.capacity and len(each) <= (problem.slots or 99) for each in bins)
    assert Counter(weight for each in bins for weight in each) == dict(
        zip(problem.weights, problem.demands, strict=True)
    )
    return len(bins)


@settings(max_examples=60)
@given(small_cases, st.sampled_from([None, 2, 3]))
def test_the_maximal_patterns_are_those_to_which_nothing_can_be_added(case, slots):
    problem = problem_of(*case, slots)
    sets = product(*(range(demand + 1) for demand in problem.demands))
    fitting = {each for each in sets if sum(map(mul, each, problem.weights)) <= case[1] and sum(each) <= (slots or 99)}
    kinds = range(len(problem.weights))
    maximal = [each for each in fitting if all((*each[:k], each[k] + 1, *each[k + 1 :]) not in fitting for k in kinds)]
    assert sorted(tuple(dict(each).get(kind, 0) for kind in kinds) for each in maximal_patterns(problem)) == sorted(
        maximal
    )


@settings(max_examples=80)
@given(small_cases | st.just(GAP_ONE), st.sampled_from([None, None, 3]), st.sampled_from([0, 0, 6]))
def test_the_tree_finds_a_plan_exactly_when_there_is_one(case, slots, rounds_of_cuts):
    problem = problem_of(*case, slots)
    best = reference.capped_optimum(list(filter(None, case[0])), case[1], slots or 99)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pattern_tree, "_ROUNDS_OF_CUTS", rounds_of_cuts)
        tree = PatternTree(problem, maximal_patterns(problem), lambda: None)
    assert not any(tree.search(best - 1))
    assert bins_of(problem, next(filter(None, tree.search(best)))) == best


def test_wrong_answers_of_the_lp_solver_cannot_make_a_false_proof(monkeypatch):
    problem, rng = problem_of([3, 3, 3, 3, 4, 4, 6, 2, 2], 10), np.random.default_rng(1)
    monkeypatch.setattr(
        PatternTree,
        "_solve",
        lambda self, least, most: (3 * rng.random(len(least)), rng.normal(0.3, 0.3, len(self._needs))),
    )
    tree = PatternTree(problem, maximal_patterns(problem), lambda: None)
    assert bins_of(problem, next(filter(None, tree.search(3)))) == 3


@pytest.mark.parametrize(("factor", "bins"), [(1, 183), (10, 1820), (1000, 181_986)])
def test_a_cut_list_of_eight_lengths(factor, bins):
    """183 is from CP-SAT. The others are the LP's value of 181.9857 times the factor, rounded up."""
    packing = pack(list(EIGHT_LENGTHS), 12000, "OPT", counts=[factor * each for each in EIGHT_LENGTHS.values()])
    assert (packing.bins, packing.lower_bound) == (bins, bins)


def test_cuts_end_a_search_that_large_counts_would_drag_out():
    problem = Problem(600, [160, 225, 100, 260, 165, 295, 285], [58004, 131265, 140656, 22105, 41850, 15600, 196629])
    tree = PatternTree(problem, maximal_patterns(problem), runs_out_after(50))
    assert next(filter(None, tree.search(220_468))).total() == 220_468


def test_nearly_equal_weights_need_only_counting():
    """Even the 151 lightest weigh more than a bin holds, so 301 items need three."""
    weights = [10000 + step for step in range(21) for _ in range(14 + (step < 7))]
    assert sum(sorted(weights)[:151]) > 1_509_000
    assert cheap_bound(Instance(weights, 1_509_000), 9) == 3


@settings(max_examples=200)
@given(
    st.lists(st.integers(1, 40), min_size=2, max_size=9), st.sampled_from([1, 2**56]), st.integers(0, 2), st.booleans()
)
def test_two_bins_are_found_or_ruled_out(sizes, unit, slack, sees_all):
    capacity = max(*sizes, -(-sum(sizes) // 2) + slack) * min(unit, (2**63 - 1) // (sum(sizes) + 2))
    weights = [size * min(unit, (2**63 - 1) // (sum(sizes) + 2)) for size in sizes]
    problem, is_possible = problem_of(weights, capacity), reference.optimum(weights, capacity) <= 2
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(two_bins, "_MOST_SUMS", 1000 if sees_all else 4)
        plan, is_impossible = two_bins.in_two_bins(problem, lambda: None)
    assert bins_of(problem, plan) <= 2 if plan else not (sees_all and is_possible)
    assert is_impossible == (not is_possible) if sees_all else not (is_impossible and is_possible)


def test_forty_items_that_fill_two_large_bins():
    rng = random.Random(1)
    cuts = [[0, *sorted(rng.sample(range(1, 10**9), 19)), 10**9] for _ in range(2)]
    assert pack([own[place + 1] - own[place] for own in cuts for place in range(20)], 10**9, "OPT").bins == 2


def test_a_long_search_for_a_pattern_looks_at_the_clock():
    """Even weights never fill an odd capacity, which no bound sees. The looks between searches are fewer than 12."""
    rng = random.Random(1)
    weights = [2 * rng.randrange(10**9, 2 * 10**9) for _ in range(60)]
    knapsack = Knapsack(runs_out_after(30))
    knapsack.load(Problem(6 * 10**10 + 1, weights, [1] * 60), 10**12)
    with pytest.raises(TimeLimitError):
        knapsack.search([weights[kind] for kind in knapsack.numbers], 6 * 10**10)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "optimum"), [(1363, 842), (1623, 2897), (2443, 690), (3865, 782), (5045, 870)])
def test_long_cut_lists_whose_programme_is_just_below_a_whole_number_are_closed_in_a_few_steps(seed, optimum):
    """HiGHS's own search for integers gives the same optima. Three of them are a bin above the programme's bound."""
    instance = long_cut_list(seed)
    found = by_kinds.searched(instance, by_kinds.first_packing(instance), lambda: None, steps=100)
    assert (found.bins, found.lower_bound) == (optimum, optimum)


@settings(max_examples=60)
@given(small_cases)
def test_an_optimal_packing_can_be_made_of_the_candidates(case):
    problem = problem_of(*case)
    if problem.weights:
        optimum = reference.optimum([weight for weight in case[0] if weight], case[1])
        tree = PatternTree(problem, candidate_patterns(problem, [], optimum, lambda: None), lambda: None)
        assert bins_of(problem, next(filter(None, tree.search(optimum)))) == optimum
