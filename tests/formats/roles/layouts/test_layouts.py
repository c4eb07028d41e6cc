import csv
import gzip
import shlex
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import load, load_all, pack
from binpack_cli.model.errors import InputError
from tests.formats.samples import ONE, RESAVED, SAMPLES, read


@pytest.mark.parametrize("resave", RESAVED)
@pytest.mark.parametrize("sample", SAMPLES)
def test_each_format_however_it_is_saved(sample, resave):
    text, options, expected = SAMPLES[sample]
    assert read(RESAVED[resave](text), **options) == expected


@pytest.mark.parametrize("title", ["Cutting list", "Week 12, second shift", "2024 plan,,"])
@pytest.mark.parametrize("sample", [name for name in SAMPLES if "json" not in name])
def test_a_title_is_passed_over(sample, title):
    text, options, expected = SAMPLES[sample]
    assert read(f"{title}\n\n{text}", **options) == expected


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "empty"),
        ("3\n10\n4\nfive\n6\n", 4, "'five' is not a number"),
        ("3\nten\n4\n5\n6\n", 2, "'ten' is not a number"),
        ("3\n10\n4 5x 6\n", 3, "'5x' is not a number"),
        ("3x\n10\n4\n5\n6\n", 1, "'3x' is not a number"),
        ("3\n10\n4\n5\n6\nend\n", 6, "'end' is not a number"),
        ("3\n10\n4\nnan\n6\n", 4, "'nan' is not a number"),
        ("3\n10\n4\n5\n", 1, "promises 3 items, but 2 follow"),
        ("3\n10\n4\n5\n6\n7\n", 1, "promises 3 items, but 4 follow"),
        ("3\n", 1, "capacity is missing"),
        ("2\n10\n4\n-5\n", 4, "item 2 weighs -5"),
        ("2\n10\n11\n12\n", 3, r"item 1 weighs 11, item 2 \(line 4\) weighs 12"),
        ("1\n0\n0\n", 2, "capacity is 0"),
        ("1\n-3\n1\n", 2, "capacity is -3"),
        ("1000000000000\n10\n1\n", 1, "promises 1,000,000,000,000 items"),
        ("1\n10\n1e999999\n", 3, "past the limits"),
        ("1\n10\n1e-999999\n", 3, "past the limits"),
        ("1\n9223372036854775808\n1\n", 2, "past the limits"),
        ("2\n1000\n1\n0.30000000000000004\n", 4, "round the weights"),
        ("1\n10\n5 1000000000000000\n", 3, "limit of 100,000,000"),
        ("2\n10\n5 60000000\n4 60000000\n", 4, "limit of 100,000,000"),
        ("1\n10\n5 1.5\n", 3, "whole number"),
        ("2\n10 10\n1\n3 4 1\n", 1, "2 dimensions"),
        ("3\nu1\n10 2 1\n4\n5\nu2\n10 1 1\n4\n", 1, "promises 3 instances"),
        ("2\nu1\n10 2 1\n4\nu2\n10 1 1\n4\n", 2, "under u1"),
        ('{"capacity": 10,\n"items": [1, 2', 2, "damaged JSON"),
        ('{"capacity": 10, "num_items": 3, "items": [1, 2]}', None, "num_items is 3"),
        ('{"capacity": 10, "items": [1, true]}', None, "item 2 is not a number"),
        ("[" * 100_000, None, "nested too deeply"),
        (b"PK\x03\x04", None, "damaged zip"),
        (gzip.compress(b"1\n10\n5\n", mtime=0)[:-3], None, "damaged gzip"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_named_with_its_line(text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert caught.value.line == line


@pytest.mark.parametrize("options", [{}, {"capacity": 10}, {"capacity": 50}])
def test_a_dat_file_cut_anywhere_is_an_error(options):
    lines = [30, 10, *[1, 2, 1, 10, 3] * 6]
    for kept in range(2, len(lines)):
        with pytest.raises(InputError):
            read("\n".join(map(str, lines[:kept])), claims_dat=True, **options)


@pytest.mark.parametrize(
    ("text", "options", "readings"),
    [
        ("2\n30\n40\n", {"capacity": 100}, {"list": [2, 30, 40], "counted-list": [30, 40]}),
        ("30 2\n40 1\n", {"capacity": 100}, {"list": [30, 2, 40, 1], "pairs": [30, 30, 40]}),
        ("2\n4\n2 1\n1 2\n", {}, {"demands": [2, 1, 1], "capacity-first": [2, 1, 1, 2]}),
    ],
)
def test_two_readings_are_refused_and_the_flag_decides(text, options, readings):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    for name, weights in readings.items():
        assert f"--input-format {name}" in str(caught.value)
        assert read(text, input_format=name, **options)[0][1] == weights


@pytest.mark.parametrize("text", ["1,200\n", "2\n5000\n1,200\n300\n", 'size\n"1,200"\n', "a;size\nx;1.200\n"])
@pytest.mark.parametrize("capacity", [1000, 5000])
def test_a_number_that_could_be_two_is_asked_about(text, capacity):
    with pytest.raises(InputError, match=r"1[,.]200.*--comma"):
        read(text, capacity=capacity)


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        ("1,200\n", {"comma": "thousands", "capacity": 5000}, [1200]),
        ("1,200\n", {"comma": "decimal", "capacity": 5000}, ["1.2"]),
        ("1,200\n", {"comma": "separator", "capacity": 5000, "input_format": "list"}, [1, 200]),
        ("3,10,4,5,6", {}, [4, 5, 6]),
        ("2,10,\n4,,\n5,,\n", {}, [4, 5]),
        ("3\n10\n4,5\n5,25\n1\n", {}, ["4.5", "5.25", 1]),
        ("0,41;0,345;0,5", {"capacity": 1}, ["0.41", "0.345", "0.5"]),
        ("2\n1e3\n1.5E+2\n2.500000000000000000000000\n", {}, [150, "2.5"]),
        ("2\u00a010\n4 5 # five\n", {}, [4, 5]),
    ],
)
def test_spellings_of_numbers(text, options, weights):
    assert read(text, **options)[0][1] == list(map(Fraction, weights))


