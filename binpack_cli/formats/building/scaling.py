"""Check the numbers of a raw instance, and scale them to integers. Counts are not expanded yet."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from binpack_cli.formats.building.conversion import in_one_unit, places_of
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.request import Request
from binpack_cli.formats.text.numbers import Span, all_of, from_buffer
from binpack_cli.formats.text.source import check_items
from binpack_cli.formats.text.units import Measure
from binpack_cli.model.errors import InputError
from binpack_cli.model.limits import MAX_CAPACITY, MAX_DECIMALS, MAX_ITEMS
from binpack_cli.model.units import in_units, with_unit
from binpack_cli.model.weights import extremes, total
from binpack_cli.model.wording import item_label

_MISFITS_NAMED = 5
_ROWS_PLACED = 3


class ScaledInstance(NamedTuple):
    """Sizes are the user's numbers times 10 ** `decimals`, without the kerf."""

    name: str
    weights: memoryview
    counts: memoryview | None
    capacity: int
    kerf: int
    decimals: int
    unit: str
    item_names: Sequence[str] | None
    best_known: int | None
    #: After counts are expanded and oversize items are dealt with.
    items: int
    has_oversize: bool
    #: The capacity that the file gives, whether or not --capacity replaces it.
    own_capacity: Measure | None
    account: Account
    #: Where its first and its last few weights stand in the file, by their positions among `weights`.
    places: dict[int, str]


class Reading(NamedTuple):
    """The instances of a file, and its format in words."""

    form: str
    instances: list[ScaledInstance]


def scale_all(raws: Sequence[RawInstance], request: Request) -> list[ScaledInstance]:
    """The instances of one file. The request's capacity replaces their own."""
    scaled, items = [], 0
    for raw in raws:
        try:
            scaled.append(
                _scale_whole(raw, raw.weights, request) if isinstance(raw.weights, memoryview) else _scale(raw, request)
            )
        except InputError as error:
            raise type(error)(f"in {raw.name}, " * bool(raw.name) + error.problem, line=error.line) from None
        items += scaled[-1].items
        check_items(items, raw.line_of(raw.rows - 1) if raw.rows else None)
    return scaled


def _scale_whole(raw: RawInstance, weights: memoryview, request: Request) -> ScaledInstance:
    """If the smallest and the largest weight come through unchanged, so do all."""
    import numpy as np

    ends = np.array([np.min(weights, initial=2**31 - 1), np.max(weights, initial=0)], np.int64).data
    with suppress(InputError):
        found = _scale(replace(raw, weights=all_of(from_buffer(ends)), counts=None), request)
        if found.weights == ends and found.weights.itemsize == 4 and ends[1] and not (raw.counts or found.has_oversize):
            return found._replace(weights=weights, items=len(weights), places=_places(raw, request))
    return _scale(replace(raw, weights=all_of(from_buffer(np.asarray(weights, np.int64).data))), request)


def _places(raw: RawInstance, request: Request) -> dict[int, str]:
    rows = range(raw.rows)
    return {row: raw.place_of(row, request.line_word) for row in (*rows[:_ROWS_PLACED], *rows[-_ROWS_PLACED:])}


