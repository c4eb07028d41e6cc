"""A first line of three numbers: K, n, and the bins of the best known packing. OR-Library has them in that order."""

from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers


def _read(numbers: Numbers, span: range, capacity_at: int, count_at: int, best_at: int) -> list[RawInstance]:
    if len(span) < 3 or not numbers.in_rows(span[0], span[0] + 3, 3):
        return []
    count, best = numbers.whole(span[count_at]), numbers.whole(span[best_at])
    if count != len(span) - 3 or not 0 <= best <= count:
        return []
    return [replace(from_numbers(numbers, span[3:], None, span[capacity_at]), best_known=best or None)]


def capacity_count_best(numbers: Numbers, span: range) -> list[RawInstance]:
    return _read(numbers, span, 0, 1, 2)


def count_capacity_best(numbers: Numbers, span: range) -> list[RawInstance]:
    return _read(numbers, span, 1, 0, 2)


def count_best_capacity(numbers: Numbers, span: range) -> list[RawInstance]:
    return _read(numbers, span, 2, 0, 1)
