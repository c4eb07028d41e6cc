"""Turn a file, however it was saved, into UTF-8 with plain line ends. Every reader starts from here."""

import codecs
import io
import os
import sys
from collections.abc import Callable
from typing import BinaryIO

from binpack_cli.model.errors import InputError, NotAnInstanceError
from binpack_cli.model.maxima import MAX_INPUT_BYTES, MAX_ITEMS
from binpack_cli.model.wording import option_label

_CHUNK = 1 << 24
TOO_LARGE = f"holds over {MAX_INPUT_BYTES >> 30} GiB, which is the limit; split it, or give equal weights as counts"
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_OTHER_COMPRESSION = (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"Rar!", b"7z\xbc\xaf")


class TooLargeError(InputError):
    """A file passes one of the limits on size. In an archive, that stops the reading of its other files too."""


def check_items(items: int, line: int | None = None) -> None:
    if items > MAX_ITEMS:
        problem = f"makes {items:,} items or more, above the limit of {MAX_ITEMS:,}; lower the counts or split it"
        raise TooLargeError(problem, line=line)


def read_bytes(path: str) -> bytes:
    """The contents of a file, or of standard input for '-'."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("is closed; pipe an instance in, or name a file")
            return _read_limited(sys.stdin.buffer)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MAX_INPUT_BYTES:
                raise TooLargeError(TOO_LARGE)
            return file.read() if size else _read_limited(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path and its permissions") from None


def decompressed(data: bytes, most: int = MAX_INPUT_BYTES) -> bytes:
    if data.startswith(_OTHER_COMPRESSION):
        raise NotAnInstanceError("is compressed, but not with gzip or zip; unpack it first")
    return _gunzipped(data, most) if data.startswith(b"\x1f\x8b") else data


def as_text(data: bytes, encoding: str | None, note: Callable[[str], None] = lambda _: None) -> bytes:
    if encoding is not None or not data.isascii() or b"\0" in data:
        data = _decoded(data, encoding, note)
    if b"\x1a" in data[-8:]:
        data = data.rstrip(b"\x1a\r\n ")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _read_limited(stream: BinaryIO | io.BufferedIOBase) -> bytes:
    whole = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        whole.write(chunk)
        if whole.tell() > MAX_INPUT_BYTES:
            raise TooLargeError(TOO_LARGE)
    return whole.getvalue()


def _gunzipped(data: bytes, most: int) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            # Deflate shrinks at most about a thousandfold. What could be past the limit is measured before it is kept.
            if len(data) > most >> 11:
                while stream.read(_CHUNK):
                    if stream.tell() > most:
                        raise TooLargeError(f"once decompressed, it {TOO_LARGE}")
                stream.rewind()
            return _read_limited(stream)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"is a damaged gzip file ({error}); compress or download it again") from None


def _decoded(data: bytes, encoding: str | None, note: Callable[[str], None]) -> bytes:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{option_label('encoding')} {encoding} is unknown; try utf-8, cp1252 or cp1251") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding} ({error}); give the right {option_label('encoding')}") from None
        # Digits are the same in all code pages, so only names are at stake.
        text = data.decode("cp1252", "replace")
        note(f"is not UTF-8 and was read as Windows-1252; if names look wrong, give {option_label('encoding')}")
    if "\0" in text:
        raise NotAnInstanceError("is not a text file; save it as plain text or CSV")
    return text.replace("\ufeff", "").encode("utf-8", "replace")


def _bare_utf16(data: bytes) -> str | None:
    """UTF-16 without a byte-order mark: in a file of mostly digits, every other byte is 0."""
    even, odd = data[0:512:2], data[1:512:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 8 * others.count(0) < len(others) and len(data) % 2 == 0:
            return name
    return None
