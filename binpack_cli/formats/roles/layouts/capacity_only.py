"""Layouts that start with the capacity and need no count."""

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers


def weights(numbers: Numbers, span: range) -> list[RawInstance]:
    return [from_numbers(numbers, span[1:], capacity_at=span[0])] if len(span) > 1 else []


def pairs(numbers: Numbers, span: range) -> list[RawInstance]:
    """K, perhaps the number of lines, and lines of weight and count."""
    rows = span[2:] if 2 * numbers.whole(span.start + 1) == len(span) - 2 else span[1:]
    if not rows or not numbers.in_rows(rows.start, rows.stop, 2):
        return []
    return [from_numbers(numbers, rows[::2], rows[1::2], span[0])]
