"""Sizes as a user of feet and inches writes them. An instance has `spellings` only if its file was written so."""

from fractions import Fraction

from binpack_cli.model.instance import Instance
from binpack_cli.model.units import in_digits, in_units, with_unit

_INCHES_IN = {"in": 1, "ft": 12}
#: A rule or a tape shows no finer fraction of an inch.
_FINEST = 64


def part_size(instance: Instance, weight: int) -> str:
    """The size of a part, as it was written if that was in feet and inches."""
    return instance.spellings.get(weight) or bare_size(instance, weight)


def bare_size(instance: Instance, value: int) -> str:
    """Any other size, for a place where the unit is known. Feet and inches always have their marks."""
    if not is_in_inches(instance):
        return in_units(value, instance.decimals)
    inches = Fraction(value * _INCHES_IN[instance.unit], 10**instance.decimals)
    feet, rest = divmod(inches, 12)
    if not (feet and instance.spellings.has_feet):
        return _inches(inches)
    return f"{feet}' {_inches(rest)}" if rest else f"{feet}'"


def size_with_unit(instance: Instance, value: int) -> str:
    if is_in_inches(instance):
        return bare_size(instance, value)
    return with_unit(value, instance.decimals, instance.unit)


def is_in_inches(instance: Instance) -> bool:
    """Not so if a size such as a kerf of 3 mm is exact only in millimetres."""
    return bool(instance.spellings) and instance.unit in _INCHES_IN


def _inches(inches: Fraction) -> str:
    whole, rest = divmod(inches, 1)
    if not rest or _FINEST % rest.denominator:
        return f'{in_digits(inches)}"'
    return f'{whole} {rest}"' if whole else f'{rest}"'
