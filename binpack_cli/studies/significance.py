"""The statistical tests. SciPy is slow to import, so this module is imported only when one is asked for."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from binpack_cli.studies.paired import LEVEL
from binpack_cli.studies.scores import Scores

_RESAMPLES, _BATCH = 10_000, 250
#: The limits of the exact test's table, and of its work: enough for 500 differences, however they are tied.
_MOST_SUMS, _MOST_STEPS = 2_000_000, 65_000_000


class SignedRanks(NamedTuple):
    #: Two-sided.
    p: float
    #: The sum of the ranks of the differences, each with its sign. Its own sign is the direction of the finding.
    total: float


def signed_rank_test(differences: Sequence[float]) -> SignedRanks:
    """Wilcoxon's test, without the differences of 0, and exact for the ranks as they are tied wherever that is quick.

    SciPy's is exact only without tied ranks, which differences in bins nearly always have.
    """
    untied = np.array([each for each in differences if each])
    _, groups, counts = np.unique(np.abs(untied), return_inverse=True, return_counts=True)
    ranks = 2 * np.cumsum(counts) - counts + 1  # twice each mid-rank, which is a whole number
    total = int(np.sign(untied).astype(np.int64) @ ranks[groups])
    return SignedRanks(min(1.0, 2 * _chance_of_at_least(abs(total), ranks, counts)) if total else 1.0, total / 2)


def _chance_of_at_least(total: int, ranks: NDArray[np.int64], counts: NDArray[np.int64]) -> float:
    """The chance that the signed ranks sum to `total` or more, if each gets its sign by the toss of a coin.

    `counts` says how often each rank occurs.
    """
    # The total is that high if the ranks with a minus sum to at most this.
    most = (int(ranks @ counts) - total) // 2
    (last, last_count), *others = sorted(zip(ranks.tolist(), counts.tolist(), strict=True), key=lambda each: -each[1])
    step = math.gcd(*(rank for rank, _ in others)) or 1
    size = 1 + min(most, sum(rank * count for rank, count in others)) // step
    if size > _MOST_SUMS or size * sum(count for _, count in others[1:]) > _MOST_STEPS:
        # The normal approximation. Its correction for continuity is that of the highest rank, to err on the safe side.
        return float(stats.norm.sf((total - ranks[-1]) / math.sqrt(ranks.astype(float) ** 2 @ counts)))

    # The chance of each sum of the other ranks, in steps. The two largest groups of ties are binomial, and cost little.
    chances = np.zeros(size)
    rank, count = others[0] if others else (1, 0)
    multiples = chances[:: rank // step][: count + 1]
    multiples[:] = stats.binom.pmf(np.arange(len(multiples)), count, 0.5)
    for rank, count in others[1:]:
        for _ in range(count):
            chances[rank // step :] += chances[: -rank // step]
            chances *= 0.5
    room = (most - step * np.arange(size)) // last
    return float(
        chances
        @ stats.binom.cdf(np.arange(min(room[0], last_count) + 1), last_count, 0.5)[np.minimum(room, last_count)]
    )


def holm(values: Sequence[float]) -> list[float]:
    """The p-values, adjusted so that the chance of any false finding among them stays at the level (Holm, 1979)."""
    adjusted, highest = [1.0] * len(values), 0.0
    for place, index in enumerate(sorted(range(len(values)), key=values.__getitem__)):
        adjusted[index] = highest = min(1.0, max(highest, (len(values) - place) * values[index]))
    return adjusted


def bootstrap_interval(differences: Sequence[float], seed: int) -> tuple[float, float]:
    """The 95 % percentile interval of the mean. Differences in bins repeat, so a resample is drawn as their counts."""
    values, counts = np.unique(differences, return_counts=True)
    generator, size = np.random.default_rng(seed % 2**64), len(differences)
    sums = [generator.multinomial(size, counts / size, _BATCH) @ values for _ in range(_RESAMPLES // _BATCH)]
    low, high = np.quantile(np.concatenate(sums) / size, [LEVEL / 2, 1 - LEVEL / 2])
    return float(low), float(high)


class MeanRanks(NamedTuple):
    #: By algorithm, best first. Rank 1 has the fewest bins, and ties share their ranks.
    ranks: dict[str, float]
    instances: int
    #: Two mean ranks that are further apart than this differ at the level, by Nemenyi's test (Demšar, 2006).
    critical_difference: float


def mean_ranks(scores: Scores, algorithms: Sequence[str]) -> MeanRanks:
    """Work out each algorithm's mean rank, over the instances that all of them finished."""
    bins = np.array([scores.series[name].bins for name in algorithms])
    bins = bins[:, ~np.isnan(bins).any(axis=0)]
    count, instances = bins.shape
    ranks = stats.rankdata(bins, axis=0).mean(axis=1).tolist()
    quantile = stats.studentized_range.ppf(1 - LEVEL, count, math.inf) / math.sqrt(2)
    ordered = dict(sorted(zip(algorithms, ranks, strict=True), key=lambda pair: pair[1]))
    return MeanRanks(ordered, instances, float(quantile) * math.sqrt(count * (count + 1) / (6 * instances)))
