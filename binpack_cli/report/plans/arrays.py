"""The rows of a plan as a NumPy or a Parquet file, which is far quicker than CSV for millions of items."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.model.errors import BinpackError
from binpack_cli.model.origins import rows_of, starts_of
from binpack_cli.model.plan import Part
from binpack_cli.report.plans.rows import COLUMNS

#: A whole plan in 64-bit columns would take several times the memory that packing it does.
_ROWS_AT_ONCE = 1 << 17
#: The columns with few distinct values, which Parquet stores in a dictionary. For the others, trying that is slow.
_REPEATING = ["name", "weight", "group", "offset", "stock"]


class _Batch(NamedTuple):
    """Some rows of a plan."""

    #: The position of each row's item among those of all the parts, and the part that it is in.
    items: NDArray[Any]
    parts: NDArray[Any]
    #: The columns that hold numbers.
    numbers: dict[str, NDArray[Any]]


def check_writable(form: str) -> None:
    """Refuse a format whose library is not installed. Call it before the work starts."""
    try:
        if form == "parquet":
            import pyarrow.parquet  # noqa: F401
    except ImportError:
        raise BinpackError("Parquet needs PyArrow; in binpack's folder, run: pip install '.[arrow]'") from None


def write_arrays(file: BinaryIO, form: str, parts: Sequence[Part]) -> None:
    """Write a row for each item, as a NumPy or a Parquet file.

    A NumPy file has no names, and groups only if there are any, since its text takes four bytes a character.
    """
    wanted = COLUMNS if parts[0].bars is None else [*COLUMNS, "stock"]
    if form == "npy":
        _write_numpy(file, parts, wanted)
    else:
        _write_parquet(file, parts, wanted)


def _write_numpy(file: BinaryIO, parts: Sequence[Part], wanted: list[str]) -> None:
    labels = [part.instance.group for part in parts]
    groups = np.array(labels)
    for number, batch in enumerate(_batches(parts)):
        columns = batch.numbers | ({"group": groups[batch.parts]} if any(labels) else {})
        names = [name for name in wanted if name in columns]
        records = np.empty(len(batch.parts), [(name, columns[name].dtype) for name in names])
        for name in names:
            records[name] = columns[name]
        if number == 0:
            header = np.lib.format.header_data_from_array_1_0(records)
            np.lib.format.write_array_header_1_0(file, header | {"shape": (_count(parts),)})
        file.write(records.view(np.uint8).data)  # NumPy's own writer hides why a write has failed


def _write_parquet(file: BinaryIO, parts: Sequence[Part], wanted: list[str]) -> None:
    import pyarrow as arrow
    from pyarrow.parquet import ParquetWriter

    names = arrow.array([name for part in parts for name in part.instance.item_names or ()], arrow.string())
    groups = arrow.array([part.instance.group or None for part in parts], arrow.string())

    def table_of(batch: _Batch) -> Any:
        own_names = names.take(batch.items) if len(names) else arrow.nulls(len(batch.items), arrow.string())
        columns = batch.numbers | {"name": own_names, "group": groups.take(batch.parts)}
        return arrow.table({name: columns[name] for name in wanted})

    tables = map(table_of, _batches(parts))
    first = next(tables)
    with ParquetWriter(file, first.schema, use_dictionary=_REPEATING) as writer:
        for table in chain([first], tables):
            writer.write_table(table)


def _batches(parts: Sequence[Part]) -> Iterator[_Batch]:
    """The rows in the input's order. A plan without items has one empty batch."""
    instances = [part.instance for part in parts]
    weights = _joined([np.asarray(each.weights) for each in instances])
    bins = _joined([np.asarray(part.packing.bin_of) for part in parts])
    rows = _joined([rows_of(each.origins, len(each.weights)) for each in instances])
    starts = _joined([starts_of(each.origins, len(each.weights)) for each in instances])
    order = np.argsort(rows, kind="stable") if parts[1:] else None

    ends = np.cumsum([len(each.weights) for each in instances])
    kerfs = np.array([each.kerf for each in instances], np.int64)
    scales = np.array([10**each.decimals for each in instances], np.int64)
    first_bins = np.array([part.first_bin for part in parts], np.int64)
    stock_of_bin = np.array([bar.number for part in parts for bar in part.bars or ()], np.int64)
    has_decimals = any(each.decimals for each in instances)

    count = _count(parts)
    for first in range(0, max(count, 1), _ROWS_AT_ONCE):
        positions = np.arange(first, min(first + _ROWS_AT_ONCE, count))
        items = positions if order is None else order[positions]
        own = np.searchsorted(ends, items, side="right")
        own_weights, own_bins = weights[items] - kerfs[own], bins[items] + first_bins[own]
        numbers = {
            "item": positions + 1,
            "weight": own_weights / scales[own] if has_decimals else own_weights,
            "bin": own_bins + 1,
            "row": rows[items].astype(np.int64) + 1,
            "offset": starts[items] / scales[own] if has_decimals else starts[items],
        }
        if parts[0].bars is not None:
            numbers["stock"] = stock_of_bin[own_bins]
        yield _Batch(items, own, numbers)


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    return np.concatenate(arrays) if arrays[1:] else arrays[0]


def _count(parts: Sequence[Part]) -> int:
    return sum(len(part.instance.weights) for part in parts)
