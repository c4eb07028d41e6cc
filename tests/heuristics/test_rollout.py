import hashlib
import random
import time

import pytest

from binpack_cli import Instance, benchmark, pack
from binpack_cli.model.errors import TimeLimitError
from tests.heuristics.checks import assert_same, run
from tests.reference_rollout import rollout


def drawn(seed, count, low, high):
    return random.Random(seed).choices(range(low, high + 1), k=count)


def late_start(seed):
    """Heavy items after many light ones, so that prices start near the end, with a drift and many equal bins."""
    weights, heavy = [19] * 2 * seed + drawn(seed, 150, 2, 5), iter(drawn(seed, 100, 11, 15))
    weights.sort()
    while 4 * sum(weights) <= 20 * len(weights):
        weights.append(next(heavy))
    return weights + drawn(seed, 7, 3, 12)


@pytest.mark.long
@pytest.mark.parametrize(
    ("weights", "capacity"),
    [(drawn(38, 18, 0, 6), 10), (drawn(47, 18, 6, 18), 31), (drawn(19, 18, 2, 9), 16), (late_start(11), 20)],
)
def test_it_makes_the_choices_of_its_plain_reference(weights, capacity):
    assert_same("ROLLOUT", weights, capacity, rollout(weights, capacity))
    assert list(run("ROLLOUT", weights, capacity).bin_of) != list(run("FWSS", weights, capacity).bin_of)


@pytest.mark.parametrize(
    ("weights", "capacity", "as_fwss"),
    [(drawn(0, 300, 50, 400), 512, 300), (drawn(0, 300, 5, 25), 100, 300), (drawn(0, 1500, 2, 8), 12, 500)],
    ids=["large capacity", "small items", "far from the end"],
)
def test_where_it_is_fwss(weights, capacity, as_fwss):
    ours, theirs = (list(run(name, weights, capacity).bin_of) for name in ("ROLLOUT", "FWSS"))
    assert ours[:as_fwss] == theirs[:as_fwss]
    assert (ours == theirs) == (as_fwss == len(weights))


@pytest.mark.parametrize("capacity", [1, 2, 7, 8, 504, 511])
def test_its_arrays_hold_at_the_edges_of_the_capacity(capacity):
    weights = drawn(capacity, 40, 0, capacity)
    assert max(pack(weights, capacity, "ROLLOUT").loads) <= capacity


def test_every_build_and_processor_gives_the_same_packing():
    """The digest is from x86-64 with AVX2. `make sanitize PORTABLE=1` holds the portable forms to it."""
    bin_of = run("ROLLOUT", drawn(0, 150, 20, 100), 150).bin_of
    assert hashlib.sha256(str(list(bin_of)).encode()).hexdigest()[:16] == "82d48789ab16442f"


@pytest.mark.slow
def test_it_removes_much_of_the_excess_of_fwss():
    families = [(250, 20, 100, 150), (500, 1, 100, 100)]
    instances = [(drawn(seed, *family[:3]), family[3]) for family in families for seed in range(4)]
    best, plain, ahead = (sum(pack(*each, name).bins for each in instances) for name in ("OPT", "FWSS", "ROLLOUT"))
    assert ahead - best <= (plain - best) / 2


def test_a_deadline_stops_its_simulations():
    with pytest.raises(TimeLimitError):
        run("ROLLOUT", drawn(0, 1000, 100, 400), 500, deadline=time.monotonic() + 0.005)


def test_it_says_when_the_capacity_makes_it_fwss():
    rows = benchmark([Instance([3, 4], capacity) for capacity in (511, 512)], ["ROLLOUT"], runs=1)
    assert ["FWSS" in row.reason for row in rows] == [False, True]
