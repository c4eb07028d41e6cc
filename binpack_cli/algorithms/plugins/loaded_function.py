"""A user's Python function in a child process. Every call gives what the code would give just after loading.

A call is made in a fresh copy of the loaded process, which takes a few milliseconds and slows the call itself by a
fraction of one. So where a call is seen to leave no state behind, the timed calls on the same instance reuse its copy,
for as long as they give the same packing.
"""

import math
import os
import sys
import time
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import cloudpickle

from binpack_cli.algorithms.plugins.messages import (
    Call,
    CallOutcome,
    Description,
    Died,
    Envelope,
    Packed,
    Preparation,
    Raised,
    Repeat,
    Unfinished,
    in_a_row,
)
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.spawner import Child, DiedError, Spawner
from binpack_cli.model.errors import AlgorithmError, TimeLimitError
from binpack_cli.model.failure import WORKER_DIED, Failure, Mend
from binpack_cli.model.intake import wide_chunks
from binpack_cli.model.wording import is_for_api, option_label

if TYPE_CHECKING:
    from binpack_cli.algorithms.plugins.reports import Reports

#: Loading a function may take this long, or as long as the time-out if that is more.
SECONDS_TO_LOAD = 10.0
#: A priority function's loop stops itself at the deadline, and has this long to say so.
_SECONDS_TO_STOP = 0.03
#: With fewer items, the number of bins is not what makes a priority function slow.
_MANY_ITEMS = 1000


