"""NumPy's files, and pickles."""

import array
import collections
import decimal
import pickle
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import InputError
from tests.formats.samples import ONE, read
from tests.formats.writers import saved, zipped

W = [60, 45, 45, 7]


def npy(array, **options):
    return saved(lambda file: np.save(file, array, **options))


def npy_header(shape):
    header = {"descr": "|i1", "fortran_order": False, "shape": shape}
    return saved(lambda file: np.lib.format.write_array_header_1_0(file, header))


def test_a_row_is_an_instance_in_either_order_and_a_float_is_what_it_prints():
    rows = np.array([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]], np.float32)
    expected = [(1, [Fraction(each, 10) for each in row]) for row in ([1, 2, 3], [4, 5, 6])]
    assert read(npy(rows), capacity=1) == read(npy(np.asfortranarray(rows)), capacity=1) == expected
    assert read(npy(np.array(W).reshape(4, 1)), capacity=100) == ONE


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
@pytest.mark.parametrize(
    "items", [W, tuple(W), list(np.array(W, np.int32)), list(np.array(W, float)), np.array(W, ">i2"), np.array([W])]
)
def test_a_pickle_of_data(items, protocol):
    document = collections.OrderedDict(test=collections.defaultdict(list, capacity=np.int64(100), items=items))
    assert read(pickle.dumps(document, protocol), path="set.pkl") == ONE


class Touch:
    def __reduce__(self):
        return Path.touch, (Path("touched"),)


@pytest.mark.parametrize(
    "content",
    [
        pickle.dumps({"items": W, "extra": Touch()}),
        pickle.dumps([W, print]),
        pickle.dumps([W, list]),
        pickle.dumps(np.array([W, None], object)),
        npy(np.array([Touch()], object), allow_pickle=True),
        b"\x80\x02cthis\ns\n.",
        b"\x80\x02cbuiltins\nlist\n)R.",
    ],
)
def test_nothing_that_a_pickle_names_is_imported_or_called(content):
    with pytest.raises(InputError, match="pickle"):
        read(content, capacity=100)
    assert not Path("touched").exists()
    assert "this" not in sys.modules


def self_containing():
    items = []
    items.append(items)
    return items


def doubling(depth):
    items = W
    for _ in range(depth):
        items = [items, items]
    return items


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda: pickle.dumps(self_containing()),
        lambda: pickle.dumps(doubling(60)),
        lambda: pickle.dumps([[1] * 20_000] * 20_000),
        lambda: pickle.dumps([np.ones(100_000, np.int8)] * 2_000),
        lambda: pickle.dumps(["1" * 100_000] * 20_000),
        lambda: npy_header((10**12, 0)),
        lambda: npy_header((10**9,)),
        lambda: zipped({f"{name}.npy": npy_header((6 * 10**7,)) for name in "ab"}),
    ],
)
def test_what_expands_past_the_limits_is_refused(make):
    with pytest.raises(InputError, match=r"limit|holds itself"):
        read(make(), capacity=100)


@given(st.sampled_from([0, 2, 4, 5]), st.data())
def test_a_damaged_pickle_gives_an_instance_or_our_error(protocol, data):
    content = bytearray(pickle.dumps({"capacity": np.int32(100), "items": np.array(W), "rows": [W, W]}, protocol))
    for _ in range(data.draw(st.integers(1, 3))):
        content[data.draw(st.integers(2, len(content) - 1))] = data.draw(st.integers(0, 255))
    try:
        instances = read(bytes(content), path="set.pkl")
    except InputError:
        return
    assert all(weight <= capacity for capacity, weights in instances for weight in weights)


@pytest.mark.parametrize("protocol", [2, 5])
@pytest.mark.parametrize(
    "items",
    [
        collections.deque(W, 9),
        collections.Counter(W),
        array.array("h", W),
        array.array("d", W),
        list(map(decimal.Decimal, W)),
    ],
)
def test_ordinary_containers_in_a_pickle(items, protocol):
    assert read(pickle.dumps(items, protocol), capacity=100) == ONE
