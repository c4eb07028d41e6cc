"""Every registered heuristic against the plain reference of its rule."""

import random
import time

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from binpack_cli import Instance
from binpack_cli.algorithms.registry import GROUPS, HEURISTICS
from binpack_cli.heuristics.job import solve
from binpack_cli.heuristics.next_fit import read_and_write
from binpack_cli.model.errors import TimeLimitError, UnsupportedError
from binpack_cli.model.maxima import MAX_TABLE_ENTRIES
from tests import reference
from tests.heuristics.checks import assert_same, by_reference, run

LARGEST = 2**63 - 1
AROUND_POWERS = sorted({2**k + step for k in range(1, 64) for step in (-1, 0, 1)} - {2**63, 2**63 + 1})
WITH_TABLES = {"FF++", "FFD+", "FFD++", "NFD+", "BF++", "SS", "FWSS", "ROLLOUT"}
#: The reference of ROLLOUT is too slow for these tests, and test_rollout.py uses it.
WITH_REFERENCE = [name for name in HEURISTICS if name != "ROLLOUT"]
#: Their references try every set, so they get only this many items.
MOST_ITEMS = {"MBS": 13, "MBSP": 13, "DJD": 30}


def assert_follows_its_rule(name, weights, capacity):
    weights = weights[: MOST_ITEMS.get(name)]
    try:
        assert_same(name, weights, capacity, by_reference(name, weights, capacity))
    except UnsupportedError:
        assert name in WITH_TABLES
        assert capacity >= MAX_TABLE_ENTRIES


def is_quick(name, capacity):
    """Tables of millions of entries are slow to clear, so only one test tries them."""
    return name not in WITH_TABLES or not 2**17 < capacity <= 2**32


