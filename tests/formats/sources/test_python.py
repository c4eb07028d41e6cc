import pytest

from binpack_cli import InputError
from tests.formats.samples import ONE, TWO, instances_in, read, warnings_of


@pytest.mark.parametrize(
    "text",
    [
        "{'capacity': 100, 'items': (60, 45, 45, 7), 'solved': True}",
        '{"capacity": 100, "items": [60, 45, 45, 7,],}',
        'import numpy as np\n"""A set."""\nw = np.array([60, 45, 45, 7], dtype=int)\n'
        'sets = {"a": dict(capacity=100, items=w)}',
        "data: dict = {}\ndata['weights'] = [60, 45, 45, 7]\ndata['bin_capacity'] = 100\nprint(data)",
        "def create():\n    weights = [60, 45, 45, 7]\n    capacity = 100\n",
        "capacity = 100\nitems = [60, 45, 45, +7]\nbest = capacity",
        "SEEDS = [1, 2, 3]\ndef main():\n    capacity = 100\n    weights = [60, 45, 45, 7]\n",
        "CAPACITY = 1_00\nITEMS = [0x3C, 45, 45.0, 7]",
    ],
)
def test_literals(text):
    assert (read(text, path="set.py"), warnings_of(text, path="set.py")) == (ONE, "")


def test_sets_of_instances_keep_their_names_whatever_the_file_is_called():
    text = "d = {}\nd['OR'] = {'u0': {'capacity': 100, 'items': [60, 45, 45, 7]},\n"
    text += "'u1': {'capacity': 50, 'items': [30, 20]}}"
    assert (read(text), [each.name for each in instances_in(text)]) == (TWO, ["file:u0", "file:u1"])


@pytest.mark.parametrize("path", ["set.py", "set.txt"])
@pytest.mark.parametrize(
    "statement",
    [
        "w.append(50)",
        "w += [50]",
        "del w[0]",
        "w[0] = 5",
        "for x in (1, 2): w.append(x)",
        "w = w * 2",
        "w.sort(); open('ran', 'w')",
    ],
)
def test_a_file_that_computes_is_doubted_and_never_run(statement, path, tmp_path):
    try:
        said = warnings_of(f"capacity = 100\nw = [60, 45, 45, 7]\n{statement}\n", path=path)
    except InputError as error:
        said = str(error)
    assert ("line 3" in said, list(tmp_path.iterdir())) == (True, [])


def test_names_cannot_multiply_the_data():
    text = "a0 = [1, 1]\n" + "".join(f"a{n + 1} = [a{n}, a{n}]\n" for n in range(60)) + "capacity = 9\nitems = [5]"
    assert (read(text, path="set.py"), "would have to be run" in warnings_of(text, path="set.py")) == ([(9, [5])], True)