def test_a_space_inside_a_number_does_not_part_it():
    with pytest.raises(InputError, match="not a number"):
        read("1\u202f200\n300\n400\n", capacity=5000)


def test_capacity_replaces_the_files_own():
    assert read(SAMPLES["dat"][0], capacity=70) == [(70, ONE[0][1])]


@given(st.lists(st.decimals(0, 10**6, places=6), min_size=1))
def test_decimals_are_exact(values):
    assert read(f"{len(values)}\n1000000\n" + "\n".join(map(str, values)))[0][1] == list(map(Fraction, values))


@pytest.mark.long
@pytest.mark.parametrize("sample", SAMPLES)
@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_gives_an_instance_or_our_error(sample, data):
    text, options, _ = SAMPLES[sample]
    content = bytearray(text.encode())
    junk = st.binary(max_size=3) | st.sampled_from(
        [*(bytes([sign]) for sign in b'\n\t ,;."#-0[]{}e'), b"9" * 30, b"1e99"]
    )
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(content)))
        content[start : start + data.draw(st.sampled_from([0, 1, 2, 5, 99]))] = data.draw(junk)
    forced = data.draw(st.sampled_from([None] * 8 + ["csv", "json", "named", "vbp", "cases", "pairs", "k-n-best"]))
    try:
        instances = read(bytes(content), input_format=forced, **options)
    except InputError:
        return
    assert instances
    assert all(0 <= weight <= capacity for capacity, weights in instances for weight in weights)


def test_instances_are_named_and_a_repeated_name_is_kept(tmp_path):
    (tmp_path / "set").write_text(SAMPLES["quoted"][0])
    assert [each.name for each in load_all("set")] == ["set:BPP 1", "set:BPP 1#2"]
    with pytest.raises(InputError, match="2 instances"):
        load("set")


def test_the_real_files_give_their_published_totals(shared_data):
    folder = shared_data / "formats"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        words = shlex.split(row["options"])
        options = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
        found = load_all(folder / row["file"], **options, group_by="none")
        totals = [sum(pack(each.weights, each.capacity, name).bins for each in found) for name in ("FF", "FFD")]
        assert [len(found), sum(len(each.weights) for each in found), *totals] == [
            int(row[key]) for key in ("instances", "items", "FF", "FFD")
        ], row["file"]
    assert len(load_all(shared_data / "bpplib")) == 262
    with pytest.raises(InputError, match="20 dimensions"):
        load(folder / "vbp_20dim.vbp")
    with pytest.raises(InputError, match="'length', 'width', 'thickness'"):
        load(folder / "cutlist.csv", capacity=3000)
