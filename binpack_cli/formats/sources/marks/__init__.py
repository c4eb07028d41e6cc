"""What a workbook says of its cells besides their values, with a module for each kind of file."""

import zipfile
from collections.abc import Collection
from io import BytesIO

from binpack_cli.formats.sources.marks import ods, xls, xlsx
from binpack_cli.formats.sources.marks.facts import Marks


def marks_of(data: bytes, sheets: Collection[str]) -> dict[str, Marks] | None:
    """The marks of at least these sheets, by their names. None for an .xlsb file."""
    if not data.startswith(b"PK"):
        return dict(xls.marks_in(data))
    archive = zipfile.ZipFile(BytesIO(data))
    if "content.xml" in archive.namelist():
        return dict(ods.marks_in(archive.open("content.xml")))
    return dict(xlsx.marks_in(archive, sheets)) if "xl/workbook.xml" in archive.namelist() else None
