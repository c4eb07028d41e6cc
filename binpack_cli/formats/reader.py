"""Read the instances of a file, in whatever format it is."""

import os
from collections import Counter
from typing import NamedTuple

from binpack_cli.formats.building.expansion import expanded
from binpack_cli.formats.building.scaling import Reading
from binpack_cli.formats.layouts.registry import FORMAT_NAMES
from binpack_cli.formats.options import Listener, ReadOptions
from binpack_cli.formats.request import Request, request_of
from binpack_cli.formats.text.source import as_text, decompressed
from binpack_cli.formats.text_file import read_text
from binpack_cli.model.errors import NotAnInstanceError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label, unique

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_PICKLE_SIGNATURES = (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")


class NestedArchiveError(NotAnInstanceError):
    """A folder's listing passes over it, since its files often lie unpacked beside it. An archive's does not."""


class ParsedFile(NamedTuple):
    """A file that has passed every check. Its counts are not expanded yet, so it may take far less memory."""

    reading: Reading
    request: Request

    def instances(self, label: Label, path: str, listener: Listener) -> list[Instance]:
        """If there are several, each has `:its own name` added to the file's label, and the file is their family."""
        form, scaled = self.reading
        self.request.remarks.tell(listener, f"{path}: ")
        taken: Counter[str] = Counter()
        instances = []
        for each in scaled:
            own = unique(f":{each.name}", taken) if len(scaled) > 1 else ""
            each.remarks.tell(listener, f"{path}{own}: ")
            own_label = Label(label.name + own, label.name if own else label.family, label.source + own)
            instances.append(expanded(each, self.request.oversize, own_label, form))
        return instances


def suffix_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def parse(data: bytes, path: str, options: ReadOptions) -> ParsedFile:
    if options.get("input_format") not in (None, *FORMAT_NAMES):
        raise UsageError(f"{options.get('input_format')!r} is no input format; choose from {', '.join(FORMAT_NAMES)}")
    request = request_of(options, suffix_of(path))
    return ParsedFile(_read(decompressed(data), request), request)


def _read(data: bytes, request: Request) -> Reading:
    """A binary format is known by its first bytes. Its reader, and the library behind that, are imported on need."""
    if data.startswith((*ZIP_SIGNATURES, _OLD_WORKBOOK)):
        from binpack_cli.formats.containers import workbook, zip_file

        archive = None if data.startswith(_OLD_WORKBOOK) else zip_file.ZipArchive(data)
        if archive is None or archive.is_workbook:
            return workbook.read(data, request)
        if not archive.is_npz or request.suffix == ".zip":
            raise NestedArchiveError("is a zip file, which is read only if it is named as an input itself")
        from binpack_cli.formats.documents.numpy_file import read_npz

        return read_npz(archive, request)
    if data.startswith(b"\x93NUMPY"):
        from binpack_cli.formats.documents.numpy_file import read_npy

        return read_npy(data, request)
    if data.startswith(_PICKLE_SIGNATURES) or request.suffix in (".pkl", ".pickle"):
        from binpack_cli.formats.documents import pickle_file

        return pickle_file.read(data, request)
    return read_text(as_text(data, request.encoding, request.remarks), request)
