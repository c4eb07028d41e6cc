"""A count of cases, and then each case: K and n in one order throughout, and the weights."""

from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance, from_numbers
from binpack_cli.formats.text.numbers import Numbers


def _read(numbers: Numbers, span: range, capacity_at: int, count_at: int) -> list[RawInstance]:
    cases = numbers.whole(span.start)
    if not 0 < 2 * cases < len(span) - 1:  # some case must have an item
        return []
    starts = [span.start + 1]
    for _ in range(cases):
        count = numbers.whole(starts[-1] + count_at)
        if count < 0 or starts[-1] + 2 + count > span.stop:
            return []
        starts.append(starts[-1] + 2 + count)
    if starts[-1] != span.stop:
        return []
    return [
        replace(from_numbers(numbers, range(start + 2, starts[case]), None, start + capacity_at), name=str(case))
        for case, start in enumerate(starts[:-1], 1)
    ]


def capacity_first(numbers: Numbers, span: range) -> list[RawInstance]:
    return _read(numbers, span, 0, 1)


def count_first(numbers: Numbers, span: range) -> list[RawInstance]:
    return _read(numbers, span, 1, 0)
