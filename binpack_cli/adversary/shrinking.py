"""Make an instance smaller step by step, for as long as it keeps some effect."""

import time
from array import array
from collections.abc import Callable, Iterator

from binpack_cli.adversary.finds import RuleFailedError, packed
from binpack_cli.adversary.planning import WeightRange
from binpack_cli.adversary.rounds import Sample
from binpack_cli.model.weights import is_sorted

_MOST_TESTS = 3000
#: Every capacity up to this is tried, and larger ones only by steps.
_SMALL_CAPACITY = 30
_SECONDS_FOR_A_FAILURE = 10.0
#: While an input on which a function hangs is shrunk, a call that takes this long counts as hanging.
_SECONDS_OF_A_HANG = 0.2


def shrunk(sample: Sample, allowed: WeightRange, keeps_effect: Callable[[Sample], bool], deadline: float) -> Sample:
    """Make the sample smaller for as long as it keeps its effect, and return the result.

    Unless the time or the tests run out, no single item of the result can be left out.
    """
    tested = {sample[:2]}
    while True:
        for smaller in _smaller_than(sample, allowed):
            if len(tested) > _MOST_TESTS or time.monotonic() > deadline:
                return sample
            if smaller.weights and smaller[:2] not in tested and allowed.admits(smaller):
                tested.add(smaller[:2])
                if keeps_effect(smaller):
                    sample = smaller
                    break
        else:
            return sample


def shrunk_failure(error: RuleFailedError, allowed: WeightRange, timeout: float) -> tuple[RuleFailedError, bool]:
    """The same fault on a smaller input, and whether Ctrl-C cut that short."""
    quick = min(timeout, _SECONDS_OF_A_HANG) if error.failure.kind == "timeout" else timeout
    steps, last = [error.sample], error

    def recurrence(sample: Sample, seconds: float) -> RuleFailedError | None:
        try:
            packed(error.rule, sample, seconds)
        except RuleFailedError as again:
            return again if again.is_like(error) else None
        return None

    def keeps_effect(sample: Sample) -> bool:
        if is_kept := recurrence(sample, quick) is not None:
            steps.append(sample)
        return is_kept

    try:
        shrunk(error.sample, allowed, keeps_effect, time.monotonic() + _SECONDS_FOR_A_FAILURE)
        # A function that is only slow may finish the smallest in time, so we bisect for one that it does not.
        low, high, place = 0, len(steps), len(steps) - 1
        while place > low:
            again = recurrence(steps[place], timeout)
            low, high, last = (place, high, again) if again else (low, place, last)
            place = (low + high) // 2
    except KeyboardInterrupt:
        return last, True
    return last, False


def _smaller_than(sample: Sample, allowed: WeightRange) -> Iterator[Sample]:
    """Yield smaller forms of a sample, with the boldest steps first.

    A sorted instance counts as smaller, since it is easier to read.
    """
    count = len(sample.weights)
    for length in _halves(count):
        yield from (sample.without(range(start, start + length)) for start in range(0, count, length))
    if not is_sorted(memoryview(array("q", sample.weights))):
        for is_falling in (True, False):
            weights, homes = zip(
                *sorted(zip(sample.weights, sample.homes, strict=True), reverse=is_falling), strict=True
            )
            yield sample._replace(weights=weights, homes=homes)
    if not allowed.capacity:
        small = range(1, min(_SMALL_CAPACITY, sample.capacity))
        for capacity in (*small, *(sample.capacity - step for step in _halves(sample.capacity))):
            yield from (sample.scaled(capacity, bias) for bias in range(3))
            yield sample._replace(capacity=capacity)
    for weight in sorted(set(sample.weights), reverse=True):
        for step in (weight - allowed.lightest, *_halves(weight - allowed.lightest)):
            lighter = weight - step
            yield sample._replace(weights=tuple(lighter if each == weight else each for each in sample.weights))


def _halves(number: int) -> Iterator[int]:
    while number := number // 2:
        yield number
