"""Which round comes next. That depends only on the seed, the round's number, and the outcome of earlier rounds.

The settings of each round are drawn at random, since no one setting suits all rules.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from binpack_cli.adversary.rounds import MOST_ITEMS, Guide, Round, Sample

_T = TypeVar("_T")

#: The search for a smaller form of a find ends after so many tries without one.
_PATIENCE, _PATIENCE_WITH_RIVAL = 150_000, 1_500_000
#: The capacities that are tried if the user gives none.
_CAPACITIES, _CAPACITIES_WITH_RIVAL = (20, 1000), (6, 300)
_MOST_BINS_WITH_RIVAL = 16
_FIRST_TRIES = 20


class WeightRange(NamedTuple):
    """The user's limits on the instances."""

    capacity: int | None = None
    lightest: int = 1
    heaviest: int | None = None

    @property
    def items_to_fill(self) -> int:
        """The fewest items that fill a bin."""
        return -(-self.capacity // self.heaviest) if self.capacity and self.heaviest else 1

    def admits(self, sample: Sample) -> bool:
        heaviest = self.heaviest or sample.capacity
        return self.capacity in (None, sample.capacity) and all(self.lightest <= w <= heaviest for w in sample.weights)


@dataclass
class Quest:
    """The search at one optimum, or against a rival."""

    #: None against a rival.
    optimum: int | None
    #: The value that cannot be passed, or need not be.
    goal: int
    best: Sample | None = None
    #: The tries of the current phase, and how many of them it had taken at the latest improvement.
    tries: int = 0
    improved_at: int = 0

    def is_improved_by(self, sample: Sample) -> bool:
        return self.best is None or self._merit(sample) > self._merit(self.best)

    def _merit(self, sample: Sample) -> tuple[int, int, int]:
        return min(sample.value, self.goal), -len(sample.weights), -sample.capacity


class _Dice:
    """Seeded random choices. All come from `random()`, the only method whose numbers Python keeps in every version."""

    def __init__(self, seed: str) -> None:
        self.fraction = random.Random(seed).random

    def pick(self, choices: Sequence[_T]) -> _T:
        return choices[int(self.fraction() * len(choices))]

    def on_log_scale(self, low: float, high: float) -> float:
        return low * (high / low) ** self.fraction()


@dataclass
class RoundPlanner:
    quests: list[Quest]
    allowed: WeightRange
    seed: int
    #: For each quest and phase; None for no limit.
    most_tries: int | None
    order_matters: bool
    #: In the second phase, the rounds look for smaller instances with the same value.
    is_shrinking: bool = False
    #: The rounds of this phase that are done.
    rounds: int = 0

    def begin_shrinking(self) -> None:
        self.is_shrinking, self.rounds = True, 0
        for quest in self.quests:
            quest.tries = quest.improved_at = 0

    def open_quests(self) -> list[Quest]:
        return [quest for quest in self.quests if self._tries_left(quest) > 0]

    def plan(self, number: int) -> tuple[Quest, Round] | None:
        """The round with this number and the quest that it serves, or None if the phase is over."""
        if not (quests := self.open_quests()):
            return None
        quest, dice = quests[number % len(quests)], _Dice(f"{self.seed} {self.is_shrinking} {number}")
        plan = self._smaller(quest, dice) if self.is_shrinking else self._worse(quest, dice)
        # The first rounds are short, so that even a slow function comes to every optimum.
        most = min(_FIRST_TRIES << min(number // len(self.quests), 30), self._tries_left(quest))
        return quest, plan._replace(tries=int(min(plan.tries, most)))

    def _tries_left(self, quest: Quest) -> float:
        left = (self.most_tries or float("inf")) - quest.tries
        if not self.is_shrinking:
            return 0 if quest.best and quest.best.value >= quest.goal else left
        patience = _PATIENCE if quest.optimum else _PATIENCE_WITH_RIVAL
        return min(left, quest.improved_at + patience - quest.tries) if quest.best else 0

    def _worse(self, quest: Quest, dice: _Dice) -> Round:
        """Plan a round that looks for an instance on which the rule does worse.

        Most rounds start afresh. Some go on from the best so far, or from that of the next smaller optimum.
        """
        plan = self._fresh(quest, dice, quest.optimum or int(dice.on_log_scale(1, _MOST_BINS_WITH_RIVAL + 1)))
        starts = [each.best for each in self.quests if each.best and 0 <= plan.bins - (each.optimum or 0) <= 1]
        if starts and dice.fraction() < 0.2:
            start = dice.pick(starts)
            start = (
                start
                if self.allowed.capacity
                else start.scaled(start.capacity * max(1, plan.capacity // start.capacity))
            )
            plan = self._from(plan, start)._replace(most_items=max(plan.most_items, len(start.weights)))
        return plan._replace(floor=quest.best.value if quest.best else 0)

    def _smaller(self, quest: Quest, dice: _Dice) -> Round:
        """Plan a round that looks for the same value with fewer items at any capacity, or as many at a smaller one."""
        best = quest.best
        assert best is not None
        count, value = len(best.weights), min(best.value, quest.goal)
        plan = self._fresh(quest, dice, quest.optimum or dice.pick(range(1, max(2, count))))
        if self.allowed.capacity or best.capacity == 1 or dice.fraction() < 0.5:
            item = dice.pick(range(count))
            alike = {each for each in range(count) if best.weights[each] == best.weights[item]}
            start, count = best.without(dice.pick([{item}, {item}, alike])), max(1, count - 1)
            if not self.allowed.capacity:
                factor = min(dice.pick([1, 2, 4]), _CAPACITIES[1] // start.capacity)
                start = start.scaled(start.capacity * factor)
        else:
            start = best.scaled(max(1, best.capacity - int(dice.on_log_scale(1, 0.8 * best.capacity + 1))))
            plan = plan._replace(capacity=start.capacity, heaviest=start.capacity)
        if start.weights and dice.fraction() < 0.6:
            plan = self._from(plan._replace(bins=quest.optimum or max(start.homes) + 1), start)
            plan = plan._replace(tries=100 * plan.bins)
        return plan._replace(most_items=count, floor=value - 1, goal=value)

    def _from(self, plan: Round, start: Sample) -> Round:
        is_loose = plan.is_loose or sum(start.weights) < start.capacity * (max(start.homes) + 1)
        heaviest = self.allowed.heaviest or start.capacity
        return plan._replace(start=start, capacity=start.capacity, heaviest=heaviest, is_loose=is_loose)

    def _fresh(self, quest: Quest, dice: _Dice, bins: int) -> Round:
        allowed = self.allowed
        capacity = allowed.capacity or int(
            dice.on_log_scale(*(_CAPACITIES if quest.optimum else _CAPACITIES_WITH_RIVAL))
        )
        items_a_bin = dice.pick([4, 4, 5, 6, 10]) + 2 * (allowed.items_to_fill - 1)
        return Round(
            seed=int(dice.fraction() * 2**53),
            tries=bins * dice.pick([300, 300, 300, 1000, 1000, 3000]),
            bins=bins,
            capacity=capacity,
            lightest=allowed.lightest,
            heaviest=allowed.heaviest or capacity,
            most_items=min(bins * items_a_bin + 1, MOST_ITEMS),
            floor=0,
            goal=quest.goal,
            temperature=dice.on_log_scale(0.003, 0.06),
            guide=dice.pick([Guide.LIGHTEST_LOAD, Guide.LAST_LOAD] * 2 + [Guide.EVEN_LOADS]),
            direction=dice.pick([0, 0, 1]) if self.order_matters else -1,
            in_step=dice.pick([50, 90, 97, 97, 100, 100]),
            is_loose=dice.fraction() < (0.25 if quest.optimum else 0.5),
        )
