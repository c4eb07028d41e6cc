"""The lines of a text that hold something."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from binpack_cli.formats.text.typed_cells import ErrorCell

#: What a failed formula leaves in a cell. It starts like a comment, but stands for a missing number.
SPREADSHEET_ERROR = re.compile(rb"#(N/A|DIV/0!|[A-Z]{3,6}[!?]|NV)(?=[,;\t\n]|$)")
#: The same in any language, as in #N/D and #¡VALOR!. Some may be a comment, so they get only a warning.
FAILED_FORMULA = r'#([¡¿]?[^\W\da-z]+\.?([!?]|/[^\W_a-z]+!?)|NV|YOK|HIÁNYZIK|NENÍ\w+|##+(?=[,;\t]\d))(?![^\s,;"])'


def is_failed_formula(cell: str) -> bool:
    """Whether a cell is a spreadsheet's error, as a workbook marks it or as a text shows it."""
    return isinstance(cell, ErrorCell) or re.match(FAILED_FORMULA, cell) is not None


class Line(NamedTuple):
    number: int
    text: str


def without_first_lines(data: bytes, count: int) -> bytes:
    """Blank the first lines of a text, so that the others keep their numbers."""
    if not count:
        return data
    parts = data.split(b"\n", min(count, len(data)))
    return b"\n" * (len(parts) - 1) + (parts[-1] if len(parts) > count else b"")


def lines_of(data: bytes, with_failed_formulas: bool = False) -> Iterator[Line]:
    """The lines of a text, trimmed, without blank lines and comments."""
    for number, line in enumerate(io.BytesIO(data), 1):
        text = line.decode("utf-8", "replace").replace("\u00a0", " ").strip()
        if text.strip(",; \t") and (text[0] != "#" or (with_failed_formulas and is_failed_formula(text))):
            yield Line(number, text)
