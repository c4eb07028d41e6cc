"""Parquet and Arrow, through PyArrow. A column is read only when it is asked for."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, Literal, overload

import numpy as np

from binpack_cli.formats.text.source import TOO_LARGE, TooLargeError, check_items
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_INPUT_BYTES, MAX_ITEMS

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
            self._types = schemas[0].types
            self._is_wrapped: dict[int, bool] = {}
            self.holds = [_holds(arrow.types, each.type) for each in schemas[0]]
        if len(set(self.names)) < len(self.names):
            raise InputError("has two columns of the same name; rename one")

    @property
    def is_empty(self) -> bool:
        if self.form == "Parquet" or not self.names:
            return not (self._most_rows and self.names)
        with _with_arrow():
            return not any(map(len, self._stored(0, _NUMBER_ROWS)))

    def texts(self, column: int, most: int | None = None, counts_ones: bool = False) -> list[str]:
        """The cells of a column, or its first ones, as texts. A list gives its length, or how many ones it has."""
        texts: list[str] = []
        with _with_arrow():
            for piece in self._pieces(column, most, counts_ones):
                texts += _as_texts(piece if most is None else piece[: most - len(texts)])
                check_items(len(texts))
                if len(texts) == most:
                    break
        return texts

    def kept_texts(self, column: int) -> "LazyTexts":
        """The same for names. They are copied at once, since the file may change, but in Arrow's compact form."""
        with _with_arrow() as arrow:
            copies = []
            for piece in self._pieces(column):
                copy = arrow.BufferOutputStream()
                with arrow.ipc.new_stream(copy, arrow.schema([("name", piece.type)])) as writer:
                    writer.write_batch(arrow.record_batch([piece], ["name"]))
                copies.append(arrow.ipc.open_stream(copy.getvalue()).read_next_batch().column(0))
        return LazyTexts(copies)

    def values(self, column: int, counts_ones: bool = False) -> Any:
        """An array, of 32 bits if they are integers that fit, or a list of texts. Lists are measured as in `texts`."""
        if self.holds[column] == "other":
            raise InputError(f"column {self.names[column]!r} holds neither numbers, lists nor text; choose another")
        # Filling one array in place is twice as quick as joining pieces. Pages that stay empty cost nothing.
        narrow, others, rows, narrowed = np.empty(min(self._most_rows, MAX_ITEMS), np.int32), list[Any](), 0, 0
        with _with_arrow() as arrow:
            for piece in self._pieces(column, None, counts_ones):
                if piece.null_count and self.holds[column] != "text":
                    place = f"in column {self.names[column]!r}, row {rows + piece.to_pylist().index(None) + 1}"
                    raise InputError(f"{place} is empty; fill it, or remove the row")
                check_items(rows := rows + len(piece))
                if not (arrow.types.is_integer(piece.type) or arrow.types.is_floating(piece.type)):
                    others.append(_as_texts(piece))
                elif others or rows > len(narrow) or not _fits_32_bits(array := piece.to_numpy()):
                    others.append(piece.to_numpy())
                else:
                    narrow[narrowed:rows], narrowed = array, rows
        if not others:
            return narrow if rows == len(narrow) else narrow[:rows].copy()
        if isinstance(others[0], list):
            return [text for texts in others for text in texts]
        return np.concatenate([narrow[:narrowed].astype(others[0].dtype), *others])

    def has_mask(self, column: int, name: str) -> bool:
        """Whether a column of this name has, in each row, a flat list that is as long as this column's."""
        if self.holds[mask := self.names.index(name)] != "lists" or self.is_nested(mask):
            return False
        with _with_arrow():
            own, masks = (
                np.concatenate([piece.fill_null(-1).to_numpy() for piece in self._pieces(each)])
                for each in (column, mask)
            )
        return np.array_equal(own, masks)

    def is_nested(self, column: int) -> bool:
        """Whether its lists hold several lists."""
        return self._holds_inner_lists(column) and not self._wraps_its_lists(column)

    def _holds_inner_lists(self, column: int) -> bool:
        import pyarrow

        return _holds(pyarrow.types, getattr(self._types[column], "value_type", pyarrow.null())) == "lists"

    def _wraps_its_lists(self, column: int) -> bool:
        """Whether each cell is a list of just one list, as when a tokenizer returns batches of one."""
        if column not in self._is_wrapped:
            with _with_arrow():
                pieces = self._stored(column, _LIST_ROWS)
                self._is_wrapped[column] = self._holds_inner_lists(column) and all(
                    set(_lengths(piece).to_pylist()) <= {1} for piece in pieces
                )
        return self._is_wrapped[column]

    def _pieces(self, column: int, most: int | None = None, counts_ones: bool = False) -> Iterator[Any]:
        """A column in pieces of at most so many rows, with a number in place of each list."""
        if self.holds[column] != "lists":
            yield from self._stored(column, most or _NUMBER_ROWS)
            return
        is_wrapped = self._wraps_its_lists(column)
        for piece in self._stored(column, most or _LIST_ROWS):
            lists = piece.flatten() if is_wrapped else piece
            yield _ones(lists) if counts_ones else _lengths(lists)

    def _stored(self, column: int, rows: int) -> Iterator[Any]:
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
                yield piece.dictionary_decode() if arrow.types.is_dictionary(piece.type) else piece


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


def _ones(masks: Any) -> Any:
    """How many entries of each list are not 0."""
    import pyarrow

    lengths = _lengths(masks)
    ends = np.cumsum(lengths.fill_null(0).to_numpy())
    ones_before = np.concatenate([[0], np.cumsum(masks.flatten().to_numpy(zero_copy_only=False) != 0)])
    is_missing = lengths.is_null().to_numpy(zero_copy_only=False)
    return pyarrow.array(np.diff(ones_before[ends], prepend=0), mask=is_missing)


def _as_texts(piece: Any) -> list[str]:
    """The cells as texts. One that is missing is empty."""
    import pyarrow

    kind = piece.type
    if pyarrow.types.is_temporal(kind) or pyarrow.types.is_float32(kind):  # Python has other types for these
        with suppress(pyarrow.ArrowException):
            piece = piece.cast(pyarrow.string())
    try:
        return _shared_texts(piece)
    except (ValueError, OverflowError):  # as for nanoseconds inside a structure
        return [f"value {row}" for row in range(1, len(piece) + 1)]


def _shared_texts(piece: Any) -> list[str]:
    """Equal cells share their text, which is quicker and smaller."""
    import pyarrow

    try:
        encoded = piece.dictionary_encode(null_encoding="encode")
    except pyarrow.ArrowNotImplementedError:  # as for structures
        return list(map(_as_text, piece.to_pylist()))
    texts = np.array(list(map(_as_text, encoded.dictionary.to_pylist())), object)
    return texts[encoded.indices.to_numpy()].tolist()


def _as_text(value: object) -> str:
    return "" if value is None or value != value else str(value)


class LazyTexts(Sequence[str]):
    """A column of names. Most commands never look at them, and millions would take longer than the weights."""

    def __init__(self, pieces: list[Any]) -> None:
        self._pieces = pieces

    @cached_property
    def _texts(self) -> list[str]:
        return [_as_text(value) for piece in self._pieces for value in piece.to_pylist()]

    def __len__(self) -> int:
        return sum(map(len, self._pieces))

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
