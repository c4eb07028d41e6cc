"""The rows of a plan as a NumPy or a Parquet file, which is far quicker than CSV for millions of items."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from binpack_cli.model.errors import BinpackError
from binpack_cli.model.origins import rows_of, starts_of
from binpack_cli.model.plan import Part
from binpack_cli.report.plans.rows import COLUMNS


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
    own = [_columns(part) for part in parts]
    columns = {name: np.concatenate([each[name] for each in own]) for name in own[0]}
    order = np.argsort(columns["row"], kind="stable") if parts[1:] else slice(None)
    columns = {"item": np.arange(1, len(columns["row"]) + 1), **{name: each[order] for name, each in columns.items()}}
    labels, sizes = [part.instance.group for part in parts], [len(part.instance.weights) for part in parts]
    groups = np.repeat(np.arange(len(parts), dtype=np.int32), sizes)[order]
    if form == "npy":
        columns |= {"group": np.array(labels)[groups]} if any(labels) else {}
        names = [name for name in wanted if name in columns]
        records = np.empty(len(groups), [(name, columns[name].dtype) for name in names])
        for name in names:
            records[name] = columns[name]
        np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(records))
        file.write(records.view(np.uint8).data)  # NumPy's own writer hides why a write has failed
        return
    import pyarrow as arrow
    from pyarrow.parquet import write_table

    texts = {"name": arrow.nulls(len(groups), arrow.string())}
    if any(part.instance.item_names for part in parts):
        texts["name"] = arrow.array([name for part in parts for name in part.instance.item_names or ()], arrow.string())
        texts["name"] = texts["name"].take(order) if parts[1:] else texts["name"]
    texts["group"] = arrow.array([label or None for label in labels], arrow.string()).take(groups)
    write_table(arrow.table({name: (columns | texts)[name] for name in wanted}), file)


def _columns(part: Part) -> dict[str, Any]:
    instance, items = part.instance, len(part.instance.weights)
    weights, starts = np.asarray(instance.weights, np.int64) - instance.kerf, starts_of(instance.origins, items)
    scale = 10**instance.decimals
    columns = {
        "weight": weights / scale if instance.decimals else weights,
        "bin": np.asarray(part.packing.bin_of, np.int64) + part.first_bin + 1,
        "row": rows_of(instance.origins, items).astype(np.int64) + 1,
        "offset": starts / scale if instance.decimals else starts,
    }
    if part.bars is not None:
        columns["stock"] = np.array([bar.number for bar in part.bars], np.int64)[np.asarray(part.packing.bin_of)]
    return columns
