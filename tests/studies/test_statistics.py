"""The paired statistics against plain references, and whether they are honest."""

import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Instance, Study, benchmark, pack
from binpack_cli.datasets.ordering import reordered, shuffle_seeds
from binpack_cli.report.plots.ranks import groups_within
from binpack_cli.studies.scores import Scores
from binpack_cli.studies.significance import holm, mean_ranks, signed_rank_test


@pytest.fixture(scope="module")
def rows_of():
    """From each algorithm's bins by instance, where an entry may be a list with one for each shuffle."""
    [template] = benchmark(Instance([1], 1), "NF", runs=1)

    def rows(family="", **bins):
        return [
            replace(
                template,
                instance=f"{family}{index}",
                algorithm=name,
                bins=each,
                family=family,
                order="shuffle",
                seed=seed,
            )
            for name, values in bins.items()
            for index, value in enumerate(values)
            for seed, each in enumerate(value if isinstance(value, list) else [value])
        ]

    return rows


def exact_p(differences):
    """Over every way to give the ranks their signs."""
    untied = [each for each in differences if each]
    sizes = sorted(map(abs, untied))
    ranks = [sizes.index(abs(each)) + (sizes.count(abs(each)) + 1) / 2 for each in untied]
    seen = abs(sum(rank if each > 0 else -rank for rank, each in zip(ranks, untied, strict=True)))
    signs = itertools.product([1, -1], repeat=len(ranks))
    return np.mean([abs(np.dot(each, ranks)) >= seen for each in signs])


@given(st.lists(st.integers(-3, 3), max_size=7), st.integers(0, 200))
def test_the_signed_rank_test_is_exact_for_few_differences_among_any_ties(differences, ties):
    assert signed_rank_test(differences + [0] * ties).p == pytest.approx(exact_p(differences))


def counted_p(differences):
    """The same, by counting the ways to each sum in whole numbers."""
    sizes = sorted(map(abs, differences))
    ranks = [2 * sizes.index(abs(each)) + sizes.count(abs(each)) + 1 for each in differences]
    ways = Counter([0])
    for rank in ranks:
        ways = Counter({total + rank: count for total, count in ways.items()}) + Counter(
            {total - rank: count for total, count in ways.items()}
        )
    seen = abs(sum(rank if each > 0 else -rank for rank, each in zip(ranks, differences, strict=True)))
    return sum(count for total, count in ways.items() if abs(total) >= seen) / 2 ** len(ranks)


@pytest.mark.parametrize("seed", range(20))
def test_it_is_exact_for_many_tied_differences_and_errs_on_the_safe_side_beyond(seed, monkeypatch):
    rng = random.Random(seed)
    differences = [rng.choice([-1, 1, 1]) * rng.randint(1, 1 + seed % 7) for _ in range(rng.randrange(14, 60))]
    exact = counted_p(differences)
    assert signed_rank_test(differences).p == pytest.approx(exact)
    monkeypatch.setattr("binpack_cli.studies.significance._MOST_SUMS", 0)
    assert signed_rank_test(differences).p >= 0.999 * exact


def test_the_approximation_is_close_where_it_takes_over(monkeypatch):
    rng = random.Random(0)
    differences = [rng.choice([-1] * 9 + [1] * 11) * rng.randint(1, 40) for _ in range(800)]
    approximate = signed_rank_test(differences).p
    monkeypatch.setattr("binpack_cli.studies.significance._MOST_STEPS", 10**12)
    assert 1 < approximate / signed_rank_test(differences).p < 1.25


@pytest.mark.parametrize(("wins", "losses", "p"), [(15, 6, 0.0784), (11, 3, 0.0574), (5100, 4900, 0.0466)])
def test_differences_of_one_bin_give_the_sign_test(wins, losses, p):
    assert round(signed_rank_test([-1] * wins + [1] * losses).p, 4) == p


def test_the_exact_rate_of_false_findings_is_at_most_5_per_cent():
    for size in range(1, 101):
        found = [wins for wins in range(size + 1) if signed_rank_test([-1] * wins + [1] * (size - wins)).p < 0.05]
        assert 20 * sum(math.comb(size, wins) for wins in found) <= 2**size
        assert bool(found) == (size >= 6)


def test_the_direction_is_the_tests_and_a_mean_that_disagrees_is_said(rows_of):
    study = Study(rows_of(base=[2000] * 61, new=[1999] * 30 + [2003] * 30 + [1000]), baseline="base")
    assert (study.paired[0].direction, study.paired[0].mean_difference < 0) == ("more", True)
    assert study.findings[0].startswith("new uses more bins than base by the test (p=0.002), but the mean disagrees")


def test_families_that_disagree_are_named(rows_of):
    rows = rows_of("x", base=[9] * 6, new=[8] * 6) + rows_of("y", base=[9] * 6, new=[10] * 6)
    [finding] = Study(rows, baseline="base").findings
    assert finding.startswith("The families disagree: new uses fewer bins than base in x, and more in y.")


