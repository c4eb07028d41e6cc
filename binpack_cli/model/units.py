"""Exact sizes, and scaled integers printed back in the user's units."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from binpack_cli.model.maxima import MAX_DECIMALS

#: Whole numbers stay integers, which are much quicker.
Exact = Fraction | int


class Measure(NamedTuple):
    """An exact size with its unit."""

    value: Exact
    #: Empty for a bare number.
    unit: str = ""

    def __str__(self) -> str:
        return f"{in_digits(self.value)} {self.unit}".rstrip()


def unscaled(value: int, decimals: int, unit: str) -> Measure:
    """The size that a scaled integer stands for."""
    return Measure(Fraction(value, 10**decimals) if decimals else value, unit)


def places_of(value: Exact) -> int:
    """The decimal places that a number needs, or one more than we can hold."""
    for places in range(MAX_DECIMALS + 1):
        if 10**places % value.denominator == 0:
            return places
    return MAX_DECIMALS + 1


def in_digits(value: Exact) -> str:
    """A number as a decimal such as '0.125', or as a fraction such as '1/3' if no decimal is exact."""
    places = places_of(value)
    return str(value) if places > MAX_DECIMALS else in_units(int(value * 10**places), places)


def in_units(value: int, decimals: int) -> str:
    """A scaled integer as a decimal, exactly and without trailing zeros: (3660, 2) gives '36.6'."""
    whole, fraction = divmod(abs(value), 10**decimals)
    sign = "-" if value < 0 else ""
    return f"{sign}{whole}.{fraction:0{decimals}d}".rstrip("0") if fraction else f"{sign}{whole}"


def with_unit(value: int, decimals: int, unit: str) -> str:
    """A scaled integer with its unit: (3660, 2, 'mm') gives '36.6 mm'."""
    return f"{in_units(value, decimals)} {unit}".rstrip()


def as_decimal(value: Exact) -> int | Decimal:
    """A number that has an exact decimal, as one."""
    return int(value) if value.denominator == 1 else Decimal(in_digits(value))


def exact(value: int, decimals: int) -> int | Decimal:
    """A scaled integer as the number that it stands for."""
    return Decimal(in_units(value, decimals)) if decimals else value
