"""Keep the spelling of sizes in feet and inches, so that a plan can show them as they were written."""

from collections.abc import Iterable
from fractions import Fraction

from binpack_cli.formats.text.cells import Written, with_unit_if_bare
from binpack_cli.formats.text.units import FEET_AND_INCHES, LENGTHS, factor
from binpack_cli.model.spellings import NO_SPELLINGS, Spellings
from binpack_cli.model.units import Measure, in_digits


def spellings_of(sizes: Iterable[Measure], bare: str, unit: str, decimals: int) -> Spellings:
    """`bare` is the unit of the sizes that have none. The keys are in `unit`, times 10 ** `decimals`."""
    if unit not in LENGTHS:
        return NO_SPELLINGS
    distinct = [with_unit_if_bare(size, bare) for size in dict.fromkeys(sizes)]
    written = [size for size in distinct if isinstance(size, Written) and size.unit in ("in", "ft", FEET_AND_INCHES)]
    has_feet = any(size.unit != "in" for size in written)
    if not (has_feet or any(size.has_fraction for size in written)):
        return NO_SPELLINGS
    spellings = Spellings()
    spellings.has_feet = has_feet
    for size in distinct:
        scaled = Fraction(size.value * factor(size.unit) * 10**decimals) / factor(unit)
        if scaled.denominator == 1:
            text = size.text if isinstance(size, Written) else f"{in_digits(size.value)} {size.unit}"
            spellings.setdefault(int(scaled), text)
    return spellings
