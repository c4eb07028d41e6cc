"""An online rule may look ahead to save time, but what it sees there must not change a choice."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import pack
from binpack_cli.algorithms.registry import GROUPS, HEURISTICS


@st.composite
def with_two_endings(draw):
    """The endings have ranges of their own, since the lightest and heaviest weights are what a rule may look up."""
    capacity = draw(st.sampled_from([6, 10, 20, 60, 100, 300, 1000, 5000, 70_000]))
    rng = random.Random(draw(st.integers(0, 10**6)))

    def weights(count):
        low, high = sorted(draw(st.integers(0, 12)) * capacity // 12 for _ in range(2))
        kinds = [rng.randint(low, high) for _ in range(draw(st.sampled_from([2, 5, 50])))]
        return rng.choices(kinds, k=count)

    later = draw(st.integers(1, 15))
    return weights(draw(st.integers(2, 45))), weights(later), weights(later), capacity


def sharing(name, earlier, later, capacity, **limits):
    bin_of = list(pack(earlier + later, capacity, name, **limits).bin_of)[: len(earlier)]
    first_items = {}
    return [first_items.setdefault(each, item) for item, each in enumerate(bin_of)]


@pytest.mark.parametrize("name", GROUPS["online"])
@settings(max_examples=60)
@given(case=with_two_endings(), items_per_bin=st.sampled_from([None, None, None, 3]))
def test_later_weights_do_not_change_which_earlier_items_share_a_bin(name, case, items_per_bin):
    earlier, one, other, capacity = case
    limits = {"items_per_bin": items_per_bin} if HEURISTICS[name].capped else {}
    assert sharing(name, earlier, one, capacity, **limits) == sharing(name, earlier, other, capacity, **limits)


def test_the_check_finds_out_an_offline_rule():
    assert sharing("FFD", [4, 4], [6, 6], 10) != sharing("FFD", [4, 4], [1, 1], 10)


@pytest.mark.parametrize("name", [name for name in GROUPS["online"] if name != "ROLLOUT"])
@pytest.mark.parametrize("capacity", [100, 1000, 10**6])
def test_the_same_on_deep_structures_with_many_ties(name, capacity):
    rng = random.Random(capacity)
    kinds = [rng.randint(capacity // 5, 4 * capacity // 5) for _ in range(12)]
    earlier = rng.choices(kinds, k=3000)
    earlier[2000::100] = [capacity // 12] * 10  # the lightest of all, or far from it
    endings = [[1] * 1000, [capacity] * 1000, rng.choices(range(capacity + 1), k=1000)]
    for limits in [{}, *[{"items_per_bin": 3}] * bool(HEURISTICS[name].capped)]:
        first, *others = (sharing(name, earlier, ending, capacity, **limits) for ending in endings)
        assert others == [first, first]
