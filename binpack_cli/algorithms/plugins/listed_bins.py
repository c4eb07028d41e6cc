"""Bins that list their items, by weight or by index.

The values themselves say which: they are either the instance's weights or the numbers from 0 to n − 1, in some order.
If they are neither, the answer is invalid, and is explained by the reading that it comes closer to.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from binpack_cli.model.errors import InvalidPackingError, invalid_packing
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.verification import checked_loads
from binpack_cli.model.wording import item_label

_Value = int | float
_PLAIN_INTEGERS = {int, np.int64}


def is_bin(value: object) -> bool:
    """Whether a value can be a bin that lists its items.

    An iterator cannot, since its work would be done after the timer has stopped.
    """
    is_scalar = getattr(value, "ndim", None) == 0
    return isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping) and not is_scalar


def from_listed_bins(answer: Iterable[Any], instance: Instance) -> Assignment:
    """Turn bins that list weights or indices into an assignment. Empty bins are not counted."""
    bins = [values for values in map(_values_in, answer) if values]
    weights, indices = instance.weights.tolist(), range(len(instance.weights))
    rising = sorted(chain.from_iterable(bins))
    are_weights, are_indices = rising == sorted(weights), rising == list(indices)

    if are_weights and are_indices:  # the weights are 0 to n − 1, and so either may be meant
        with suppress(InvalidPackingError):
            by_weight = _assignment(bins, weights)
            checked_loads(instance.weights, instance.capacity, by_weight.bin_of, by_weight.bins)
            return by_weight
    if are_indices:
        return _assignment(bins, indices)
    if are_weights:
        return _assignment(bins, weights)
    listed = Counter(chain.from_iterable(bins))
    if _mismatches(listed, weights) <= _mismatches(listed, indices):
        raise _error_for(listed, weights, "weight")
    counts_from_one = not _mismatches(listed, range(1, len(weights) + 1))
    raise _error_for(listed, indices, "index", "indices count from 0" if counts_from_one else "")


def _values_in(one_bin: Any) -> list[_Value]:
    if type(one_bin) is list and set(map(type, one_bin)) <= _PLAIN_INTEGERS:
        return list(map(int, one_bin))
    if not is_bin(one_bin):
        raise invalid_packing("no list", f"one of its bins is {repr(one_bin)[:40]}", "return a list for each bin")
    values = [value.item() if isinstance(value, np.generic) else value for value in one_bin]
    for value in values:
        if not isinstance(value, int | float) or isinstance(value, bool):
            raise invalid_packing(
                "no number", f"a bin holds {repr(value)[:40]}", "list only its items' weights or indices"
            )
    return values


def _mismatches(listed: Counter[_Value], keys: Sequence[int]) -> int:
    """Count the values that are missing from the bins, and those that are too many.

    `keys` has the value that stands for each item: its weight or its index.
    """
    expected = Counter[_Value](keys)
    return (listed - expected).total() + (expected - listed).total()


def _assignment(bins: list[list[_Value]], keys: Sequence[int]) -> Assignment:
    """Give each item the bin that lists its key. Items of equal weight are given out in the input's order."""
    waiting: dict[_Value, list[int]] = {}
    for item in reversed(range(len(keys))):
        waiting.setdefault(keys[item], []).append(item)
    bin_of = np.empty(len(keys), np.int32)
    for number, values in enumerate(bins):
        for value in values:
            bin_of[waiting[value].pop()] = number
    return Assignment(bin_of.data, len(bins))


def _error_for(listed: Counter[_Value], keys: Sequence[int], key_name: str, mend: str = "") -> InvalidPackingError:
    """Name an item that was lost, and one that was repeated or a value that belongs to no item."""
    expected = Counter[_Value](keys)

    def last_item_with(value: _Value) -> str:
        item = max(item for item, key in enumerate(keys) if key == value)
        return f"{item_label(item)} ({key_name} {keys[item]})"

    faults = {}
    if lost := expected - listed:
        faults["lost item"] = f"{last_item_with(next(iter(lost)))} is in no bin"
    if extra := listed - expected:
        value = next(iter(extra))
        if value in expected:
            faults["repeated item"] = f"{last_item_with(value)} is packed more than once"
        else:
            faults["unknown item"] = f"a bin holds {value}, which is no item's {key_name}"
    return invalid_packing(next(iter(faults)), ", and ".join(faults.values()), mend)