class LoadedFunction:
    """A user's function, loaded in one child process. After a mishap, another process is started."""

    def __init__(self, setup: Setup, spawner: Spawner, end: float = math.inf) -> None:
        """Get ready to load the function on need. Nothing goes on past `end`, not even loading."""
        self._setup, self._spawner, self._end = setup, spawner, end
        spawner.join()
        self._child: Child | None = None
        self._description: Description | None = None
        #: Why it cannot be loaded. That is found out once, and not for each instance.
        self._load_error: AlgorithmError | TimeLimitError | None = None
        self._seconds_to_load = SECONDS_TO_LOAD
        #: All that calls have done and need not do again, and how much of that the child has done.
        self._wanted = self._prepared = Preparation()
        #: Whether the child has made a call itself, and so is no longer as it was after loading.
        self._is_spent = self._was_spent = False
        #: The latest call and its result, if that call may be repeated in its process.
        self._repeatable: tuple[Call, Packed] | None = None
        #: The latest call that gave another result when it was repeated.
        self._unrepeatable: Call | None = None
        #: What keeps the process from being copied, so that it is loaded anew instead.
        self.obstacle = ""
        #: What the latest call printed.
        self.printed = b""
        #: The seconds that loading and preparing have taken in all.
        self.loading = 0.0

    def load(self, timeout: float) -> Description:
        self._seconds_to_load = max(self._seconds_to_load, timeout)
        if self._child is None and self._load_error is None:
            self._child, self._prepared, self._is_spent = Child(self._spawner), Preparation(), False
            try:
                self._description = self._ask_while_loading(
                    (self._setup, not self._was_spent, is_for_api(), _working_directory(), sys.path)
                )
                self.obstacle = self._description.obstacle
            except (AlgorithmError, TimeLimitError) as error:
                self._load_error = error
        if self._load_error is not None:
            raise type(self._load_error)(self._load_error.failure._replace(is_at_loading=True))
        assert self._description is not None
        return self._description

    def call(self, call: Call, loops: int = 1, is_last: bool = False) -> Packed | Raised:
        """Make the call `loops` times, and return its packing or what it raised.

        Its deadline is put off by the time that loading takes. The last call needs no copy of the process.
        """
        before = self.loading
        if self._repeatable and _is_same(call, self._repeatable[0]):
            first = self._repeatable[1]
            try:
                again = self._ask(Repeat(call.clock, loops, call.watch, call.deadline))
            except DiedError:
                again = None
            if isinstance(again, Packed) and again.bin_of == first.bin_of:
                return again
            self._unrepeatable = call
        calls = []
        for _ in range(1 if self.obstacle else loops):  # each would have to be loaded anew
            self._make_ready()
            outcome = self._call_afresh(
                call._replace(deadline=min(call.deadline + self.loading - before, self._end)), is_last
            )
            if isinstance(outcome, Raised):
                return outcome
            calls.append(outcome)
        if self._setup.is_timed and not calls[-1].has_state and not _is_same(call, self._unrepeatable):
            self._repeatable = call, calls[-1]
        return in_a_row(calls * (loops // len(calls)))

    def call_with_reports(self, call: Call, reports: "Reports") -> Packed | Raised:
        """Make a call that has a budget. It is made in the loaded process itself, which must be ended to stop it."""
        self._make_ready()
        return self._call_afresh(call._replace(deadline=reports.restart()), True, reports)

    def _call_afresh(self, call: Call, is_last: bool, reports: "Reports | None" = None) -> Packed | Raised:
        assert call.instance is not None
        assert self._description is not None
        self._repeatable, is_in_place = None, is_last or self.obstacle or self._description.is_sealed
        try:
            outcome = self._ask(call, is_last, reports)
        except DiedError as error:
            raise AlgorithmError(error.failure if is_in_place else WORKER_DIED) from None
        if isinstance(outcome, Died):
            assert self._child is not None
            raise AlgorithmError(self._child.cause_of_death(outcome.status))
        if isinstance(outcome, Unfinished):
            raise TimeLimitError(_unfinished(outcome.placed, len(call.instance.weights), call.empty_bins))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _make_ready(self) -> None:
        start = time.monotonic()
        if self._is_spent:
            self._was_spent = True
            self.rest()
        self.load(0)
        if self._prepared != self._wanted:
            self.obstacle = self._ask_while_loading(Envelope(Preparation, cloudpickle.dumps(self._wanted)))
            self._prepared = self._wanted
        self.loading += time.monotonic() - start

    def _ask(self, message: Call | Repeat, is_last: bool = False, reports: "Reports | None" = None) -> CallOutcome:
        child = self._child
        assert child is not None
        hidden, raw = None, None
        if isinstance(message, Call) and message.instance and self._setup.is_priority:
            instance = message.instance
            hidden = len(instance.weights), instance.capacity, instance.items_per_bin
            raw = memoryview(b"".join(wide_chunks(instance.weights)))
            message = message._replace(instance=None)
        request = Envelope(type(message), cloudpickle.dumps(message), hidden, is_last)
        deadline = message.deadline
        if self._setup.is_priority:
            deadline += _SECONDS_TO_STOP
        try:
            outcome, done, self._is_spent = child.ask(request, deadline, raw, reports)
        except BaseException:
            self.rest()
            raise
        finally:
            self.printed = child.printed
        if any(done):
            self._wanted = Preparation(*(tuple(dict.fromkeys(a + b)) for a, b in zip(self._wanted, done, strict=True)))
        return outcome

    def _ask_while_loading(self, request: object) -> Any:
        assert self._child is not None
        seconds = min(self._seconds_to_load, self._end - time.monotonic())
        try:
            if isinstance(answer := self._child.ask(request, time.monotonic() + seconds), Exception):
                raise answer
            return answer
        except BaseException as error:
            self.rest()
            if isinstance(error, TimeLimitError):
                raise TimeLimitError(error.failure.after(seconds)) from None
            raise AlgorithmError(error.failure) if isinstance(error, DiedError) else error from None

    def abort(self) -> None:
        """Make the call that is under way fail at once, and all later ones. This is for another thread to call."""
        self._end = -math.inf
        if child := self._child:
            child.kill()

    def rest(self) -> None:
        """End its process. The next call loads it again."""
        child, self._child, self._repeatable = self._child, None, None
        if child is not None:
            child.end()

    def close(self) -> None:
        try:
            self.rest()
        finally:
            self._spawner.leave()


def _unfinished(placed: int, items: int, empty_bins: int | None) -> Failure:
    """The failure of a priority function whose time ran out between two items."""
    mend = None
    if empty_bins is None and items >= _MANY_ITEMS:
        mend = Mend(f"scoring all n bins takes quadratic time, which {option_label('empty_bins', 2)} avoids")
    return Failure("timeout", f"it had placed {placed:,} of {items:,} items", mend=mend)


def _working_directory() -> str:
    try:
        return os.getcwd()
    except OSError:  # it has been deleted
        return ""


def _is_same(one: Call, other: Call | None) -> bool:
    settings = attrgetter("form", "seed", "empty_bins")
    return other is not None and one.instance is other.instance and settings(one) == settings(other)
