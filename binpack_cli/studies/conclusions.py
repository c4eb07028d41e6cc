"""All that is concluded from a set of measurements."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.studies.paired import Paired, against_baseline
from binpack_cli.studies.ranking import Standing, ranking
from binpack_cli.studies.runs import OverSeeds, in_total, over_seeds
from binpack_cli.studies.scores import Scores

_Row = TypeVar("_Row", Standing, Paired)


@dataclass(eq=False, repr=False)
class Conclusions:
    """The rankings and the tests that follow from a study's scores.

    Each is worked out when it is first asked for, so the scores must be complete by then.
    """

    scores: Scores
    baseline: str | None = None
    #: For the bootstrap.
    seed: int = 0
    #: Only so many of the best are shown, and the baseline. Ranks and tests are still among all.
    top: int | None = None

    @cached_property
    def whole_ranking(self) -> list[Standing]:
        return ranking(self.scores)

    @cached_property
    def ranking(self) -> list[Standing]:
        standings = enumerate(self.whole_ranking)
        return [each for place, each in standings if place < (self.top or place + 1) or each.algorithm == self.baseline]

    @property
    def hidden_ties(self) -> int:
        """How many that are not shown have the rank of one of the best that is."""
        standings, shown = self.whole_ranking, {each.algorithm for each in self.ranking}
        ranks = {each.rank for each in standings[: self.top]} - {None}
        return sum(each.rank in ranks and each.algorithm not in shown for each in standings)

    @cached_property
    def families(self) -> dict[str, list[Standing]]:
        return {family: self._shown(ranking(self.scores, family)) for family in self.scores.families}

    @cached_property
    def all_paired(self) -> list[Paired]:
        return against_baseline(self.scores, self.baseline, self.seed) if self.baseline else []

    @cached_property
    def paired(self) -> list[Paired]:
        return self._shown(self.all_paired)

    @cached_property
    def over_seeds(self) -> list[list[OverSeeds]]:
        """For each instance, the statistics of each algorithm that is shown. It is empty without seeds."""
        scores, shown = self.scores, {each.algorithm for each in self.ranking}
        by_instance: dict[int, list[OverSeeds]] = {}
        for name in (name for name in scores.runs if name in shown and scores.seeds):
            for instance, runs in scores.runs[name].items():
                statistics = over_seeds(scores.names[instance], name, runs, scores.target(instance))
                by_instance.setdefault(instance, []).append(statistics)
        return [by_instance[instance] for instance in sorted(by_instance)]

    @cached_property
    def totals_over_seeds(self) -> list[OverSeeds]:
        totals = []
        for name in (each.algorithm for each in self.ranking):
            if own := [each for group in self.over_seeds for each in group if each.algorithm == name]:
                totals.append(in_total(own, list(self.scores.runs[name].values()), len(own) == len(self.over_seeds)))
        return totals

    def prominent(self, most: int) -> list[Standing]:
        """Choose the algorithms for a figure that has room for only `most`.

        They are the baseline, the best, and then as many of our rules as fit.
        """
        ours = [each for each in self.ranking if each.kind not in USERS_KINDS]
        baseline = [each for each in self.ranking if each.algorithm == self.baseline]
        names = list(
            dict.fromkeys(each.algorithm for each in (*baseline, *self.ranking[: most // 2], *ours, *self.ranking))
        )
        return [each for each in self.ranking if each.algorithm in names[:most]]

    @cached_property
    def alike(self) -> list[list[str]]:
        """The groups of algorithms with the same packings throughout, ours first, that have one of the user's."""
        groups: dict[int, list[Standing]] = {}
        for each in self.whole_ranking:
            if (packings := self.scores.series[each.algorithm].packings) is not None:
                groups.setdefault(packings, []).append(each)
        ordered = [sorted(group, key=lambda each: each.kind in USERS_KINDS) for group in groups.values()]
        return [
            [group[0].algorithm, *own]
            for group in ordered
            if (own := [each.algorithm for each in group[1:] if each.kind in USERS_KINDS])
        ]

    def _shown(self, rows: list[_Row]) -> list[_Row]:
        names = {each.algorithm for each in self.ranking}
        return [each for each in rows if each.algorithm in names]
