"""A zip archive, read as a folder. The limits on size hold for all its files together."""

from typing import NamedTuple

from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.formats.reader import NestedArchiveError, ParsedFile, parse, suffix_of
from binpack_cli.formats.sources.zip_file import ZipArchive
from binpack_cli.formats.text.source import TooLargeError, check_items, decompressed
from binpack_cli.model.errors import InputError, NotAnInstanceError
from binpack_cli.model.maxima import MAX_INPUT_BYTES, MAX_ITEMS

_PIECE = 1 << 24


class ArchivedFile(NamedTuple):
    name: str
    #: A bad file does not keep the others from being read.
    outcome: ParsedFile | InputError


def members_of(archive: ZipArchive, options: ReadOptions) -> list[ArchivedFile]:
    members, items, bytes_left = [], 0, MAX_INPUT_BYTES - archive.size
    for name in archive.names:
        try:
            packed = archive.read(name)
            data = decompressed(packed, len(packed) + bytes_left)
            bytes_left -= len(data) - len(packed)
            if data.startswith(b"PK\x03\x04"):
                bytes_left -= ZipArchive(data).size
            if bytes_left < 0:
                raise TooLargeError(f"once unpacked, the archive holds over {MAX_INPUT_BYTES >> 30} GiB; split it")
            if len(data) > 2 * MAX_ITEMS:  # too many entries are refused before they take any more memory
                check_items(items + _entries_in(data) - 3)
            parsed = parse(data, name, options)
            items += sum(each.items for each in parsed.reading.instances)
            check_items(items)
            members.append(ArchivedFile(name, parsed))
        except TooLargeError as error:
            raise TooLargeError(f"at {name}: {error.problem}") from None
        except InputError as error:
            is_nested = isinstance(error, NestedArchiveError) and suffix_of(name) == ".zip"
            nested = InputError("is a zip file inside another; unpack the outer one first")
            members.append(ArchivedFile(name, nested if is_nested else error.with_traceback(None)))
    if not members:
        raise NotAnInstanceError("is a zip file that holds no files")
    return members


def _entries_in(data: bytes) -> int:
    """The numbers in a text that starts with nothing else, and otherwise its lines."""
    if data[:1000].translate(None, b"0123456789.,; \t\r\n"):
        return data.count(b"\n")
    marks = bytes(ord("1") if chr(byte) in "0123456789." else ord(" ") for byte in range(256))
    pieces = (data[start : start + _PIECE + 1] for start in range(0, len(data), _PIECE))
    return sum(piece.translate(marks).count(b"1 ") for piece in pieces)
