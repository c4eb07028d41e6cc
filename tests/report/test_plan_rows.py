"""The compiled writer of a plan's rows, against Decimal's digits."""

import csv
import json
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow.parquet import read_table

from binpack_cli import Instance, pack
from binpack_cli.model.plan import Part
from binpack_cli.report.plans.rows import delimited_batches
from tests.process import binpack

SIZES = st.integers(0, 2**63 - 4) | st.integers(0, 1200) | st.integers(0, 18).map(lambda power: 10**power)


@given(st.lists(SIZES, max_size=8), st.integers(0, 18), st.integers(0, 3), st.sampled_from(",\t"))
def test_the_rows_have_the_exact_sizes(sizes, decimals, kerf, delimiter):
    instance = Instance([size + kerf for size in sizes], 2**63 - 1, decimals=decimals, kerf=kerf)
    packing = pack(instance, algorithm="NF")
    expected = [
        [str(item), "", f"{Decimal(size).scaleb(-decimals).normalize():f}", str(place + 1), "", str(item), "0"]
        for item, (size, place) in enumerate(zip(sizes, packing.bin_of, strict=True), 1)
    ]
    text = b"".join(delimited_batches(Part(instance, packing, None, 0), delimiter)).decode()
    assert [line.split(delimiter) for line in text.splitlines()] == expected


@pytest.mark.slow
def test_rows_and_offsets_past_the_first_batch_are_those_of_json():
    text = "size,count\n2.5,9000\n10.25,2\n"
    options = ["pack", "-", "-K", "4", "--oversize", "split", "--format"]
    rows = json.loads(binpack(*options, "json", stdin=text).stdout, parse_float=str)["rows"]
    expected = [",".join("" if cell is None else str(cell) for cell in row.values()) for row in rows]
    assert binpack(*options, "csv", stdin=text).stdout.splitlines()[1:] == expected
    assert expected[-1].endswith(",2,8")


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--group-by", "kind"]])
def test_arrays_past_the_first_batch_have_the_rows_of_csv(tmp_path, options):
    text = "name,size,count,kind\nshort,2.5,70000,x\nlong,10.25,2,y\nlast,1,70000,x\n"
    command = ["pack", "-", "-K", "4", "--kerf", "0.25", "--oversize", "split", *options]
    expected = list(csv.DictReader(binpack(*command, "--csv", stdin=text).stdout.splitlines()))
    for suffix in ("npy", "parquet"):
        binpack(*command, "-o", tmp_path / f"plan.{suffix}", stdin=text)
    records, table = np.load(tmp_path / "plan.npy"), read_table(tmp_path / "plan.parquet")
    for column in ("item", "weight", "bin", "row", "offset"):
        assert records[column].tolist() == table[column].to_pylist() == [float(row[column]) for row in expected]
    for column in ("name", "group"):
        assert table[column].to_pylist() == [row[column] or None for row in expected]
    if options:
        assert records["group"].tolist() == [row["group"] for row in expected]
