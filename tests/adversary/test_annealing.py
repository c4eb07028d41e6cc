from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli.adversary.annealing import Annealing
from binpack_cli.adversary.planning import Quest, RoundPlanner, WeightRange
from binpack_cli.algorithms.registry import HEURISTICS
from tests import reference
from tests.adversary.test_search import plain_bins


@settings(max_examples=150)
@given(st.sampled_from(list(HEURISTICS)), st.integers(0, 10**6), st.integers(1, 3), st.data())
def test_every_sample_is_what_it_claims(name, seed, optimum, data):
    capacity = data.draw(st.sampled_from([None, 1, 7, 100, 5000]))
    heaviest = capacity and data.draw(st.integers(max(1, capacity // 3), capacity))
    limits = WeightRange(capacity, data.draw(st.integers(1, heaviest)) if capacity else 1, heaviest)
    _, plan = RoundPlanner([Quest(optimum, 10**6)], limits, seed, None, True).plan(3)
    annealing, samples = Annealing([(HEURISTICS[name].variant, True)], lambda: None), []
    annealing.run(plan._replace(most_items=min(plan.most_items, 10)), samples.append)
    assert annealing.tries <= plan.tries
    for sample in samples:
        assert all(limits.lightest <= weight <= (heaviest or sample.capacity) for weight in sample.weights)
        assert sample.value == plain_bins(name, sample.weights, sample.capacity)
        assert max(reference.loads(sample.weights, sample.homes)) <= sample.capacity
        assert reference.optimum(sample.weights, sample.capacity) == len(set(sample.homes)) == optimum
