import json

import pytest

from binpack_cli import InputError
from tests.formats.samples import ONE, TWO, instances_in, read, warnings_of

W = [60, 45, 45, 7]


@pytest.mark.parametrize(
    "text",
    [
        "capacity = 100\nweights = [60,45,\n 45,7]",
        "n = 4; c = 100; w = 60 45 45 7;",
        "int: n = 4; % items\nint: cap = 100;\narray[1..n] of int: size = array1d(1..n, [60, 45, 45, 7]);",
        "int weight[] = {60, 45, 45, 7};\nint c = 100;\n/* two\nbins */",
        'data["weights"] = np.array([60, 45, 45, 7])\ndata["bin_capacity"] = 100',
        "C <- 100\nw <- c(60, 45, 45, 7)",
        "num_bins = 3;\nroll_width = 100;\nwidths = [60, 45, 7];\ndemand = [1, 2, 1];",
        "Behälter: 100\nLängen: 60; 45; 7\nBedarf: 1; 2; 1",
        "箱子\n100\n物品\n60 45 45 7",
        "Objets\n60\n45\n45\n7\nNombre\n4\nContenance\n100",
        "param c := 100;\nparam w := 1 60 2 45 3 45 4 7;",
        "data;\nparam roll_width := 100 ;\nparam: WIDTHS: demand :=\n 60 1\n 45 2\n 7 1 ;",
        "n=4\nC=100\n60 45 45 7",
        "CAPACITY: 100\nWEIGHT_SECTION\n1 60\n2 45\n3 45\n4 7\nEOF",
        "capacity 100\nweights 60 45 45 7",
        "capacity,100\nweights,60,45,45,7",
        "name: test\ncapacity: 100\nitems:\n  - 60\n  - 45\n  - 45\n  - 7",
        "capacity = 10 cm\nlengths = [60 mm, 45 mm, 45 mm, 7 mm]",
        "c = 100\nitems = [('a', 60), ('b', 45), ('c', 45), ('d', 7)]",
        "c = 100\nitems = {'a': 60, 'b': 45, 'c': 45, 'd': 7}",
    ],
)
def test_named_values(text):
    assert (read(text), warnings_of(text)) == (ONE, "")


def test_small_numbers_after_the_weights_are_taken_for_counts_with_a_warning():
    text = "tanko = 100\npituudet = [60, 45, 7]\nkysyntä = [1, 2, 1]"
    assert (read(text), "--weight-column" in warnings_of(text)) == (ONE, True)


def test_weights_of_three_digits_are_no_number_with_its_thousands_set_apart():
    assert read("Bar length: 6 000\nweights: 222 341 178") == [(6000, [222, 341, 178])]


def test_names_that_come_again_start_another_instance():
    assert read("c = 100\nw = [60, 45, 45, 7]\n\nc = 50\nw = [30, 20]\n") == TWO


@pytest.mark.parametrize(
    "document",
    [
        {"W": 100, "w": [60, 45, 7], "d": [1, 2, 1]},
        {"C": 100, "n": 4, "sizes": W},
        {"limit": 100, "seed": 500, "data": W},
        {"bin": {"capacity": 100}, "items": W, "meta": {"seed": 1}, "solution": [0, 1, 1, 0]},
        {"bins": [{"size": 100}, {"size": 100}], "items": [{"weight": each} for each in W]},
        {
            "Objects": [{"Length": 100}],
            "Items": [{"Length": 60, "Demand": 1}, {"Length": 45, "Demand": 2}, {"Length": 7, "Demand": 1}],
        },
        {"stockLength": 100, "lengths": [60, 45, 7], "demands": [1, 2, 1]},
        {"bin_capacity": 100, "items": [0, 1, 2, 3], "weights": W},
        {"capacity": 100, "items": dict(zip("abcd", W, strict=True))},
        {
            "capacity": 100,
            "parts": {"a": {"length": 60, "qty": 1}, "b": {"length": 45, "qty": 2}, "c": {"length": 7, "qty": 1}},
        },
        {"capacity": 100, "length": {"0": 60, "1": 45, "2": 7}, "qty": {"2": 1, "1": 2, "0": 1}},
        {"capacity": 100, "items": [["name", "size"], *map(list, zip("abcd", W, strict=True))]},
        {"capacity": 100, "instances": [{"items": W}]},
        {"capacity": [100, 100], "items": W},
        {"a": {"capacity": 100, "items": W}, "l1_bounds": [2.0]},
    ],
    ids=lambda document: json.dumps(document)[:50],
)
def test_json(document):
    assert (read(json.dumps(document)), warnings_of(json.dumps(document))) == (ONE, "")


def test_nested_instances_are_named_by_their_path():
    one = {"capacity": 100, "items": W}
    text = json.dumps({"OR": {"u1": one, "u2": one}, "Weibull": {"w1": one, "w2": one}})
    assert [each.name for each in instances_in(text)] == [
        "file:OR/u1",
        "file:OR/u2",
        "file:Weibull/w1",
        "file:Weibull/w2",
    ]
    assert read(f"{json.dumps(one)}\n{json.dumps(one)}\n") == ONE * 2
    assert read('{"a": [60, 45, 45, 7], "b": [60, 45, 45, 7]}', capacity=100) == ONE * 2


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("c = 100\nb = [1, 2, 1]\na = [60, 45, 7]", "'b' or 'a'", {"weight_column": "a", "count_column": "b"}),
        ("x = 100\ny = 120\nw = [60, 45, 45, 7]", "'x' or 'y'.*--capacity", {"capacity": 100}),
        ('{"capacities": [100, 120], "items": [60, 45, 45, 7]}', "more than one capacity", {"capacity": 100}),
        (
            '{"c": 100, "lengths": [60, 45, 45, 7], "widths": [1, 2, 3, 4]}',
            "--weight-column",
            {"weight_column": "lengths"},
        ),
        (
            '{"c": 100, "items": [[60, 1], [45, 2], [7, 1]]}',
            "--weight-column",
            {"weight_column": "1", "count_column": "2"},
        ),
        (
            '{"60": 1, "45": 2, "7": 1}',
            "--capacity",
            {"capacity": 100, "weight_column": "key", "count_column": "value"},
        ),
    ],
)
def test_a_choice_is_left_to_the_user(text, message, options):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **options) == ONE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c = 100\nw = [60, 45,\n45,", "line 2: the list 'w' is not closed"),
        ("c = 100\nw = [60, 4x5, 7]", "in 'w', item 2 is not a number"),
        ("c = 100\nsizes = [60, 45, 7]\ndemands = [1, 2]", "3 entries, but 'demands' has 2"),
        ("nbItems = 5\nc = 100\nw = [60, 45]", "nbItems is 5, but there are 2"),
        ('{"a": 60, "b": null, "c": 7}', "item 2 is not a number"),
        ('[{"size": 60}, {"length": 45}]', "'size', 'length'"),
        ('[{"id": 1, "size": 60}, {"id": 2}]', "in column 'size', item 2 is not a number"),
        ('[{"size": 60}, 45]', "item 2|entry 2"),
        ('{"size": 60}\n{"size": 4', "line 2: is damaged JSON"),
        ("[[60, 45], 7]", "entry 2 is not a list"),
        ("param c := 100;\nparam w := 1 60 2 45 3;", "line 2: this parameter"),
        ("items:\n  - size: 60\n", "YAML"),
        ("[60, NaN]", "item 2 is not a number"),
    ],
)
def test_damage_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text, capacity=100)
