"""How a function is called."""

import random
import time
from contextlib import closing

import numpy as np
import pytest

from binpack_cli import Instance
from binpack_cli.algorithms.plugins.child.calls import UserFunction
from binpack_cli.algorithms.plugins.messages import Call
from binpack_cli.algorithms.plugins.parameters import _grid
from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic
from binpack_cli.algorithms.plugins.python_source import InFile, Setup
from binpack_cli.model.errors import AlgorithmError

INSTANCE = Instance([6, 5, 4], 10)
ARRAY, LIST = "array([6, 5, 4])", "[6, 5, 4]"


@pytest.fixture(autouse=True)
def own_search_path(monkeypatch):
    monkeypatch.syspath_prepend(".")  # loading a file adds its folder


def setup_of(text, **setup):
    return Setup(InFile("mine.py", text.encode(), "f"), **setup)


def first_form(text, loops=1, **setup):
    """Called in the tests' own process."""
    function = UserFunction(setup_of(text, **setup))
    call = Call(INSTANCE, function.description.forms[0], setup.get("seed", 0), None, time.perf_counter_ns, 0)
    return function.timed(call, None, loops)


def trials(text, instances, **setup):
    with closing(PythonHeuristic(name="f", setup=setup_of(text, **setup))) as heuristic:
        return [heuristic.trial(each, time.monotonic() + 60, time.perf_counter_ns) for each in instances]


def trial(text, **setup):
    return trials(text, [INSTANCE], **setup)[0]


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ("a, b", [ARRAY, "10"]),
        ("weights, n", [ARRAY, "10"]),
        ("weights, L=1, cap=2, n=3", [ARRAY, "10", "2", "3"]),
        ("*arguments", [f"({ARRAY}, 10)"]),
        ("capacity, items", ["10", ARRAY]),
        ("binSize, xs, /", ["10", ARRAY]),
        ("weight, n, c", [ARRAY, "3", "10"]),
        ("n, C, w", ["3", "10", ARRAY]),
        ("*, bin_capacity, item_sizes", ["10", ARRAY]),
        ("items, verbose=False, capacity=100", [ARRAY, "False", "10"]),
        ("a: list, b", [LIST, "10"]),
        ("a: 'List[int]', b", [LIST, "10"]),
        ("capacity, a: list[float] | None", ["10", LIST]),
        ("a: 'list | np.ndarray', b", [ARRAY, "10"]),
    ],
)
def test_what_each_parameter_gets(parameters, expected, capsys):
    first_form(f"def f({parameters}): print(*map(repr, locals().values()), sep='|'); return range(3)")
    assert capsys.readouterr().out.strip().split("|") == expected


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("def f(w, c): w.sort(reverse=True); return [[x] for x in w]", "so it was given a list"),
        ("def f(w: list, c): return w.argsort()", "so it was given a NumPy array"),
        ("def f(a, b): return b.argsort()", "so its two arguments were swapped"),
        ("def f(c, w): return c.argsort()", "so it was called in the standard order"),
    ],
)
def test_a_second_try_is_noted(text, remark):
    result = trial(text)
    assert (result.assignment.bins, result.remark.endswith(remark)) == (3, True)


def test_the_type_that_worked_is_kept_for_the_instance_only():
    found = trials("def f(w, c): w.pop(); return range(3)", [INSTANCE, INSTANCE, Instance([1, 2, 3], 9)])
    assert ["given a list" in each.remark for each in found] == [True, False, True]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("w.tolist(); 1 / 0", "ZeroDivisionError: division by zero$"),
        ("w.pop(); 1 / 0", "no attribute 'pop'; given a list instead: .*ZeroDivisionError"),
    ],
)
def test_the_real_fault_is_reported_if_both_tries_fail(body, message):
    with pytest.raises(AlgorithmError, match=message):
        trial(f"def f(w, c): {body}")


@pytest.mark.parametrize("text", ["def f(bins, item): return item - bins", "def f(s, b: list): return [-x for x in b]"])
def test_a_priority_function_is_adapted_too(text):
    result = trial(text, is_priority=True)
    assert (list(result.assignment.bin_of), result.remark) == ([0, 1, 0], "")


@pytest.mark.parametrize(
    ("text", "mend", "value"),
    [
        ("def f(items, capacity, bins): return range(bins)", "give bins a default value", "3"),
        ("def f(weights): return range(len(weights))", "a parameter for the capacity", "pass"),
        ("def f(item, room): return 1 if room > item else 0", "If it scores one bin", ""),
    ],
)
def test_a_signature_that_we_cannot_serve_gets_a_wrapper_that_works(text, mend, value):
    with pytest.raises(AlgorithmError, match=mend) as caught:
        trial(text, is_priority=not value)
    _, *wrapper = str(caught.value).replace("...", value).splitlines()
    assert len(wrapper) == 3
    text = (
        "\n".join([text, *wrapper, "f, old = wrapper, f"]).replace("return f(", "return old(").replace("[f(", "[old(")
    )
    assert trial(text, is_priority=not value).assignment.bins in (2, 3)


def test_every_call_is_seeded(capsys):
    first_form(
        "import random, numpy\ndef f(w, c): print(random.random(), numpy.random.rand()); return range(3)", 2, seed=5
    )
    expected = f"{random.Random(5).random()} {np.random.RandomState(5).rand()}"
    assert capsys.readouterr().out.splitlines() == [expected] * 2


def test_a_notebooks_demonstration_may_fail_once_the_function_is_complete():
    cell = "def f(w, c): return range(3)\nprint(evaluate(f))\n"
    assert "ran only up to line 2" in trial(cell).warning
    with pytest.raises(AlgorithmError, match="NameError"):
        trial(cell + cell)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [("w, c, least=1, *, way", {"least", "way"}), ("capacity, items, **more", {"least", "way", "w"})],
)
def test_the_keywords_that_can_be_set(parameters, expected):
    keywords = UserFunction(setup_of(f"def f({parameters}): pass")).description.keywords
    assert set(filter(keywords.include, ["w", "capacity", "least", "way"])) == expected


def test_the_values_of_a_param():
    grid = _grid(["a=1, 0.5,inf,None,false,up,'x,y',(1, 2)", "a=1,007"])
    assert list(grid["a"].values()) == [1, 0.5, float("inf"), None, False, "up", "x,y", (1, 2), 7]