def _scale(raw: RawInstance, request: Request) -> ScaledInstance:
    account, counts = Account(), _counts(raw)
    given = request.capacity or raw.capacity
    if given is None:
        raise InputError("has weights but no capacity; give --capacity")
    sizes = in_one_unit(raw, given, request.kerf, request.rounds_up, account)
    span = sizes.weights
    if request.places is not None:
        numbers, changed = span.numbers.rounded_up(span.positions, request.places)
        span = all_of(numbers)
        if changed:
            account.note(f"--round {request.places} rounded up {changed:,} of {raw.rows:,} weights")

    decimals = max(places_of(sizes.capacity), places_of(sizes.kerf), span.numbers.most_places(span.positions))
    if decimals > MAX_DECIMALS:
        raise InputError("the capacity or the kerf is no exact decimal; write it as one", line=raw.capacity_line)
    capacity, kerf = int(sizes.capacity * 10**decimals), int(sizes.kerf * 10**decimals)
    if capacity <= 0:
        raise InputError(f"the capacity is {in_units(capacity, decimals)}; it must be above 0", line=raw.capacity_line)
    if capacity + kerf > MAX_CAPACITY:
        raise _too_fine(raw, span, decimals, with_unit(capacity, decimals, sizes.unit))

    limit = capacity if request.oversize == "error" else MAX_CAPACITY
    weights, misfits = span.numbers.scaled(span.positions, decimals, limit)
    if misfits:
        raise _misfit_error(raw, span, misfits, with_unit(capacity, decimals, sizes.unit), sizes.unit, request)
    items = raw.rows if counts is None else total(counts)
    has_oversize = limit > capacity and extremes(weights)[1] > capacity
    if has_oversize:
        from binpack_cli.formats.building.oversize import count_items

        items = count_items(weights, counts, capacity, request.oversize, account)
    if request.capacity and raw.capacity and raw.capacity != request.capacity:
        account.note("has a capacity of its own, which --capacity replaces")
    is_as_published = not (kerf or has_oversize or request.rounds_up)
    return ScaledInstance(
        name=raw.name,
        weights=weights,
        counts=counts,
        capacity=capacity,
        kerf=kerf,
        decimals=decimals,
        unit=sizes.unit,
        item_names=raw.item_names or None,
        best_known=raw.best_known if is_as_published else None,
        items=items,
        has_oversize=has_oversize,
        own_capacity=raw.capacity,
        account=account,
        places=_places(raw, request),
    )


def _counts(raw: RawInstance) -> memoryview | None:
    if raw.counts is None:
        return None
    numbers, positions = raw.counts
    counts, misfits = numbers.scaled(positions, 0, MAX_ITEMS)
    if misfits:
        count = in_units(*numbers.number(positions[misfits[0]]))
        problem = f"the count {count} must be a whole number from 0 to the limit of {MAX_ITEMS:,} items; correct it"
        raise InputError(raw.counts_place + problem, line=raw.line_of(misfits[0]))
    return counts


def _too_fine(raw: RawInstance, span: Span, decimals: int, capacity: str) -> InputError:
    rows = (row for row, index in enumerate(span.positions) if span.numbers.number(index).places == decimals)
    finest = next(rows, None) if decimals else None
    if finest is None:
        return InputError(f"the capacity {capacity} does not fit 63 bits; use a larger unit", line=raw.capacity_line)
    problem = f"{decimals} decimal places do not fit 63 bits at capacity {capacity}; round the weights with --round 6"
    return InputError(raw.weights_place + problem, line=raw.line_of(finest))


def _misfit_error(
    raw: RawInstance, span: Span, misfits: list[int], capacity: str, unit: str, request: Request
) -> InputError:
    found = []
    for row in misfits[:_MISFITS_NAMED]:
        item = f"item {raw.item_names[row]!r}" if raw.item_names else item_label(row)
        place = f" (line {raw.line_of(row)})" if raw.line_of(row) != raw.line_of(misfits[0]) else ""
        found.append(f"{item}{place} weighs {with_unit(*span.numbers.number(span.positions[row]), unit)}")
    mend = f"correct the weights or the capacity: each must be from 0 to {capacity}"
    if unit and not raw.unit and isinstance(raw.weights, Span):
        mend += f". The file has no unit, so if its numbers are not in {unit}, give the capacity in their unit"
    elif request.oversize == "error" and span.numbers.number(span.positions[misfits[0]]).digits > 0:
        mend += ". Or give --oversize drop, clip or split"
    more = ", and more" * (len(misfits) > _MISFITS_NAMED)
    return InputError(f"{raw.weights_place}{', '.join(found)}{more}; {mend}", line=raw.line_of(misfits[0]))
