"""A fixed piece of work, timed beside the algorithms. It shows how fast the machine was at that moment.

Saved runs are compared through its times, so the work must never change.
"""

import time

_STEPS = 200


def calibration_ns() -> int:
    """Time the loop twice and return the quicker time, since the first try may have to fill the caches."""
    return min(_time_of_loop(), _time_of_loop())


def stretched(calibration: int, elapsed_ns: int, delay_ns: int) -> int:
    """The time that the loop would have taken, had it waited for a core as much as the sample did.

    The loop itself is too short to be pre-empted.
    """
    return round(calibration * elapsed_ns / max(1, elapsed_ns - delay_ns))


def _time_of_loop() -> int:
    start = time.perf_counter_ns()
    state = 1
    for step in range(_STEPS):
        state = (state * 75 + step) % 65537
    return time.perf_counter_ns() - start
