"""Bring the numbers of a raw instance to integers, or say which of them is at fault."""

from dataclasses import replace

from binpack_cli.formats.building.conversion import in_one_unit, places_of
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.request import Request
from binpack_cli.formats.text.numbers import Span, all_of, from_buffer
from binpack_cli.formats.text.units import Measure
from binpack_cli.model.errors import InputError, OptionError
from binpack_cli.model.limits import MAX_CAPACITY, MAX_DECIMALS, MAX_ITEMS
from binpack_cli.model.units import in_units, with_unit
from binpack_cli.model.wording import item_label

_MISFITS_NAMED = 5


def in_integers(
    raw: RawInstance, request: Request, may_exceed: bool
) -> tuple[ScaledInstance, Span, dict[Measure | None, int]]:
    """With the weights as they were before the scaling, for messages, and the scaled capacities of the groups."""
    if isinstance(raw.weights, memoryview):
        import numpy as np

        raw = replace(raw, weights=all_of(from_buffer(np.asarray(raw.weights, np.int64).data)))
    account, counts = Account(), _counts(raw)
    own = list(dict.fromkeys((raw.capacities or {}).values()))
    if not (given := own or list(filter(None, [request.capacity or raw.capacity]))):
        raise InputError("has weights but no capacity; give --capacity")
    options = {"--kerf": request.kerf, "--trim": request.trim, "--round-to": request.round_to}
    sizes = in_one_unit(raw, given, options, request.rounds_up, account)
    span = sizes.weights
    if request.places is not None:
        numbers, changed = span.numbers.rounded_up(span.positions, request.places)
        span = all_of(numbers)
        if changed:
            account.note(f"--round {request.places} rounded up {changed:,} of {raw.rows:,} weights")

    decimals = max(*map(places_of, (*sizes.capacities, *sizes.others)), span.numbers.most_places(span.positions))
    if decimals > MAX_DECIMALS:
        culprit = next(
            (flag for flag, size in zip(options, sizes.others, strict=True) if places_of(size) > MAX_DECIMALS),
            "the capacity",
        )
        raise InputError(f"{culprit} is no exact decimal; write it as one", line=raw.capacity_line)
    *capacities, kerf, trim, round_to = (int(size * 10**decimals) for size in (*sizes.capacities, *sizes.others))
    capacity = max(capacities)
    if min(capacities) <= 0:
        raise InputError(
            f"the capacity is {in_units(min(capacities), decimals)}; it must be above 0", line=raw.capacity_line
        )
    if capacity + kerf > MAX_CAPACITY:
        raise _too_fine(raw, span, decimals, with_unit(capacity, decimals, sizes.unit) + " plus the kerf" * bool(kerf))
    is_as_published = not (any(options.values()) or request.rounds_up or request.items_per_bin or request.window)
    scaled = ScaledInstance(
        name=raw.name,
        weights=memoryview(b""),
        counts=counts,
        capacity=capacity,
        decimals=decimals,
        item_names=raw.item_names or None,
        account=account,
        kerf=kerf,
        trim=trim,
        round_to=round_to,
        unit=sizes.unit,
        best_known=raw.best_known if is_as_published else None,
    )
    _check_allowances(scaled._replace(capacity=min(capacities)))
    weights, misfits = span.numbers.scaled(span.positions, decimals, MAX_CAPACITY if may_exceed else scaled.largest)
    if misfits:
        raise misfit_error(raw, span, misfits, scaled, request)
    if request.capacity and raw.capacity and raw.capacity != request.capacity:
        account.note("has a capacity of its own, which --capacity replaces")
    return scaled._replace(weights=weights), span, {None: capacity, **dict(zip(own, capacities, strict=False))}


def _check_allowances(scaled: ScaledInstance) -> None:
    def shown(size: int) -> str:
        return with_unit(size, scaled.decimals, scaled.unit)

    capacity, mend = shown(scaled.capacity), "give it a unit of its own, as in 3mm" if scaled.unit else "check its unit"
    if scaled.largest <= 0:
        what, size = ("--trim", scaled.trim) if 2 * scaled.trim >= scaled.capacity else ("--round-to", scaled.round_to)
        raise OptionError(f"{what} is {shown(size)}, which leaves no room for an item in a bin of {capacity}; {mend}")
    for what, size in (("kerf", scaled.kerf), ("trim", scaled.trim)):
        if 10 * size > scaled.capacity:
            scaled.account.warn(
                f"the {what} is {shown(size)}, over a tenth of the capacity of {capacity}; if that is not meant, {mend}"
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


def misfit_error(
    raw: RawInstance, span: Span, misfits: list[int], scaled: ScaledInstance, request: Request
) -> InputError:
    found, unit = [], scaled.unit
    causes = " and ".join(flag for flag, size in (("--trim", scaled.trim), ("--round-to", scaled.round_to)) if size)
    capacity = with_unit(scaled.largest, scaled.decimals, unit) + f", with {causes}" * (
        scaled.largest < scaled.capacity
    )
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
    kind = OptionError if causes else InputError
    return kind(f"{raw.weights_place}{', '.join(found)}{more}; {mend}", line=raw.line_of(misfits[0]))
