"""The whole search: look for bad instances, look for smaller forms of them, shrink those, and check them."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, NoReturn

from binpack_cli.adversary.finds import Find, RuleFailedError, instance_of, optimal_packing, packed
from binpack_cli.adversary.lanes import Lanes, MishapError
from binpack_cli.adversary.messages import Orders
from binpack_cli.adversary.planning import Quest, RoundPlanner
from binpack_cli.adversary.repeating import repetitions
from binpack_cli.adversary.request import SearchRequest
from binpack_cli.adversary.rounds import MOST_ITEMS, Sample
from binpack_cli.adversary.shrinking import shrunk, shrunk_failure
from binpack_cli.model.errors import AlgorithmError, TimeLimitError
from binpack_cli.model.failure import Failure

#: The parts of the budget by which the first and the second phase end.
_SEARCHING, _ANNEALING_SMALLER = 0.8, 0.95
#: The last steps of shrinking get this long even if the budget is spent.
_SECONDS_TO_SHRINK = 1.5
#: A find of a user's function is packed so many times, to see whether it is left to chance.
_REPLAYS = 4
_OWN_RANDOMNESS = "take any random numbers from `random` or the functions of `numpy.random`, which binpack seeds"


class SearchOutcome(NamedTuple):
    #: By rising optimum. A failure is the only find.
    finds: list[Find]
    tries: int
    warnings: list[str]
    is_interrupted: bool
    #: Whether the budget ended it, and not the tries or a bound.
    is_out_of_time: bool
    #: What the error of the only find is made from.
    failure: Failure | None = None


class _DisagreementError(Exception):
    """The error for a worker's report that the ordinary way of packing does not confirm. Its message says what."""


def search(request: SearchRequest, progress: Callable[[str, float], None] = lambda *_: None) -> SearchOutcome:
    """Look for instances on which the rule does badly.

    Ctrl-C ends the search, and what it has by then is shrunk and checked.
    """
    try:
        return _Hunt(request, progress).run()
    finally:
        for rule in request.rules:
            rule.close()


