"""What our own layouts ask beyond their words, so that other numbers seldom fit one by chance."""

from binpack_cli.formats.roles.layouts.walker import Found
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.errors import NotAnInstanceError

#: A long list of small numbers falls into blocks by chance. The capacities of the first few show that.
_BLOCKS_CHECKED = 20
_WEIGHTS_CHECKED = 9


def is_in_lines(numbers: Numbers, found: Found) -> bool:
    """Whether a header with the best known bins has a line to itself, as has each weight with its count or number."""
    if "b" in found.letters:
        start = found.extent.start
        return numbers.in_rows(start, start + 3, 3) and 0 <= numbers.whole(found.letters["b"]) <= len(found.weights)
    if found.counts is not None or "i" in found.letters:
        stop = found.extent.stop
        return numbers.in_rows(stop - 2 * len(found.weights), stop, 2)
    return True


def has_items(_numbers: Numbers, found: list[Found]) -> bool:
    return any(each.weights for each in found)


def is_flat(numbers: Numbers, found: list[Found]) -> bool:
    """Whether a file of VPSolver's has one dimension."""
    return numbers.whole(found[0].letters["d"]) == 1 and has_items(numbers, found)


def refuse_several_dimensions(numbers: Numbers) -> None:
    """Refuse a file of VPSolver's that has a capacity for each of several dimensions, and lines to match."""
    dimensions = numbers.whole(0)
    if not 1 < dimensions < numbers.count - 2:
        return
    start, width = dimensions + 2, dimensions + 1
    if numbers.whole(start - 1) * width == numbers.count - start and numbers.in_rows(start, numbers.count, width):
        problem = f"has {dimensions} dimensions, and binpack packs in one; use a vector packing solver"
        raise NotAnInstanceError(problem, line=numbers.line(0))


def numbers_its_items(numbers: Numbers, found: list[Found]) -> bool:
    """Whether the numbers before the weights run 1, 2, 3 and so on."""
    stop, items = found[0].extent.stop, len(found[0].weights)
    return numbers.counts_up(range(stop - 2 * items, stop, 2))


def are_blocks(numbers: Numbers, found: list[Found]) -> bool:
    """Whether these are instances in a row: several or counted, and each with items and at the start of a line."""
    if len(found) == 1 and "t" not in found[0].letters:
        return False
    is_one_line = numbers.line(found[0].extent.start) == numbers.line(numbers.count - 1)
    for block in found:
        start = block.extent.start
        starts_line = start == 0 or numbers.line(start - 1) != numbers.line(start)
        if not block.weights or not (starts_line or is_one_line):
            return False
    return all(_holds_its_weights(numbers, block) for block in found[:_BLOCKS_CHECKED])


def _holds_its_weights(numbers: Numbers, block: Found) -> bool:
    """Whether most of the first weights fit. One that does not is an error to report, and no sign of another layout."""
    capacity = numbers.number(block.capacity_at).value
    weights = [numbers.number(position).value for position in block.weights[:_WEIGHTS_CHECKED]]
    return 2 * sum(weight <= capacity for weight in weights) >= len(weights)
