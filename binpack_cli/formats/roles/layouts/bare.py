"""Weights without a capacity, which the user gives."""

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers


def weights(numbers: Numbers, span: range) -> list[RawInstance]:
    return [from_numbers(numbers, span)] if span else []


def counted(numbers: Numbers, span: range) -> list[RawInstance]:
    return [from_numbers(numbers, span[1:])] if numbers.whole(span.start) == len(span) - 1 else []


def pairs(numbers: Numbers, span: range) -> list[RawInstance]:
    """A weight and its count on each line. The number of those lines may stand above them."""
    rows = span[1:] if 2 * numbers.whole(span.start) == len(span) - 1 else span
    return [from_numbers(numbers, rows[::2], rows[1::2])] if rows and numbers.in_rows(rows.start, rows.stop, 2) else []
