import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Instance
from binpack_cli.algorithms.plugins.answers import checked_answer
from binpack_cli.model.errors import InvalidPackingError

INSTANCE = Instance([60, 45, 45, 7], 100)


@pytest.mark.parametrize(
    "answer",
    [
        [0, 1, 1, 0],
        [[60, 7], [45, 45]],
        [[], [7.0, 60.0], (45, 45), []],
        [{0, 3}, {1, 2}],
        np.array([[0, 3], [1, 2]]),
        [np.array([60, 7]), np.array([45, 45])],
        {"first": [60, 7], "second": [45, 45]},
        (2, [[60, 7], [45, 45]]),
        ([0, 1, 1, 0], 2),
        (2, [33, 10], [[60, 7], [45, 45]]),
        ([[0, 3], [1, 2]], 0.25, "done"),
    ],
)
def test_each_form_gives_the_same_packing(answer):
    bin_of, bins, _ = checked_answer(answer, INSTANCE)
    assert (list(bin_of), bins) == ([0, 1, 1, 0], 2)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([[60], [45, 45]], r"item 4 \(weight 7\) is in no bin"),
        ([[60, 7], [45, 45, 7]], r"item 4 \(weight 7\) is packed more than once"),
        ([[59, 7], [45, 45]], r"item 1 \(weight 60\) is in no bin, and a bin holds 59"),
        ([[60, 7.5], [45, 45]], "a bin holds 7.5"),
        ([[0], [1, 2]], r"item 4 \(index 3\) is in no bin"),
        ([[0, 3], [1, 2, 3]], r"item 4 \(index 3\) is packed more than once"),
        ([[0, -1], [1, 2]], "holds -1, which is no item's index"),
        ([[1, 4], [2, 3]], "indices count from 0"),
        ([[60, 45], [45, 7]], "item 2 makes its bin overfull"),
        ([[60, 7], 45, 45], "one of its bins is 45"),
        ([[(0, 60)]], r"a bin holds \(0, 60\)"),
        ((1, [[60, 7], [45, 45]]), "it counts 1 bins, but its packing uses 2"),
        (2, "a count cannot be checked; return the bins as lists"),
        (np.int64(2), "a count cannot be checked"),
        ([67, 90], "loads, which cannot be checked; return the bins as lists"),
        ([67, 90, 0, 0], "loads"),
        (np.array([33, 10, 100, 100]), "rooms"),
        ({0: 67, 1: 90}, "it returned a dict"),
    ],
)
def test_what_is_no_packing_is_explained(answer, message):
    with pytest.raises(InvalidPackingError, match=message):
        checked_answer(answer, INSTANCE)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), min_size=1, max_size=7), st.booleans())
def test_any_packing_is_taken_though_weights_look_like_indices(placed, by_index):
    weights = [weight for weight, _ in placed]
    items = [[item for item, (_, place) in enumerate(placed) if place == number] for number in range(4)]
    loads = [sum(weights[item] for item in each) for each in items]
    answer = items if by_index else [[weights[item] for item in each] for each in items]
    assert checked_answer(answer, Instance(weights, max(1, *loads))).bins == sum(map(bool, items))
