"""The evaluator for a program that searches for heuristics."""

import os
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, Self

from binpack_cli.algorithms.base import ItemType, checked_item_type
from binpack_cli.api.loading import Source, known_optima, loaded
from binpack_cli.bench.comparison import excess_pct
from binpack_cli.datasets.online import optimum_of
from binpack_cli.model.arguments import check_seconds, optional_whole_number, whole_number
from binpack_cli.model.errors import FailedError, InputError, UsageError
from binpack_cli.model.failure import Failure
from binpack_cli.model.identity import fingerprint_of
from binpack_cli.model.instance import Instance, check_again
from binpack_cli.model.labels import Label
from binpack_cli.model.wording import api_wording
from binpack_cli.optimum.bounds import l2
from binpack_cli.studies.optima import GivenOptima

if TYPE_CHECKING:
    from binpack_cli.algorithms.plugins.evaluation import Evaluation, FailedInstance

#: A callable, or source text that defines the function.
Candidate = str | Callable[..., Any]


@dataclass(frozen=True)
class Score:
    status: Literal["ok", "timeout", "invalid", "error"]
    #: The bins of each instance. None unless the status is 'ok', and so is the excess.
    bins: list[int] | None = None
    #: How far the total is above the total of the optima, or of the lower bounds where those are unknown.
    excess_pct: float | None = None
    #: Why the status is not 'ok', or a remark on the result.
    reason: str = ""


