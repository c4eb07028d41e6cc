"""How the kerf, the trim and the rounding change an instance's integers, so that no algorithm need know of them."""

from typing import Any, NamedTuple

from binpack_cli.model.errors import InputError
from binpack_cli.model.intake import as_capacity, as_weights, misfit_error
from binpack_cli.model.limits import Limits, scaled
from binpack_cli.model.weights import extremes


def largest_item(length: int, limits: Limits, decimals: int) -> int:
    """The most that an item may weigh in a bin of this full length."""
    usable = length - 2 * scaled(limits.trim, decimals)
    step = scaled(limits.round_to, decimals) or 1
    return usable - usable % step


class Allowed(NamedTuple):
    """The weights and the capacity that the algorithms see."""

    weights: memoryview
    capacity: int
    #: An array of what the rounding added to each weight, or None if nothing is rounded.
    padding: Any = None


def with_allowances(sizes: memoryview, length: int, limits: Limits, decimals: int) -> Allowed:
    """Apply the limits to true sizes that are known to fit.

    With a cut after each item, and one more cut's width of capacity, n items need n − 1 cuts.
    """
    kerf, step = scaled(limits.kerf, decimals), scaled(limits.round_to, decimals)
    capacity = length - 2 * scaled(limits.trim, decimals) + kerf
    if not kerf and not step:
        return Allowed(sizes, capacity)
    import numpy as np

    weights: Any = np.asarray(sizes, np.int32 if capacity < 2**31 else np.int64)
    if not step:
        return Allowed((weights + kerf).data, capacity)
    padding = -weights % step
    return Allowed((weights + padding + kerf).data, capacity, padding.astype(np.min_scalar_type(-step)))


def under_new_limits(weights: Any, capacity: int, old: Limits, new: Limits, decimals: int) -> Allowed:
    """Apply a new trim or rounding to a caller's integers. They include the new kerf, and the old trim is off them."""
    kerf = scaled(new.kerf, decimals)
    length = as_capacity(capacity - kerf + 2 * scaled(old.trim, decimals))
    largest = largest_item(length, new, decimals)
    if largest <= 0:
        raise InputError(f"a bin of {length} has no room for an item, with {new.in_words()}; check the limits")
    sizes = as_weights(weights, max(capacity, length + kerf))
    if kerf:
        if len(sizes) and extremes(sizes)[0] < kerf:
            raise InputError(f"a weight of {extremes(sizes)[0]} cannot include a kerf of {kerf}; add the kerf to each")
        sizes = as_weights([weight - kerf for weight in sizes], length)
    if extremes(sizes)[1] > largest:
        misfits = ((item, size) for item, size in enumerate(sizes) if size > largest)
        raise misfit_error(misfits, f"{largest}, with {new.in_words()}")
    return with_allowances(sizes, length, new, decimals)
