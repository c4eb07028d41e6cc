"""Each algorithm against a baseline, instance by instance."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from binpack_cli.model.errors import UsageError
from binpack_cli.model.wording import option_label
from binpack_cli.studies.scores import Scores

#: The significance level of every test and interval.
LEVEL = 0.05


class Paired(NamedTuple):
    """One algorithm set against the baseline, over the instances that both finished.

    A win is an instance with fewer bins than the baseline.
    """

    algorithm: str
    baseline: str
    #: None for all instances.
    family: str | None
    wins: int
    ties: int
    losses: int
    #: Its bins less the baseline's, and the 95 % bootstrap interval of that mean. None without enough instances.
    mean_difference: float | None
    low: float | None
    high: float | None
    #: Of Wilcoxon's signed-rank test, adjusted by Holm's method among the algorithms.
    p: float
    #: The side to which the test leans, whatever its p. A few large differences can put the mean on the other.
    direction: Literal["fewer", "more"] | None = None

    @property
    def pairs(self) -> int:
        return self.wins + self.ties + self.losses


def baseline_among(wanted: str, names: Sequence[str]) -> str:
    """Find the baseline among the names. It may be given in any case, or by another name of the same built-in."""
    from binpack_cli.algorithms.selection import select_one

    found = [name for name in names if name == wanted] or [name for name in names if name.lower() == wanted.lower()]
    if not found:
        try:
            found = [name for name in [select_one(wanted).name] if name in names]
        except UsageError:
            found = []
    if not found or len(names) < 2:
        choice = f"choose from {', '.join(names)}" if not found else "add another to compare with it"
        raise UsageError(f"{option_label('baseline', wanted)} must be one of two or more algorithms that ran; {choice}")
    return found[0]


def against_baseline(scores: Scores, baseline: str, seed: int) -> list[Paired]:
    """Compare each algorithm with the baseline: overall, and then for each family if there are several."""
    families = list(scores.families) if len(scores.families) > 1 else []
    return [each for family in (None, *families) for each in _in_family(scores, baseline, family, seed)]


def largest_losses(scores: Scores, pair: Paired, most: int) -> list[tuple[str, float]]:
    """The instances on which it uses the most bins above the baseline, each with that number."""
    own, base = scores.series[pair.algorithm].bins, scores.series[pair.baseline].bins
    losses = ((name, round(a - b, 6)) for name, a, b in zip(scores.names, own, base, strict=True))
    return sorted((each for each in losses if each[1] > 0), key=lambda each: each[1], reverse=True)[:most]


def _in_family(scores: Scores, baseline: str, family: str | None, seed: int) -> list[Paired]:
    from binpack_cli.studies.significance import bootstrap_interval, holm, signed_rank_test

    if baseline not in scores.series:  # the run was interrupted before its first cell
        return []
    base = scores.series[baseline]
    instances = base.finished(range(len(scores)) if family is None else scores.families[family])
    found = []
    for name, series in scores.series.items():
        if name == baseline:
            continue
        # Means of shuffles that are equal must stay equal, for the ranks of the test.
        differences = [round(series.bins[each] - base.bins[each], 6) for each in series.finished(instances)]
        wins, ties = sum(each < 0 for each in differences), differences.count(0)
        mean = math.fsum(differences) / len(differences) if differences else None
        low, high = bootstrap_interval(differences, seed) if len(differences) > 1 else (None, None)
        losses = len(differences) - wins - ties
        p, total = signed_rank_test(differences)
        pair = Paired(name, baseline, family, wins, ties, losses, mean, low, high, p)
        found.append(pair._replace(direction="fewer" if total < 0 else "more") if total else pair)
    return [each._replace(p=p) for each, p in zip(found, holm([each.p for each in found]), strict=True)]
