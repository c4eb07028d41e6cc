"""What the command says of many candidates that fail."""

from pathlib import Path

import pytest

from binpack_cli import Evaluator
from tests.process import ONCE, binpack, write_dat

pytestmark = pytest.mark.slow

CANDIDATES = {
    "own_class.py": "class Oops(Exception): pass\ndef f(weights, capacity): raise Oops('ValueError: not that')",
    "exhausted.py": "def f(weights, capacity): return next(iter([]))",
    "dies.py": "import os\ndef f(weights, capacity): print('KeyError: 3', flush=True); os._exit(1)",
    "own_syntax.py": "def f(weights, capacity):\n    eval('1 +')",
    "encoding.py": "# coding: nonsense\ndef f(weights, capacity): pass",
    "nul.py": "def f(weights, capacity): pass\0",
}


def test_candidates_are_summed_up_by_what_they_raised():
    for name, source in CANDIDATES.items():
        Path(name).write_text(source)
    algorithms = ",".join(f"{name.removesuffix('.py')}={name}:f" for name in CANDIDATES)
    said = binpack("run", write_dat("a.dat", [3, 4], 10), "--algo", algorithms, *ONCE, status=1).stderr
    assert "raised Oops; own_class" in said
    assert "raised StopIteration; exhausted" in said
    assert "crashed; dies" in said
    assert "own_syntax.py, line 2: SyntaxError" in said
    assert "encoding.py: SyntaxError" in said
    assert "line 0" not in said
    assert "None" not in said


@pytest.mark.parametrize("text", ["def f(a, b): pass\0", "def f(a, b): eval('')", "def f(a, b): raise SyntaxError"])
def test_an_error_without_a_line_names_none(text):
    with Evaluator("bp1") as evaluator:
        score = evaluator.function(text)
    assert (score.status, "line 0" in score.reason, "line None" in score.reason) == ("error", False, False)
