"""Every call meets a user's code as it was just after loading."""

import json
from pathlib import Path

import numpy as np
import pytest

from binpack_cli import Instance, benchmark
from tests.process import binpack, rows, write_dat

INSTANCES = [Instance([60, 45, 45, 7], 100, name) for name in "ab"]

#: Each defines `count()`, which gives 1, 2, 3, …
COUNTERS = {
    "global": "n = 0\ndef count():\n    global n\n    n += 1\n    return n",
    "default": "def count(seen=[]): seen.append(0); return len(seen)",
    "attribute": "def count(): count.n += 1; return count.n\ncount.n = 0",
    "closure": "def make(n=0):\n    def count():\n        nonlocal n; n += 1; return n\n    return count\n"
    "count = make()",
    "class": "class A: n = 0\ndef count(): A.n += 1; return A.n",
    "array": "n = np.zeros(1)\ndef count(): n[0] += 1; return n[0]",
    "iterator": "import itertools\ncount = itertools.count(1).__next__",
    "helper": "def count(): import helper; helper.n += 1; return helper.n",
    "library": "import math\ndef count(): math.n = getattr(math, 'n', 0) + 1; return math.n",
    "file": "file = open('numbers', 'rb', 0)\ndef count(): return file.read(1)[0]",
    "pipe": "import os\nout, into = os.pipe()\nos.write(into, bytes(range(1, 200)))\n"
    "def count(): return os.read(out, 1)[0]",
    "shared": "import mmap\nn = mmap.mmap(-1, 1)\ndef count(): n[0] += 1; return n[0]",
    "threads": "from concurrent.futures import ThreadPoolExecutor\npool, seen = ThreadPoolExecutor(1), []\n"
    "pool.submit(int).result()\ndef count(): pool.submit(seen.append, 0).result(); return len(seen)",
}
REMEMBERS = "\ndef f(item, bins): return item - bins if count() <= 4 else bins\n"


def measured(text, instances=INSTANCES, **settings):
    Path("mine.py").write_text(text)
    return benchmark(instances, "mine.py:f", **settings)


@pytest.mark.parametrize("place", COUNTERS)
def test_state_lasts_for_one_packing(place):
    Path("helper.py").write_text("n = 0")
    Path("numbers").write_bytes(bytes(range(1, 200)))
    Path("mine.py").write_text(COUNTERS[place] + REMEMBERS)
    found = benchmark(INSTANCES, [], priority="mine.py:f", runs=1, warmup=1)
    assert [(row.status, row.bins, "vary" in row.reason) for row in found] == [("ok", 2, False)] * 2


def test_explain_agrees_with_compare_with_jobs_and_few_empty_bins():
    Path("mine.py").write_text(COUNTERS["global"] + REMEMBERS)
    for name in "abc":
        write_dat(f"in/{name}.dat", [60, 45, 45, 7], 100)
    result = binpack(
        "compare", "in", "-a", "none", "--priority", "mine.py:f", "--empty-bins", 2, "-j", 2, "--format", "json"
    )
    assert ({row["bins"] for row in json.loads(result.stdout)["rows"]}, "disagree" in result.stderr) == ({2}, False)
    assert {row["bin"] for row in rows("explain", "in/a.dat", "--priority", "mine.py:f")} == {"1", "2"}


def test_explain_honours_a_mask_as_compare_does():
    Path("mine.py").write_text("def f(item, bins): return np.ma.masked_where(bins == item, item - bins)")
    write_dat("a.dat", [5, 5, 4, 6], 10)
    assert [row["bin"] for row in rows("explain", "a.dat", "--priority", "mine.py:f")] == ["1", "2", "1", "3"]


def test_a_form_that_failed_leaves_no_state():
    text = "seen = []\ndef f(w, c): seen.append(0); w.pop(); return [0, 1, 1, 0] if len(seen) == 1 else range(4)"
    assert [row.bins for row in measured(text, runs=1)] == [2, 2]


def test_a_cache_does_not_carry_over_from_the_warm_up():
    text = "import functools, time\nwork = functools.cache(time.sleep)\ndef f(w, c): work(0.02); return range(4)"
    for row in measured(text, runs=2):
        assert row.time_min_ns >= 0.02e9
        assert "any set-up in the call is timed" in row.reason


def test_a_function_without_state_keeps_its_process_for_one_instance_and_its_log_is_whole():
    text = "import os\nlog, TABLE = open('log', 'w'), np.arange(9)\nprint('loaded', file=log)\n"
    measured(text + "def f(w, c): print(os.getpid(), file=log); return range(4)", runs=2, warmup=1)
    assert (Path("log").read_text().count("loaded"), len(Path("log").read_text().split()) >= 7) == (1, True)
    text += "def f(w, c): print(os.getpid(), file=open('pids', 'a'), flush=True); return TABLE[:4]"
    assert [row.reason for row in measured(text, runs=3)] == ["", ""]
    assert len(set(Path("pids").read_text().split())) == 2


def test_loading_has_the_seed_of_the_run_and_sets_have_one_order():
    text = "import random\ndrawn = random.random()\ndef f(w, c): print(drawn, hash('a')); return range(len(w))"
    other = Instance([1, 2, 3], 9)
    alone, second = (measured(text, each, runs=1, shuffles=1)[-1] for each in ([INSTANCES[0]], [other, INSTANCES[0]]))
    assert alone.reason == second.reason != ""


JITTED = """
import numba
from numba.core import event

class Log(event.Listener):
    def on_start(self, event):
        if event.data["dispatcher"] is next_fit:
            print("compiling", file=open("log", "a"), flush=True)
    def on_end(self, event): pass

event.register("numba:compile", Log())
ROOM = 100

@numba.njit
def next_fit(weights, bin_of):
    place, room = 0, ROOM
    for item in range(len(weights)):
        if weights[item] > room:
            place, room = place + 1, ROOM
        room -= weights[item]
        bin_of[item] = place

def f(weights, capacity):
    global ROOM
    if capacity != ROOM:
        ROOM = capacity
    next_fit(weights, bin_of := weights.copy())
    return bin_of
"""


def test_numba_compiles_again_only_if_a_global_that_it_builds_in_has_changed():
    instances = [Instance([60, 45, 45, 7], capacity) for capacity in (100, 100, 100, 200, 100)]
    assert [row.bins for row in measured(JITTED, instances, runs=1, warmup=0)] == [2, 2, 2, 1, 2]
    assert Path("log").read_text().count("compiling") == 3  # in the first call, once for all, and for 200


def test_numba_is_seeded_and_its_inner_functions_are_handed_over_with_the_outer():
    text = """
from numba import njit
VALUE = 1
inner = njit(lambda: VALUE)
outer = njit(lambda: inner() + np.random.random())
def f(w, c):
    global VALUE
    first, VALUE = outer(), 2
    print(first, inner())
    return range(4)
"""
    expected = f"it printed: {1 + np.random.RandomState(7).random()} 1"
    assert [expected in row.reason for row in measured(text, runs=1, warmup=0, seed=7)] == [True, True]
