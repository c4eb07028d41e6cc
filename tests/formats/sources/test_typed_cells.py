"""A number of a workbook or of JSON is that number, whatever the texts around it and --comma say."""

import json
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import BinpackError, InputError
from binpack_cli.formats.context.account import Concern
from tests.formats.samples import Remarks, instances_in
from tests.formats.writers import xlsx


def read(content, **options):
    """The sizes of the one instance, and the warnings."""
    [instance] = instances_in(content, remarks=(remarks := Remarks()), capacity=6000, **options)
    return [Fraction(each, 10**instance.decimals) for each in instance.weights], remarks.messages(Concern.WARNING)


def records(sizes, **more):
    return [{"name": f"part {chr(97 + number)}", "length": size, **more} for number, size in enumerate(sizes)]


TREES = {
    "list": json.dumps,
    "records": lambda sizes: json.dumps(records(sizes)),
    "records with a unit": lambda sizes: json.dumps(records(sizes, unit="mm")),
    "lists with a unit": lambda sizes: json.dumps({"length": sizes, "unit": ["mm"] * len(sizes)}),
    "rows": lambda sizes: json.dumps([["name", "length"], *(["part", size] for size in sizes)]),
    "Python": lambda sizes: repr(records(sizes)),
    "pickle": lambda sizes: pickle.dumps(records(sizes)),
}
SHEETS = {
    "table": lambda sizes: xlsx({"Oak": [["name", "length"], *(["part", size] for size in sizes)]}),
    "column": lambda sizes: xlsx({"Oak": [[size] for size in sizes]}),
    "named row": lambda sizes: xlsx({"Oak": [["capacity", 6000], ["weights", *sizes]]}),
}
SOURCES = TREES | SHEETS


@pytest.mark.parametrize("write", TREES.values(), ids=TREES)
@given(st.lists(st.integers(1, 9999), min_size=3, max_size=5), st.sampled_from([None, "decimal", "thousands"]))
def test_no_meaning_of_a_comma_changes_a_number(write, thousandths, comma):
    sizes, _ = read(write([each / 1000 for each in thousandths]), comma=comma)
    assert sizes == [Fraction(each, 1000) for each in thousandths]


@pytest.mark.parametrize("comma", [None, "decimal"])
@pytest.mark.parametrize("source", [*TREES, "table"])
def test_a_number_keeps_its_value_beside_a_text_with_a_decimal_comma(source, comma):
    assert read(SOURCES[source]([1.125, "2,5", 800]), comma=comma) == ([1.125, 2.5, 800], [])


@pytest.mark.parametrize(
    ("source", "place"),
    [("table", "cell B3"), ("column", "cell A2"), ("named row", "cell C2"), ("records", "entry 2"), ("list", "item 2")],
)
def test_a_text_whose_point_may_part_thousands_is_not_read_in_silence(source, place):
    content = SOURCES[source]([800, "1.150", 950, 2400])
    sizes, [warning] = read(content)
    assert (sizes[1], place in warning, "--comma decimal" in warning) == (Fraction("1.15"), True, True)
    assert read(content, comma="decimal") == ([800, 1150, 950, 2400], [])


@pytest.mark.parametrize("sizes", [[800, 1.125, 950], ["0.8", "1.150", 2], [800, "1.15", 950], [800, "0.150", 950]])
def test_other_points_are_no_cause_for_doubt(sizes):
    assert read(SHEETS["table"](sizes)) == ([Fraction(str(each)) for each in sizes], [])


@pytest.mark.parametrize(
    ("sizes", "second"),
    [([720.5, "1.150", 540], "1.15"), (["1.720", "1.150"], "1.15"), ([1.2, "1.150", "2,5"], "1150")],
)
def test_no_neighbour_on_a_sheet_settles_such_a_text(sizes, second):
    found, [warning] = read(SHEETS["table"](sizes))
    assert (found[1], "make it a number" in warning) == (Fraction(second), True)


def test_comma_decimal_reaches_the_texts_of_a_list_and_no_literal():
    assert read('["1.200 mm", "1.150 mm", "720 mm"]', comma="decimal") == ([1200, 1150, 720], [])
    assert read('["1.125", "2.250"]') == read("w = [1.125 2.250];", comma="decimal") == ([1.125, 2.25], [])
    assert read("param w := a 1.125 b 2.250;", comma="decimal") == ([1.125, 2.25], [])


@pytest.mark.parametrize("source", ["column", "named row"])
def test_a_decimal_comma_beside_a_number_must_be_declared_where_there_is_no_table(source):
    content = SHEETS[source]([1.125, "2,5", 700, 800])
    with pytest.raises(InputError, match="2,5"):
        read(content)
    assert read(content, comma="decimal") == ([1.125, 2.5, 700, 800], [])


@pytest.mark.parametrize(
    ("rows", "sizes"),
    [
        ([["capacity", "3000,5"], [], [12.5], [2.25], [55]], [12.5, 2.25, 55]),
        ([["kerf", "3,2"], [], ["size"], [1.125], [2.375]], [1.125, 2.375]),
        ([["capacity", 96.125], [], ["size"], ["90,5"], [80]], [90.5, 80]),
    ],
)
def test_a_decimal_comma_elsewhere_on_the_sheet_leaves_the_numbers_alone(rows, sizes):
    assert read(xlsx({"Oak": rows}))[0] == sizes


def test_names_are_plain_texts_even_if_they_are_numbers():
    [instance] = instances_in(xlsx({"Oak": [["name", "length"], [1.5, 800], ["b", 950]]}), capacity=6000)
    assert [(name, type(name)) for name in instance.item_names] == [("1.5", str), ("b", str)]


def test_an_unknown_meaning_of_a_comma_is_refused():
    with pytest.raises(BinpackError, match="'Decimal'"):
        read("[1, 2]", comma="Decimal")


def test_a_name_that_looks_like_such_a_size_is_no_cause_for_doubt():
    assert read(xlsx({"Oak": [["name", "length"], ["1.150", 800], [7, 950]]})) == ([800, 950], [])


def test_a_total_among_records_is_named_by_its_entry():
    items = [{"name": name, "size": size} for name, size in (("a", 1.125), ("b", 2.25), ("Total", 3.375))]
    assert read(json.dumps(items), comma="decimal") == ([1.125, 2.25], [])
    _, [warning] = read(json.dumps([*items[:2], {"name": "Total", "size": 9}]))
    assert "entry 3" in warning
