from itertools import product
from operator import mul

from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli.optimum.lp.enumeration import Wanted, valuable_patterns
from binpack_cli.optimum.problem import Problem


@settings(max_examples=150)
@given(st.data(), st.sampled_from([30, 2**62]), st.sampled_from([None, 2, 4]))
def test_it_lists_just_the_maximal_patterns_that_are_worth_enough(data, capacity, slots):
    weights = data.draw(st.lists(st.integers(1, capacity) | st.integers(1, capacity // 4), min_size=1, max_size=5))
    demands, prices = ([data.draw(st.integers(0, most)) for _ in weights] for most in (3, 20))
    wanted = [Wanted(room, data.draw(st.integers(-5, 50))) for room in (capacity, data.draw(st.integers(1, capacity)))]
    problem = Problem(capacity, weights, demands).limited_to(slots)
    for (room, worth), found in zip(wanted, valuable_patterns(problem, prices, wanted, 999, lambda: None), strict=True):
        sets = product(*(range(demand + 1) for demand in demands))
        fitting = {each for each in sets if sum(map(mul, each, weights)) <= room and sum(each) <= (slots or 99)}
        maximal = [
            each
            for each in fitting
            if any(each) and all((*each[:k], each[k] + 1, *each[k + 1 :]) not in fitting for k in range(len(each)))
        ]
        expected = [each for each in maximal if sum(map(mul, each, prices)) >= worth]
        assert sorted(tuple(dict(each).get(k, 0) for k in range(len(weights))) for each in found) == sorted(expected)


def test_it_gives_up_on_too_many():
    problem = Problem(1000, list(range(50, 90)), [5] * 40)
    assert valuable_patterns(problem, problem.weights, [Wanted(1000, 990)], 100, lambda: None) is None
