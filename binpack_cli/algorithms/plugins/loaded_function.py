"""A user's Python function in a child process. Every call gives what the code would give just after loading.

A call is made in a fresh copy of the loaded process, which takes a few milliseconds and slows the call itself by a
fraction of one. So where a call is seen to leave no state behind, the timed calls on the same instance reuse its copy,
for as long as they give the same packing.
"""

import os
import re
import subprocess
import time
from multiprocessing.connection import wait
from operator import attrgetter
from typing import Any

import cloudpickle

from binpack_cli.algorithms.plugins.messages import Call, Description, Died, Packed, Preparation, Raised, Repeat
from binpack_cli.algorithms.plugins.processes import ProcessGroup, ending_of, last_words
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import WORKER_DIED, AlgorithmError, TimeLimitError
from binpack_cli.model.wording import is_for_api

#: Loading a function may take this long, or as long as the time-out if that is more.
SECONDS_TO_LOAD = 10.0


class _DiedError(AlgorithmError):
    """The child process itself has died, and not just a copy of it."""


class _Child:
    def __init__(self) -> None:
        self._group = ProcessGroup()
        # Without a fixed seed, a set of strings would have another order in each process.
        environment = {"PYTHONHASHSEED": "0", **os.environ}
        self._process, self._connection = self._group.start_module(
            "binpack_cli.algorithms.plugins.child.server",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment,
        )
        assert self._process.stdout is not None
        self._pipes = [self._process.stdout.fileno()]
        #: The end of what it printed during the latest request.
        self.printed = b""

    def ask(self, request: object, deadline: float) -> Any:
        self.printed = b""
        try:
            self._connection.send_bytes(cloudpickle.dumps(request))
            while self._connection not in (ready := wait([self._connection, *self._pipes], 0.1)):
                if ready:
                    self._listen()
                elif self._process.poll() is not None:
                    raise EOFError
                check_deadline(deadline)
            answer = self._connection.recv()
        except (EOFError, ConnectionError):
            try:
                ending = ending_of(self._process.wait(1))
            except subprocess.TimeoutExpired:
                ending = "closed its connection"
            raise _DiedError(self.cause_of_death(ending)) from None
        self._listen()
        return answer

    def _listen(self) -> None:
        if wait(self._pipes, 0):
            chunk = os.read(self._pipes[0], 1 << 16)
            self.printed = (self.printed + chunk)[-(1 << 14) :]
            if not chunk:
                self._pipes.clear()

    def cause_of_death(self, ending: str) -> str:
        self._listen()
        frames = re.findall(r'^ +File "(.*)", line (\d+) in ', self.printed.decode("utf-8", "replace"), re.MULTILINE)
        own = [f"{file}, line {line}" for file, line in frames if f"{os.sep}lib{os.sep}python" not in file]
        return ": ".join(filter(None, [f"its process {ending}", own[0] if own else last_words(self.printed)]))

    def end(self) -> None:
        self._group.end()
        self._connection.close()


class LoadedFunction:
    """It keeps one child process, and starts another after a mishap."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._child: _Child | None = None
        self._description: Description | None = None
        #: Why it cannot be loaded. That is found out once, and not for each instance.
        self._load_error: AlgorithmError | TimeLimitError | None = None
        self._seconds_to_load = SECONDS_TO_LOAD
        #: All that calls have done and need not do again, and how much of that the child has done.
        self._wanted = Preparation()
        self._prepared: Preparation | None = None
        #: The latest call and its result, if that call may be repeated in its process.
        self._repeatable: tuple[Call, Packed] | None = None
        #: The latest call that gave another result when it was repeated.
        self._unrepeatable: Call | None = None
        #: What keeps the process from being copied, so that it is loaded anew instead.
        self.obstacle = ""
        #: Whether a call has been made in this process, and what the latest one printed.
        self.has_called, self.printed = False, b""
        #: The seconds that loading and preparing have taken in all.
        self.loading = 0.0

    def load(self, timeout: float) -> Description:
        self._seconds_to_load = max(self._seconds_to_load, timeout)
        if self._child is None and self._load_error is None:
            self._child, self._prepared = _Child(), None
            try:
                answer = self._ask_while_loading((self._setup, is_for_api()))
            except TimeLimitError as error:
                answer = error
            if isinstance(answer, Description):
                self._description = answer
            else:
                self.close()
                self._load_error = answer
        if self._load_error is not None:
            raise type(self._load_error)(str(self._load_error))
        assert self._description is not None
        return self._description

    def call(self, call: Call, loops: int, deadline: float) -> Packed | Raised:
        """The deadline is put off by the time that loading takes."""
        deadline -= self.loading
        if self._repeatable and _is_same(call, self._repeatable[0]):
            first = self._repeatable[1]
            try:
                again = self._ask(Repeat(call.clock, loops, call.watch), deadline + self.loading)
            except _DiedError:
                again = None
            if isinstance(again, Packed) and again.bin_of == first.bin_of:
                return again
            self._unrepeatable = call
        calls = []
        for _ in range(1 if self.obstacle else loops):  # each would have to be loaded anew
            outcome = self._call_afresh(call, deadline)
            if isinstance(outcome, Raised):
                return outcome
            calls.append(outcome)
        if not calls[-1].has_state and not (self._unrepeatable and _is_same(call, self._unrepeatable)):
            self._repeatable = call, calls[-1]
        calls *= loops // len(calls)
        elapsed, waiting = sum(each.elapsed_ns for each in calls), sum(each.waiting_ns for each in calls)
        return calls[-1]._replace(elapsed_ns=elapsed, waiting_ns=waiting)

    def _call_afresh(self, call: Call, deadline: float) -> Packed | Raised:
        self._repeatable = None
        self._make_ready()
        self.has_called = True
        try:
            outcome = self._ask(call, deadline + self.loading)
        except _DiedError as error:
            raise AlgorithmError(str(error) if self.obstacle else WORKER_DIED) from None
        if isinstance(outcome, Died):
            assert self._child is not None
            raise AlgorithmError(self._child.cause_of_death(ending_of(outcome.status)))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _make_ready(self) -> None:
        start = time.monotonic()
        if self.obstacle and self.has_called:
            self.close()
        self.load(0)
        if self._prepared != self._wanted:
            answer = self._ask_while_loading((Preparation, cloudpickle.dumps(self._wanted)))
            if isinstance(answer, Exception):
                self.close()
                raise answer
            self.obstacle, self._prepared = answer, self._wanted
        self.loading += time.monotonic() - start

    def _ask(self, request: Call | Repeat, deadline: float) -> Packed | Raised | Died | Exception:
        assert self._child is not None
        try:
            outcome, done = self._child.ask((type(request), cloudpickle.dumps(request)), deadline)
        except BaseException:
            self.close()
            raise
        self.printed = self._child.printed
        if any(done):
            self._wanted = Preparation(*(tuple(dict.fromkeys(a + b)) for a, b in zip(self._wanted, done, strict=True)))
        return outcome

    def _ask_while_loading(self, request: object) -> Any:
        assert self._child is not None
        try:
            return self._child.ask(request, time.monotonic() + self._seconds_to_load)
        except TimeLimitError:
            self.close()
            raise TimeLimitError(f"it did not finish loading within {self._seconds_to_load:.3g} s") from None
        except _DiedError as error:
            self.close()
            raise AlgorithmError(str(error)) from None
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._child is not None:
            self._child.end()
        self._child, self._repeatable, self.has_called = None, None, False


def _is_same(one: Call, other: Call) -> bool:
    settings = attrgetter("form", "seed", "empty_bins")
    return one.instance is other.instance and settings(one) == settings(other)
