"""Bring the numbers of a raw instance to integers, or say which of them is at fault."""

from dataclasses import replace
from typing import NamedTuple

from binpack_cli.formats.building.conversion import InOneUnit, in_one_unit
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.building.spelling import spellings_of
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.text.numbers import Span, all_of, from_buffer
from binpack_cli.formats.text.units import LETTERS, factor
from binpack_cli.model.errors import InputError, OptionError
from binpack_cli.model.limits import scaled
from binpack_cli.model.maxima import MAX_CAPACITY, MAX_DECIMALS, MAX_ITEMS
from binpack_cli.model.units import Measure, in_units, places_of, with_unit
from binpack_cli.model.weights import extremes, total
from binpack_cli.model.wording import item_label, option_label

_MISFITS_NAMED = 5
#: A unit that makes every weight this many times smaller than the capacity is likely to be the wrong one.
_TINY = 100


class Scaling(NamedTuple):
    instance: ScaledInstance
    #: The weights as they were before the scaling, for messages.
    weights: Span
    #: The scaled capacity for each that a group has, and under None the largest.
    capacities: dict[Measure | None, int]


class TooFineError(InputError):
    """The error for a number with so many decimal places that the scaled capacity would not fit 63 bits."""

    #: The position of that number among the weights.
    row = 0


def in_integers(raw: RawInstance, request: ReadRequest, may_exceed: bool) -> Scaling:
    """Multiply all the sizes of an instance by the least power of ten that makes them whole."""
    if isinstance(raw.weights, memoryview):
        import numpy as np

        raw = replace(raw, weights=all_of(from_buffer(np.asarray(raw.weights, np.int64).data)))
    account, counts = Account(), _counts(raw)
    own = list(dict.fromkeys((raw.capacities or {}).values()))
    given = [_stand_in(raw)] if request.is_open else own or list(filter(None, [request.capacity or raw.capacity]))
    if not given:
        raise InputError(f"has weights but no capacity; give {option_label('capacity')}")
    if request.stock:  # every length must be exact in the unit, not only the longest
        lengths = [*given, *dict.fromkeys(bar.length for bar in request.stock.bars)]
        sizes = in_one_unit(raw, lengths, request.limits, request.rounds_up, account, "the stock")
    else:
        sizes = in_one_unit(raw, given, request.limits, request.rounds_up, account)
    span, limits = sizes.weights, sizes.limits
    if request.places is not None:
        numbers, changed = span.numbers.rounded_up(span.positions, request.places)
        span = all_of(numbers)
        if changed:
            account.note(f"{option_label('round', request.places)} rounded up {changed:,} of {raw.rows:,} weights")

    decimals = max(_places_of_sizes(raw, sizes), span.numbers.most_places(span.positions))
    capacities = [int(size * 10**decimals) for size in sizes.capacities[: len(given)]]
    capacity = max(capacities)
    if min(capacities) <= 0:
        raise InputError(
            f"the capacity is {in_units(min(capacities), decimals)}; it must be above 0", line=raw.capacity_line
        )
    if capacity + scaled(limits.kerf, decimals) > MAX_CAPACITY:
        shown = with_unit(capacity, decimals, sizes.unit)
        raise _too_fine(raw, span, decimals, f"capacity {shown} plus the kerf" if limits.kerf else f"capacity {shown}")
    is_as_published = not (limits.changes_the_optimum or request.rounds_up)
    instance = ScaledInstance(
        name=raw.name,
        weights=memoryview(b""),
        counts=counts,
        capacity=capacity,
        decimals=decimals,
        item_names=raw.item_names or None,
        account=account,
        limits=limits,
        unit=sizes.unit,
        best_known=raw.best_known if is_as_published else None,
        input_rows=raw.rows + len(raw.skipped),
        set_name=raw.set_name,
    )
    if isinstance(raw.weights, list):
        instance = instance._replace(spellings=spellings_of(raw.weights, sizes.bare, sizes.unit, decimals))
    if request.is_open:
        return _without_capacity(raw, span, instance)
    _check_allowances(instance._replace(capacity=min(capacities)))
    weights, misfits = span.numbers.scaled(span.positions, decimals, MAX_CAPACITY if may_exceed else instance.largest)
    if misfits:
        raise misfit_error(raw, span, misfits, instance, request)
    has_guessed_unit = sizes.unit and not raw.unit and isinstance(raw.weights, Span)
    if has_guessed_unit and 0 < _TINY * extremes(weights)[1] < capacity and total(weights) < capacity:
        account.warn(
            f"the weights have no unit, and in {sizes.unit} they are all tiny beside the capacity; "
            "if they are in another, give the capacity in that"
        )
    if request.capacity and raw.capacity and raw.capacity != request.capacity:
        account.note(
            f"has a capacity of its own, which {option_label('stock' if request.stock else 'capacity')} replaces"
        )
    by_group: dict[Measure | None, int] = dict(zip(own, capacities, strict=False))
    by_group[None] = capacity
    return Scaling(instance._replace(weights=weights), span, by_group)


