import math
import statistics

import pytest

from binpack_cli import load, pack
from binpack_cli.datasets import draws
from binpack_cli.datasets.files import BLOB_IDS, blob_id
from binpack_cli.datasets.generators import Recipe
from binpack_cli.formats.roles.layouts.dat import dat_text
from tests.process import ROOT

# Rieck's Table 1: MR+, FF++, FFD++, NF, NFD+, BF++.
TABLE_1 = {
    "bp3": [16637, 16637, 10000, 16637, 16637, 16637],
    "bp4": [29258, 25454, 25157, 33397, 32174, 25303],
    "bp5": [32524, 30155, 30111, 36623, 37048, 30152],
    "bp6": [55566, 50021, 49951, 63078, 59852, 50021],
    "bp7": [38242, 36863, 39276, 42082, 47937, 36866],
    "bp8": [82804, 79746, 79130, 93618, 104096, 79731],
    "bp9": [293319, 252577, 251164, 333852, 322643, 251568],
    "bp10": [588478, 506844, 504927, 669926, 645906, 505643],
    "bp11": [2929609, 2510868, 2502387, 3333928, 3225064, 2504284],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLE_1)
def test_a_regenerated_problem_is_near_table_1(name):
    instance = load(name)
    bins = [
        pack(instance.weights, instance.capacity, each).bins for each in ("MR+", "FF++", "FFD++", "NF", "NFD+", "BF++")
    ]
    assert bins == pytest.approx(TABLE_1[name], rel=0 if name == "bp3" else 0.015)


def test_bp3_is_the_original_byte_for_byte():
    assert blob_id("".join(dat_text(load("bp3"))).encode()) == BLOB_IDS["bp3.dat"]


@pytest.mark.parametrize("number", range(1, 9))
def test_the_built_in_problems_are_the_committed_ones(number):
    assert load(f"bp{number}").weights == load(ROOT / f"datasets/bp{number}.dat").weights


def splitmix(state):
    while True:
        state = bits = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        yield bits ^ bits >> 31


def test_the_stream_is_splitmix64():
    stream = splitmix(next(splitmix(7)))
    assert list(draws.uniform(50, 1, 1000, 7)) == [1 + (next(stream) * 1000 >> 64) for _ in range(50)]


@pytest.mark.parametrize(
    ("recipe", "mean", "sd"),
    [
        (Recipe("uniform", min=20, max=100, capacity=150), 60, math.sqrt((81**2 - 1) / 12)),
        (Recipe("normal", mean=400, sd=50, capacity=1000), 400, 50),
        (Recipe("lognormal", mean=400, sd=200, capacity=10**12), 400, 200),
        (Recipe("weibull"), 45 * math.gamma(4 / 3), 45 * math.sqrt(math.gamma(5 / 3) - math.gamma(4 / 3) ** 2)),
    ],
    ids=str,
)
def test_a_distribution_has_its_moments(recipe, mean, sd):
    weights = list(recipe.make(50_000).weights)
    assert (statistics.fmean(weights), statistics.pstdev(weights)) == pytest.approx((mean, sd), rel=0.02)


@pytest.mark.parametrize("capacity", [1, 7, 100, 2**63 - 1])
def test_triplets_fill_a_third_as_many_bins_exactly(capacity):
    assert sum(Recipe("triplets", capacity=capacity).make(300).weights) == 100 * capacity
