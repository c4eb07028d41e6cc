import math
import random
import signal
import threading
import time

import pytest

from binpack_cli.optimum.lp.integer_programme import Variable, minimised


def test_no_relative_gap_is_allowed():
    """Two of the first cost a millionth less than one of the second."""
    variables = [Variable(1_000_000, 2, [(0, 1)]), Variable(2_000_002, 1, [(0, 3)])]
    outcome = minimised(variables, [2], None, 100, math.inf)
    assert (outcome.values, outcome.is_complete) == ([2, 0], True)


def market_split():
    """Cornuéjols and Dawande's equations, which take a tree of billions of nodes."""
    rng = random.Random(0)
    rows = [[rng.randrange(100) for _ in range(60)] for _ in range(7)]
    rows += [[-factor for factor in row] for row in rows]
    halves = [sum(row) // 2 for row in rows[:7]]
    variables = [Variable(0, 1, list(enumerate(column))) for column in zip(*rows, strict=True)]
    return variables, [*halves, *(-half for half in halves)]


def test_a_search_that_runs_out_of_nodes_proves_nothing():
    outcome = minimised(*market_split(), None, 20, math.inf)
    assert (outcome.values, outcome.is_complete) == (None, False)


def test_ctrl_c_stops_highs():
    threads = threading.active_count()
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            minimised(*market_split(), None, 2**31 - 1, math.inf)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert threading.active_count() == threads


def test_it_does_not_begin_what_could_not_be_stopped_in_time():
    """On thousands of variables with large ranges, HiGHS can spend half a minute at the root, past any time limit."""

    def outcome(most):
        variables = [Variable(1.0 + number, most, [(0, 1)]) for number in range(4000)]
        return minimised(variables, [1], None, 100, time.monotonic() + 20)

    assert outcome(most=2).values == [1] + [0] * 3999
    assert outcome(most=5000)[:2] == (None, False)
