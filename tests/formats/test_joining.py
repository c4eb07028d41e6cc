"""--join reads several files as if they were one."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import InputError, load, load_all, pack
from tests.process import binpack, rows

HEADER = "name,length,qty,wood\n"
lines = st.tuples(st.sampled_from(["7", "45", "2.5", "130", "-"]), st.integers(0, 2), st.sampled_from(["oak", "ash"]))


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", "/") + ".csv").parent.mkdir(exist_ok=True)
        Path(name.replace("_", "/") + ".csv").write_text(text)


def contents(instances):
    return [
        (each.group, each.capacity, list(each.weights), list(each.item_names or ()), list(pack(each).rows))
        for each in instances
    ]


@given(st.lists(st.lists(lines, max_size=4), min_size=1, max_size=3), st.sampled_from(["wood", "none"]))
def test_the_parts_of_a_table_join_to_the_whole(parts, group_by):
    options = {"capacity": 100, "group_by": group_by, "oversize": "split", "skip_bad_rows": True, "kerf": 1}
    bodies = [
        "".join(
            f"p{part}-{row},{size},{count},{wood}\n" for row, (size, count, wood) in enumerate([(9, 1, "oak"), *own])
        )
        for part, own in enumerate(parts)
    ]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.csv") for number in range(len(bodies) + 1)]
        for path, body in zip(paths, ["".join(bodies), *bodies], strict=True):
            path.write_text(HEADER + body)
        assert contents(load_all(paths[1:], join=True, **options)) == contents(load_all(paths[0], **options))


def test_units_are_converted():
    write(a="length (m)\n1.2\n", b="length (mm),qty\n450,2\n")
    joined = load(["a.csv", "b.csv"], capacity="2.4m", join=True, strict=True)
    assert (joined.name, joined.unit, joined.decimals, list(joined.weights)) == ("a.csv+1", "m", 2, [120, 45, 45])


def test_the_capacities_must_agree():
    write(a="2\n100\n60\n45\n", b="2\n90\n7\n8\n")
    with pytest.raises(InputError, match=r"b.csv has a capacity of 90, but an earlier part has 100"):
        load(["a.csv", "b.csv"], join=True)


def test_a_column_that_tells_the_parts_apart_is_a_doubt():
    write(a="length,qzx\n60,oak\n45,oak\n", b="length,qzx\n60,ash\n7,ash\n")
    with pytest.warns(UserWarning, match="'oak' in one part and 'ash' in another"):
        load(["a.csv", "b.csv"], capacity=100, join=True)


def test_no_part_is_lost_in_silence():
    write(d_1="length\n60\n", d_2="length\n", d_3="no\ntable\nhere\n")
    Path("d/README.md").write_text("The parts\nof a table\nlie here\n")
    with pytest.warns(UserWarning, match=r"file 3.csv was left out") as caught:
        assert list(load("d", capacity=100, join=True).weights) == [60]
    assert len(caught) == 1
    write(d_3="length\n700\n")
    result = binpack("run", "d", "-K", 100, "--join", "--csv", status=1)
    assert (result.stdout, result.stderr.count("d/3.csv, line 2")) == ("", 1)


def test_pack_and_verify_take_several_inputs_only_to_join_them():
    write(a="length\n60\n45\n", b="length\n40\n")
    assert "--join" in binpack("pack", "a.csv", "b.csv", "-K", 100, status=2).stderr
    options = ["a.csv", "b.csv", "-K", 100, "--join"]
    assert [(row["row"], row["bin"]) for row in rows("pack", *options)] == [("1", "1"), ("2", "2"), ("3", "1")]
    assert "valid: 3 items in 2 bins" in binpack("verify", *options, "-", stdin="1\n2\n1\n").stdout
    assert "also an input" in binpack("pack", ".", "-K", 100, "--join", "-o", "b.csv", status=2).stderr
