# cython: language_level=3, infer_types=True
"""Simulated annealing on bins that are cut into items (Kirkpatrick, Gelatt and Vecchi, 1983)."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.binpack_cli.adversary.cutting import (
    Cutting,
    Frame,
    change,
    copy,
    cut_up,
    insert,
    is_allowed,
    sort,
)
from cython.cimports.binpack_cli.heuristics.job import Job
from cython.cimports.binpack_cli.model.buffers import Integers, address_of, at, integers_of, new_integers
from cython.cimports.binpack_cli.model.random import random_fraction
from cython.cimports.libc.math import log
from cython.cimports.libc.stdint import int32_t, int64_t
from cython.cimports.libc.string import memcmp, memset

from binpack_cli.adversary.rounds import Guide, Round, Sample
from binpack_cli.model.instance import Instance
from binpack_cli.optimum.bounds import cheap_bound

#: Where the limits allow few changes, a round ends after so many attempts for each try.
_ATTEMPTS_PER_TRY: cython.int = cython.declare(cython.int, 20)
_LIGHTEST_LOAD: cython.int = cython.declare(cython.int, Guide.LIGHTEST_LOAD)
_LAST_LOAD: cython.int = cython.declare(cython.int, Guide.LAST_LOAD)


@cython.final
@cython.cclass
class Annealing:
    """Runs the rounds of the search on the `rules`, which are a rule and perhaps its rival.

    `check` is called now and then, and may raise to end a round. Each rule is a compiled variant and True, or a
    function from weights and a capacity to an assignment and False.
    """

    tries = cython.declare(cython.Py_ssize_t, visibility="readonly")
    _rules: list[tuple[Any, bool]]
    _memory: list[memoryview]
    _check: Callable[[], None]
    _job: Job
    _frame: Frame
    _current: Cutting
    _trial: Cutting
    _trial_view: Any
    _bin_of: cython.pointer[int32_t]
    _loads: cython.pointer[int64_t]
    _guide: cython.int
    #: That of the latest trial, as `Sample` has it.
    _value: cython.Py_ssize_t

    def __init__(self, rules: Sequence[tuple[Any, bool]], check: Callable[[], None]) -> None:
        self._rules, self._check, self._memory = list(rules), check, []
        self._job = Job.__new__(Job)
        self._job.deadline = math.inf

    def run(self, plan: Round, report: Callable[[Sample], None]) -> None:
        frame, current, trial = cython.address(self._frame), cython.address(self._current), cython.address(self._trial)
        self._set_up(plan)
        most: cython.Py_ssize_t = plan.tries
        floor: cython.Py_ssize_t = plan.floor
        goal: cython.Py_ssize_t = plan.goal
        direction: cython.int = plan.direction
        in_step: cython.int = plan.in_step
        temperature: cython.double = plan.temperature
        score: cython.double = -1e300
        for attempt in range(_ATTEMPTS_PER_TRY * most):
            if attempt & 255 == 255:
                self._check()
            if self.tries:
                change(frame, current, trial, not direction, in_step)
            else:
                self._begin(None if attempt else plan.start)
            if not is_allowed(frame, trial):
                continue
            if direction:
                sort(trial, direction)
            if self.tries and _has_same_items(trial, current):
                copy(frame, trial, current)
                continue
            self.tries += 1
            new: cython.double = self._score()
            if self._value > floor and (len(self._rules) > 1 or self._needs_all_bins()):
                floor = self._value
                report(self._sample())
            if floor >= goal or self.tries == most:
                return
            if new >= score + temperature * log(random_fraction(cython.address(frame.random))):
                copy(frame, trial, current)
                score = new

    @cython.cfunc
    def _new(self, count: cython.Py_ssize_t, is_wide: cython.bint) -> cython.p_void:
        self._memory.append(new_integers(count, is_wide))
        return address_of(self._memory[-1])

    @cython.cfunc
    def _new_cutting(self, cutting: cython.pointer[Cutting], space: cython.Py_ssize_t) -> cython.int:
        cutting.homes = cython.cast(cython.pointer[int32_t], self._new(space, False))
        cutting.waste = cython.cast(cython.pointer[int64_t], self._new(self._frame.bins, True))
        cutting.weights = cython.cast(cython.pointer[int64_t], self._new(space, True))
        return 0

    @cython.cfunc
    def _set_up(self, plan: Any) -> cython.int:
        most_waste = plan.capacity if plan.is_loose else plan.lightest - 1
        self._frame = Frame(
            plan.bins, plan.most_items, plan.capacity, plan.lightest, plan.heaviest, most_waste, plan.seed
        )
        self.tries, self._guide, self._memory = 0, plan.guide, []
        space = 2 * max(plan.most_items, len(plan.start.weights) if plan.start else 0) + 1
        self._bin_of = cython.cast(cython.pointer[int32_t], self._new(space, False))
        self._loads = cython.cast(cython.pointer[int64_t], self._new(space, True))
        self._new_cutting(cython.address(self._current), space)
        self._new_cutting(cython.address(self._trial), space)
        self._trial_view = self._memory[-1].toreadonly()
        return 0

    @cython.cfunc
    def _begin(self, start: Any) -> cython.int:
        frame, trial = cython.address(self._frame), cython.address(self._trial)
        trial.count = 0
        for home in range(frame.bins):
            trial.waste[home] = frame.capacity
        taken: cython.Py_ssize_t = 0
        if start:
            taken = max(start.homes) + 1
            for weight, place in zip(start.weights, start.homes, strict=True):
                insert(trial, trial.count, weight, place)
                trial.waste[place] -= weight
        for home in range(taken, frame.bins):
            cut_up(frame, trial, home, max(1, (frame.most_items - trial.count) // (frame.bins - home)))
        return 0

    @cython.cfunc
    def _score(self) -> cython.double:
        """The rule's bins and the nearness of one more, less the same of its rival."""
        score: cython.double = 0
        sign: cython.int = 1
        self._value = 0
        for rule, is_compiled in self._rules:
            bins = self._by_variant(rule) if is_compiled else self._by_function(rule)
            self._value += sign * bins
            score += sign * (bins + _nearness(self._loads, bins, self._frame.capacity, self._guide))
            sign = -1
        return score

    @cython.cfunc
    def _by_variant(self, variant: Any) -> cython.Py_ssize_t:
        job = self._job
        job.weights, job.count = Integers(self._trial.weights, self._trial.count, True), self._trial.count
        job.capacity, job.bin_of = self._frame.capacity, self._bin_of
        try:
            bins: cython.Py_ssize_t = variant(job)
            # A variant that sorts leaves the job with its sorted weights and their bins, which give the same loads.
            self._add_up(job.weights, Integers(job.bin_of, job.count, False), bins)
        finally:
            job.release()
        return bins

    @cython.cfunc
    def _by_function(self, function: Any) -> cython.Py_ssize_t:
        self._check()
        bin_of, bins, _ = function(self._trial_view[: self._trial.count], self._frame.capacity)
        self._add_up(Integers(self._trial.weights, self._trial.count, True), integers_of(bin_of), bins)
        return bins

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_up(self, weights: Integers, bin_of: Integers, bins: cython.Py_ssize_t) -> cython.void:
        memset(self._loads, 0, 8 * bins)
        for item in range(weights.count):
            self._loads[at(bin_of, item)] += at(weights, item)

    @cython.cfunc
    def _needs_all_bins(self) -> cython.bint:
        waste: int64_t = 0
        for home in range(self._frame.bins):
            waste += self._trial.waste[home]
        if waste < self._frame.capacity:
            return True
        instance = Instance(self._trial_view[: self._trial.count], self._frame.capacity)
        return cheap_bound(instance, self._frame.bins) == self._frame.bins

    @cython.cfunc
    def _sample(self) -> object:
        weights = tuple(self._trial_view[: self._trial.count])
        homes = [self._trial.homes[item] for item in range(self._trial.count)]
        return Sample(weights, self._frame.capacity, tuple(homes), self._value)


@cython.cfunc
@cython.exceptval(check=False)
def _nearness(
    loads: cython.pointer[int64_t], bins: cython.Py_ssize_t, capacity: cython.double, guide: cython.int
) -> cython.double:
    if guide == _LAST_LOAD:
        return loads[bins - 1] / capacity
    lightest: cython.double = capacity
    squares: cython.double = 0
    for place in range(bins):
        load: cython.double = loads[place]
        lightest = min(lightest, load)
        squares += load * load
    return lightest / capacity if guide == _LIGHTEST_LOAD else -squares / (capacity * capacity)


@cython.cfunc
@cython.exceptval(check=False)
def _has_same_items(one: cython.pointer[Cutting], other: cython.pointer[Cutting]) -> cython.bint:
    return one.count == other.count and not memcmp(one.weights, other.weights, 8 * one.count)