def _stand_in(raw: RawInstance) -> Measure:
    """A capacity that decides nothing, in the smallest unit of the weights."""
    units = {each.unit for each in raw.weights} if isinstance(raw.weights, list) else set()
    return Measure(1, min(sorted(units - {""}), key=factor, default=""))


def _without_capacity(raw: RawInstance, span: Span, instance: ScaledInstance) -> Scaling:
    weights, misfits = span.numbers.scaled(span.positions, instance.decimals, MAX_CAPACITY)
    for row in misfits:
        number = span.numbers.number(span.positions[row])
        if number.digits > 0:
            raise _too_fine(raw, span, instance.decimals, f"weight {with_unit(*number, instance.unit)}")
        problem = f"{item_label(row)} weighs {with_unit(*number, instance.unit)}; correct it, since none may be below 0"
        raise InputError(raw.weights_place + problem, line=raw.line_of(row))
    capacity = max(1, extremes(weights)[1])
    return Scaling(instance._replace(weights=weights, capacity=capacity, best_known=None), span, {None: capacity})


def _places_of_sizes(raw: RawInstance, sizes: InOneUnit) -> int:
    """The decimal places that the capacities and the limits need."""
    places = {option_label(name): places_of(size.value) for name, size in sizes.limits.sizes.items() if size}
    places["the capacity"] = max(map(places_of, sizes.capacities))
    for name, needed in places.items():
        if needed > MAX_DECIMALS:
            raise InputError(f"{name} is no exact decimal; write it as one", line=raw.capacity_line)
    return max(places.values())


def _check_allowances(instance: ScaledInstance) -> None:
    """Refuse limits that leave no room, and warn of those that are so large that their unit may be wrong."""
    limits, decimals = instance.limits, instance.decimals
    capacity = with_unit(instance.capacity, decimals, instance.unit)
    mend = "give it a unit of its own, as in 3mm" if instance.unit else "check its unit"
    if instance.largest <= 0:
        name = "trim" if 2 * scaled(limits.trim, decimals) >= instance.capacity else "round_to"
        raise OptionError(
            f"{option_label(name)} is {limits.sizes[name]}, which leaves no room for an item in a bin of {capacity}; "
            f"{mend}"
        )
    for name, size in (("kerf", limits.kerf), ("trim", limits.trim)):
        if 10 * scaled(size, decimals) > instance.capacity:
            instance.account.warn(
                f"the {name} is {size}, over a tenth of the capacity of {capacity}; if that is not meant, {mend}"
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


def _too_fine(raw: RawInstance, span: Span, decimals: int, size: str) -> InputError:
    rows = (row for row, index in enumerate(span.positions) if span.numbers.number(index).places == decimals)
    finest = next(rows, None) if decimals else None
    if finest is None:
        return InputError(f"the {size} does not fit 63 bits; use a larger unit", line=raw.capacity_line)
    problem = f"{decimals} decimal places do not fit 63 bits at {size}"
    mend = f"round the weights with {option_label('round', 6)}"
    error = TooFineError(f"{raw.weights_place}{problem}; {mend}", line=raw.line_of(finest))
    error.row = finest
    return error


def misfit_error(
    raw: RawInstance, span: Span, misfits: list[int], instance: ScaledInstance, request: ReadRequest
) -> InputError:
    """The error for weights that are negative or do not fit a bin, which names the first few."""
    found, unit = [], instance.unit
    for row in misfits[:_MISFITS_NAMED]:
        item = f"item {raw.item_names[row]!r}" if raw.item_names else item_label(row)
        place = f" ({request.line_word} {raw.line_of(row)})" if raw.line_of(row) != raw.line_of(misfits[0]) else ""
        found.append(f"{item}{place} weighs {with_unit(*span.numbers.number(span.positions[row]), unit)}")
    if len(misfits) > _MISFITS_NAMED:
        found.append("and more")

    causes = [option_label(name) for name in ("trim", "round_to") if instance.limits.sizes[name]]
    largest = with_unit(instance.largest, instance.decimals, unit)
    mend = f"correct the weights or the capacity: each must be from 0 to {largest}"
    if request.stock:
        mend = f"that cannot be cut from {request.stock.source}, whose longest bar gives parts from 0 to {largest}"
        is_bare = unit and not request.stock.longest().length.unit
        mend += f". Its lengths have no unit, so add theirs if it is not {unit}" if is_bare else ". Add a longer bar"
    if instance.largest < instance.capacity:
        mend += f", with {' and '.join(causes)}"
    if unit and not raw.unit and isinstance(raw.weights, Span):
        sizes = "the stock" if request.stock else "the capacity"
        mend += f". The file has no unit, so if its numbers are not in {unit}, give {sizes} in their unit"
        if unit in LETTERS:
            mend += f". To mean thousands or millions, write the capacity in full, without {unit}"
    elif request.oversize == "error" and span.numbers.number(span.positions[misfits[0]]).digits > 0:
        mend += f". Or give {option_label('oversize')} drop, clip or split"
    kind = OptionError if causes else InputError
    return kind(f"{raw.weights_place}{', '.join(found)}; {mend}", line=raw.line_of(misfits[0]))
