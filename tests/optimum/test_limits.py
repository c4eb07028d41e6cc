"""The bounds and the solver under a limit on the items in a bin."""

import random
from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import Instance, load, pack
from binpack_cli.optimum import branching
from binpack_cli.optimum.bounds import cheap_bound, l1, l2
from binpack_cli.optimum.lp import bound_table, knapsack
from binpack_cli.optimum.lp.relaxation import Relaxation
from binpack_cli.optimum.problem import Problem
from tests import reference
from tests.optimum.cases import small_cases
from tests.optimum.test_solver import no_rounding


@st.composite
def crowded(draw):
    """Large items among many small ones, so that both the room and the slots run out."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    capacity = draw(st.sampled_from([30, 100, 10**12]))
    large = [rng.randint(capacity // 4, capacity * 3 // 4) for _ in range(rng.randint(2, 5))]
    return large + [rng.randint(0, capacity // rng.choice([4, 8, 200])) for _ in range(rng.randint(3, 7))], capacity


@settings(max_examples=300)
@given(crowded() | small_cases, st.integers(1, 4))
def test_the_bounds_and_opt_agree_with_brute_force(case, most):
    best, instance = reference.capped_optimum(*case, most), Instance(*case, items_per_bin=most)
    packing = pack(instance, algorithm="OPT")
    assert packing.bins == packing.lower_bound == best
    assert max(Counter(packing.bin_of).values()) <= most
    assert -(-len(case[0]) // most) <= l1(instance) <= l2(instance) <= cheap_bound(instance, 99) <= best
    assert l2(instance) <= pack(instance, bound="lp").lower_bound <= best


@settings(max_examples=60)
@given(crowded(), st.integers(2, 4))
def test_the_tree_alone_finds_a_plan_exactly_when_there_is_one(case, most):
    counts = Counter(filter(None, case[0]))
    problem = Problem(case[1], list(counts), list(counts.values()), slots=most, sizes=[1] * len(counts))
    best = reference.capped_optimum(list(counts.elements()), case[1], most)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "rounded", no_rounding)
        for target in (best - 1, best):
            tree = branching.branch(Relaxation(lambda: None, True), problem, [], target, branching.heaviest_item)
            plan = next(filter(None, tree), Counter())
            assert plan.total() == best * (target == best)
            assert all(sum(each for _, each in pattern) <= most for pattern in plan)


@settings(max_examples=200)
@given(st.integers(0, 10**9), st.sampled_from([20, 3000, 10**12]), st.integers(1, 7), st.booleans())
def test_pricing_finds_the_most_valuable_bin(seed, capacity, slots, has_layers):
    rng = random.Random(seed)
    weights = [rng.randint(1, max(1, capacity // rng.choice([1, 3, 6, 300]))) for _ in range(5)]
    demands, sizes, values = ([rng.randint(1, most) for _ in weights] for most in (4, min(2, slots), 1000))

    def total(counts, of):
        return sum(count * each for count, each in zip(counts, of, strict=True))

    sets = product(*(range(demand + 1) for demand in demands))
    best = max(total(each, values) for each in sets if total(each, weights) <= capacity and total(each, sizes) <= slots)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bound_table, "_LEAST_WIDTH", 1 if has_layers else 10**9)
        pricing = knapsack.Knapsack(lambda: None)
        pricing.load(Problem(capacity, weights, demands, slots=slots, sizes=sizes), capacity)
    ceiling, found = pricing.search([values[kind] for kind in pricing.numbers], 0)
    assert ceiling == sum(values[kind] * each for kind, each in found[0]) == best
    assert all(sum(sizes[kind] * each for kind, each in pattern) <= slots for pattern in found)


def test_opt_in_windows_claims_only_the_bound_of_the_whole():
    packing = pack([3, 3, 3, 3, 4, 4, 6, 6, 6, 6, 6, 6, 4, 4, 4, 4, 4, 4], 10, "OPT", window=6)
    assert (packing.bins, packing.lower_bound, packing.optimal) == (2 + 6 + 3, 8, False)


@pytest.mark.slow
def test_wikipedia_with_two_items_per_bin(shared_data):
    packing = pack(load(shared_data / "sequences/wikipedia.csp", items_per_bin=2), algorithm="OPT")
    assert (packing.bins, packing.optimal) == (10_099_081, True)
