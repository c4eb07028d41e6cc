"""The limits of engineers, from a file or from Python to the plan and back through `verify`."""

import json
import os
import pickle
import re
import subprocess
import sys
import warnings
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as arrow
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from binpack_cli import BinpackError, InputError, Instance, Packing, Study, benchmark, load, load_all, pack
from tests import reference
from tests.process import ONCE, binpack, rows

CUTS = "part,material,length (mm),qty\nleg,oak,600,2\nbrace,steel,400,1\ntop,oak,300,1\nrod,steel,500,2\n"


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.sampled_from("ab"), st.integers(1, 24), st.integers(1, 2)), min_size=1, max_size=6),
    st.fixed_dictionaries(
        {"kerf": st.integers(0, 2), "trim": st.integers(0, 3), "round_to": st.sampled_from([1, 4])}
        | {"items_per_bin": st.integers(1, 4), "window": st.sampled_from([None, 3])}
    ),
)
def test_all_limits_together_agree_with_brute_force(table, limits):
    Path("a.csv").write_text("material,length,qty\n" + "".join(f"{a},{b},{c}\n" for a, b, c in table))
    groups = load_all("a.csv", capacity=30, group_by="material", **limits)
    assert [each.group for each in groups] == list(dict.fromkeys(group for group, _, _ in table))
    step, most, usable = limits["round_to"], limits["items_per_bin"], 30 - 2 * limits["trim"] + limits["kerf"]
    for instance in groups:
        own = [row for row, (group, _, count) in enumerate(table) for _ in range(count) if group == instance.group]
        sizes = [-(-table[row][1] // step) * step + limits["kerf"] for row in own]
        window = limits["window"] or len(sizes)
        parts = [sizes[start : start + window] for start in range(0, len(sizes), window)]
        best, rule = pack(instance, algorithm="OPT"), pack(instance, algorithm="BFD")
        assert best.bins == sum(reference.capped_optimum(part, usable, most) for part in parts)
        assert best.lower_bound <= reference.capped_optimum(sizes, usable, most)
        assert rule.bins == sum(len(set(reference.RULES["Best-Fit Decreasing"](part, usable, most))) for part in parts)
        assert list(best.rows) == own


@given(
    st.lists(st.tuples(st.integers(0, 35), st.integers(0, 3)), max_size=8),
    st.sampled_from(["drop", "clip", "split"]),
    st.sampled_from([None, 4]),
)
def test_indices_are_places_in_the_input(table, oversize, step):
    largest, pieces = 8 if step else 10, []
    for row, (weight, count) in enumerate(table):
        starts = (
            range(0, weight or 1, largest) if oversize == "split" else [0] * (weight <= largest or oversize == "clip")
        )
        sizes = [(start, min(weight - start, largest)) for start in starts]
        pieces += [(row, start, -(-size // (step or 1)) * (step or 1), size) for start, size in sizes] * count
    packing = pack(
        [each[0] for each in table], 10, counts=[each[1] for each in table], oversize=oversize, round_to=step
    )
    packing = pickle.loads(pickle.dumps(packing))
    bins = [
        [piece for piece, place in zip(pieces, packing.bin_of, strict=True) if place == b] for b in range(packing.bins)
    ]
    assert list(zip(packing.indices, packing.starts, strict=True)) == [piece[:2] for own in bins for piece in own]
    assert list(packing.offsets) == [0, *np.cumsum([len(own) for own in bins])]
    assert packing.contents() == [[piece[0] for piece in own] for own in bins]
    assert list(packing.loads) == [sum(piece[2] for piece in own) for own in bins]
    assert packing.fill == sum(piece[3] for piece in pieces) / (10 * packing.bins or 1)


def test_counts_with_names_and_decimals():
    packing = pack({"a": 0.5, "big": 2.0, "b": 0.21}, 1.0, counts=[3, 1, 1], oversize="drop", round_to=0.25)
    assert (packing.contents(), packing.loads, packing.fill) == ([["a", "a"], ["a", "b"]], (1.0, 0.75), 0.855)
    with pytest.warns(UserWarning, match="counts="):
        assert pack(Counter({7: 2, 9: 3}), 10).contents() == [[7, 9]]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"counts": [1]}, "1 counts for 2 weights"),
        ({"counts": [1, -1]}, "whole numbers from 0"),
        ({"counts": [10**8, 10**8]}, "above the limit"),
        ({"items_per_bin": 0}, "items_per_bin is 0"),
        ({"window": 2.5}, "window is 2.5"),
        ({"round_to": 4}, "item 1 weighs 9"),
        ({"round_to": Decimal(-1)}, "round_to is"),
        ({"oversize": "wrap"}, "choose from"),
        ({"algorithm": "FFD", "items_per_bin": 2}, "FFD: it cannot keep to `items_per_bin`"),
    ],
)
def test_what_pack_refuses(keywords, message):
    with pytest.raises(BinpackError, match=message):
        pack([3, 9], 10, **keywords)


def test_users_functions_under_limits():
    def told(weights, capacity, items_per_bin):
        return [item // items_per_bin for item in range(len(weights))]

    def heedless(weights, capacity, max_items=None):
        return [0] * len(weights)

    weights, functions = (
        [0, 0, 0, 2, 1, 1, 3],
        {"told": told, "heedless": heedless, "untold": lambda a, b: [0] * len(a)},
    )
    found = benchmark(Instance(weights, 10), functions, priority=lambda item, bins: -bins, items_per_bin=2, runs=1)
    assert [(row.status, row.bins) for row in found] == [("ok", 4), ("invalid", None), ("skipped", None), ("ok", 4)]
    assert (pack(weights, 10, told).bins, pack(weights, 10, told, window=3, items_per_bin=2).bins) == (1, 5)
    few = pack(
        weights,
        10,
        priority=lambda item, bins, items_per_bin: -bins * (items_per_bin == 2),
        empty_bins=1,
        items_per_bin=2,
    )
    assert list(few.bin_of) == reference.best_fit(weights, 10, 2)


def test_the_default_algorithms_can_run_and_others_are_skipped():
    assert {row["status"] for row in rows("run", "bp1", "--items-per-bin", 2, *ONCE)} == {"ok"}
    found = benchmark("bp1", "SS,NF", items_per_bin=1, runs=1)
    assert [(row.status, row.bins, row.lower_bound) for row in found] == [("skipped", None, 1000), ("ok", 1000, 1000)]
    assert "cannot keep to `items_per_bin`" in found[0].reason


@pytest.mark.parametrize("form", ["csv", "json", "lists", "parquet"])
def test_a_column_of_materials_is_warned_of_and_grouped_by(form):
    columns = {"material": ["oak"] * 150 + ["steel"], "diameter": [8, 12] * 75 + [8], "length": [5] * 151}
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    text = "\n".join(",".join(map(str, row)) for row in [columns, *(each.values() for each in records)])
    Path("a").write_text({"json": json.dumps(records), "lists": json.dumps(columns)}.get(form, text))
    if form == "parquet":
        parquet.write_table(arrow.table(columns), "a")

    def read(**options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            groups = [(each.group, len(each.weights)) for each in load_all("a", capacity=10, **options)]
        return groups, [re.search(r"'(\w+)' has 2 values.*group_by", str(each.message))[1] for each in caught]

    assert read() == ([("", 151)], ["material", "diameter"])
    assert read(group_by="none") == ([("", 151)], [])
    assert read(group_by="material") == ([("oak", 150), ("steel", 1)], ["diameter"])
    assert read(group_by=["material", "diameter"]) == ([("oak, 8", 75), ("oak, 12", 75), ("steel, 8", 1)], [])


def test_each_group_may_have_its_own_stock_length():
    Path("a.csv").write_text("profile,length (mm),stock length (m)\nL,3000,6\nU,900,1.5\nL,3000,6\nU,900,1.5\n")
    assert [(each.capacity, pack(each).bins) for each in load_all("a.csv", group_by="profile")] == [
        (6000, 1),
        (1500, 2),
    ]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("material,length\noak,5\n,6\n", {"group_by": "material"}, "line 3: column 'material' is empty"),
        ("material,length\noak,5\n", {"group_by": "colour"}, "has no column 'colour'"),
        ("5\n6\n", {"group_by": "material"}, "no column 'material' to group by"),
        ("material,length\noak,5\nash,99\n", {"group_by": "material", "trim": 1}, "line 3.*from 0 to 98, with `trim`"),
        ("5\n6\n", {"trim": 50}, "leaves no room"),
    ],
)
def test_what_a_reader_refuses(text, options, message):
    Path("a").write_text(text)
    with pytest.raises(InputError, match=message):
        load_all("a", capacity=100, **options)


@pytest.mark.parametrize("option", ["kerf", "trim"])
def test_a_large_kerf_or_trim_is_warned_of(option):
    Path("a").write_text("1.2m\n0.8m\n")
    with pytest.warns(UserWarning, match=f"the {option} is 0.5 m, over a tenth"):
        load("a", capacity="2.4m", **{option: "0.5"})
    with warnings.catch_warnings(action="error"):
        assert getattr(load("a", capacity="2.4m", **{option: "3mm"}), option) == 3


def test_one_plan_for_all_groups_in_every_form():
    Path("a.csv").write_text(CUTS)
    options = ["a.csv", "-K", 1000, "--group-by", "material", "--trim", 20, "--kerf", 5]
    binpack("pack", *options, "-o", "plan.npy")
    binpack("pack", *options, "-o", "plan.parquet")
    document = json.loads(binpack("pack", *options, "--format", "json").stdout)
    expected = [("leg", 1, "oak", 1), ("leg", 2, "oak", 1), ("brace", 3, "steel", 2), ("top", 1, "oak", 3)]
    expected += [("rod", 3, "steel", 4), ("rod", 4, "steel", 4)]
    assert [(row["name"], row["bin"], row["group"], row["row"]) for row in document["rows"]] == expected
    assert [(each["group"], each["bins"], each["capacity"]) for each in document["groups"]] == [
        ("oak", 2, 1000),
        ("steel", 2, 1000),
    ]
    assert parquet.read_table("plan.parquet").to_pylist() == document["rows"]
    assert np.load("plan.npy").tolist() == [tuple(v for k, v in row.items() if k != "name") for row in document["rows"]]
    for plan in ("plan.npy", "plan.parquet"):
        assert binpack("verify", options[0], plan, *options[1:]).stdout.startswith("valid: 6 items in 4 bins")
    lines = [line.split() for line in binpack("pack", *options).stdout.splitlines()]
    assert ["1", "900", "100", "50", "leg", "(600),", "top", "(300)"] in lines  # 1000 − 2 × 20 − 900 − 2 × 5 is 50


def test_rows_and_offsets_lead_back_to_the_input():
    found = rows("pack", "-", "-K", 1, "--oversize", "split", stdin="size,qty\n0.5,0\n2.25,2\n0.5,1\n")
    assert [(row["row"], row["offset"], row["weight"]) for row in found] == [
        ("2", "0", "1"),
        ("2", "1", "1"),
        ("2", "2", "0.25"),
    ] * 2 + [("3", "0", "0.5")]


def test_verify_holds_a_packing_to_the_limits():
    Path("a.csv").write_text("material,length\noak,1\noak,1\noak,1\nash,1\noak,1\n")
    options = ["-K", 10, "--group-by", "material", "--items-per-bin", 2, "--window", 2]
    assert binpack("verify", "a.csv", "-", *options, stdin="1\n1\n1\n2\n2\n", status=1).stdout.splitlines()[:-1] == [
        "bin 1 has 3 items where 2 are allowed, with items 1, 2, 3",
        "bin 1 mixes the windows 1 and 2, with items 1, 2, 3",
        "bin 2 mixes the groups 'oak' and 'ash', with items 4, 5",
    ]
    shuffled = ["--window", 7, "--order", "shuffle", "--round-to", 5]
    binpack("verify", "bp1", "-", *shuffled, stdin=binpack("pack", "bp1", *shuffled, "--csv").stdout)


def test_results_under_different_limits_are_never_merged():
    run = ["run", "bp1", "--algo", "NF", *ONCE, "--save"]
    binpack(*run, "a.jsonl", "--items-per-bin", 2)
    binpack(*run, "b.jsonl")
    assert "Limits: at most 2 items per bin" in binpack("report", "a.jsonl").stdout
    assert "--items-per-bin is not given here and 2 before" in binpack("report", "a.jsonl", "b.jsonl", status=1).stderr
    assert "--window was not given" in binpack(*run, "b.jsonl", "--resume", "--window", 9, status=1).stderr
    with pytest.raises(BinpackError, match="make a Study of each"):
        Study(benchmark("bp1", "NF", runs=1) + benchmark("bp1", "BFD", runs=1, window=9))


def test_a_printed_plan_has_every_bin_and_names_every_piece():
    Path("a.csv").write_text("name,length\n" + "".join(f"part{n},{600 + n}\n" for n in range(60)) + "$pin^$,1\n")
    binpack("pack", "a.csv", "-K", 1000, "--plot", "plan.pdf")
    assert len(re.findall(rb"/Type /Page\b", Path("plan.pdf").read_bytes())) == 5
    result = binpack("pack", "a.csv", "-K", 1000, "--kerf", 3, "--plot", "plan.svg")
    assert all(text in Path("plan.svg").read_text() for text in ("Bin 1: offcut 334", "part59 (659), $pin^$ (1)"))
    assert "--plot FILE.pdf has all" in result.stderr


def test_a_group_column_keeps_the_role_that_only_it_can_have():
    Path("a.csv").write_text("width,length,qty\n20,700,2\n20,500,3\n")
    by_length = load_all("a.csv", capacity=2400, group_by="width,length", weight_column="length")
    assert [list(each.weights) for each in by_length] == [[700] * 2, [500] * 3]
    Path("b.csv").write_text("length,qty\n700,2\n")
    assert list(load("b.csv", capacity=2400, group_by="length").weights) == [700] * 2
    Path("b.csv").write_text("size,mm,qty\n16,700,2\n")
    with pytest.raises(InputError, match="the weight could be any of 'size', 'mm'"):
        load("b.csv", capacity=2400, group_by="size")
    by_count = load_all("a.csv", capacity=2400, group_by="qty", weight_column="length")
    assert [list(each.weights) for each in by_count] == [[700] * 2, [500] * 3]


def test_all_groups_have_one_unit():
    Path("a.csv").write_text("material,length,stock length\noak,0.7m,2.4m\nash,30in,8ft\n")
    groups = load_all("a.csv", group_by="material")
    assert [(each.unit, each.decimals, each.capacity, each.weights[0]) for each in groups] == [
        ("m", 4, 24000, 7000),
        ("m", 4, 24384, 7620),
    ]
    Path("a.csv").write_text("material,length,stock length\noak,200,2400mm\nash,200,240cm\n")
    with pytest.raises(InputError, match="a weight has no unit"):
        load_all("a.csv", group_by="material")


def test_the_unit_of_groups_is_that_of_the_first_whatever_the_hash_seed():
    Path("a.csv").write_text("material,length,stock length\noak,0.7m,2.4m\nash,30in,8ft\nelm,20cm,200cm\n")
    program = "import binpack_cli; print(binpack_cli.load_all('a.csv', group_by='material')[0].unit)"
    for seed in "1234":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        assert subprocess.check_output([sys.executable, "-c", program], env=environment, text=True) == "m\n"


def test_values_with_commas_make_different_groups():
    Path("a.csv").write_text('material,profile,length\n"a, b",c,5\na,"b, c",5\n')
    assert len(load_all("a.csv", capacity=10, group_by=["material", "profile"])) == 2


@pytest.mark.parametrize("header", ["No. of bars", "Total no.", "No.", "number in group"])
def test_a_column_that_may_count_the_bars_is_warned_of(header):
    Path("a.csv").write_text(f"mark,{header},length\nA,36,3400\nB,12,2000\nC,60,900\n")
    with pytest.warns(UserWarning, match="it could count the items.*; if it is the count, give count_column="):
        load("a.csv", capacity=12000)


def test_packings_and_instances_that_a_caller_made():
    assert Packing([0, 1, 0], (1, 2), 2, 2).contents() == [[0, 2], [1]]
    Path("a.csv").write_text("length,qty\n5,3\n")
    assert pack(replace(load("a.csv", capacity=10), weights=[1, 2])).contents() == [[0, 1]]


def test_verify_doubts_a_packing_with_other_weights():
    Path("a.dat").write_text("2 10 4 5")
    assert (
        "item 2 weighs 6 in the packing"
        in binpack("verify", "a.dat", "-", stdin="item,weight,bin\n1,4.0,1\n2,6,1\n").stderr
    )
