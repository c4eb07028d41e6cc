"""Run rounds in worker processes, and take their outcomes in order, so that the number of workers changes nothing."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import wait
from multiprocessing.reduction import send_handle
from typing import Any, NamedTuple

from binpack_cli.adversary.messages import Board, Done, Orders
from binpack_cli.adversary.planning import Quest, RoundPlanner
from binpack_cli.adversary.rounds import Round, Sample
from binpack_cli.algorithms.plugins.processes import ProcessGroup

_SECONDS_TO_LOOK = 0.05
_SECONDS_TO_STOP = 0.2
_SECONDS_TO_START = 120.0
#: A call that has taken this long when the search is interrupted may be hanging.
_SECONDS_OF_A_LONG_CALL = 0.5
#: Rounds differ in length, so each worker may get this many ahead of the earliest that is unfinished.
_LEAD = 8


class MishapError(Exception):
    """The error for a user's function that failed, died or hung in a worker.

    The sample has no items if no call had begun.
    """

    def __init__(self, sample: Sample, reason: str) -> None:
        self.sample, self.reason = sample, reason


class _Ended(NamedTuple):
    """How a round ended."""

    samples: list[Sample]
    tries: int
    mishap: MishapError | None = None


class _Lane:
    def __init__(self, orders: Orders) -> None:
        self._orders, self._group = orders, ProcessGroup()
        #: Its round, and the samples that it has reported from that.
        self.round: Round | None = None
        self.samples: list[Sample] = []
        self._calls, self._since, self._born = 0, time.monotonic(), time.monotonic()
        process, self.connection = self._group.start_module(
            "binpack_cli.adversary.worker",
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PYTHONHASHSEED": "0", **os.environ},
        )
        with tempfile.TemporaryFile() as file:
            file.truncate(Board.BYTES)
            self.board = Board(file.fileno())
            send_handle(self.connection, file.fileno(), process.pid)
        self.send(orders)

    def send(self, message: object) -> None:
        self.board.cells[Board.STOP], self._since = False, time.monotonic()
        with suppress(ConnectionError):  # its death shows when we next listen to it
            self.connection.send(message)

    def receive(self) -> Any:
        try:
            answer = self.connection.recv()
        except (EOFError, OSError):
            answer = "its process died"
        if isinstance(answer, str):
            raise MishapError(self.board.latest(), answer)
        return answer

    def seconds_in_call(self) -> float:
        """How long the worker has been in its current call, as far as our looks can tell.

        It is 0 unless the worker has loaded a user's function.
        """
        cells = self.board.cells
        if cells[Board.CALLS] != self._calls or not (cells[Board.IS_READY] and self._orders.has_functions):
            self._calls, self._since = cells[Board.CALLS], time.monotonic()
        return time.monotonic() - self._since

    def check_pulse(self) -> None:
        """Raise a `MishapError` if a call or the loading takes too long.

        A careful worker keeps to the time-out itself.
        """
        if self.seconds_in_call() > self._orders.timeout and not self._orders.is_careful:
            raise MishapError(self.board.latest(), f"no result within {self._orders.timeout:g} s")
        if not self.board.cells[Board.IS_READY] and time.monotonic() > self._born + _SECONDS_TO_START:
            raise MishapError(self.board.latest(), "it did not finish loading")

    def end(self) -> None:
        self._group.end()
        self.connection.close()


class Lanes:
    def __init__(self, orders: Orders, jobs: int) -> None:
        rules = [replace(rule, function=None) if rule.kind == "python" else rule for rule in orders.rules]  # type: ignore[call-arg]
        self._orders, self._jobs = orders._replace(rules=rules), jobs
        self._lanes: list[_Lane] = []
        #: The rounds that are wanted, in order, and how some of them ended.
        self._quests: dict[Round, Quest] = {}
        self._ended: dict[Round, _Ended] = {}
        #: One from a round whose turn has not come.
        self._mishap: MishapError | None = None

    def start(self) -> None:
        """Start the workers, and wait until the first of them has loaded the rules."""
        while len(self._lanes) < self._jobs:
            self._lanes.append(_Lane(self._orders))
        self.value(self._orders.probe)

    def run(
        self, planner: RoundPlanner, end: float, offer: Callable[[Quest, Sample], None], tick: Callable[[], None]
    ) -> None:
        """Run rounds and offer their best samples, until the planner has no more rounds or the time is up.

        Rounds that lie ahead are planned as if those before them found nothing. If one does, they are planned anew.
        """
        while time.monotonic() < end and (first := planner.plan(planner.rounds)):
            quest, plan = first
            if plan in self._ended:
                planner.rounds += 1
                self._take(quest, self._ended.pop(plan), offer, plan.tries)
                continue
            ahead = range(planner.rounds, planner.rounds + 1 + _LEAD * (self._jobs - 1))
            self._quests = {plan: quest for quest, plan in filter(None, map(planner.plan, ahead))}
            self._ended = {plan: ended for plan, ended in self._ended.items() if plan in self._quests}
            self._hand_out([plan for plan in self._quests if plan not in self._ended])
            self._collect(keeps_stopped=False)
            tick()
        is_out_of_time = bool(planner.open_quests())
        self._stop(keeps_stopped=is_out_of_time)
        for plan, quest in self._quests.items() if is_out_of_time else ():
            if plan in self._ended:
                self._take(quest, self._ended[plan], offer, 0)
        self._quests, self._ended = {}, {}
        if self._mishap:
            raise self._mishap

    def unreported(self) -> list[tuple[Quest, Sample]]:
        """The best sample of each round whose turn had not come when the search was interrupted, with its quest."""
        reported = {plan: ended.samples for plan, ended in self._ended.items()}
        reported |= {lane.round: lane.samples for lane in self._lanes if lane.round}
        return [(quest, sample) for plan, quest in self._quests.items() for sample in reported.get(plan, [])[-1:]]

    def long_calls(self) -> list[Sample]:
        return [
            lane.board.latest()
            for lane in self._lanes
            if lane.round and lane.seconds_in_call() > _SECONDS_OF_A_LONG_CALL
        ]

    def value(self, sample: Sample) -> int:
        lane = self._idle_lane()
        assert lane is not None
        lane.send(sample)
        while not lane.connection.poll(_SECONDS_TO_LOOK):
            lane.check_pulse()
        return lane.receive()

    def close(self) -> None:
        while self._lanes:
            self._lanes.pop().end()

    def _take(self, quest: Quest, ended: _Ended, offer: Callable[[Quest, Sample], None], least: int) -> None:
        """Count the tries of a round that has ended, and offer its best sample or raise its mishap.

        A round that could not begin counts as `least` tries, so that it is not planned for ever.
        """
        quest.tries += ended.tries or least
        if ended.mishap:
            raise ended.mishap
        for sample in ended.samples[-1:]:
            offer(quest, sample)

    def _idle_lane(self) -> _Lane | None:
        if all(lane.round for lane in self._lanes) and len(self._lanes) < self._jobs:
            self._lanes.append(_Lane(self._orders))
        return next((lane for lane in self._lanes if not lane.round), None)

    def _hand_out(self, wanted: list[Round]) -> None:
        for lane in self._lanes:
            if lane.round and lane.round not in wanted:
                lane.board.cells[Board.STOP] = True
        running = [lane.round for lane in self._lanes]
        for plan in wanted:
            if plan not in running and (idle := self._idle_lane()):
                idle.round, idle.samples = plan, []
                idle.send(plan)

    def _collect(self, keeps_stopped: bool) -> None:
        busy = [lane for lane in self._lanes if lane.round]
        ready = wait([lane.connection for lane in busy], _SECONDS_TO_LOOK)
        for lane in busy:
            assert lane.round is not None
            try:
                if lane.connection not in ready:
                    lane.check_pulse()
                elif not isinstance(answer := lane.receive(), Done):
                    lane.samples.append(answer)
                else:
                    if keeps_stopped or not lane.board.cells[Board.STOP]:
                        self._ended[lane.round] = _Ended(lane.samples, answer.tries)
                    lane.round = None
            except MishapError as mishap:
                self._mishap = self._mishap or mishap
                self._drop(lane, mishap)

    def _drop(self, lane: _Lane, mishap: MishapError | None = None) -> None:
        if lane.round:
            self._ended[lane.round] = _Ended(lane.samples, 1, mishap)
        self._lanes.remove(lane)
        lane.end()

    def _stop(self, keeps_stopped: bool) -> None:
        """Stop the rounds that are running.

        A user's function is waited for, since it may be hanging. Any other long call is cut off with its worker.
        """
        self._hand_out([])
        end = time.monotonic() + _SECONDS_TO_STOP
        while busy := [lane for lane in self._lanes if lane.round]:
            self._collect(keeps_stopped)
            for lane in (each for each in busy if each in self._lanes and each.round and time.monotonic() > end):
                if not (self._orders.has_functions and lane.board.cells[Board.IS_READY]):
                    self._drop(lane)