@st.composite
def instances(draw):
    capacity = draw(st.integers(1, 300) | st.sampled_from(AROUND_POWERS) | st.integers(1, LARGEST))
    near_fraction = st.builds(
        lambda parts, step: min(capacity, max(0, capacity // parts + step)), st.integers(1, 13), st.integers(-2, 2)
    )
    weight = st.integers(0, capacity) | near_fraction
    if draw(st.booleans()):
        weight = st.sampled_from(draw(st.lists(weight, min_size=1, max_size=6)))
    size = draw(st.integers(0, 50))
    return draw(st.lists(weight, min_size=size, max_size=size)), capacity


def random_weights(rng, count, capacity):
    low, high = rng.choice([(0, 1), (0, 1), (0.15, 0.7), (0, 0.2), (0.3, 0.31)])
    pool = [rng.randint(int(low * (capacity >> 8)) << 8, min(capacity, int(high * capacity) + 1)) for _ in range(count)]
    return rng.choices(pool[: rng.choice([5, 40, count])], k=count)


@pytest.mark.parametrize("name", WITH_REFERENCE)
@settings(max_examples=60)
@given(instances())
def test_a_variant_follows_its_rule(name, instance):
    assume(is_quick(name, instance[1]))
    assert_follows_its_rule(name, *instance)


@pytest.mark.parametrize("name", WITH_REFERENCE)
def test_a_variant_follows_its_rule_around_every_power_of_two(name):
    rng = random.Random(name)
    for capacity in (each for each in AROUND_POWERS if is_quick(name, each)):
        assert_follows_its_rule(name, random_weights(rng, 60, capacity), capacity)


@pytest.mark.parametrize("name", sorted(WITH_TABLES & set(WITH_REFERENCE)))
@pytest.mark.parametrize("capacity", [2**17 + 1, 2**21 - 1, 2**31, 2**32])
def test_a_variant_with_a_large_table_follows_its_rule_or_declines(name, capacity):
    assert_follows_its_rule(name, random_weights(random.Random(capacity), 30, capacity), capacity)


@pytest.mark.parametrize("name", WITH_REFERENCE)
@pytest.mark.parametrize("weights", [[], [0], [0, 0, 0], [0, 10, 0, 10, 0], [10, 10], [0, 3, 0, 8, 0]])
def test_empty_and_weightless_and_full(name, weights):
    assert_follows_its_rule(name, weights, 10)


def switches(count):
    """Capacities at which a fast form changes its structure for this many items, with their neighbours."""
    edges = [64, 128, 256, 4096, 32767, 1 << 17, 1 << 18, count, count // 8 + 256, 2 * count + 1024]
    edges.append(2 ** (64 - count.bit_length()))  # weight and item number no longer fit one word
    return sorted({edge + step for edge in edges for step in (-1, 0, 1)} | {LARGEST})


@pytest.mark.parametrize("name", [name for name in WITH_REFERENCE if name not in GROUPS["paper"]])
def test_a_tuned_form_follows_its_rule_at_each_switch(name):
    rng = random.Random(name)
    count = 100 if name in ("SS", "FWSS") else 300
    for capacity in (each for each in switches(count) if is_quick(name, each)):
        assert_follows_its_rule(name, random_weights(rng, count, capacity), capacity)


@pytest.mark.long
# The plain variants, which the tests above hold to the references, serve where those would be too slow.
@pytest.mark.parametrize(
    ("name", "plain"),
    [
        ("MR-fast", "MR+"),
        ("FF-fast", "FF"),
        ("BF-fast", "BF"),
        ("NFD-fast", "NFD"),
        ("FFD-fast", "FFD"),
        ("BFD", "BF"),
        ("MRD", "MR+"),
    ],
)
def test_a_tuned_form_agrees_with_the_plain_one_on_deep_structures(name, plain):
    rng = random.Random(name)

    def rule(weights, capacity):
        return run(plain, weights, capacity).bin_of

    if name in ("BFD", "MRD"):
        rule = reference.decreasing(rule)
    for capacity in switches(16_000):
        weights = random_weights(rng, 16_000, capacity)
        rng.choice([list.sort, rng.shuffle, rng.shuffle, lambda each: each.sort(reverse=True)])(weights)
        assert_same(name, weights, capacity, rule(weights, capacity))


@pytest.mark.parametrize("capacity", [5, 100, 1000])
def test_first_fit_agrees_with_the_plain_scan_as_the_mix_of_weights_changes(capacity):
    """FF-fast changes its order of search from batch to batch, and FF+ drops closed bins as they pile up."""
    rng = random.Random(capacity)
    anything, few = range(1, capacity + 1), [capacity // 4, capacity // 2, capacity // 2 + 1]
    weights = [weight for pool in (anything, few, anything) for weight in rng.choices(pool, k=7000)]
    expected = run("FF", weights, capacity).bin_of
    for name in ("FF-fast", "FF+", "FF++"):
        assert_same(name, weights, capacity, expected)


@pytest.mark.parametrize("capacity", [1000, LARGEST])
def test_max_rest_spills_its_roomiest_bins_into_the_heap_and_takes_them_back(capacity):
    rng = random.Random(3)
    rising = sorted(rng.randint(capacity // 2 + 1, capacity) for _ in range(200))
    light = [rng.randint(0, capacity // 4) for _ in range(400)]
    assert_follows_its_rule("MR+", rising[::-1] + light + rising + light, capacity)


def test_best_fit_empties_and_refills_its_tree():
    rng = random.Random(1)
    large = [rng.randint(6 * 10**11, 9 * 10**11) for _ in range(6000)]
    weights = large + [10**12 - weight for weight in large]
    weights += rng.sample(weights, len(weights))
    assert_same("BF-fast", weights, 10**12, run("BF", weights, 10**12).bin_of)


def test_best_fit_in_a_tall_tree_of_nearly_full_bins():
    weights = random.Random(6).choices(range(1, 200_001), k=150_000)
    scaled = [weight << 20 for weight in weights]
    assert_same("BF-fast", scaled, 200_000 << 20, run("BF++", weights, 200_000).bin_of)


def test_three_layers_of_bitset():
    weights = random.Random(2).choices(range(1, 2**18 + 2), k=140_000)
    assert_same("MR-fast", weights, 2**18 + 1, run("MR+", weights, 2**18 + 1).bin_of)
    doubled = [2 * weight for weight in weights]  # too large a capacity for a table
    assert_same("BF-fast", weights, 2**18 + 1, run("BF-fast", doubled, 2**19 + 2).bin_of)


@pytest.mark.parametrize("name", ["FFD-fast", "NFD-fast", "BFD", "MRD", "MFFD"])
@pytest.mark.parametrize("capacity", [3, 127, 181, 182, 32_768, 32_769, 700_001])
def test_long_runs_are_handed_out_exactly(name, capacity):
    count = max(100_000, capacity * 3 // 2)
    assert np.array_equal(run(name, np.ones(count, np.int32), capacity).bin_of, np.arange(count) // capacity)


def test_weights_that_differ_only_in_their_last_bits_are_sorted():
    rng = random.Random(3)
    weights = [rng.choice([2**60, 2**61, 2**62]) + rng.randrange(200) for _ in range(3000)]
    assert_follows_its_rule("NFD-fast", weights, LARGEST)


@pytest.mark.parametrize("name", HEURISTICS)
def test_wide_storage_of_small_weights(name):
    weights = random.Random(4).choices(range(101), k=500)
    assert run(name, np.array(weights, np.int64), 100) == run(name, weights, 100)


@pytest.mark.parametrize(
    ("name", "weights", "capacity", "bins"),
    [
        ("FFD", [9, 5, 5, 3, 2, 2], 13, 3),
        ("BFD", [9, 5, 5, 3, 2, 2], 13, 2),
        ("BFD", [7, 6, 3, 2, 2], 10, 2),
        ("MRD", [7, 6, 3, 2, 2], 10, 3),
        ("FFD-fast", [204] * 4 + [108] * 4 + [104] * 4 + [92] * 8, 400, 8),
        ("MFFD", [204] * 4 + [108] * 4 + [104] * 4 + [92] * 8, 400, 7),
    ],
)
def test_known_counts(name, weights, capacity, bins):
    assert run(name, weights, capacity).bins == bins


@pytest.mark.parametrize("name", sorted(WITH_TABLES))
def test_a_table_that_is_too_large_is_declined(name):
    with pytest.raises(UnsupportedError, match="table"):
        run(name, [10**10, 10**9], 25 * 10**9)


@pytest.mark.parametrize("name", [name for name in HEURISTICS if name != "NF"])  # NF's one pass is never long
def test_a_passed_deadline_stops_a_variant(name):
    weights = np.random.default_rng(5).integers(1, 5000, 400_000)
    with pytest.raises(TimeLimitError):
        run(name, weights, 5000, deadline=time.monotonic() - 1)


def test_the_limit_of_the_benchmarks_writes_a_bin_for_every_item():
    assignment = solve(read_and_write, Instance([3, 0, 5], 5).weights, 5, time.monotonic() + 60)
    assert (list(assignment.bin_of), assignment.bins) == ([0, 1, 2], 3)
