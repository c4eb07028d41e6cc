"""The timing method, on a clock that moves only when a scripted algorithm says so."""

from array import array
from dataclasses import dataclass, field
from itertools import chain, count, repeat
from types import SimpleNamespace

import pytest

from binpack_cli import Instance, benchmark
from binpack_cli.algorithms.base import Algorithm, Trial
from binpack_cli.bench import sampling
from binpack_cli.bench.records import Cell, Settings
from binpack_cli.bench.sampling import sample
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.model.packing import Assignment
from binpack_cli.model.scheduling import Delay

MS = 10**6
INSTANCE = Instance([6, 6], 10)


@dataclass(kw_only=True)
class Scripted(Algorithm):
    kind = "compiled"
    call_ns: int
    calls: list = field(default_factory=list)
    overfull_from: int = 10**9

    def trial(self, instance, deadline, clock, loops=1, watch=False):
        self.calls.append(self.name)
        bin_of = [0, 0] if len(self.calls) >= self.overfull_from else [0, 1]
        return Trial(Assignment(memoryview(array("i", bin_of)), len(set(bin_of))), self.call_ns * loops)


@dataclass(kw_only=True)
class Disturbed(Scripted):
    """Other programs add the next of these delays to each call."""

    delays_ms: object

    def trial(self, *arguments):
        trial, delay = super().trial(*arguments), next(self.delays_ms) * MS
        return trial._replace(elapsed_ns=trial.elapsed_ns + delay, delay=Delay(delay))


def run(*algorithms, **settings):
    return [event for event in sample(INSTANCE, algorithms, Settings(**settings)) if isinstance(event, Cell)]


def test_algorithms_take_turns_after_their_warm_up():
    calls = []
    cells = run(*(Scripted(name=name, call_ns=MS, calls=calls) for name in "ab"), runs=3, warmup=2)
    assert "".join(calls) == "ab" * 5
    assert [cell.samples_ns for cell in cells] == [[MS] * 3] * 2


def test_a_short_call_is_looped_and_divided():
    [cell] = run(Scripted(name="a", call_ns=500), runs=1, warmup=0)
    assert cell.samples_ns[0] >= 100_000
    assert cell.timing.median == 500


@pytest.mark.parametrize(("call_ns", "calls", "runs"), [(MS, 12, 11), (200 * MS, 4, 3), (900 * MS, 1, 1)])
def test_slow_calls_get_fewer_runs(call_ns, calls, runs):
    algorithm = Scripted(name="a", call_ns=call_ns)
    assert (len(run(algorithm)[0].samples_ns), len(algorithm.calls)) == (runs, calls)


def test_no_call_starts_that_the_timeout_could_not_hold():
    [cell] = run(Scripted(name="a", call_ns=2000 * MS), runs=5, timeout=1.5)
    assert (cell.status, cell.samples_ns, cell.reason) == ("ok", [2000 * MS], "--timeout left time for 1 of 5 runs")


@dataclass(kw_only=True)
class SlowToStart(Scripted):
    """It takes 5 s to load, and its first call takes 0.5 s more than the others. `now` is the time in seconds."""

    now: float = 0.0

    def prepare(self, timeout):
        self.now = max(self.now, 5.0)

    def setup_allowance(self):
        return None if self.calls else 3.0

    def trial(self, instance, deadline, clock, loops=1, watch=False):
        elapsed = self.call_ns * loops + (0 if self.calls else 500 * MS)
        self.now += elapsed / 1e9
        if self.now > deadline:
            raise TimeLimitError
        return super().trial(instance, deadline, clock, loops)._replace(elapsed_ns=elapsed)


@pytest.mark.parametrize(
    ("call_ms", "settings", "samples_ms", "calls"),
    [
        (1, {}, [1] * 11, 13),
        (1, {"timeout": 0.05}, [1] * 11, 13),
        (1, {"warmup": 1, "runs": 2}, [1, 1], 3),
        (1, {"warmup": 0, "runs": 2}, [501, 1], 2),
        (100, {"timeout": 0.05}, [], 1),
        (900, {}, [900], 2),
        (30_000, {}, [30_500], 1),
    ],
)
def test_loading_and_setting_up_are_not_charged_to_the_cell(monkeypatch, call_ms, settings, samples_ms, calls):
    algorithm = SlowToStart(name="a", call_ns=call_ms * MS)
    monkeypatch.setattr(sampling, "time", SimpleNamespace(monotonic=lambda: algorithm.now))
    [cell] = run(algorithm, **settings)
    assert (cell.status, len(algorithm.calls)) == ("ok" if samples_ms else "timeout", calls)
    assert cell.samples_ns == [each * MS for each in samples_ms]


