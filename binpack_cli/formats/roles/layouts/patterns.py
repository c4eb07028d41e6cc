"""Read bare numbers by a layout in the words of --layout. Most of our own layouts are written in them too."""

from array import array
from dataclasses import replace
from functools import cache

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.layout_words import steps_of
from binpack_cli.formats.roles.layouts.walker import Found, MisfitError, Positions, Walker
from binpack_cli.formats.text.numbers import Numbers, Span, all_of
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_INSTANCES, MAX_ITEMS
from binpack_cli.model.units import Measure, in_units
from binpack_cli.model.wording import option_label


@cache
def _walker_of(layout: str) -> Walker:
    return Walker(steps_of(layout))


def matches(layout: str, numbers: Numbers, span: range, most: int = MAX_ITEMS) -> list[Found]:
    """Where the instances of a layout have their numbers. There are none if the numbers do not fit it."""
    try:
        return _walker_of(layout).instances(numbers, span, most)
    except MisfitError:
        return []


def raws_of(layout: str, numbers: Numbers, found: list[Found]) -> list[RawInstance]:
    """Make the raw instances. Those that the layout has in brackets are named by their numbers."""
    are_named = _walker_of(layout).has_instances
    return [
        RawInstance(
            _span(numbers, each.weights),
            _counts(numbers, each),
            Measure(numbers.number(each.capacity_at).value) if each.capacity_at >= 0 else None,
            numbers.line(each.capacity_at) if each.capacity_at >= 0 else None,
            name=str(number) if are_named else "",
            layout=layout,
        )
        for number, each in enumerate(found, 1)
    ]


def _span(numbers: Numbers, positions: Positions) -> Span:
    return Span(numbers, positions) if isinstance(positions, range) else all_of(numbers.picked(positions))


def _counts(numbers: Numbers, found: Found) -> Span | None:
    if found.lone_count_at >= 0:
        return _span(numbers, memoryview(array("i", [found.lone_count_at]) * len(found.weights)))
    return None if found.counts is None else _span(numbers, found.counts)


def as_told(layout: str, numbers: Numbers) -> list[RawInstance]:
    """Read all the numbers in the user's layout, or say where they part from it."""
    try:
        found = _walker_of(layout).instances(numbers, range(numbers.count), MAX_INSTANCES)
    except MisfitError as misfit:
        raise _error_for(misfit, numbers) from None
    if not any(each.weights for each in found):
        raise InputError(f"has no weights under this layout; {_mend()}", line=numbers.line(0))
    for each in found:
        if each.counts is not None and len(each.counts) != len(each.weights):
            problem = f"the layout gives {len(each.weights):,} weights but {len(each.counts):,} counts from here on"
            raise InputError(f"{problem}; {_mend()}", line=numbers.line(each.extent.start))
    raws = raws_of(layout, numbers, found)
    return raws if raws[1:] else [replace(raws[0], name="")]


def _mend() -> str:
    return f"correct the file or {option_label('layout')}"


def _error_for(misfit: MisfitError, numbers: Numbers) -> InputError:
    line, left = numbers.line(misfit.position), numbers.count - misfit.position
    if misfit.fault == "too many instances":
        return TooLargeError(f"has more instances than the limit of {MAX_INSTANCES:,}; split it", line=line)
    if misfit.step is None:
        first = in_units(*numbers.number(misfit.position))
        rest = f"the number {first} is" if left == 1 else f"{left:,} numbers, from {first} on, are"
        return InputError(f"{rest} left over at the end of the layout; {_mend()}", line=line)

    step, value = misfit.step, ""
    if misfit.letter_at >= 0:
        value = f"{step.times} is {in_units(*numbers.number(misfit.letter_at))}"
    if misfit.fault == "not a count":
        problem = f"{value or f'{step.times} was not read'}, so it cannot say how often {step.text} repeats"
        return InputError(f"{problem}; {_mend()}", line=numbers.line(misfit.letter_at))
    problem = f"the numbers end too soon for {step.text}"
    if value:
        problem += f", where {value} in line {numbers.line(misfit.letter_at)}"
    if left:
        problem += f". Only {left:,} {'is' if left == 1 else 'are'} left from here on"
    return InputError(f"{problem}; {_mend()}", line=line)
