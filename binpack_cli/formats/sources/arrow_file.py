"""Parquet and Arrow, through PyArrow. A column is read only when it is asked for."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import Any, Literal, overload

import numpy as np

from binpack_cli.formats.text.source import TOO_LARGE, TooLargeError, check_items
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_INPUT_BYTES, MAX_ITEMS

_SAMPLE_ROWS = 100
#: So many rows are decoded at once.
_LIST_ROWS, _NUMBER_ROWS = 4096, 1 << 17

Holds = Literal["numbers", "lists", "text", "other"]


def files_of_dataset(folder: str) -> list[str]:
    """The data files of a folder that Hugging Face's `save_to_disk` wrote. Other Arrow files in it are caches."""
    try:
        with open(os.path.join(folder, "state.json"), "rb") as file:
            return [os.path.join(folder, os.path.basename(each["filename"])) for each in json.load(file)["_data_files"]]
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"is a dataset whose state.json lists no files ({error!r}); save it again") from None


@contextmanager
def _with_arrow() -> Iterator[Any]:
    try:
        import pyarrow
    except ImportError:
        raise InputError(
            "is Parquet or Arrow, which needs PyArrow; in binpack's folder, run: pip install '.[arrow]'"
        ) from None
    try:
        yield pyarrow
    except (pyarrow.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"is a damaged Parquet or Arrow file ({str(error)[:100]}); save or copy it again") from None


class Columns:
    """One table, which may be spread over several files. Each is given by its path or its contents."""

    def __init__(self, files: Sequence[str | bytes]) -> None:
        self._files = files
        with _with_arrow() as arrow:
            opened = [_open(arrow, file) for file in files]
            schemas = [each.schema_arrow if hasattr(each, "schema_arrow") else each.schema for each in opened]
            if not schemas or any(schema != schemas[0] for schema in schemas):
                raise InputError("is a dataset with no files, or with files of different columns; save it again")
            self.form = "Parquet" if hasattr(opened[0], "schema_arrow") else "Arrow"
            self._most_rows = sum(each.metadata.num_rows for each in opened) if self.form == "Parquet" else MAX_ITEMS
            self.names: list[str] = schemas[0].names
            self.holds = [_holds(arrow.types, each.type) for each in schemas[0]]
        if len(set(self.names)) < len(self.names):
            raise InputError("has two columns of the same name; rename one")

    def sample(self, column: int) -> list[str]:
        with _with_arrow():
            first = next((piece for piece in self._pieces(column, _SAMPLE_ROWS) if len(piece)), None)
            return [] if first is None else [str(each) for each in first[:_SAMPLE_ROWS].to_pylist() if each is not None]

    def values(self, column: int, as_texts: bool = False) -> Any:
        """An array, of 32 bits if they are integers that fit, or a list of texts. Lists give their lengths."""
        if self.holds[column] == "other" and not as_texts:
            raise InputError(f"column {self.names[column]!r} holds neither numbers, lists nor text; choose another")
        # Filling one array in place is twice as quick as joining pieces. Pages that stay empty cost nothing.
        narrow, others, rows, narrowed = np.empty(min(self._most_rows, MAX_ITEMS), np.int32), list[Any](), 0, 0
        with _with_arrow() as arrow:
            for piece in self._pieces(column, _LIST_ROWS if self.holds[column] == "lists" else _NUMBER_ROWS):
                if piece.null_count and self.holds[column] != "text" and not as_texts:
                    place = f"in column {self.names[column]!r}, row {rows + piece.to_pylist().index(None) + 1}"
                    raise InputError(f"{place} is empty; fill it, or remove the row")
                check_items(rows := rows + len(piece))
                if as_texts or not (arrow.types.is_integer(piece.type) or arrow.types.is_floating(piece.type)):
                    others.append(["" if each is None or each != each else str(each) for each in piece.to_pylist()])
                elif others or rows > len(narrow) or not _fits_32_bits(array := piece.to_numpy()):
                    others.append(piece.to_numpy())
                else:
                    narrow[narrowed:rows], narrowed = array, rows
        if not others:
            return narrow if rows == len(narrow) else narrow[:rows].copy()
        if isinstance(others[0], list):
            return list(chain.from_iterable(others))
        return np.concatenate([narrow[:narrowed].astype(others[0].dtype), *others])

    def _pieces(self, column: int, rows: int) -> Iterator[Any]:
        import pyarrow as arrow

        for file in self._files:
            reader, name = _open(arrow, file, column), self.names[column]
            if self.form == "Parquet":
                _check_size(reader.metadata, name)
                is_large = isinstance(file, str) and rows == _NUMBER_ROWS < reader.metadata.num_rows
                batches = _scanned(file, name) if is_large else reader.iter_batches(rows, columns=[name])
            else:
                is_stream = isinstance(reader, arrow.RecordBatchReader)
                batches = reader if is_stream else map(reader.get_batch, range(reader.num_record_batches))
            for batch in batches:
                piece = batch.column(name)
                piece = piece.dictionary_decode() if arrow.types.is_dictionary(piece.type) else piece
                yield _lengths(piece) if self.holds[column] == "lists" else piece


def _scanned(path: Any, name: str) -> Any:
    """The scanner takes longer to start, but decodes ahead on threads of its own."""
    from pyarrow import dataset, memory_map

    fragment = dataset.ParquetFileFormat().make_fragment(memory_map(path))
    return fragment.to_batches(columns={name: dataset.field(name)}, batch_size=_NUMBER_ROWS)


def _fits_32_bits(array: Any) -> bool:
    return array.dtype.kind in "iu" and 0 <= int(np.bitwise_or.reduce(array)) < 2**31


def _lengths(lists: Any) -> Any:
    from pyarrow.compute import list_value_length

    return list_value_length(lists)


class LazyTexts(Sequence[str]):
    """A column of names. Most commands never look at them, and millions would take longer than the weights."""

    def __init__(self, columns: Columns, column: int, length: int) -> None:
        self._columns, self._column, self._length = columns, column, length

    @cached_property
    def _texts(self) -> list[str]:
        return list(self._columns.values(self._column, as_texts=True))

    def __len__(self) -> int:
        return self._length

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._texts == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._texts,)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        return self._texts[index]


def _open(arrow: Any, file: str | bytes, column: int | None = None) -> Any:
    source = arrow.memory_map(file) if isinstance(file, str) else arrow.BufferReader(file)
    start = source.read_at(4, 0)
    if start == b"PAR1":
        from pyarrow.parquet import ParquetFile

        return ParquetFile(source)
    options = arrow.ipc.IpcReadOptions(included_fields=None if column is None else [column])
    return (arrow.ipc.open_file if start == b"ARRO" else arrow.ipc.open_stream)(source, options=options)


def _holds(types: Any, kind: Any) -> Holds:
    kind = kind.value_type if types.is_dictionary(kind) else kind
    if types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind):
        return "numbers"
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return "lists"
    return "text" if "string" in str(kind) and not types.is_nested(kind) else "other"


def _check_size(metadata: Any, name: str) -> None:
    """Refuse a column that is too large before it is decoded. A few bytes of Parquet can stand for very many values."""
    check_items(metadata.num_rows)
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for chunk in map(group.column, range(group.num_columns)):
            is_ours = f"{chunk.path_in_schema}.".startswith(f"{name}.")
            if is_ours and max(chunk.total_uncompressed_size, 4 * chunk.num_values) > MAX_INPUT_BYTES:
                raise TooLargeError(f"once unpacked, a group of rows in its column {name!r} {TOO_LARGE}")