def test_each_sample_has_the_slower_of_the_calibrations_around_it(monkeypatch):
    monkeypatch.setattr(sampling, "calibration_ns", iter([1, 5, 2, 3, 7]).__next__)
    assert run(Scripted(name="a", call_ns=MS), runs=2)[0].calibration_ns == [5, 7]


def test_waiting_for_a_core_stretches_the_calibration_as_it_does_the_sample(monkeypatch):
    monkeypatch.setattr(sampling, "calibration_ns", lambda: 10)
    assert run(Disturbed(name="a", call_ns=MS, delays_ms=repeat(3)), runs=1)[0].calibration_ns == [40]


def test_an_interrupted_call_does_not_decide_the_length_of_the_samples():
    class Interrupted(Scripted):
        def trial(self, *arguments):
            trial = super().trial(*arguments)
            return trial._replace(elapsed_ns=4 * MS) if len(self.calls) == 2 else trial

    [cell] = run(Interrupted(name="a", call_ns=10_000), runs=3)
    assert (cell.loops, cell.samples_ns) == (20, [200_000] * 3)


def test_every_sample_is_checked():
    [cell] = run(Scripted(name="a", call_ns=MS, overfull_from=3))
    assert (cell.status, cell.bins, cell.samples_ns) == ("invalid", None, [])


def test_the_clock_that_is_passed_in_is_used():
    rows = benchmark(INSTANCE, "NF,FF", runs=3, clock=count(step=MS).__next__)
    assert [(row.time_ns, row.time_iqr_ns, row.best_time) for row in rows] == [(MS, 0, True)] * 2


def test_no_time_reads_zero_and_one_sample_has_no_spread():
    [row] = benchmark(INSTANCE, "NF", runs=1, clock=lambda: 0)
    assert (row.time_ns, row.time_iqr_ns) == (1, None)


def test_a_disturbed_sample_is_taken_again():
    algorithm = Disturbed(name="a", call_ns=MS, delays_ms=chain([0, 0, 7, 0, 4], repeat(0)))
    [cell] = run(algorithm, runs=3)
    assert (cell.samples_ns, cell.measured_delays_ns, len(algorithm.calls)) == ([MS] * 3, [0] * 3, 6)


def test_when_the_budget_is_spent_the_least_disturbed_samples_stay():
    algorithm = Disturbed(name="a", call_ns=40 * MS, delays_ms=iter([0, 60, 90, 70, 50, 80]))
    [cell] = run(algorithm, runs=3)
    assert (cell.samples_ns, len(algorithm.calls)) == ([100 * MS, 110 * MS, 90 * MS], 6)
    assert (cell.timing.median, cell.timing.quiet) == (100 * MS, 40 * MS)


def test_short_samples_are_not_taken_again_for_ever():
    algorithm = Disturbed(name="a", call_ns=MS, delays_ms=repeat(1))
    assert (len(run(algorithm, runs=2)[0].samples_ns), len(algorithm.calls)) == (2, 9)


@pytest.mark.parametrize(("call_ms", "settings"), [(1, {"runs": 1, "warmup": 0}), (500, {})])
def test_a_first_call_or_a_slow_one_is_not_taken_again(call_ms, settings):
    algorithm = Disturbed(name="a", call_ns=call_ms * MS, delays_ms=repeat(50))
    [cell] = run(algorithm, **settings)
    assert (len(algorithm.calls), cell.timing.quiet) == (1, call_ms * MS)


def test_an_interruption_does_not_keep_a_short_call_from_being_looped():
    [cell] = run(Disturbed(name="a", call_ns=10_000, delays_ms=repeat(4)), runs=1)
    assert (cell.loops, cell.timing.quiet) == (20, 10_000)
