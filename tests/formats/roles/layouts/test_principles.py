"""The principles of recognition that docs/formats.md states."""

import pytest

from binpack_cli import InputError
from tests.formats.samples import read, warnings_of


@pytest.mark.parametrize(
    ("text", "capacity", "weights"),
    [
        ("4 8 1 4 2 1", 10, [4, 8, 1, 4, 2, 1]),
        ("4 10 1 4 2 1", 10, [1, 4, 2, 1]),
        ("2 30 40", 100, [2, 30, 40]),
        ("100\n60 45 45 7\n", 100, [60, 45, 45, 7]),
        ("4\n60 45 45 7\n", 100, [60, 45, 45, 7]),
        ("3\n60 1\n45 2\n7 1\n", 100, [60, 45, 45, 7]),
        ("100 3\n60 1\n45 2\n7 1\n", None, [60, 45, 45, 7]),
        ("1 60\n2 45\n3 45\n4 7\n", 100, [60, 45, 45, 7]),
        ("2 1\n1 0.5\n2 0.25\n", None, [0.5, 0.25]),
        ("15 20 30 40 50\n11 21 31 41 51 61\n12\n", 100, [15, 20, 30, 40, 50, 11, 21, 31, 41, 51, 61, 12]),
        ("Capacity: 100\n60\n45\n", None, [60, 45]),
        ("2 items\n60\n45\n", 100, [60, 45]),
        ("Item sizes\n60 45 45 7\n", 100, [60, 45, 45, 7]),
        ("Seed: 5\nFirst instance\n2\n100\n60\n45\n", None, [60, 45]),
    ],
)
def test_what_is_plain_is_read_without_a_warning(text, capacity, weights):
    assert (read(text, capacity=capacity)[0][1], warnings_of(text, capacity=capacity)) == (weights, "")


@pytest.mark.parametrize(
    ("text", "capacity", "weights", "advice"),
    [
        ("2 100\n1 2\n2 1\n", None, [1, 1, 2], "--input-format numbered"),
        ("20\n12\n7\n", 20, [20, 12, 7], "--input-format capacity-list"),
        ("2\n20\n12\n7\n5\n", 20, [2, 20, 12, 7, 5], "correct its count"),
        ("3\n6 7 8\n9 10\n", 20, [3, 6, 7, 8, 9, 10], "uneven"),
        ("60 40 1\n70 45 2\n80 30 1\n90 35 3\n", 100, [60, 40, 1, 70, 45, 2, 80, 30, 1, 90, 35, 3], "--weight-column"),
        ("130\n3\n40\n55\n20\n", 100, [40, 55, 20], "--input-format list"),
        ("1 200\n2 400\n950\n", 6000, [1, 200, 2, 400, 950], "may mark thousands"),
        ("shelf 60\n45\n30\n", 100, [45, 30], "holds 60"),
        ("4 100\n60 1\n45 2\n", None, [60, 1, 45, 2], "weights and counts"),
    ],
)
def test_a_likely_second_reading_is_named(text, capacity, weights, advice):
    assert read(text, capacity=capacity)[0][1] == weights
    assert advice in warnings_of(text, capacity=capacity)


@pytest.mark.parametrize(
    ("text", "capacity", "message"),
    [
        ("60 shelf\n45\n30\n", 100, "could be an item or a title"),
        ("150 120 48\n42\n69\n67\n57\n", 150, "starts with a header"),
        ("1 60 2\n2 45 1\n3 45 7\n4 7 3\n", 100, "start with 1, 2, 3"),
        ("7\n11 20 30\n9\n10 20 30\n8\n10 20 30\n", 100, "blocks"),
        ("60 ./a\n45 ./b\n", None, "list of sizes and names.*--capacity"),
        ("How to run it\n1. Unpack it\n2. Type make\n", 100, "no list or table of weights"),
        ("Order 77\nname,size\n", 100, "no items"),
        ("20 12 7 8 11 9", None, "6 numbers.*--capacity.*capacity-list"),
    ],
)
def test_what_is_no_list_is_not_flattened_into_one(text, capacity, message):
    with pytest.raises(InputError, match=message):
        read(text, capacity=capacity)


@pytest.mark.parametrize("count", ["", "2\n"])
def test_instances_one_after_another(count):
    text = f"{count}100 2 2\n60\n45\n50 3 2\n30\n20\n10\n"
    assert read(text) == [(100, [60, 45]), (50, [30, 20, 10])]
