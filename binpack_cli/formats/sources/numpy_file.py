"""NumPy's .npy and .npz. Sizes are checked from the headers, before any array is unpacked."""

import io
import math
from typing import IO, Any, NamedTuple

import numpy as np

from binpack_cli.formats.sources.tree import Members, texts_of
from binpack_cli.formats.sources.zip_file import ZipArchive
from binpack_cli.formats.text.source import TooLargeError, check_items
from binpack_cli.model.errors import InputError, NotAnInstanceError
from binpack_cli.model.maxima import MAX_INSTANCES

#: NumPy itself reads no longer header.
_HEADER_BYTES = 10_100


class Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: np.dtype[Any]


def arrays_in(archive: ZipArchive) -> Members:
    check_shapes([_header(io.BytesIO(archive.read(name, _HEADER_BYTES))).shape for name in archive.names])
    return Members((name.removesuffix(".npy"), array_in(archive.read(name))) for name in archive.names)


def check_shapes(shapes: list[tuple[int, ...]]) -> None:
    check_items(sum(map(math.prod, shapes)))
    if (
        sum(math.prod(max(1, each) for each in shape[:-1]) for shape in shapes if shape[1:] not in ((1,), (2,)))
        > MAX_INSTANCES
    ):
        raise TooLargeError(f"has more rows than the limit of {MAX_INSTANCES:,} instances; split it")


def array_of(data: bytes | memoryview, header: Header) -> Any:
    """The array as a value of a document: a number if it has no dimension, and a list if it holds text."""
    check_shapes([header.shape])
    if len(data) != math.prod(header.shape) * header.dtype.itemsize:
        raise InputError("has an array that is not as long as its header says; save or copy it again")
    array = np.frombuffer(data, header.dtype).reshape(header.shape, order="F" if header.is_fortran else "C")
    if array.dtype.kind not in "iuf":
        return array.tolist()
    return array if array.ndim else texts_of(array.reshape(1))[0]


def _header(file: IO[bytes]) -> Header:
    formats = np.lib.format
    try:
        read = formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
        header = Header(*read(file))
    except Exception as error:  # NumPy parses the header as Python text, which can fail in many ways
        raise InputError(f"is a damaged NumPy file ({str(error)[:80]}); save or copy it again") from None
    if header.dtype.kind not in "iufbU" or not header.dtype.itemsize:
        what = "a pickle of objects" if header.dtype.hasobject else f"the type {str(header.dtype)[:60]}"
        raise NotAnInstanceError(f"has an array that holds {what}; save the weights as an array of plain numbers")
    if min(header.shape, default=0) < 0:
        raise InputError("is a damaged NumPy file (a dimension is negative); save or copy it again")
    return header


def array_in(data: bytes) -> Any:
    file = io.BytesIO(data)
    header = _header(file)
    return array_of(memoryview(data)[file.tell() :], header)
