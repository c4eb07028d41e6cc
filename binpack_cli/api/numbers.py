"""An instance from Python's own numbers, by the code that scales and expands the numbers of a file.

A float stands for the shortest text that gives it back, so 0.1 is one tenth.
"""

import math
import numbers
import operator
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from binpack_cli.formats.building.expansion import expanded
from binpack_cli.formats.building.integers import TooFineError
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaling import scale_all
from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.options import Listener, Oversize, needing_no_capacity
from binpack_cli.formats.context.request import ReadRequest, request_of
from binpack_cli.formats.text.cells import Cells, joined, scan_cells
from binpack_cli.formats.text.numbers import Numbers, Span, all_of, from_buffer
from binpack_cli.model.basis import NO_BASIS
from binpack_cli.model.errors import InputError, NotAnIntegerError, strict_error
from binpack_cli.model.instance import Instance
from binpack_cli.model.intake import as_capacity, as_weights, check_flat, misfit_error, wide_chunks
from binpack_cli.model.labels import Label
from binpack_cli.model.limits import Limits
from binpack_cli.model.maxima import MAX_CAPACITY, MAX_ITEMS
from binpack_cli.model.units import Measure, exact

PythonNumber = int | float | Decimal

COUNTER_DOUBT = (
    "a Counter is read like any mapping, with its keys as names and its values as weights; if it counts weights, "
    "call pack(list(counter), capacity, counts=list(counter.values()))"
)


class FromNumbers(NamedTuple):
    instance: Instance
    #: The type that the caller's numbers have: Decimal if any has it, or else float if any has that.
    number_type: type[PythonNumber]

    def unscaled(self, values: Sequence[int]) -> Sequence[PythonNumber]:
        """Sums of the instance's weights, as the caller would write them."""
        if self.number_type is int:
            return values
        return tuple(self.number_type(exact(value, self.instance.decimals)) for value in values)


def from_numbers(
    weights: Iterable[Any],
    capacity: Any,
    names: Sequence[Any] | None,
    counts: Iterable[int] | None,
    oversize: Oversize,
    round_to: Any,
) -> FromNumbers:
    """Make an instance of the arguments of `pack`."""
    check_flat(weights)
    if iter(weights) is weights:  # it can be read only once
        weights = list(weights)
    if counts is None and round_to is None and oversize == "error":
        with suppress(NotAnIntegerError):
            return FromNumbers(Instance(weights, capacity, item_names=names), int)
    request = request_of({"oversize": oversize})
    if round_to is not None:
        request = replace(request, limits=Limits(round_to=_size(round_to, "round_to")))
    sizes: Span | memoryview | None = None
    number_type: type[PythonNumber] = int
    if round_to is None or isinstance(round_to, numbers.Integral):
        with suppress(NotAnIntegerError):
            whole = as_capacity(capacity)
            sizes = as_weights(weights, whole if oversize == "error" else MAX_CAPACITY)
    bin_size = _size(capacity, "the capacity")
    if sizes is None:
        weights = _elements(weights)
        sizes = _scanned(weights, capacity)
        number_type = Decimal if any(isinstance(each, Decimal) for each in (capacity, *weights)) else float

    raw = RawInstance(sizes, capacity=bin_size, item_names=names, lines=[])
    if counts is not None:
        raw = replace(raw, counts=_counts(counts, raw.rows))
    return FromNumbers(_built(raw, request, weights), number_type)


def without_capacity(weights: Iterable[Any], names: Sequence[Any] | None) -> FromNumbers:
    """Make an instance of the weights of `balance`. Its capacity means nothing."""
    check_flat(weights)
    if iter(weights) is weights:
        weights = list(weights)
    with suppress(NotAnIntegerError):
        return FromNumbers(Instance(weights, MAX_CAPACITY, item_names=names), int)
    weights, request = _elements(weights), request_of(needing_no_capacity({}))
    raw = RawInstance(_scanned(weights, MAX_CAPACITY), item_names=names, lines=[])
    return FromNumbers(_built(raw, request, weights), Decimal if Decimal in map(type, weights) else float)


