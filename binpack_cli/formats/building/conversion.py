"""Bring the weights, the capacity and the other sizes of an instance into one unit, exactly."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.text.cells import joined
from binpack_cli.formats.text.numbers import Numbers, Span, all_of, not_a_number
from binpack_cli.formats.text.units import BYTES, FEET_AND_INCHES, LENGTHS, LETTERS, TIMES, base_unit, factor
from binpack_cli.model.errors import InputError, OptionError
from binpack_cli.model.limits import Limits
from binpack_cli.model.maxima import MAX_DECIMALS
from binpack_cli.model.units import Exact, Measure, in_digits, in_units, places_of
from binpack_cli.model.wording import option_label

#: Mixed units are shown in the capacity's, unless that takes more decimal places than this.
_READABLE_PLACES = 4
#: Sizes in one unit seldom differ by this factor in the middle, and sizes in two units mostly do.
_UNLIKE = 4


class InOneUnit(NamedTuple):
    weights: Span
    #: One, or one for each group that has its own.
    capacities: list[Exact]
    limits: Limits
    unit: str
    #: The unit in which the weights without one were taken to be.
    bare: str


def in_one_unit(
    raw: RawInstance,
    capacities: Sequence[Measure],
    limits: Limits,
    rounds_up: bool,
    account: Account,
    what: str = "the capacity",
) -> InOneUnit:
    """Convert all the sizes of an instance to the unit in which it is best shown. `what` names the capacities."""
    assert not isinstance(raw.weights, memoryview)
    given = {each.unit for each in (*capacities, *limits.sizes.values()) if each} - {""}
    if isinstance(raw.weights, Span) and not given:
        labelled = {name: Measure(size.value, raw.unit) for name, size in limits.sizes.items() if size}
        return InOneUnit(
            raw.weights, [each.value for each in capacities], limits.with_sizes(labelled), raw.unit, raw.unit
        )

    distinct = [] if isinstance(raw.weights, Span) else list(dict.fromkeys(raw.weights))
    in_file = {raw.unit, *(each.unit for each in distinct)} - {""}
    everywhere = in_file | given
    _check_convertible(everywhere)
    bare = raw.unit or _unit_of_bare_weights(raw, distinct, in_file or everywhere, account)
    _doubt_letters(raw, capacities[0], in_file, account)
    capacity, *more = (_with_unit(each, in_file or everywhere, what) for each in capacities)
    others = {name: _with_unit(size, everywhere, option_label(name)) for name, size in limits.sizes.items() if size}

    own = {(each.unit or bare).replace(FEET_AND_INCHES, "in") for each in distinct} or {bare}
    with_units = [Measure(each.value, each.unit or bare) for each in distinct]
    unit = _unit_to_show(own, capacity, [*more, *others.values()], with_units)
    weights = raw.weights
    if not isinstance(weights, Span) or factor(unit) != factor(bare):
        measures = list(map(Measure, weights.values())) if isinstance(weights, Span) else weights
        weights = _converted(raw, measures, bare, unit, rounds_up)
    converted = {name: Measure(_value_in(size, unit), unit) for name, size in others.items()}
    return InOneUnit(
        weights, [_value_in(each, unit) for each in (capacity, *more)], limits.with_sizes(converted), unit, bare
    )


def _value_in(measure: Measure, unit: str) -> Fraction:
    return Fraction(measure.value * factor(measure.unit), factor(unit))


def _listed(units: Iterable[str]) -> str:
    units = {each for unit in units for each in unit.split(" and ")}  # feet and inches are two
    return " and ".join(sorted(units, key=lambda unit: (factor(unit), unit)))


def _check_convertible(units: set[str]) -> None:
    if len(units) < 2 or any(units <= known.keys() for known in (LENGTHS, BYTES, TIMES)):
        return
    letters = units & {"m", "M"}
    rest = units - letters
    if letters and (rest <= LENGTHS.keys() or rest <= BYTES.keys()):
        raise InputError(
            f"has sizes in {_listed(units)}, so {_listed(letters)} could mean metres or megabytes; "
            "write m for metres, and MB or MiB for bytes"
        )
    raise InputError(f"has sizes in {_listed(units)}, which do not convert; give them all in one unit")


def _only(units: set[str]) -> str | None:
    return None if len(units) > 1 or FEET_AND_INCHES in units else min(units, default="")


def _unit_of_bare_weights(raw: RawInstance, distinct: list[Measure], beside: set[str], account: Account) -> str:
    bare = next((each for each in distinct if each.value and not each.unit), None)
    if distinct and bare is None:
        return min(beside, key=factor, default="")  # at most there is a 0, which is the same in any unit
    unit = _only(beside)
    if unit is None:
        raise InputError(
            f"{raw.weights_place}a weight has no unit, beside sizes in {_listed(beside)}; "
            "give it one, or give all sizes in the same unit",
            line=raw.line_of(raw.weights.index(bare)) if bare and isinstance(raw.weights, list) else None,
        )
    guess = f"weights without a unit were taken to be in {unit}"
    if unit == "m" and any(each.unit for each in distinct):
        account.warn(f"{guess}, which means metres and not thousandths; give each weight its unit, or none")
    elif _are_unlike(distinct):
        account.warn(f"{guess}, though they are far from those that have it; give each weight its unit")
    elif unit:
        account.note(guess)
    return unit


def _are_unlike(sizes: list[Measure]) -> bool:
    """Whether the sizes without a unit are of another magnitude than those with one, as in 500m beside 2."""
    bare = sorted(each.value for each in sizes if each.value and not each.unit)
    marked = sorted(each.value for each in sizes if each.value and each.unit)
    if not (bare and marked):
        return False
    smaller, larger = sorted([bare[len(bare) // 2], marked[len(marked) // 2]])
    return larger > _UNLIKE * smaller


def _doubt_letters(raw: RawInstance, capacity: Measure, in_file: set[str], account: Account) -> None:
    """K, M and G are powers of 1,024 to `du`. Most people, and Kubernetes, mean powers of 1,000 by them."""
    letters = in_file & set(LETTERS)
    if capacity.unit in LETTERS and not letters:
        written, power = f"{in_digits(capacity.value)}{capacity.unit}", LETTERS.index(capacity.unit) + 1
        decimal, binary = (in_digits(capacity.value * base**power) for base in (1000, 1024))
        if in_file:
            guess = f"the capacity {written} was read as {binary} bytes; say {written}B or {written}iB"
        else:
            guess = (
                f"the capacity {written} was read as {capacity}, and the weights as so many {capacity.unit} too; "
                f"if it means {decimal} or {binary}, give that number"
            )
        account.warn(guess)
    elif letters and any(unit.endswith("iB") for unit in (*in_file, capacity.unit if raw.weights_place else "")):
        # A listing from `du` has no header, and so no such place.
        account.warn(f"sizes in {_listed(letters)} were read in powers of 1,024; for those of 1,000, write 2GB for 2G")


def _with_unit(measure: Measure, beside: set[str], what: str) -> Measure:
    unit = measure.unit or _only(beside)
    if unit is None:
        example = min(beside, key=factor).replace(FEET_AND_INCHES, "in")
        raise OptionError(f"{what} has no unit, beside sizes in {_listed(beside)}; add one, such as {example}")
    return Measure(measure.value, unit)


def _unit_to_show(own: set[str], capacity: Measure, others: Sequence[Measure], weights: list[Measure]) -> str:
    """The weights' unit if they share one, else the capacity's, else the smallest in which nothing is rounded."""
    base = base_unit(capacity.unit)
    choices = [(unit, MAX_DECIMALS) for unit in own if len(own) == 1]
    choices += [(capacity.unit, _READABLE_PLACES)]
    choices += [(unit, MAX_DECIMALS) for unit in (min(sorted({*own, capacity.unit}), key=factor), base)]
    for sizes in ([capacity, *others, *weights], [capacity, *others]):
        for unit, most in choices:
            if all(places_of(_value_in(each, unit)) <= most for each in sizes):
                return unit.replace(FEET_AND_INCHES, "in")
    return base


def _converted(raw: RawInstance, measures: list[Measure], bare: str, unit: str, rounds_up: bool) -> Span:
    texts = {}
    for measure in dict.fromkeys(measures):
        value = _value_in(Measure(measure.value, measure.unit or bare), unit)
        if places_of(value) > MAX_DECIMALS and not rounds_up:
            problem = (
                f"{raw.weights_place}{f'{value} {unit}'.strip()} is no exact decimal; "
                f"give {option_label('round')} PLACES"
            )
            raise InputError(problem, line=raw.line_of(measures.index(measure)))
        texts[measure] = in_units(math.ceil(value * 10**MAX_DECIMALS), MAX_DECIMALS)
    numbers = Numbers(joined(list(map(texts.__getitem__, measures))), rounds_up=rounds_up)
    for label in numbers.labels:
        raise InputError(raw.weights_place + not_a_number(label), line=raw.line_of(label.line - 1))
    return all_of(numbers)
