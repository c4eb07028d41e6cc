import math
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Instance
from binpack_cli.optimum.bounds import l1, l2
from binpack_cli.optimum.knapsack import Knapsack
from binpack_cli.optimum.problem import Problem
from tests.heuristics.test_variants import instances


def plain_l2(weights, capacity):
    best = min(1, len(weights))
    for alpha in {0, *(weight for weight in weights if 2 * weight <= capacity)}:
        alone = [weight for weight in weights if weight > capacity - alpha]
        large = [weight for weight in weights if capacity - alpha >= weight and 2 * weight > capacity]
        small = sum(weight for weight in weights if alpha <= weight and 2 * weight <= capacity)
        overflow = small - (len(large) * capacity - sum(large))
        best = max(best, len(alone) + len(large) + max(0, -(-overflow // capacity)))
    return best


@given(instances())
def test_l2_is_martello_and_toths(case):
    assert l1(Instance(*case)) <= l2(Instance(*case)) == plain_l2(*case)


@given(st.data(), st.sampled_from([20, 5000, 2**62]))
def test_the_knapsack_finds_the_best_pattern_despite_conflicts_and_a_coarse_table(data, capacity):
    kinds = range(data.draw(st.integers(1, 6)))
    weights = [data.draw(st.integers(1, capacity) | st.integers(1, capacity // 4)) for _ in kinds]
    demands = [data.draw(st.integers(1, 3)) for _ in kinds]
    values = [data.draw(st.integers(0, 2**40)) for _ in kinds]
    conflicts = data.draw(st.frozensets(st.sampled_from([(a, b) for a in kinds for b in kinds if a <= b]), max_size=4))
    worth = {
        tuple((kind, each) for kind, each in enumerate(counts) if each): sum(
            map(math.prod, zip(counts, values, strict=True))
        )
        for counts in product(*(range(demand + 1) for demand in demands))
        if sum(map(math.prod, zip(counts, weights, strict=True))) <= capacity
        and not any(counts[a] and counts[b] > (a == b) for a, b in conflicts)
    }
    knapsack = Knapsack(Problem(capacity, weights, demands, conflicts))
    ceiling, found = knapsack.search([values[kind] for kind in knapsack.numbers], 0)
    assert ceiling == max(worth.values()) == max((value for value, _ in found), default=0)
    assert all(worth[pattern] == value for value, pattern in found)