def beside_a_stock(
    weights: Iterable[Any],
    names: Sequence[Any] | None,
    counts: Iterable[int] | None,
    request: ReadRequest,
    listener: Listener,
) -> Instance:
    """Make an instance of the parts of `cut`. A part may also be a text with its unit, such as '1.2m'."""
    check_flat(weights)
    parts = _elements(list(weights) if iter(weights) is weights else weights)
    texts = [part if isinstance(part, str) else digits_of(part, item) for item, part in enumerate(parts)]
    sizes = scan_cells(Cells(joined(texts)), request.comma, rounds_up=request.rounds_up)
    raw = RawInstance(sizes, item_names=names, lines=[])
    if counts is not None:
        raw = replace(raw, counts=_counts(counts, raw.rows))
    return _built(raw, request, parts, listener)


def _built(
    raw: RawInstance, request: ReadRequest, weights: Iterable[Any], listener: Listener | None = None
) -> Instance:
    try:
        [scaled] = scale_all([raw], request)
    except TooFineError as error:
        raise _too_fine(f"item {error.row} weighs {list(weights)[error.row]}") from None
    if listener:
        if request.is_strict and (doubts := scaled.account.messages(Concern.WARNING)):
            raise strict_error(doubts[0])
        scaled.account.tell(listener)
    return expanded(scaled, request, Label("instance", "", ""), "", NO_BASIS)


def _elements(weights: Iterable[Any]) -> list[Any]:
    """The weights as a list. NumPy's short floats stay as they are, since 0.1 would widen to 0.10000000149011612."""
    if isinstance(weights, list | tuple):
        return list(weights)
    import numpy as np

    array = np.asanyarray(weights)
    return list(array if array.ndim == 1 and array.dtype in (np.float16, np.float32) else weights)


def digits_of(value: Any, item: int | None = None, name: str = "") -> str:
    """The digits of an item's weight, or of another number that has a name."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, numbers.Integral):
        return str(operator.index(value))
    is_numpy_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    if isinstance(value, Decimal) or is_numpy_float:
        return str(value)
    raise InputError(f"{name or f'the weight of item {item}'} is {repr(value)[:40]}; give an int, a float or a Decimal")


def _is_too_fine(digits: str) -> bool:
    """Whether the scanner refused this number for its decimal places, and not for its size or for being no number."""
    with suppress(ValueError):
        return math.copysign(1, float(digits)) > 0 and float(digits) < MAX_CAPACITY
    return False


def _too_fine(what: str) -> InputError:
    return InputError(
        f"{what}, and its decimal places are too many to add up exactly; "
        "round the numbers first, as in round(weight, 6)"
    )


def _size(value: Any, name: str) -> Measure:
    digits = digits_of(value, name=name)
    scanned = Numbers(joined([digits]))
    if scanned.labels and _is_too_fine(digits):
        raise _too_fine(f"{name} is {digits}")
    if scanned.labels or scanned.number(0).digits <= 0:
        raise InputError(f"{name} is {digits}; it must be above 0 and at most {MAX_CAPACITY}")
    return Measure(scanned.number(0).value)


def _scanned(weights: list[Any], capacity: object) -> Span:
    texts = [digits_of(weight, item) for item, weight in enumerate(weights)]
    scanned = Numbers(joined(texts))
    refused = [(label.line - 1, texts[label.line - 1]) for label in scanned.labels]
    if misfits := [(item, digits) for item, digits in refused if not _is_too_fine(digits)]:
        raise misfit_error(misfits, capacity)
    if refused:
        item, digits = refused[0]
        raise _too_fine(f"item {item} weighs {digits}")
    return all_of(scanned)


def _counts(counts: Iterable[int], rows: int) -> Span:
    if isinstance(counts, Mapping):
        raise InputError("counts is a mapping; pass a count for each weight, in their order")
    try:
        repeats = as_weights(counts, MAX_ITEMS)
    except (InputError, TypeError):
        raise InputError(f"counts must be a flat list of whole numbers from 0 to {MAX_ITEMS:,}") from None
    if len(repeats) != rows:
        raise InputError(f"there are {len(repeats):,} counts for {rows:,} weights")
    return all_of(from_buffer(memoryview(b"".join(wide_chunks(repeats))).cast("q")))
