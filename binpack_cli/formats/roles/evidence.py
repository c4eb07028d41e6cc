"""What the cells of a column show about it, whatever its header says."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from binpack_cli.formats.text.cells import plain, sizes_if_any
from binpack_cli.formats.text.numbers import Comma, Span
from binpack_cli.model.units import places_of

#: A column with more values than this is no short list of kinds.
_MOST_KINDS = 20
#: From a smaller unit to a larger: the metric steps, inches to feet, millimetres to inches and to feet, and bytes.
_TO_LARGER_UNITS = (1, 1e-1, 1e-2, 1e-3, 1e-6, 1 / 12, 1 / 25.4, 1 / 304.8, 2**-10, 2**-20, 2**-30)
#: By this share a number may miss the product of others and an unknown factor, since it was rounded.
_ROUNDING = 0.01

_DATE = r"\d{4}-\d\d-\d\d([ T].*)?|\d\d?[./]\d\d?[./]\d{4}( .*)?"
_MONEY = r"[$€£¥₹] ?-?[\d.,' ]+|-?[\d.,' ]+ ?[$€£¥₹]"
_AMOUNT_OF_SOMETHING = r"\d[\d.,]*( [^\W\d]\S{0,7}|\S{0,2}[a-z%]\D{0,5})"


class Values(NamedTuple):
    """A column of numbers, without their units."""

    numbers: list[float]
    #: The most by which one of them may have been rounded.
    slack: float


def values_in(cells: Sequence[str], comma: Comma | None) -> Values | None:
    """None unless each cell is a number."""
    sizes = sizes_if_any(cells, comma)
    if not sizes or not cells:
        return None
    exact = sizes.values() if isinstance(sizes, Span) else [size.value for size in sizes]
    return Values(list(map(float, exact)), 0.5 / 10 ** max(map(places_of, exact)))


def _distinct(cells: Sequence[str]) -> int:
    return len(set(map(plain, cells)))


def is_constant(cells: Sequence[str]) -> bool:
    return _distinct(cells) < 2


def tells_rows_apart(cells: Sequence[str]) -> bool:
    """Whether nearly each row has a value of its own, or there are too many values for them to be kinds."""
    distinct = _distinct(cells)
    return 10 * distinct >= 9 * len(cells) or (distinct > _MOST_KINDS and 2 * distinct > len(cells))


def has_few_values(cells: Sequence[str]) -> bool:
    """Whether numbers repeat as kinds do, and more than sizes mostly do."""
    distinct = _distinct(cells)
    return distinct <= _MOST_KINDS and 3 * distinct <= 2 * len(cells)


def goes_one_to_one(cells: Sequence[str], others: Sequence[str]) -> bool:
    """Whether each value always stands beside the same other one, as a part's name does beside its length."""
    return len(set(cells)) == len(set(others)) == len(set(zip(cells, others, strict=False)))


def counts_the_rows(values: Values, is_first: bool) -> bool:
    """Whether the numbers rise by 1 from row to row, or would in another order, for too long to do so by chance."""
    numbers = values.numbers
    if not all(number.is_integer() for number in numbers):
        return False
    if any(after - before != 1 for before, after in pairwise(numbers)):
        return len(numbers) >= 8 and sorted(numbers) == list(range(1, len(numbers) + 1))
    fewest_rows = 3 if numbers[0] in (0, 1) else 5
    if is_first:
        fewest_rows = 1 if numbers[0] in (0, 1) else 3
    return len(numbers) >= fewest_rows


def are_dates_or_prices(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(f"{_DATE}|{_MONEY}", cell) for cell in cells if cell)


def are_amounts(cells: Sequence[str]) -> bool:
    """Whether the cells are numbers with a unit that we do not know, as '51 kN' is."""
    return all(re.fullmatch(_AMOUNT_OF_SOMETHING, cell) for cell in cells if cell)


def repeats_in_a_larger_unit(values: Values, others: Sequence[float]) -> bool:
    """Whether the values are those other numbers again, in the same unit or in a larger one."""
    for factor in _TO_LARGER_UNITS:
        pairs = zip(values.numbers, others, strict=False)
        if all(abs(value - factor * other) <= min(values.slack, 0.05 * value) for value, other in pairs):
            return True
    return False


def is_proportional(values: Values, others: Sequence[float]) -> bool:
    """Whether the values are those other numbers times any one factor. It takes three different ones to show that."""
    if len(set(others)) < 3 or not sum(others):
        return False
    factor = sum(values.numbers) / sum(others)
    pairs = zip(values.numbers, others, strict=False)
    return all(abs(value - factor * other) <= _ROUNDING * value for value, other in pairs)


def is_running_total(values: Values, others: Sequence[float]) -> bool:
    return repeats_in_a_larger_unit(values, list(accumulate(others)))
