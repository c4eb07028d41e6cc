"""What the lines of a text say about whether it is a bare list of weights."""

from functools import cached_property
from itertools import pairwise

from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.units import Measure

#: No header has more numbers than this.
_HEADER = 3


class Shape:
    def __init__(self, numbers: Numbers, capacity: Measure | None) -> None:
        self._numbers, self._capacity = numbers, capacity
        self.is_one_line = numbers.line(0) == numbers.line(numbers.count - 1)

    @cached_property
    def _runs(self) -> list[tuple[int, int]]:
        """The width and the number of lines of each stretch of equal lines."""
        return self._numbers.line_widths()

    @property
    def is_even(self) -> bool:
        """Whether all lines hold as many numbers as the first. The last may hold fewer."""
        return _is_even(self._runs)

    @property
    def is_wrapped(self) -> bool:
        """Whether the lines are long and nearly even, as when a list is wrapped at some column."""
        return _is_wrapped(self._runs)

    @cached_property
    def other_than_list(self) -> str | None:
        """What the text has that no list has, in words."""
        return self._item_numbers() or (None if self.is_even else self._count() or self._header() or self._blocks())

    @property
    def is_list_under_capacity(self) -> bool:
        """Whether the given capacity has the first line to itself, above even lines that are too long to be pairs."""
        first, *body = self._runs
        is_alone = first == (1, 1) and self.capacity_position(1) == 0
        return is_alone and bool(body) and body[0][0] > 2 and (_is_even(body) or _is_wrapped(body))

    @property
    def is_list_below_first_line(self) -> bool:
        (width, lines), *others = self._runs
        body = [(width, lines - 1), *others] if lines > 1 else others
        return _is_even(body) or _is_wrapped(body)

    @property
    def is_grid(self) -> bool:
        return sum(lines for width, lines in self._runs if width > 1) > 1

    @property
    def is_pairs(self) -> bool:
        return self._runs[0][0] == 2

    @property
    def has_header_of_three(self) -> bool:
        return self._numbers.count > 5 and self._numbers.in_rows(0, 3, 3) and self._runs[0] == (3, 1)

    @property
    def may_group_thousands(self) -> bool:
        """Whether the lines that have several numbers all look like '1 200'."""
        whole, start, firsts = self._numbers.whole, 0, list[int]()
        for width, lines in self._runs[:100]:
            if width > 2:
                return False
            firsts += range(start, start + 2 * min(lines, 100), 2) if width == 2 else []
            start += width * lines
        return len(firsts) > 1 and all(0 < whole(at) < 100 <= whole(at + 1) < 1000 for at in firsts)

    def _item_numbers(self) -> str | None:
        width, lines = self._runs[0] if self._runs else (0, 0)
        if width > 1 and lines > 3 and self._numbers.counts_up(range(0, width * lines, width)):
            return "its lines start with 1, 2, 3 and so on, as the rows of a table do"
        return None

    def _count(self) -> str | None:
        width = self._runs[0][0]
        lines = sum(lines for _, lines in self._runs) - 1
        if width <= _HEADER and lines > 2 and lines in map(self._numbers.whole, range(width)):
            return f"its first line counts the {lines:,} lines below it"
        return None

    def _header(self) -> str | None:
        """A few numbers on lines that are unlike the even lines below them."""
        (width, lines), body = self._runs[0], self._runs[1:]
        if width * lines > _HEADER or not _is_even(body):
            return None
        is_one_long_line = len(body) == 1 and body[0][0] > _HEADER > width * lines
        if body[0][1] > 2 or is_one_long_line:
            return f"it starts with a header of {width * lines} before lines of {body[0][0]}"
        return None

    def _blocks(self) -> str | None:
        """Short lines that come back between longer ones, or one that holds the capacity."""
        first = self._runs[0][0]
        if first > _HEADER:
            return None
        comes_back = sum(width == first and after != first for (width, _), (after, _) in pairwise(self._runs)) > 1
        is_regular = len({width for width, _ in self._runs}) == 2 and sum(lines for _, lines in self._runs) > 5
        if (comes_back and is_regular) or self.capacity_position(first * self._runs[0][1]) is not None:
            return "it has blocks of lines, each under a header" if comes_back else "it starts with a header"
        return None

    def capacity_position(self, among: int) -> int | None:
        """Where the given capacity is among the first few numbers."""
        positions = range(min(among, _HEADER, self._numbers.count) if self._capacity else 0)
        return next((at for at in positions if Measure(self._numbers.number(at).value) == self._capacity), None)

    @property
    def has_unlike_columns(self) -> bool:
        """Whether the lines are even, and one column's numbers all lie below another's."""
        width, lines = self._runs[0]
        if len(self._runs) > 1 or not 2 <= width <= 6 or lines < 4:
            return False
        rows = range(0, width * min(lines, 100), width)
        columns = [[self._numbers.number(row + column).value for row in rows] for column in range(width)]
        return min(map(max, columns)) < max(map(min, columns))


def _is_wrapped(runs: list[tuple[int, int]]) -> bool:
    widths = [width for width, _ in runs[:-1]]
    return bool(widths) and min(widths) > _HEADER and max(*widths, runs[-1][0]) <= 2 * min(widths)


def _is_even(runs: list[tuple[int, int]]) -> bool:
    return len(runs) < 2 or (len(runs) == 2 and runs[1][1] == 1 and runs[1][0] < runs[0][0])
