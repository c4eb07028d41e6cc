"""Instances small enough for brute force, and a clock that runs out after so many looks."""

import random
from itertools import count

from hypothesis import strategies as st

from binpack_cli import Instance
from binpack_cli.model.errors import TimeLimitError

# The LP needs 3 bins and the optimum 4 (Kartak, Ripatti, Scheithauer and Kurz, 2015).
GAP_ONE = ([4, 6, 6, 9, 16, 29, 32, 37, 40, 62], 81)

CAPACITIES = [12, 30, 100, 1000, 10**12, 2**63 - 1]


@st.composite
def awkward(draw):
    """Few items, of sizes at which the heuristics and L2 often disagree."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    capacity = draw(st.sampled_from(CAPACITIES[1:]))
    weights = [rng.randint(capacity // 6, capacity * 3 // 5) for _ in range(rng.randint(3, 10))]
    return rng.choices(weights, k=rng.randint(6, 10)) + [0] * draw(st.integers(0, 1)), capacity


@st.composite
def on_the_edge(draw):
    """Weights at and beside simple fractions of the capacity, among others of any size."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    capacity = draw(st.sampled_from(CAPACITIES))
    edges = [capacity * part // parts + rng.choice([-1, 0, 0, 1]) for parts in range(2, 7) for part in range(1, parts)]
    others = [rng.randint(1, capacity // rng.choice([1, 2, 10])) for _ in range(8)]
    pool = rng.sample([*edges, *others, 1, capacity], rng.randint(1, 9))
    return rng.choices(pool, k=rng.randint(1, 10)), capacity


@st.composite
def nearly_perfect(draw):
    """Full bins cut into pieces, with a little weight then moved from one piece to another."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    capacity = draw(st.sampled_from([20, 70, 200, 1000]))
    weights = []
    while len(weights) < 8:
        cuts = [0, *sorted(rng.sample(range(1, capacity), rng.randint(1, 3))), capacity]
        weights += [cuts[index + 1] - cuts[index] for index in range(len(cuts) - 1)]
    rng.shuffle(weights)
    moved = min(rng.randint(0, 2), weights[0] - 1, capacity - weights[1])
    return [weights[0] - moved, weights[1] + rng.choice([moved, moved, 0]), *weights[2:]], capacity


small_cases = awkward() | on_the_edge() | nearly_perfect()


def runs_out_after(looks):
    so_far = count()

    def check(_deadline=None):
        if next(so_far) >= looks:
            raise TimeLimitError("the time ran out")

    return check


def long_cut_list(seed):
    """The lists of `benchmarks/proofs.py`."""
    rng = random.Random(seed)
    bar = rng.choice([6000, 12000, 6500, 5600])
    low, high = rng.choice([(0.1, 0.5), (0.2, 0.5), (0.1, 0.7), (0.25, 0.5), (0.15, 0.6), (0.2, 0.35), (0.05, 0.65)])
    step, most = rng.choice([1, 1, 5]), rng.choice([100, 200, 500])
    lengths = {rng.randint(int(low * bar), int(high * bar)) // step * step for _ in range(rng.randint(25, 45))}
    return Instance([length for length in sorted(lengths) for _ in range(rng.randint(1, most))], bar)
