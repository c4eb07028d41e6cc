from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import InputError
from tests.formats.samples import instances_in, read, warnings_of

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": Fraction("25.4"), "ft": Fraction("304.8")}


@pytest.mark.parametrize(
    ("text", "capacity", "unit", "expected", "weights"),
    [
        ("1200 mm\n900mm\n", "2.4m", "mm", 2400, [1200, 900]),
        ("1200 mm\n1.3 m\n90 cm\n", "2.2 m", "m", "2.2", ["1.2", "1.3", "0.9"]),
        ("1 200 mm\n1,5 m\n", "2400MM", "mm", 2400, [1200, 1500]),
        ("1.2m 90cm, 5 dm", "3m", "m", 3, ["1.2", "0.9", "0.5"]),
        ("1200\n900 mm\n", "2400", "mm", 2400, [1200, 900]),
        ("2\n1200 mm\n900 mm\n", "2400", "mm", 2400, [1200, 900]),
        ('35"\n4"\n', "8ft", "in", 96, [35, 4]),
        ('5\' 3 1/2"\n2 ft\n30-1/4 in\n4½"\n', "8'", "in", 96, ["63.5", 24, "30.25", "4.5"]),
        ("30 1/2\n1/4\n", "96", "", 96, ["30.5", "0.25"]),
        ("1 in\n10 mm\n", "1ft", "mm", "304.8", ["25.4", 10]),
        ("part,Length (mm)\na,1200\n", "8ft", "mm", "2438.4", [1200]),
        ("part,length_in\na,12\n", "1m", "m", 1, ["0.3048"]),
        ("part,length,qty\n,[cm],pcs\na,120,2\n", "2.4m", "cm", 240, [120, 120]),
        ("1200 mm rail 2\n1.3 m post\n80 cm leg\n", "2400mm", "mm", 2400, [1200, 1300, 800]),
        ("2 x 1200 mm rail\n90 cm x3\n", "2400mm", "mm", 2400, [1200, 1200, 900, 900, 900]),
        ("12 kg\n7 kg\n", "20", "kg", 20, [12, 7]),
        ("1.5 GB\n700 MB\n", "4.7GB", "GB", "4.7", ["1.5", "0.7"]),
        ("1 GiB\n1 GB\n", "3000000000B", "B", 3 * 10**9, [2**30, 10**9]),
        ("1,5G\t./a\n12K\t./b\n0\t./c\n", "2G", "K", 2**21, [3 * 2**19, 12, 0]),
        ("4.0K\t./a\n512\t./b\n", "1M", "B", 2**20, [4096, 512]),
        ("800M a\n600M b\n", "2000", "M", 2000, [800, 600]),
        ("file,bytes\na,1500\n", "2kB", "B", 2000, [1500]),
    ],
)
def test_units_convert_exactly(text, capacity, unit, expected, weights):
    assert read(text, capacity=capacity) == [(Fraction(expected), list(map(Fraction, weights)))]
    assert (instances_in(text, capacity=capacity)[0].unit, warnings_of(text, capacity=capacity)) == (unit, "")


@pytest.mark.parametrize(
    ("text", "capacity", "message"),
    [
        ("1200 mm\n1.3 m\n900\n", "3m", "line 3.*no unit, beside sizes in mm and m"),
        ("1200 mm\n1.3 m\n", "2400", "the capacity has no unit"),
        ("5' 3\"\n", "96", "the capacity has no unit"),
        ("800M a\n600M b\n", "2m", "metres or megabytes"),
        ("800m a\n1G b\n", "2G", "metres or megabytes"),
        ("1.2 M\n", "2400mm", "metres or megabytes"),
        ("1200 mm\n", "2GB", "do not convert"),
        ("1200 mm\n900 mmm\n800 mm\n", "3m", "line 2"),
        ("1/3\n1/2\n", "1", "1/3 is no exact decimal; give --round"),
        ("1200\n900\n", "2.4m", "give the capacity in their unit"),
        ("600 x 40\n500 x 30\n", "1000", "either number.*--weight-column"),
        ("5\n", "3000,6000", "one capacity"),
        ("5\n", "3m,6m", "one capacity"),
        ("5\n", "16gi", "The unit `gi` is not known. Did you mean `16GiB`"),
        ("5\n", "3 metrs", "Did you mean `3m`"),
        ("5\n", "3 cubits", "`cubits` is not known. Leave it out"),
    ],
)
def test_what_could_mean_two_things_is_asked_about(text, capacity, message):
    with pytest.raises(InputError, match=message):
        read(text, capacity=capacity)


def test_a_comma_in_the_capacity_can_still_be_a_decimal_mark():
    assert read("5\n", capacity="914,4") == [(Fraction("914.4"), [5])]
    assert "read as 60.80" in warnings_of("5\n", capacity="60,80")


@given(st.lists(st.tuples(st.integers(1, 999), st.sampled_from(list(MILLIMETRES))), min_size=1), st.data())
def test_any_mix_of_lengths_keeps_its_true_sizes(sizes, data):
    unit = data.draw(st.sampled_from(list(MILLIMETRES)))
    text, capacity = "".join(f"{value} {each}\n" for value, each in sizes), f"1000000 {unit}"
    scale = MILLIMETRES[instances_in(text, capacity=capacity)[0].unit]
    [(found, weights)] = read(text, capacity=capacity)
    assert found * scale == 10**6 * MILLIMETRES[unit]
    assert [weight * scale for weight in weights] == [value * MILLIMETRES[each] for value, each in sizes]
