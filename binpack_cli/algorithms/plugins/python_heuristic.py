"""The adapter for a user's Python function. It finds the form in which to call it, and says what went wrong."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass, field

from binpack_cli.algorithms.base import Algorithm, Clock, Trial
from binpack_cli.algorithms.plugins.loaded_function import SECONDS_TO_LOAD, LoadedFunction
from binpack_cli.algorithms.plugins.messages import Call, Packed
from binpack_cli.algorithms.plugins.processes import last_words
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.signatures import CallForm, Keywords
from binpack_cli.model.errors import AlgorithmError, InvalidPackingError, TimeLimitError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.wording import option_label

#: With few empty bins, a priority function is checked against the published form on this many items.
PREFIX_ITEMS = 500

#: A function's first call may take this long, or as long as the time-out if that is more.
_SECONDS_TO_SET_UP = 3.0


@dataclass(kw_only=True)
class PythonHeuristic(Algorithm):
    kind = "python"

    setup: Setup
    _function: LoadedFunction | None = field(default=None, init=False, repr=False)
    #: The seed of the calls, if it is not the one with which the function is loaded.
    _seed: int | None = field(default=None, init=False, repr=False)
    #: The instance of the latest trial, and the form that worked on it.
    _settled: tuple[Instance, CallForm] | None = field(default=None, init=False, repr=False)
    #: Whether a first call has run out of time. An endless function gets the allowance only once.
    _has_wasted_allowance: bool = field(default=False, init=False, repr=False)

    @property
    def _loaded(self) -> LoadedFunction:
        self._function = self._function or LoadedFunction(self.setup)
        return self._function

    def prepare(self, timeout: float) -> None:
        self._loaded.load(timeout)

    def reseed(self, seed: int) -> None:
        self._seed, self._settled = seed, None

    def setup_allowance(self) -> float | None:
        if self._loaded.has_called:
            return None
        return 0.0 if self._has_wasted_allowance else _SECONDS_TO_SET_UP

    def keywords(self) -> Keywords:
        """It is loaded to find them, since only a child process may run a user's code."""
        try:
            return self._loaded.load(6 * SECONDS_TO_LOAD).keywords
        finally:
            self._loaded.close()

    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        """The form is chosen anew for each instance, so that a row does not depend on what ran before it."""
        function, seconds = self._loaded, deadline - time.monotonic()
        description = function.load(seconds)
        is_first, before = not function.has_called, function.loading
        deadline = time.monotonic() + seconds - before
        settled = self._settled[1] if self._settled and self._settled[0] is instance else None
        forms, failures = [settled] if settled else description.forms, list[str]()
        seed = self.setup.seed if self._seed is None else self._seed
        try:
            for form in forms:
                call = Call(instance, form, seed, self.setup.empty_bins, clock, watch)
                packed = function.call(call, loops, deadline + function.loading)
                if isinstance(packed, Packed):
                    break
                failures.append(packed.reason)
            else:
                advice = f"; give {', '.join(description.unfilled)} a default value" * bool(description.unfilled)
                raise AlgorithmError(_summary(failures, forms) + (advice or _hint(failures[0], self.setup.is_priority)))
            remarks = [_retry_remark(form, forms[0], failures[0]) if failures else "", *self._remarks(packed)]
            warnings = [description.warning, "" if settled else self._disagreement(call, deadline)]
        except TimeLimitError:
            self._has_wasted_allowance |= is_first
            raise
        self._settled = instance, form
        return Trial(
            Assignment(memoryview(packed.bin_of).cast("i"), packed.bins),
            packed.elapsed_ns,
            packed.peak_bytes,
            "; ".join(filter(None, remarks)),
            "; ".join(filter(None, warnings)),
            packed.waiting_ns,
            function.loading - before,
        )

    def _remarks(self, packed: Packed) -> list[str]:
        function, remarks = self._loaded, []
        if packed.has_seen_nan:
            remarks.append("a score was NaN, which counts as the highest, as it does in the published evaluators")
        if function.obstacle:
            remarks.append(f"loading it {function.obstacle}, so it is loaded anew to start afresh, which is slow")
        elif packed.has_state:
            remarks.append("it may keep state, so every call starts afresh, and any set-up in the call is timed")
        if function.printed.strip():
            remarks.append(f"it printed: {last_words(function.printed)}")
        return remarks

    def _disagreement(self, call: Call, deadline: float) -> str:
        """A warning if hiding empty bins changes which of the first items share a bin."""
        if call.empty_bins is None or not self.setup.is_priority:
            return ""
        prefix = Instance(call.instance.weights[:PREFIX_ITEMS], call.instance.capacity)
        function, packings = self._loaded, []
        with suppress(AlgorithmError, InvalidPackingError):
            for shown in (call.empty_bins, None):
                check = call._replace(instance=prefix, empty_bins=shown, watch=False)
                packings.append(function.call(check, 1, deadline + function.loading))
        option, where = option_label("empty_bins", call.empty_bins), f"on the first {len(prefix.weights)} items"
        match packings:
            case [Packed() as few, Packed() as full] if _by_first_use(few) == _by_first_use(full):
                return ""
            case [Packed() as few, Packed() as full]:
                where += f" ({few.bins} bins against {full.bins})"
                return f"{option} and the full form disagree {where}, so this is not the published form's result"
        return f"{option} could not be checked against the full form, since the function fails {where}"

    def timeout_advice(self) -> str:
        if self.setup.is_priority and self.setup.empty_bins is None:
            return f"scoring all n bins takes quadratic time, which {option_label('empty_bins', 2)} avoids"
        return ""

    def fingerprint(self) -> str:
        """The values of `--param` are in its name, and the rest of its setup is among the run's settings."""
        return ("priority:" if self.setup.is_priority else "") + self.setup.source.fingerprint()

    def close(self) -> None:
        if self._function is not None:
            self._function.close()
        self._function = self._settled = None


def _by_first_use(packed: Packed) -> list[int]:
    numbers: dict[int, int] = {}
    return [numbers.setdefault(place, len(numbers)) for place in memoryview(packed.bin_of).cast("i")]


def _given(form: CallForm) -> str:
    return "a list" if form.as_list else "a NumPy array"


def _hint(failure: str, is_priority: bool) -> str:
    """For the errors that come from taking one kind of function for another."""
    if re.search(r"'int' (object is not (iterable|subscriptable)|has no len)", failure):
        if is_priority:
            return "; if it packs all the items, give it as an algorithm and not as a priority function"
        return f"; if it scores the bins for one item, give it with {option_label('priority')}"
    if is_priority and "truth value of an array" in failure:
        return "; bins is an array, so return one score for each bin"
    return ""


def _retry_remark(form: CallForm, first: CallForm, failure: str) -> str:
    if form.positional != first.positional or form.named != first.named:
        return f"it failed with its parameters matched by name ({failure}), so it was called in the standard order"
    return f"it failed on {_given(first)} ({failure}), so it was given {_given(form)}"


def _summary(failures: list[str], forms: list[CallForm]) -> str:
    """The first failure, and the second if it says more than that the function has no use for the other type."""
    first, *others = failures
    if not others or others[0] == first or ("list" if forms[1].as_list else "ndarray") in others[0].split("Error")[-1]:
        return first
    return f"{first}; given {_given(forms[1])} instead: {others[0]}"
