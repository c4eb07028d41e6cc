"""Parquet and Arrow."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

from binpack_cli import InputError, load, load_all
from binpack_cli.formats.sources import arrow_file
from tests.formats.samples import ONE, read, warnings_of
from tests.formats.writers import arrow, parquet, zipped
from tests.process import binpack

W = [60, 45, 45, 7]
TOKENS = [[1] * each for each in W]


@pytest.mark.parametrize(
    "write",
    [lambda columns: parquet(columns, row_group_size=3), arrow, lambda columns: arrow(columns, pa.ipc.new_file)],
)
@pytest.mark.parametrize(
    "columns",
    [
        {"text": ["5"] * 4, "n_tokens": pa.array(W, pa.uint16())},
        {"attention_mask": [[1]] * 4, "input_ids": TOKENS, "label": [0, 1, 1, 0]},
        {"input_ids": [[1]] * 4, "length": pa.array(W, pa.float32())},
        {"input_ids": TOKENS, "token_count": W, "id": [1, None, 3, 4]},
        {"size": ["60", "45", "7"], "qty": [1, 2, 1]},
        {"weight": pa.array(W).dictionary_encode()},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_columns(write, columns):
    assert (read(write(columns), capacity=100), warnings_of(write(columns), capacity=100)) == (ONE, "")


def test_decimals_units_names_and_a_capacity():
    columns = {"id": ["a", "b"], "length_m": [Decimal("0.25"), Decimal("1.5")], "stock_length_m": [2.4, 2.4]}
    Path("cuts.parquet").write_bytes(parquet(columns))
    found = load("cuts.parquet")
    assert (list(found.weights), found.capacity, found.unit, list(found.item_names)) == (
        [25, 150],
        240,
        "m",
        ["a", "b"],
    )
    assert pickle.loads(pickle.dumps(found)) == found
    assert read(parquet({"size": [0.1]}), capacity=1) == [(1, [Fraction(1, 10)])]


def test_weights_past_32_bits_after_ones_that_fit():
    assert read(arrow({"size": [1, 2, 2**40]}), capacity=2**41) == [(2**41, [1, 2, 2**40])]
    assert read(arrow({"size": W}), capacity="50.5", oversize="drop") == [(50.5, [45, 45, 7])]


def test_a_large_file_keeps_its_order():
    lengths = np.random.default_rng(0).integers(1, 100, 700_000)
    Path("a.parquet").write_bytes(parquet({"the.length": lengths}, row_group_size=50_000))
    assert np.array_equal(load("a.parquet", capacity=100).weights, lengths)


def test_lists_that_may_be_no_tokens_are_doubted():
    assert "lengths of the lists" in warnings_of(parquet({"weights": [W, W]}), capacity=100)
    with pytest.raises(InputError, match="'a', 'b'"):
        read(parquet({"a": TOKENS, "b": TOKENS}), capacity=100)
    assert read(parquet({"a": [[]] * 4, "b": TOKENS}), capacity=100, weight_column="b") == ONE


@pytest.mark.parametrize("cells", [[60, None], [[1], None], [60.0, float("nan")], [60, -1]])
def test_a_bad_cell_is_named(cells):
    with pytest.raises(InputError, match=r"column 'tokens', (row|item) 2"):
        read(parquet({"tokens": cells}), capacity=100)


def test_a_column_that_is_not_needed_is_not_read():
    content = bytearray(parquet({"length": W, "text": [f"{n}-word " * 500 for n in range(4)]}, compression="gzip"))
    chunk = pa.parquet.read_metadata(pa.BufferReader(bytes(content))).row_group(0).column(1)
    start = chunk.dictionary_page_offset
    content[start : start + chunk.total_compressed_size] = bytes(chunk.total_compressed_size)
    assert read(bytes(content), capacity=100) == ONE
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content), capacity=100, weight_column="text")


def test_the_limits_are_checked_before_decoding(monkeypatch):
    monkeypatch.setattr(arrow_file, "MAX_INPUT_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read(parquet({"input_ids": [np.zeros(300, int)]}), capacity=500)
    monkeypatch.setattr("binpack_cli.formats.text.source.MAX_ITEMS", 3)
    for write in (parquet, arrow):
        with pytest.raises(InputError, match="limit"):
            read(write({"length": W}), capacity=100)


def test_a_saved_dataset_is_one_instance_and_each_split_another():
    for split in ("train", "test"):
        (folder := Path("corpus", split)).mkdir(parents=True)
        for name, lists in (("data-0", TOKENS[:3]), ("data-1", TOKENS[3:]), ("cache-1", TOKENS)):
            (folder / f"{name}.arrow").write_bytes(arrow({"input_ids": lists}))
        (folder / "state.json").write_text(
            json.dumps({"_data_files": [{"filename": f"data-{n}.arrow"} for n in (0, 1)]})
        )
        (folder / "dataset_info.json").write_text("{}")
    Path("corpus/dataset_dict.json").write_text('{"splits": ["train", "test"]}')
    assert [(each.name, list(each.weights)) for each in load_all("corpus", capacity=100)] == [("test", W), ("train", W)]
    assert list(load("corpus/train/", capacity=100).weights) == W


def test_a_missing_pyarrow_is_named_and_an_archive_is_read():
    Path("set.zip").write_bytes(zipped({"a.parquet": parquet({"length": W})}))
    assert list(load("set.zip", capacity=100).weights) == W
    Path("lib").mkdir()
    Path("lib/pyarrow.py").write_text("raise ImportError")
    assert "'.[arrow]'" in binpack("run", "set.zip", "-K", 100, status=1, env={"PYTHONPATH": "lib"}).stderr
