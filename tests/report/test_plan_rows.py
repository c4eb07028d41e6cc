"""The compiled writer of a plan's rows, against Decimal's digits."""

import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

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
