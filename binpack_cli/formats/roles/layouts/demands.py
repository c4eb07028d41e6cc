"""Formats with a weight and its demand on each line: BPPLIB's, and VPSolver's .vbp."""

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.errors import NotAnInstanceError


def _are_rows(numbers: Numbers, span: range, rows: int, width: int) -> bool:
    return len(span) == rows * width and numbers.in_rows(span.start, span.stop, width)


def bpplib(numbers: Numbers, span: range) -> list[RawInstance]:
    """The number of lines, K, and the lines."""
    rows = span[2:]
    if not rows or not _are_rows(numbers, rows, numbers.whole(span[0]), 2):
        return []
    return [from_numbers(numbers, rows[::2], rows[1::2], span[1])]


def vbp(numbers: Numbers, span: range) -> list[RawInstance]:
    """The number of dimensions, a capacity for each, the number of lines, and the lines."""
    dimensions = numbers.whole(span.start)
    rows = span[dimensions + 2 :]
    if dimensions < 1 or not rows or not _are_rows(numbers, rows, numbers.whole(rows.start - 1), dimensions + 1):
        return []
    if dimensions > 1:
        problem = f"has {dimensions} dimensions, and binpack packs in one; use a vector packing solver"
        raise NotAnInstanceError(problem, line=numbers.line(span.start))
    return [from_numbers(numbers, rows[::2], rows[1::2], span[1])]
