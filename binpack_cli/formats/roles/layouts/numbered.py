"""Lines of an item's number and its weight, under n and K."""

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers


def read(numbers: Numbers, span: range) -> list[RawInstance]:
    """Read rows of an item's number and its weight. Their header is n and K, K and n, one of the two, or missing."""
    for length in (2, 1, 0):
        header, rows = span[:length], span[length:]
        if rows and numbers.in_rows(rows.start, rows.stop, 2) and numbers.counts_up(rows[::2]):
            others = list(header)
            if count := [index for index in header if numbers.whole(index) == len(rows) // 2]:
                others.remove(count[0])
            if len(others) < 2:
                return [from_numbers(numbers, rows[1::2], capacity_at=others[0] if others else None)]
    return []
