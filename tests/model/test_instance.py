import pickle
from array import array

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli.model.errors import InputError, InvalidPackingError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.units import in_units
from binpack_cli.model.verification import checked_loads, refuse_if_invalid
from binpack_cli.model.weights import extremes, is_sorted, total

LARGEST = 2**63 - 1


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", "O"])
def test_any_integer_array_is_taken(dtype):
    assert list(Instance(np.array([3, 0, 7], dtype=dtype), 7).weights) == [3, 0, 7]


@pytest.mark.parametrize("values", [(3, 0, 7), iter([3, 0, 7]), bytes([3, 0, 7]), np.array([3, 9, 0, 9, 7])[::2]])
def test_any_iterable_is_taken(values):
    assert list(Instance(values, 7).weights) == [3, 0, 7]


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_an_array_of_the_right_type_is_not_copied(dtype):
    values = np.array([3, 0, 7], dtype=dtype)
    assert np.shares_memory(np.asarray(Instance(values, 7).weights), values)


@pytest.mark.parametrize(
    ("values", "capacity", "message"),
    [
        ([11, 3, 12], 10, "item 0 weighs 11, item 2 weighs 12"),
        (np.array([1, -1]), 10, "item 1 weighs -1"),
        (np.array([11], dtype=np.int32), 10, "item 0 weighs 11"),
        ([2**64], LARGEST, "item 0 weighs"),
        ([1.5], 10, "not an integer"),
        (np.array([1.0]), 10, "not an integer"),
        (np.ones((2, 2), dtype=int), 10, "2 dimensions"),
        ({0: 5, 1: 3}, 10, "mapping"),
        (np.ma.array([1, 2], mask=[0, 1]), 10, "item 1 is None"),
        ([1], 0, "capacity is 0"),
        ([1], 2**63, "capacity is"),
        ([1], 2.5, "not an integer"),
    ],
)
def test_bad_values_are_named(values, capacity, message):
    with pytest.raises(InputError, match=message):
        Instance(values, capacity)


def test_an_array_that_is_aligned_to_huge_pages_holds_every_weight():
    values = np.arange(4_200_001, dtype=np.uint32)
    assert np.array_equal(Instance(values, 2**40).weights, values)


def test_an_instance_survives_pickling():
    instance = Instance([1, 2**40], 2**41, "x", decimals=2, item_names=["a", "b"])
    assert pickle.loads(pickle.dumps(instance)) == instance


@pytest.mark.parametrize("capacity", [2**31 - 1, LARGEST])
@given(data=st.data())
def test_summaries_agree_with_python(capacity, data):
    values = data.draw(st.lists(st.integers(0, capacity)))
    weights = Instance(values, capacity).weights
    assert total(weights) == sum(values)
    assert extremes(weights) == (min(values, default=0), max(values, default=0))
    assert is_sorted(weights) == (len(set(values)) > 1 and sorted(values) in (values, values[::-1]))


@pytest.mark.parametrize(("value", "decimals", "text"), [(3660, 2, "36.6"), (1000, 1, "100"), (5, 3, "0.005")])
def test_units_are_printed_back(value, decimals, text):
    assert in_units(value, decimals) == text


def loads_of(weights, capacity, bin_of, bins):
    return list(checked_loads(Instance(weights, capacity).weights, capacity, memoryview(array("i", bin_of)), bins))


def test_a_valid_packing_gives_its_loads():
    assert loads_of([6, 0, 4], 10, [0, 1, 0], 2) == [10, 0]


@pytest.mark.parametrize(
    ("weights", "capacity", "bin_of", "bins", "message"),
    [
        ([6, 5], 10, [0, 0], 1, "overfull"),
        ([LARGEST, LARGEST], LARGEST, [0, 0], 1, "overfull"),
        *[([most, 0, most, 2], most, [0, 0, 0, 0], 1, "overfull") for most in (2**15 - 1, 2**15)],
        ([6, 5], 10, [0], 1, "1 bin numbers for 2"),
        ([6, 5], 10, [0, 1], 1, "outside"),
        ([6, 5], 10, [0, -1], 2, "outside"),
        ([1, 1], 10, [1, 1], 2, "holds nothing"),
        *[([1] * 99, 10, [*range(gap), 98, *range(gap + 1, 99)], 99, f"bin {gap} holds nothing") for gap in (40, 97)],
    ],
)
def test_an_invalid_packing_is_refused(weights, capacity, bin_of, bins, message):
    with pytest.raises(InvalidPackingError, match=message):
        loads_of(weights, capacity, bin_of, bins)
    with pytest.raises(InvalidPackingError, match=message):
        refuse_if_invalid(Instance(weights, capacity), Assignment(memoryview(array("i", bin_of)), bins))
