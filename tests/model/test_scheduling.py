"""The delay of a call, on a machine whose clocks and counters are made up."""

import sys
from types import SimpleNamespace

import pytest

from binpack_cli import benchmark
from binpack_cli.model import scheduling
from binpack_cli.model.scheduling import Delay, FunctionWatch, LoopWatch, ProgramDelayWatch, total_delay


@pytest.fixture
def machine(monkeypatch):
    """It has two cores. `running` counts this thread too."""
    state = SimpleNamespace(own=0, helpers=0, waited=0, running=1, is_linux=True)

    def fields_of(path):
        text = f"0.1 0.1 0.1 {state.running}/99 7" if "loadavg" in path else f"{state.own} {state.waited} 3"
        return text.encode().split() if state.is_linux else []

    monkeypatch.setattr(scheduling, "time", SimpleNamespace(thread_time_ns=lambda: state.own))
    monkeypatch.setattr(scheduling, "os", SimpleNamespace(cpu_count=lambda: 2))
    monkeypatch.setattr(scheduling, "_work_of_process_and_children_ns", lambda: state.own + state.helpers)
    monkeypatch.setattr(scheduling, "_has_fine_processor_clock", lambda: True)
    monkeypatch.setattr(scheduling, "_fields_of", fields_of)
    return state


@pytest.mark.parametrize(
    ("watch", "running", "during", "expected"),
    [
        (LoopWatch, 1, {"own": 900}, Delay(0, 0)),
        (LoopWatch, 5, {"own": 300}, Delay(600, 0)),
        (FunctionWatch, 5, {"own": 300, "waited": 600}, Delay(600, 0)),
        (FunctionWatch, 1, {"own": 300}, Delay(0, 0)),  # it slept
        (FunctionWatch, 5, {"own": 300}, Delay(0, 450)),  # it may have waited for a server
        (FunctionWatch, 1, {"own": 300, "waited": 600, "helpers": 1500}, Delay(0, 0)),  # for its own threads
        (FunctionWatch, 5, {"own": 100, "helpers": 500}, Delay(0, 675)),
        (ProgramDelayWatch, 5, {}, Delay(0, 675)),
        (ProgramDelayWatch, 2, {"helpers": 900}, Delay(0, 0)),  # each has a core
        (ProgramDelayWatch, 2, {"helpers": 1200}, Delay(0, 450)),  # its two threads and the rival have not
        (ProgramDelayWatch, 1, {"running": 5}, Delay(0, 0)),
        (ProgramDelayWatch, 1, {"is_linux": False}, None),
        (FunctionWatch, 1, {"is_linux": False}, None),
    ],
)
def test_the_delay_of_a_call_of_900_ns(machine, watch, running, during, expected):
    machine.running = running
    noise = watch()
    vars(machine).update(during)
    assert noise.delay(900) == expected


def test_a_coarse_processor_clock_is_not_trusted(monkeypatch):
    monkeypatch.setattr(scheduling, "time", SimpleNamespace(thread_time_ns=lambda: 10**7))
    monkeypatch.setattr(scheduling, "_has_fine_processor_clock", scheduling._has_fine_processor_clock.__wrapped__)
    assert LoopWatch().delay(900) is None


def test_delays_add_up_unless_one_is_unknown():
    assert (total_delay([Delay(1, 2), Delay(3, 4)]), total_delay([Delay(1, 2), None])) == (Delay(4, 6), None)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
@pytest.mark.slow
def test_sleeping_is_a_functions_own_time():
    def sleepy(weights, capacity):
        import time

        time.sleep(0.02)
        return list(range(len(weights)))

    [row] = benchmark("bp1", sleepy, runs=1)
    assert row.time_quiet_ns > 19 * 10**6
