"""Check a certificate against an instance. It lies in the lowest layer, so it can share no code with the solver."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.model.certificate import Certificate
from binpack_cli.model.errors import BinpackError
from binpack_cli.model.instance import Instance

#: The sets that the knapsack may look at, which takes about two seconds, and what one step costs beside its sets.
_MOST_WORK, _STEP = 60_000_000, 600
_MOST_SETS = 1_100_000
_TOO_LARGE = "its knapsack is too large to check"
#: Two values then add up within 64 bits.
_MOST_VALUE = 2**62


class UncheckableError(BinpackError):
    """The error for a certificate whose knapsack cannot be checked, though nothing is known to be wrong with it."""


class _Sets(NamedTuple):
    """Sets of items that fit into a bin, by rising weight. Each is worth more than all that are no heavier."""

    weights: NDArray[np.int64]
    values: NDArray[np.int64]


def fault_in(certificate: Certificate, instance: Instance) -> str | None:
    """The first fault found in a certificate, or None if its packing is valid and its prices prove the bound."""
    return next(_faults(certificate, instance), None)


def _faults(certificate: Certificate, instance: Instance) -> Iterator[str]:
    capacity, limit, most_value = certificate.capacity, certificate.items_per_bin, certificate.most_value
    if capacity != instance.capacity:
        sizes = f"its capacity is {capacity}, and the instance's, as a scaled integer, is {instance.capacity}"
        yield f"{sizes}; give the options that it was made with"
    if limit != instance.items_per_bin:
        mend = f"give --items-per-bin {limit}" if limit else "leave out --items-per-bin"
        its_limit = f"a limit of {limit}" if limit else "no limit"
        yield f"it is for {its_limit} on the items in a bin; {mend}"
    weights, counts = np.unique(np.asarray(instance.weights), return_counts=True)
    expected = Counter(dict(zip(weights.tolist(), counts.tolist(), strict=True)))
    priced: Counter[int] = Counter()
    packed: Counter[int] = Counter()
    for item in certificate.items:
        priced[item.weight] += item.count
    for number, (contents, repeats) in enumerate(certificate.bins, 1):
        if sum(contents) > capacity:
            yield f"entry {number} of its bins weighs {sum(contents)}, which is above the capacity of {capacity}"
        if not contents:
            yield f"entry {number} of its bins has 0 items, which is no bin"
        elif limit and len(contents) > limit:
            yield f"entry {number} of its bins has {len(contents)} items, which is above the limit"
        for weight in contents:
            packed[weight] += repeats
    for where, found in (("its items have", priced), ("its bins hold", packed)):
        for weight in (found - expected) + (expected - found):
            fault = f"{where} {found[weight]} of weight {weight}, and the instance has {expected[weight]}"
            if found is priced:
                fault += "; give the file and the options that it was made with"
            yield fault
    total = sum(item.count * item.price for item in certificate.items)
    proven = -(-total // most_value)
    if certificate.lower_bound > proven:
        yield f"its prices add up to {total}, which proves {proven} bins and not {certificate.lower_bound}"
    if _is_plainly_within(certificate):
        return
    value = _value_above_the_most(certificate)
    if value:
        yield f"some items that fit into one bin are worth {value}, which is above its most_value of {most_value}"


def _is_plainly_within(certificate: Certificate) -> bool:
    """Whether no item is worth more than its share of the bin's room, or of the items that it may hold.

    An item beside which no other with a price fits may be worth the whole bin.
    """
    capacity, most_value, limit = certificate.capacity, certificate.most_value, certificate.items_per_bin
    priced = [item for item in certificate.items if item.price]
    lightest = min((item.weight for item in priced), default=0)
    sharing = [item for item in priced if item.weight + lightest <= capacity or item.price > most_value]
    if all(item.price * capacity <= most_value * item.weight for item in sharing):
        return True
    return limit is not None and all(item.price * limit <= most_value for item in sharing)


def _value_above_the_most(certificate: Certificate) -> int | None:
    """The value of some items that fit into a bin and are worth more than `most_value`, or None if there are none.

    This is Nemhauser and Ullmann's method. Under a limit, the sets of each number of items are kept apart. When the
    sets have become too many, those of the remaining items are listed on their own, and the two lists meet.
    """
    capacity, limit, most_value = certificate.capacity, certificate.items_per_bin, certificate.most_value
    if most_value >= _MOST_VALUE:
        raise UncheckableError("its most_value is too large to check; it must be below 2⁶²")
    nothing = {0: _Sets(np.zeros(1, np.int64), np.zeros(1, np.int64))}
    by_size, earlier, work = nothing.copy(), nothing, 0
    for size, weight, value in _bundles(certificate):
        if value > most_value:
            return value
        if sum(len(each.weights) for each in by_size.values()) > _MOST_SETS:
            if earlier is not nothing:
                raise UncheckableError(_TOO_LARGE)
            by_size, earlier = nothing.copy(), by_size
        for held in sorted(by_size, reverse=True):
            old, grown = by_size[held], held + size if limit else 0
            fitting = int(np.searchsorted(old.weights, capacity - weight, "right"))
            if fitting and grown <= (limit or 0):
                new = _Sets(old.weights[:fitting] + weight, old.values[:fitting] + value)
                if new.values[-1] > most_value:
                    return int(new.values[-1])
                by_size[grown] = _merged(by_size[grown], new) if grown in by_size else new
            if (work := work + _STEP + len(old.weights) + fitting) > _MOST_WORK:
                raise UncheckableError(_TOO_LARGE)
    if earlier is nothing:
        return None
    pairs = [
        (one, other) for held, one in earlier.items() for more, other in by_size.items() if held + more <= (limit or 0)
    ]
    if sum(_STEP + len(one.weights) for one, _ in pairs) > _MOST_WORK:
        raise UncheckableError(_TOO_LARGE)
    best = max(_best_together(one, other, capacity) for one, other in pairs)
    return best if best > most_value else None


def _best_together(one: _Sets, other: _Sets, capacity: int) -> int:
    partners = np.searchsorted(other.weights, capacity - one.weights, "right") - 1
    return int((one.values + other.values[partners])[partners >= 0].max(initial=0))


def _bundles(certificate: Certificate) -> Iterator[tuple[int, int, int]]:
    """Yield the size, the weight and the price of each bundle of equal items.

    Copies of an item come in bundles of 1, 2, 4, ..., from which any number that fits can be made. The heaviest come
    first, since few of them fit together.
    """
    for weight, count, price in sorted(certificate.items, reverse=True):
        left = min(count, certificate.capacity // weight if weight else count, certificate.items_per_bin or count)
        size = 1
        while left and price:
            size = min(size, left)
            yield size, size * weight, size * price
            left, size = left - size, 2 * size


def _merged(one: _Sets, other: _Sets) -> _Sets:
    weights, values = np.concatenate([one.weights, other.weights]), np.concatenate([one.values, other.values])
    order = np.argsort(weights, kind="stable")
    weights, values = weights[order], values[order]
    is_better = np.append(True, values[1:] > np.maximum.accumulate(values)[:-1])
    weights, values = weights[is_better], values[is_better]
    is_last = np.append(weights[:-1] < weights[1:], True)
    return _Sets(weights[is_last], values[is_last])
