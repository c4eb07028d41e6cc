import random
from itertools import product
from operator import mul

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli.optimum.lp import bound_table
from binpack_cli.optimum.lp import knapsack as pricing
from binpack_cli.optimum.problem import Problem


@st.composite
def priced_problems(draw):
    """Large items and sand, at capacities that get an exact table and a coarse one."""
    capacity = draw(st.sampled_from([20, 300, 5000, 2**63 - 1]))
    sand = st.integers(1, max(1, capacity // 130))
    nearly_all = st.integers(capacity - capacity // 50, capacity)
    weights = draw(
        st.lists(st.integers(1, capacity) | st.integers(1, capacity // 4) | sand | nearly_all, min_size=1, max_size=6)
    )
    kinds = range(len(weights))
    demands = [draw(st.integers(1, 3)) for _ in kinds]
    conflicts = draw(st.frozensets(st.sampled_from([(a, b) for a in kinds for b in kinds if a <= b]), max_size=4))
    values = [draw(st.integers(0, 2**40) | st.just(weight * 2**40 // capacity)) for weight in weights]
    return Problem(capacity, weights, demands, conflicts), values


def all_patterns(problem, values):
    """The value and the waste of each."""
    return {
        tuple((kind, each) for kind, each in enumerate(counts) if each): (sum(map(mul, counts, values)), waste)
        for counts in product(*(range(demand + 1) for demand in problem.demands))
        if (waste := problem.capacity - sum(map(mul, counts, problem.weights))) >= 0
        and not any(counts[a] and counts[b] > (a == b) for a, b in problem.conflicts)
    }


def search(problem, values, waste, threshold):
    knapsack = pricing.Knapsack(lambda: None)
    knapsack.load(problem, waste)
    return knapsack.search([values[kind] for kind in knapsack.numbers], threshold)


@settings(max_examples=150)
@given(priced_problems())
def test_it_finds_the_best_pattern_despite_conflicts_sand_and_a_coarse_table(case):
    patterns = all_patterns(*case)
    ceiling, found = search(*case, case[0].capacity, 0)
    assert ceiling == max(patterns.values())[0] == max((patterns[pattern][0] for pattern in found), default=0)


@settings(max_examples=150)
@given(priced_problems(), st.integers(0, 30), st.integers(0, 2**40))
def test_the_ceiling_covers_every_pattern_within_the_waste(case, limit, threshold):
    patterns = all_patterns(*case)
    best = max((value for value, waste in patterns.values() if waste <= limit), default=0)
    ceiling, found = search(*case, limit, threshold)
    assert best <= ceiling
    assert found or best <= threshold
    assert all(threshold < patterns[pattern][0] <= ceiling for pattern in found)


@settings(max_examples=100)
@given(st.data())
def test_values_may_be_negative_where_the_waste_is_limited(data):
    weights = data.draw(st.lists(st.integers(1, 40), min_size=1, max_size=6))
    values = [data.draw(st.integers(-100, 100)) for _ in weights]
    problem = Problem(64, weights, [2] * len(weights))
    best = max((value for value, waste in all_patterns(problem, values).values() if not waste), default=0)
    assert max(0, search(problem, values, 0, 0)[0]) == max(0, best)


def test_patterns_with_too_much_waste_are_passed_over():
    problem = Problem(10, [6, 4, 3], [1, 1, 1])
    assert search(problem, [5, 1, 4], 1, 0)[0] == 9
    assert search(problem, [5, 1, 4], 0, 0)[0] == 6


@pytest.mark.parametrize("share", [20, 300])
def test_a_search_that_gives_up_still_returns_a_ceiling(monkeypatch, share):
    """One set of items fills the bin, but it is a needle in a haystack."""
    monkeypatch.setattr(pricing, "_MOST_STEPS", 0)
    monkeypatch.setattr(bound_table, "_MOST_CELLS", 1 << 12)
    weights = [2**50 // share + pow(7, kind + 40, 2**39 - 7) for kind in range(2 * share)]
    capacity = sum(weights[::2])
    problem = Problem(capacity, weights, [1] * len(weights))
    assert search(problem, weights, capacity, capacity - 1) == (pytest.approx(capacity, rel=0.2), [])
    assert search(problem, weights, capacity, capacity - 1)[0] >= capacity


@settings(max_examples=100)
@given(priced_problems(), st.lists(st.integers(0, 100), min_size=1, max_size=3))
def test_one_table_serves_every_smaller_room(case, percentages):
    problem, values = case
    knapsack, patterns = pricing.Knapsack(lambda: None), all_patterns(*case)
    knapsack.load(problem, problem.capacity)
    knapsack.set_values([values[kind] for kind in knapsack.numbers])
    for room in (problem.capacity * each // 100 for each in percentages):
        fitting = {pattern: value for pattern, (value, waste) in patterns.items() if problem.capacity - waste <= room}
        ceiling, found = knapsack.search_within(room, 0)
        assert ceiling == max(fitting.values()) == max((fitting[pattern] for pattern in found), default=0)


@pytest.mark.parametrize("seed", range(5))
def test_a_table_that_one_room_made_finer_still_serves_the_next(seed):
    """Values that are nearly in proportion to the weights are too hard for the first, coarse table."""
    rng, capacity = random.Random(seed), 20_000
    weights = rng.sample(range(600, 6000), 150)
    values = [weight * 10**6 + rng.randrange(1000) for weight in weights]
    best = np.zeros(capacity + 1, np.int64)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    knapsack = pricing.Knapsack(lambda: None)
    knapsack.load(Problem(capacity, weights, [1] * len(weights)), capacity)
    knapsack.set_values([values[kind] for kind in knapsack.numbers])
    for room in (20_000, 17_000, 12_000, 9000):
        assert knapsack.search_within(room, 0)[0] >= best[room]