class _Hunt:
    def __init__(self, request: SearchRequest, progress: Callable[[str, float], None]) -> None:
        self._request, self._progress = request, progress
        allowed = request.allowed
        probe = Sample((allowed.heaviest or allowed.lightest,), allowed.capacity or 10, (0,))
        self._orders, self._is_interrupted = Orders(request.rules, False, request.timeout, probe), False
        self._warnings: list[str] = []
        quests = [Quest(optimum, request.bound(optimum) or MOST_ITEMS) for optimum in request.optima]
        order_matters = any(rule.online is not False for rule in request.rules)
        self._planner = RoundPlanner(quests or [Quest(None, 1)], allowed, request.seed, request.tries, order_matters)
        self._lanes = Lanes(self._orders, request.jobs)
        self._functions = " or ".join(rule.name for rule in request.rules if rule.kind == "python")
        #: The tries of the first phase, once it is over.
        self._tries, self._is_out_of_time = 0, False
        self._start: float | None = None
        #: The input of a mishap, while that is being confirmed.
        self._suspects: list[Sample] = []

    def run(self) -> SearchOutcome:
        failure = None
        try:
            try:
                self._value(self._orders.probe)  # what keeps a rule from running at all shows here
                while not self._has_searched():
                    pass
            except KeyboardInterrupt:
                self._wind_up()
            finds = [find for quest in self._planner.quests if (find := self._checked(quest))]
        except RuleFailedError as error:
            self._lanes.close()
            find, failure = self._smallest_failure(error)
            finds = [find]
        finally:
            self._lanes.close()
        tries = self._tries + sum(quest.tries for quest in self._planner.quests)
        warnings = list(dict.fromkeys(self._warnings))
        return SearchOutcome(finds, tries, warnings, self._is_interrupted, self._is_out_of_time, failure)

    def _by(self, part: float) -> float:
        """The moment at which this part of the budget is spent.

        The clock starts when it is first read, which is after the rules are loaded.
        """
        self._start = self._start or time.monotonic()
        return self._start + part * self._request.budget

    def _has_searched(self) -> bool:
        """Run the phases that are left, and return whether the search is over.

        If not, it must go on with careful workers. What has been confirmed until then is kept.
        """
        request, planner, lanes = self._request, self._planner, self._lanes
        try:
            try:
                lanes.start()
                if not planner.is_shrinking:
                    lanes.run(planner, self._by(_SEARCHING if request.optima else 1), self._offer, self._tick)
                    self._tries = sum(each.tries for each in planner.quests)
                    self._is_out_of_time = bool(planner.open_quests())
                    planner.begin_shrinking()
                lanes.run(planner, self._by(_ANNEALING_SMALLER), self._offer, self._tick)
                self._shrink_all(lanes.value if self._functions else self._quick_value, self._by(1))
            except MishapError as mishap:
                lanes.close()
                self._look_into(mishap)
        except _DisagreementError as error:
            lanes.close()
            self._warnings.append(
                f"{self._functions} {error}, as it would if it keeps state between instances or draws random numbers "
                "of its own; so every try now starts afresh, which is far slower"
            )
            self._orders = self._orders._replace(is_careful=True)
            self._lanes = Lanes(self._orders, request.jobs)
            return False
        return True

    def _look_into(self, mishap: MishapError) -> NoReturn:
        if not (self._functions and (mishap.sample.weights or not self._orders.is_careful)):
            raise AlgorithmError(f"the search's worker failed: {mishap.reason}")
        if not mishap.sample.weights:
            raise _DisagreementError(f"could not be loaded for the search ({mishap.reason})")
        self._suspects = [mishap.sample]
        self._value(mishap.sample)
        self._suspects = []
        event = f"failed on {_in_words(mishap.sample)} ({mishap.reason}), but not when they were packed again"
        if self._orders.is_careful:
            raise AlgorithmError(f"{self._functions} {event}; {_OWN_RANDOMNESS}")
        raise _DisagreementError(event)

    def _wind_up(self) -> None:
        """Gather and shrink what has been found, after Ctrl-C. Another Ctrl-C skips the shrinking."""
        self._is_interrupted, unreported = True, self._lanes.unreported()
        for sample in self._suspects + self._lanes.long_calls():
            self._warnings.append(f"{self._functions} was taking long, or failing, on {_in_words(sample)}")
        self._lanes.close()
        with suppress(KeyboardInterrupt):
            for quest, sample in unreported:
                with suppress(_DisagreementError):
                    self._offer(quest, sample)
            self._shrink_all(self._quick_value, 0)

    def _value(self, sample: Sample, patience: float = math.inf) -> int:
        """The rule's bins on a sample, less those of its rival, when both pack it in the ordinary way.

        `patience` is the seconds for a built-in rule, to which the user's time-out does not apply.
        """
        timeouts = {"python": self._request.timeout, "compiled": patience}
        bins, *rivals = (packed(rule, sample, timeouts[rule.kind]).bins for rule in self._request.rules)
        return bins - sum(rivals)

    def _quick_value(self, sample: Sample) -> int:
        """The sample's value, or 0 if a built-in rule is slow on it."""
        with suppress(TimeLimitError):
            return self._value(sample, _SECONDS_TO_SHRINK)
        return 0

    def _offer(self, quest: Quest, sample: Sample) -> None:
        if quest.is_improved_by(sample):
            if self._functions and not self._orders.is_careful and self._value(sample) != sample.value:
                raise _DisagreementError("gave other results in the search than on its own")
            quest.best, quest.improved_at = sample, quest.tries

    def _tick(self) -> None:
        request, planner = self._request, self._planner
        quests, done = planner.quests, (time.monotonic() - (self._start or 0)) / request.budget
        if request.tries:
            part = sum(quest.tries for quest in quests) / request.tries / len(quests)
            done = max(done, _SEARCHING + (1 - _SEARCHING) * part if planner.is_shrinking else _SEARCHING * part)
        found = [(quest.best, quest.optimum) for quest in quests if quest.best]
        what = "nothing found yet"
        if found:
            best, optimum = max(found, key=lambda each: each[0].value / (each[1] or 1))
            what = f"{best.value} bins against {optimum}" if optimum else f"{len(best.weights)} items"
        self._progress(f"{'shrinking' if planner.is_shrinking else 'searching'}: {what}", min(done, 1))

    def _shrink_all(self, value: Callable[[Sample], int], end: float) -> None:
        quests = self._planner.quests
        end = max(end, time.monotonic() + _SECONDS_TO_SHRINK)
        for place, quest in enumerate(quests):
            self._try_repetitions(quest, quests[:place], value)
            if quest.best:
                self._shrink(quest, value, time.monotonic() + (end - time.monotonic()) / (len(quests) - place))

    def _try_repetitions(self, quest: Quest, smaller: list[Quest], value: Callable[[Sample], int]) -> None:
        """A find for a smaller optimum, repeated, may be worse than all that the annealing has come upon."""
        for other in smaller:
            if not (quest.optimum and other.optimum and other.best):
                continue
            for sample in repetitions(other.best, other.optimum, quest.optimum, self._request.allowed):
                bins = value(sample)
                if bins > (quest.best.value if quest.best else 0) and optimal_packing(sample, quest.optimum):
                    self._offer(quest, sample._replace(value=bins))

    def _shrink(self, quest: Quest, value: Callable[[Sample], int], deadline: float) -> None:
        assert quest.best is not None
        wanted, count = min(quest.best.value, quest.goal), len(quest.best.weights)

        def keeps_effect(sample: Sample) -> bool:
            nonlocal count
            if value(sample) < wanted:
                return False
            if quest.optimum and not optimal_packing(sample, quest.optimum, may_solve=len(sample.weights) < count):
                return False
            count = len(sample.weights)
            return True

        smallest = shrunk(quest.best, self._request.allowed, keeps_effect, deadline)
        if (confirmed := self._value(smallest)) >= wanted:
            quest.best = smallest._replace(value=confirmed)

    def _checked(self, quest: Quest) -> Find | None:
        request, sample = self._request, quest.best
        if sample is None:
            return None
        own, *rivals = (
            packed(rule, sample, request.timeout if rule.kind == "python" else math.inf, self._warnings)
            for rule in request.rules
        )
        other = optimal_packing(sample, quest.optimum) if quest.optimum else rivals[0]
        values = {own.bins - sum(each.bins for each in rivals), sample.value}
        if self._orders.is_careful and len(values | {self._value(sample) for _ in range(_REPLAYS)}) > 1:
            self._warnings.append(
                f"{self._functions} packs the same input differently each time, so a replay may give other counts; "
                + _OWN_RANDOMNESS
            )
        if other is None or (rivals and own.bins <= other.bins):
            return None
        bound = request.bound(quest.optimum) if quest.optimum else None
        return Find(request.rules[0].name, request.against, instance_of(sample), own, other, bound)

    def _smallest_failure(self, error: RuleFailedError) -> tuple[Find, Failure]:
        request, rule = self._request, error.rule
        self._progress(f"shrinking a failure of {rule.name}", 1)
        error, is_interrupted = shrunk_failure(error, request.allowed, request.timeout)
        self._is_interrupted |= is_interrupted
        others = [each.name for each in request.rules if each is not rule]
        against = others[0] if others else "OPT"
        return Find(rule.name, against, instance_of(error.sample), error=error.failure.sentence()), error.failure


def _in_words(sample: Sample) -> str:
    return f"the weights {' '.join(map(str, sample.weights))} at capacity {sample.capacity}"
