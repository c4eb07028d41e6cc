"""Sizes that come one to a cell or to an option. A comma there is a decimal mark, or groups thousands."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from binpack_cli.formats.text.numbers import Comma, Numbers, Span, all_of, not_a_number
from binpack_cli.formats.text.typed_cells import NumberCell, SizeCell
from binpack_cli.formats.text.units import FEET_AND_INCHES, SIZE, spelling_of
from binpack_cli.model.errors import InputError
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import item_label, option_label

_GROUPING = r"(?<=\d)[ '\u2019\u00a0\u2009\u202f](?=\d{3}(?![\d/]))"
_FOREIGN = r"(?m)[^-+0-9.,eE\n]|^$|^,|,$|,,"
_NUMERAL = r"[-+\u2212]?[.,]?\d[\d.,' \u2019\u00a0\u2009\u202f]*([eE][-+]?\d+)?"
_THOUSANDS_COMMA = r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])"
_MEND = "put a number there, or remove it"
_MEANINGS = {"decimal": "a decimal mark", "thousands": "a thousands mark", "separator": "a separator"}

#: Bare numbers stay as the scanner holds them. Only cells with units or fractions become objects.
Sizes = Span | list[Measure]


class Written(Measure):
    """A size that may be in feet or inches, with its text. It equals the plain size."""

    text = ""

    @property
    def has_fraction(self) -> bool:
        return bool(re.search("[/¼½¾⅛⅜⅝⅞]", self.text))


def as_written(size: Measure, text: str) -> Measure:
    if size.unit not in ("", "in", "ft", FEET_AND_INCHES):
        return size
    written = Written(*size)
    written.text = text
    return written


def with_unit_if_bare(size: Measure, unit: str) -> Measure:
    if size.unit or not unit:
        return size
    if isinstance(size, Written):
        return as_written(Measure(size.value, unit), size.text + ("'" if unit == "ft" else '"'))
    return Measure(size.value, unit)


class Cells(NamedTuple):
    """A column of a table, or a list in a document."""

    #: Each cell ends with a line end, and has none inside.
    text: bytes
    #: The file's line of each cell; empty if they have none.
    lines: Sequence[int] = ()
    #: Words that begin a message about a cell, such as "in the column 'Length', ".
    place: str = ""

    def error(self, index: int, problem: str) -> InputError:
        if self.lines:
            return InputError(self.place + problem, line=self.lines[index] or None)
        return InputError(f"{self.place}{item_label(index)}: {problem}")

    def not_a_number(self, index: int, text: str) -> InputError:
        if self.lines:
            return self.error(index, f"{f'{text[:40]!r} is not a number' if text else 'a cell is empty'}; {_MEND}")
        return InputError(f"{self.place}{item_label(index)} is not a number, but {text[:40] or 'empty'}; {_MEND}")


def joined(cells: Sequence[str]) -> bytes:
    text = "\n".join([*cells, ""])
    if text.count("\n") != len(cells):
        text = "".join(cell.replace("\n", " ") + "\n" for cell in cells)
    return text.encode("utf-8", "replace")


def has_decimal_comma(cells: Sequence[str]) -> bool:
    """Whether some cell is a size whose comma cannot part thousands."""
    return any("," in cell and is_one_size(cell) and not re.search(_THOUSANDS_COMMA, cell) for cell in cells)


def in_one_notation(cells: Sequence[str], comma: Comma | None) -> Sequence[str]:
    """Spell the numbers among typed cells with the decimal mark of the texts, so that one scan reads both rightly."""
    if comma == "decimal" or (comma is None and has_decimal_comma(cells)):
        return [cell.replace(".", ",") if isinstance(cell, NumberCell | SizeCell) else cell for cell in cells]
    return cells


def plain(value: str) -> str:
    """A cell without the differences of spelling that mean nothing."""
    return "".join(value.casefold().split()).removesuffix(".0")


def without_format(cell: str) -> str:
    """A cell without any unit that only its format shows."""
    return NumberCell(cell.partition(" ")[0]) if isinstance(cell, SizeCell) else cell


def is_size(cell: str) -> bool:
    """Whether the cell is meant as a number, with a unit or without."""
    return bool(
        re.fullmatch(_NUMERAL, cell) or (re.match(r"[-+.]?[\d¼½¾⅛⅜⅝⅞]", cell) and re.fullmatch(SIZE, _tidy(cell)))
    )


def is_one_size(cell: str) -> bool:
    """Stricter than `is_size`: '1 200' and '1,200.5' pass, but not '60 45' or '60,45,7'."""
    return bool(re.fullmatch(SIZE + r"\.?", _tidy(cell))) and not re.search(r",\d{1,2},|,\d+,\d{1,2}(?!\d)", cell)


def ambiguous_comma(example: str, choices: Sequence[Comma]) -> str:
    offers = " or ".join(f"{_MEANINGS[choice]} ({option_label('comma', choice)})" for choice in choices)
    return f"{example} can be more than one number; say whether a comma here is {offers}"


def scan_cells(cells: Cells, comma: Comma | None, european: bool = False, rounds_up: bool = False) -> Sizes:
    """One size from each cell. In a `european` file even 1.200 is in doubt."""
    data = cells.text
    if data.translate(None, b"0123456789.\n") or b"\n\n" in data or data.startswith(b"\n"):
        text = _tidy(data.decode())
        if re.search(_FOREIGN, text[:-1]):
            return _measures(cells, text.split("\n")[:-1], comma, european, rounds_up)
        data = text.encode()
    try:
        return all_of(_scan_lines(data, comma, european, rounds_up))
    except InputError as error:
        raise cells.error((error.line or 1) - 1, error.problem) from None


def sizes_if_any(cells: Sequence[str], comma: Comma | None) -> Sizes | None:
    """The sizes in some cells, for a rough look at them. None if one is no size."""
    try:
        return scan_cells(Cells(joined(in_one_notation(cells, comma))), comma, rounds_up=True)
    except InputError:
        return None


def scan_counts(cells: Cells, comma: Comma | None, european: bool = False) -> Span:
    """The same for counts, which may be written '2x' or '2 pcs' but have no unit."""
    if cells.text.translate(None, b"0123456789\n"):
        text = re.sub(r"(?im)^[x×] ?(?=\d)|(?<=\d) ?(?:[x×]|pcs?\.?|off|ea\.?|stk\.?)$", "", cells.text.decode())
        cells = cells._replace(text=text.encode())
    counts = scan_cells(cells, comma, european)
    if isinstance(counts, list):
        texts = cells.text.decode().split("\n")
        index = next(index for index, text in enumerate(texts) if re.search(_FOREIGN, _tidy(text)))
        raise cells.error(index, f"{texts[index][:40]!r} is not a count; put a whole number there")
    return counts


def measure_of(text: str, comma: Comma | None, rounds_up: bool = False) -> Measure:
    """One size. A point in it is a decimal point unless it also has a comma."""
    sizes = scan_cells(Cells(joined([text.strip()]), [0]), comma if "," in text else None, rounds_up=rounds_up)
    return Measure(sizes.values()[0]) if isinstance(sizes, Span) else sizes[0]


def _tidy(text: str) -> str:
    return re.sub(_GROUPING, "", text).replace("\u2212", "-").replace("\u00a0", " ").replace("\u202f", " ")


def _scan_lines(data: bytes, comma: Comma | None, european: bool, rounds_up: bool) -> Numbers:
    """Scan one number from each line.

    If the user has not said what a comma is, only one of its two meanings may fit.
    """
    in_doubt = not comma and (b"," in data or (european and b"." in data))
    choices: list[Comma] = ["thousands", "decimal"] if in_doubt else ["decimal" if comma == "decimal" else "thousands"]
    scans = [Numbers(data, choice, rounds_up) for choice in choices]
    clean = [scan for scan in scans if not scan.labels]
    if not clean:
        label = max(scan.labels[0] for scan in scans)
        problem = not_a_number(label) if label.out_of_range else f"{label.word!r} is not a number; {_MEND}"
        raise InputError(problem, line=label.line)
    if len(clean) > 1:
        line, cell = next((line, cell) for line, cell in enumerate(data.split(), 1) if b"," in cell or b"." in cell)
        raise InputError(ambiguous_comma(cell.decode(), choices), line=line)
    return clean[0]


def _measures(cells: Cells, texts: list[str], comma: Comma | None, european: bool, rounds_up: bool) -> list[Measure]:
    """Equal cells are read once."""
    spellings = {}
    for text in dict.fromkeys(texts):
        spelling = spelling_of(text.strip())
        if spelling is None:
            raise cells.not_a_number(texts.index(text), text)
        spellings[text] = spelling
    decimals = [decimal for spelling in spellings.values() for decimal, _ in spelling.amounts]
    try:
        values = iter(all_of(_scan_lines(joined(decimals), comma, european, rounds_up)).values())
    except InputError as error:
        raise cells.error(texts.index(list(spellings)[((error.line or 1) - 1) // 2]), error.problem) from None
    measures = {}
    for text, spelling in spellings.items():
        feet, rest = (next(values) + fraction for _, fraction in spelling.amounts)
        measures[text] = as_written(Measure(12 * feet + rest, spelling.unit), text.strip())
    return list(map(measures.__getitem__, texts))
