"""Several instances of one layout, one after another and without names. Their number may stand above them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.roles.layouts import dat, demands, three_numbers
from binpack_cli.formats.text.numbers import Numbers, Span
from binpack_cli.model.maxima import MAX_INSTANCES

#: A long list of small numbers falls into blocks by chance. Their capacities soon show that, and spare us the rest.
_BLOCKS_CHECKED = 20


class _Block(NamedTuple):
    read: Callable[[Numbers, range], list[RawInstance]]
    #: How many numbers the header has, which of them counts the rows, and how many numbers a row has.
    header: int
    count_at: int
    width: int


_BLOCKS = [
    _Block(demands.bpplib, 2, 0, 2),
    _Block(three_numbers.capacity_count_best, 3, 1, 1),
    _Block(dat.count_first, 2, 0, 1),
    _Block(dat.capacity_first, 2, 1, 1),
]


def read(numbers: Numbers, span: range) -> list[RawInstance]:
    for block in _BLOCKS:
        if len(found := _blocks(numbers, span, block)) > 1:
            return found
        if len(found := _blocks(numbers, span[1:], block)) == numbers.whole(span.start) > 0:
            return found
    return []


def _blocks(numbers: Numbers, span: range, block: _Block) -> list[RawInstance]:
    spans, start = list[range](), span.start
    on_one_line = numbers.line(span.start) == numbers.line(span.stop - 1)
    while start < span.stop:
        rows = numbers.whole(start + block.count_at)
        starts_line = start == 0 or numbers.line(start - 1) != numbers.line(start)
        if rows < 1 or not (starts_line or on_one_line) or len(spans) == MAX_INSTANCES:
            return []
        spans.append(range(start, start + block.header + rows * block.width))
        start = spans[-1].stop
        if len(spans) <= _BLOCKS_CHECKED and not (
            start <= span.stop and _holds_its_weights(block.read(numbers, spans[-1]))
        ):
            return []
    found = [raw for each in spans for raw in block.read(numbers, each)] if start == span.stop else []
    return [replace(raw, name=str(number)) for number, raw in enumerate(found, 1)] if len(found) == len(spans) else []


def _holds_its_weights(raws: list[RawInstance]) -> bool:
    """Whether most of the first weights fit. One that does not is an error to report, and no sign of another layout."""
    for raw in raws:
        if isinstance(raw.weights, Span) and raw.capacity:
            weights = raw.weights._replace(positions=raw.weights.positions[:9]).values()
            return 2 * sum(weight <= raw.capacity.value for weight in weights) >= len(weights)
    return False