def test_the_instances_that_a_test_needs_allow_for_the_other_comparisons(rows_of):
    """Six wins give p = 1/32, which Holm's method doubles unless the other comparison is a finding."""
    few = [8] * 6 + [9] * 14
    assert "at least 7" in Study(rows_of(base=[9] * 20, few=few, other=[9] * 20), baseline="base").findings[0]
    assert "fewer bins" in Study(rows_of(base=[9] * 20, few=few, other=[8] * 20), baseline="base").findings[0]
    assert "at least 6" in Study(rows_of(base=[9] * 20, few=[*few[1:], 9], other=[8] * 20), baseline="base").findings[0]


def test_a_family_that_is_too_small_for_a_finding_is_named_and_wins_has_one_meaning(rows_of, tmp_path):
    rows = rows_of("small", base=[9] * 4, new=[8] * 4) + rows_of("large", base=[9] * 9, new=[8] * 9)
    Study(rows, baseline="base").write("study.txt", summary=True)
    text = (tmp_path / "study.txt").read_text()
    assert "to fall below 0.05: 1 row, in small" in text
    assert (text.count("Wins:"), text.count("Best:")) == (1, 1)


def test_holms_adjustment():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_critical_difference_is_demsars(rows_of):
    """He gives 1.25 for four classifiers on 14 data sets."""
    scores = Scores()
    for index in range(14):
        rows = rows_of(a=[1 + index], b=[2 + index], c=[2 + index], d=[9 + index])
        scores.add([replace(row, fingerprint=str(index)) for row in rows])
    found = mean_ranks(scores, list("dcba"))
    assert (found.ranks, round(found.critical_difference, 2)) == ({"a": 1, "c": 2.5, "b": 2.5, "d": 4}, 1.25)
    assert groups_within([1, 1.5, 2.4, 2.5, 5], 1) == [(0, 1), (1, 3)]


def test_only_instances_that_both_finished_are_paired(rows_of):
    study = Study(rows_of(base=[5, 5, 5, None, 5], new=[4, 5, 7, 3, None]), baseline="BASE")
    [pair] = study.paired
    assert pair[:7] == ("new", "base", None, 1, 1, 1, pytest.approx(1 / 3))
    assert "too few instances" in study.findings[0]
    assert "Left out: 2 instances" in study.findings[0]


def test_an_algorithm_that_never_finished_is_not_blamed_on_the_sample(rows_of):
    [finding] = Study(rows_of(base=[5] * 9, new=[None] * 9), baseline="base").findings
    assert "no instance has a valid packing from both" in finding


def test_shuffles_are_not_more_instances(rows_of):
    study = Study(rows_of(base=[[5] * 50] * 3, new=[[4, 5] * 25] * 3), baseline="base")
    assert (study.paired[0].wins, study.paired[0].mean_difference, study.paired[0].p) == (3, -0.5, 0.25)
    assert [(each.instances, each.bins) for each in study.ranking] == [(3, 13.5), (3, 15)]


def test_the_interval_is_seeded_and_near_the_normal_one(rows_of):
    differences = np.random.default_rng(0).integers(-5, 8, 400)
    rows = rows_of(base=[50] * 400, new=(50 + differences).tolist())
    [pair] = Study(rows, baseline="base").paired
    half = 1.96 * differences.std() / 20
    assert (pair.low, pair.high) == pytest.approx((differences.mean() - half, differences.mean() + half), abs=0.02)
    assert Study(rows, baseline="base").paired == [pair]


def test_the_words_follow_the_data(rows_of):
    rows = rows_of("x", base=[9] * 40, better=[8] * 40, same=[9] * 40, mixed=[8, 10] * 20)
    rows += rows_of("y", base=[9] * 12, better=[10] * 12, same=[9] * 12, mixed=[9] * 12)
    better, same, mixed = Study(rows, baseline="base").findings
    assert better.startswith("better uses fewer bins than base, by 0.5385 per instance")
    assert "It is the other way round in y." in better
    assert (same, mixed) == (
        "same and base tie on all 52 instances.",
        "The data do not show a difference between mixed and base (p=1.000). "
        "mixed loses most on x1 (+1), x3 (+1) and x5 (+1).",
    )


@pytest.mark.long
@pytest.mark.parametrize("shuffles", [1, 4])
def test_few_studies_find_a_difference_between_equivalent_heuristics(rows_of, shuffles, monkeypatch):
    """Each is Next-Fit on an order of its own. The instances are sorted and alike, as BPPLIB's are."""
    monkeypatch.setattr("binpack_cli.studies.significance._RESAMPLES", 250)
    rng, studies, found = random.Random(shuffles), 100, 0
    for study in range(studies):
        bins = {"a": [], "b": [], "c": []}
        for _ in range(32):
            instance = Instance(sorted(rng.choices(range(20, 80), k=60)), 100)
            orders = [
                list(reordered(instance, "shuffle", seed)[0].weights)
                for seed in shuffle_seeds(instance, study, shuffles)
            ]
            for step, values in zip((1, 7, 11), bins.values(), strict=True):
                values.append([pack((order * step)[::step], 100, "NF", bound="l1").bins for order in orders])
        found += any("uses" in sentence for sentence in Study(rows_of(**bins), baseline="a").findings)
    assert found <= 0.08 * studies  # 5 %, and what chance adds to it in so many studies
