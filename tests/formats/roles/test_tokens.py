"""The output of a tokenizer, in Parquet and in JSON."""

import json
from pathlib import Path

import numpy as np
import pytest

from binpack_cli import InputError, load

pyarrow = pytest.importorskip("pyarrow")
parquet = pytest.importorskip("pyarrow.parquet")


@pytest.fixture(params=["parquet", "jsonl"])
def write(request):
    def write(**columns):
        path = Path(f"tokens.{request.param}")
        if request.param == "parquet":
            parquet.write_table(pyarrow.table(columns), path)
        else:
            rows = zip(*columns.values(), strict=True)
            path.write_text("".join(json.dumps(dict(zip(columns, row, strict=True))) + "\n" for row in rows))
        return path

    return write


def test_padding_is_not_counted(write):
    path = write(input_ids=[[5, 6, 0], [0, 0, 7]], attention_mask=[[1, 1, 0], [0, 0, 1]], labels=[[5, 6, 0], [0, 0, 7]])
    assert list(load(path, capacity=8, strict=True).weights) == [2, 1]


def test_lists_of_one_length_without_a_mask_may_be_padded(write):
    with pytest.warns(UserWarning, match="if they are padded"):
        load(write(input_ids=[[5, 6, 0], [7, 0, 0]]), capacity=8)


def test_a_batch_of_one_is_unwrapped_and_other_nesting_is_a_doubt(write):
    assert list(load(write(input_ids=[[[5, 6, 7]], [[8]]]), capacity=8, strict=True).weights) == [3, 1]
    with pytest.warns(UserWarning, match="lists of several lists"):
        load(write(input_ids=[[[5, 6], [7]], [[8]]]), capacity=8)


def test_a_width_does_not_beat_the_tokens(write):
    path = write(width=[7, 5, 6], input_ids=[[5, 6], [7], [1, 2, 3]])
    with pytest.warns(UserWarning, match="'width'"):
        assert list(load(path, capacity=8).weights) == [2, 1, 3]


def test_lists_cannot_name_groups(write):
    with pytest.raises(InputError, match="column 'tags' holds lists, which cannot name groups"):
        load(write(input_ids=[[5, 6], [7]], tags=[["a"], ["b"]]), capacity=8, group_by="tags")


def test_names_are_those_that_the_file_had_when_it_was_loaded(write):
    instance = load(write(name=["a", "b"], length=[3, 4]), capacity=8)
    write(name=["x", "y", "z"], length=[1, 1, 1])
    assert list(instance.item_names) == ["a", "b"]


def test_a_null_is_a_bad_row(write):
    instance = load(write(name=["a", "b", "c"], length=[3, None, 4]), capacity=8, skip_bad_rows=True)
    assert (list(instance.weights), list(instance.item_names), instance.basis.skipped_rows) == ([3, 4], ["a", "c"], 1)


def test_each_column_of_tokens_has_its_own_mask(write):
    masks = {"chosen_attention_mask": [[1.0, 0.0], [1.0, 1.0]], "rejected_attention_mask": [[1, 1], [1, 1]]}
    path = write(chosen_input_ids=[[5, 0], [6, 7]], rejected_input_ids=[[5, 5], [6, 7]], **masks)
    instance = load(path, capacity=8, weight_column="chosen_input_ids", strict=True)
    assert (list(instance.weights), "chosen_attention_mask" in instance.basis.unused) == ([1, 2], False)


def test_a_mask_that_does_not_fit_is_a_doubt(write):
    with pytest.warns(UserWarning, match="padding may have been counted"):
        load(write(input_ids=[[5, 0], [6]], attention_mask=[[1, 0], None]), capacity=8)


def test_a_missing_list_is_a_bad_row(write):
    assert list(load(write(input_ids=[[5, 6], None, [7]]), capacity=8, skip_bad_rows=True).weights) == [2, 1]


def test_a_batch_in_an_npz_file():
    np.savez("batch.npz", input_ids=[[5, 6, 0], [7, 0, 0]], attention_mask=[[1, 1, 0], [1, 0, 0]])
    assert list(load("batch.npz", capacity=8, strict=True).weights) == [2, 1]


def test_types_that_python_does_not_have():
    times = pyarrow.array([10**18 + 1, 10**18 + 11, 10**18 + 21], pyarrow.timestamp("ns"))
    sizes = pyarrow.array([3.1, None, 4.2], pyarrow.float32())
    inner = pyarrow.StructArray.from_arrays([times], ["at"])
    parquet.write_table(pyarrow.table({"length": sizes, "qax": times, "qbx": inner}), "t.parquet")
    assert list(load("t.parquet", capacity=8, skip_bad_rows=True, strict=True).weights) == [31, 42]