class Evaluator:
    """Scores many candidates on the same instances, in worker processes that stay warm. Threads may share it.

    `timeout` is for one candidate on all instances, with its loading. `jobs` is how many instances are packed at once,
    over all threads. `seed` is for the candidates' random numbers. `item_type` and `optima` are the options of
    `binpack compare`.
    """

    def __init__(
        self,
        instances: Instance | Source | Iterable[Instance | Source] | Mapping[str, Instance],
        *,
        timeout: float = 60.0,
        empty_bins: int | None = None,
        jobs: int = 1,
        seed: int = 0,
        item_type: ItemType = "int",
        optima: Source | Mapping[str, int] | None = None,
    ) -> None:
        # All that scoring needs is imported now. A fork would wait for ever on an import that a thread had begun.
        import binpack_cli.algorithms.plugins.evaluation  # noqa: F401
        from binpack_cli.algorithms.plugins.spawner import Spawner

        with api_wording():
            check_seconds("timeout", timeout)
            jobs = whole_number("jobs", jobs, 1)
            self._empty_bins = optional_whole_number("empty_bins", empty_bins, 1)
            self._seed = whole_number("seed", seed)
            self._item_type = checked_item_type(item_type)
        self._timeout = min(timeout, 1e9)
        self._instances = list(map(_copied, loaded(instances)))
        if not self._instances:
            raise InputError("there is no instance to evaluate on; pass one or more")
        bounds = [optimum_of(each) or l2(each) for each in self._instances]
        self._targets = bounds if optima is None else _with_optima(bounds, self._instances, optima)
        self._jobs, self._is_closed = jobs, False
        self._start_afresh()
        _EVALUATORS.add(self)
        self._spawner = Spawner()
        self._spawner.join()
        self._leave = weakref.finalize(self, self._spawner.leave)  # one that is dropped leaves no process behind
        self._spawner.warm_up()

    def _start_afresh(self) -> None:
        """A fork has none of the threads that were scoring, and would wait for ever for their jobs."""
        #: Guards the next two, and whether it is closed.
        self._change = threading.Condition()
        self._free_jobs = self._jobs
        self._running: set[Evaluation] = set()

    def priority(self, candidate: Candidate, name: str | None = None) -> Score:
        """Score a function of an item and the bins' rooms. `name` says which function of a text is meant."""
        return self._score(candidate, name, is_priority=True)

    def function(self, candidate: Candidate, name: str | None = None) -> Score:
        """Score a function of the weights and the capacity, which returns a whole packing."""
        return self._score(candidate, name, is_priority=False)

    def close(self) -> None:
        """End every process. Calls that are under way in other threads end with the status 'error'."""
        with self._change:
            was_closed, self._is_closed, running = self._is_closed, True, list(self._running)
            self._change.notify_all()
        for evaluation in running:
            evaluation.abort()
        if not was_closed:
            with self._change:
                self._change.wait_for(lambda: not self._running, 5)
            self._leave()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def _score(self, candidate: Candidate, name: str | None, is_priority: bool) -> Score:
        from binpack_cli.algorithms.plugins.evaluation import Evaluation
        from binpack_cli.algorithms.plugins.python_source import InText, Setup, pickled

        if not (isinstance(candidate, str) or callable(candidate)):
            return Score("error", reason=f"it is a {type(candidate).__name__}, and neither a function nor source text")
        try:
            source = InText(candidate, name, is_priority) if isinstance(candidate, str) else pickled(candidate)
        except UsageError as error:
            return Score("error", reason=str(error))
        empty_bins = self._empty_bins if is_priority else None
        setup = Setup(source, is_priority, self._seed, empty_bins, is_timed=False, item_type=self._item_type)
        with self._change:
            self._change.wait_for(lambda: self._free_jobs or self._is_closed)
            if self._is_closed:
                raise UsageError("this Evaluator is closed; make another")
            lanes = min(self._free_jobs, len(self._instances))
            evaluation = Evaluation(setup, self._instances, self._spawner, time.monotonic() + self._timeout)
            self._free_jobs -= lanes
            self._running.add(evaluation)
        try:
            with api_wording():
                failure = evaluation.run(lanes)
        finally:
            with self._change:
                self._free_jobs += lanes
                self._running.remove(evaluation)
                self._change.notify_all()
        if self._is_closed:
            return Score("error", reason="the evaluator was closed")
        if failure:
            return self._failed(failure)
        remark = next(filter(None, evaluation.remarks), "")
        for position, (bins, target) in enumerate(zip(evaluation.bins, self._targets, strict=True)):
            if bins < target:
                remark = f"on instance {position}, its {bins} bins beat the given optimum of {target}"
        return Score("ok", evaluation.bins, excess_pct(sum(evaluation.bins), sum(self._targets)), remark)

    def _failed(self, failed: "FailedInstance") -> Score:
        position, error = failed
        if isinstance(error, FailedError):
            failure = error.failure
        else:
            failure = Failure("unusable", str(error) or type(error).__name__)
        if not failure.is_at_loading:
            failure = failure.within(f"on instance {position}")
        if failure.kind == "timeout":
            whole = Failure("timeout", failure.sentence(), seconds=self._timeout)  # the limit is for all instances
            return Score("timeout", reason=whole.sentence())
        return Score("invalid" if failure.kind == "invalid" else "error", reason=failure.sentence())


def _after_fork() -> None:
    for evaluator in _EVALUATORS:
        evaluator._start_afresh()


_EVALUATORS: weakref.WeakSet[Evaluator] = weakref.WeakSet()
os.register_at_fork(after_in_child=_after_fork)


def _with_optima(bounds: list[int], instances: list[Instance], optima: Source | Mapping[str, int]) -> list[int]:
    """The bounds, with the user's optimum wherever that is given and no bound contradicts it."""
    given = GivenOptima(known_optima(optima))
    for number, (instance, bound) in enumerate(zip(instances, bounds, strict=True)):
        label = Label(instance.name, instance.family, instance.source)
        given.apply_to(number, label, fingerprint_of(instance), bound)
    doubts = given.doubts
    if unnamed := len(instances) - len(given.named):
        doubts.append(f"optima does not name {unnamed} of the {len(instances)} instances, whose lower bounds count")
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    return [given.optima.get(number, bound) for number, bound in enumerate(bounds)]


def _copied(instance: Instance) -> Instance:
    """The instance with a copy of its weights.

    The bounds are worked out once, so the caller's array must not matter afterwards.
    """
    check_again(instance)
    weights = memoryview(instance.weights.tobytes()).cast(instance.weights.format)  # type: ignore[call-overload]
    return replace(instance, weights=weights, item_names=None)
