"""The adapter for a user's Python function. It finds the form in which to call it, and says what went wrong."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from binpack_cli.algorithms.base import PRIORITY_MARK, Algorithm, Clock, Trial, no_item_limit
from binpack_cli.algorithms.incumbent import Incumbent
from binpack_cli.algorithms.plugins.forms import first_that_works
from binpack_cli.algorithms.plugins.loaded_function import SECONDS_TO_LOAD, LoadedFunction
from binpack_cli.algorithms.plugins.messages import Call, Description, Packed, Raised
from binpack_cli.algorithms.plugins.processes import last_words
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.signatures import CallForm, Keywords
from binpack_cli.algorithms.plugins.spawner import SHARED
from binpack_cli.algorithms.windows import window_by_window
from binpack_cli.model.errors import AlgorithmError, InvalidPackingError, TimeLimitError
from binpack_cli.model.failure import Failure, Mend
from binpack_cli.model.instance import Instance, part_of
from binpack_cli.model.packing import Assignment
from binpack_cli.model.wording import option_label

#: With few empty bins, a priority function is checked against the published form on this many items.
PREFIX_ITEMS = 500

#: A function's first call may take this long, or as long as the time-out if that is more.
_SECONDS_TO_SET_UP = 3.0

#: Stands for the answer of a call that was stopped at the end of its budget.
_STOPPED = Packed(b"", 0, 0, None, None, [])


@dataclass(kw_only=True)
class PythonHeuristic(Algorithm):
    kind = "python"

    setup: Setup
    #: It is made on need, unless the caller has one with limits of its own.
    function: LoadedFunction | None = field(default=None, repr=False, compare=False)
    #: The seed of the calls, if it is not the one with which the function is loaded.
    _seed: int | None = field(default=None, init=False, repr=False)
    #: The instance of the latest trial, and the form that worked on it.
    _settled: tuple[Instance, CallForm] | None = field(default=None, init=False, repr=False)
    #: What its next call may take beyond the time-out. An endless function gets that only once.
    _allowance: float | None = field(default=_SECONDS_TO_SET_UP, init=False, repr=False)

    @property
    def _loaded(self) -> LoadedFunction:
        self.function = self.function or LoadedFunction(self.setup, SHARED)
        return self.function

    def prepare(self, timeout: float) -> None:
        self._loaded.load(timeout)

    def reseed(self, seed: int) -> None:
        self._seed, self._settled = seed, None

    def setup_allowance(self) -> float | None:
        return self._allowance

    def keywords(self) -> Keywords:
        """The keywords that `--param` can set.

        The function is loaded to find them, since only a child process may run a user's code.
        """
        try:
            return self._loaded.load(6 * SECONDS_TO_LOAD).keywords
        finally:
            self.rest()

    @property
    def keywords_set(self) -> list[str]:
        return list(self.setup.keywords)

    def pack(self, instance: Instance, deadline: float, is_last: bool = False) -> Trial:
        return self.trial(instance, deadline, time.perf_counter_ns, is_last=is_last)

    @window_by_window
    def trial(
        self,
        instance: Instance,
        deadline: float,
        clock: Clock,
        loops: int = 1,
        watch: bool = False,
        is_last: bool = False,
    ) -> Trial:
        function, seconds = self._loaded, deadline - time.monotonic()
        description, before, seed = self._described(instance, seconds), function.loading, self._seed_of_calls
        start = time.monotonic()

        def call(form: CallForm, **changes: Any) -> Packed | Raised:
            whole = Call(
                instance, form, seed, self.setup.empty_bins, clock, start + seconds + function.loading - before, watch
            )
            return function.call(whole._replace(**changes), 1 if changes else loops, is_last)

        # The form is chosen anew for each instance, so that a row does not depend on what ran before it.
        settled = self._settled[1] if self._settled and self._settled[0] is instance else None
        allowance, self._allowance = self._allowance, None
        try:
            forms = [settled] if settled else description.forms
            form, packed, remark = first_that_works(forms, call, description, self.setup.is_priority)
            remarks = [description.remark, remark, *self._remarks(packed, description)]
            is_checked = self.setup.empty_bins and self.setup.is_priority and self.setup.is_timed and not settled
            warnings = [description.warning, self._disagreement(instance, partial(call, form)) if is_checked else ""]
        except TimeLimitError:
            self._allowance = None if allowance is None else 0.0
            raise
        self._settled = instance, form
        return Trial(
            Assignment(memoryview(packed.bin_of).cast("i"), packed.bins),
            packed.elapsed_ns,
            packed.peak_bytes,
            "; ".join(filter(None, remarks)),
            "; ".join(filter(None, warnings)),
            packed.delay,
            function.loading - before,
        )

    def within_budget(self, instance: Instance, budget: float) -> Trial:
        from binpack_cli.algorithms.plugins.reports import Reports  # it imports NumPy

        function, description = self._loaded, self._described(instance, budget)
        trials: list[Trial] = []

        def call(form: CallForm) -> Packed | Raised:
            reports = Reports(Incumbent(instance, budget))
            request = Call(instance, form, self._seed_of_calls, self.setup.empty_bins, time.perf_counter_ns, math.inf)
            stop: Failure | None = None
            outcome: Packed | Raised = _STOPPED
            try:
                outcome = function.call_with_reports(request._replace(budget=budget), reports)
            except TimeLimitError as error:
                if error.failure.is_at_loading:
                    raise
                stop = error.failure
            if isinstance(outcome, Packed):
                try:
                    trials.append(reports.incumbent.trial(None if stop else outcome.elapsed_ns))
                except TimeLimitError as error:
                    raise TimeLimitError(self._without_packing(stop or error.failure, outcome, budget)) from None
            return outcome

        _, packed, remark = first_that_works(description.forms, call, description, self.setup.is_priority)
        remarks, warnings = (
            [description.remark, remark, *self._remarks(packed, description)],
            [description.warning, trials[-1].warning],
        )
        return trials[-1]._replace(remark="; ".join(filter(None, remarks)), warning="; ".join(filter(None, warnings)))

    def _without_packing(self, timeout: Failure, outcome: Packed, budget: float) -> Failure:
        """The failure of a call that gave no packing within its budget."""
        if outcome is not _STOPPED and outcome.elapsed_ns < 1e9 * budget:
            return timeout._replace(detail="it ended without reporting or returning a packing")
        if self.setup.is_priority or timeout.mend:
            return timeout
        return timeout._replace(mend=Mend("report a packing earlier, or return a little before the end"))

    @property
    def _seed_of_calls(self) -> int:
        return self.setup.seed if self._seed is None else self._seed

    def _described(self, instance: Instance, seconds: float) -> Description:
        """Load the function, and refuse an instance whose limits it cannot keep to."""
        description = self._loaded.load(seconds)
        if instance.items_per_bin and not (self.setup.is_priority or description.takes_item_limit):
            raise no_item_limit("give it a parameter called items_per_bin, and leave that for binpack to set")
        return description

    def _remarks(self, packed: Packed, description: Description) -> list[str]:
        function, remarks = self._loaded, list(packed.remarks)
        if function.obstacle:
            remarks.append(f"loading it {function.obstacle}, so it is loaded anew to start afresh, which is slow")
        elif packed.has_state:
            remarks.append("it may keep state, so every call starts afresh, and any set-up in the call is timed")
        if description.misses_seed and self._seed_of_calls:
            remarks.append(f"its parameter seed gets a value only under {option_label('seeds')}")
        if function.printed.strip():
            remarks.append(f"it printed: {last_words(function.printed)}")
        return remarks

    def _disagreement(self, instance: Instance, call: Callable[..., Packed | Raised]) -> str:
        """A warning if hiding empty bins changes which of the first items share a bin."""
        prefix = part_of(instance, 0, PREFIX_ITEMS)
        packings = []
        with suppress(AlgorithmError, InvalidPackingError):
            for shown in (self.setup.empty_bins, None):
                packings.append(call(instance=prefix, empty_bins=shown, watch=False))
        option, where = option_label("empty_bins", self.setup.empty_bins), f"on the first {len(prefix.weights)} items"
        match packings:
            case [Packed() as few, Packed() as full] if _by_first_use(few) == _by_first_use(full):
                return ""
            case [Packed() as few, Packed() as full]:
                counts = "in which share a bin" if few.bins == full.bins else f"{few.bins} bins against {full.bins}"
                where += f" ({counts})"
                return f"{option} and the full form disagree {where}, so this is not the published form's result"
        return f"{option} could not be checked against the full form, since the function fails {where}"

    def fingerprint(self) -> str:
        """A checksum of the function's source, with a mark if it is a priority function.

        The values of `--param` are in its name, and the rest of its setup is among the run's settings.
        """
        return (PRIORITY_MARK if self.setup.is_priority else "") + self.setup.source.fingerprint()

    def rest(self) -> None:
        if self.function is not None:
            self.function.rest()

    def close(self) -> None:
        function, self.function, self._settled, self._allowance = self.function, None, None, _SECONDS_TO_SET_UP
        if function is not None:
            function.close()


def _by_first_use(packed: Packed) -> list[int]:
    numbers: dict[int, int] = {}
    return [numbers.setdefault(place, len(numbers)) for place in memoryview(packed.bin_of).cast("i")]
