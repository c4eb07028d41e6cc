"""Turn what a caller has into the one form that algorithms read: a read-only memoryview of 32- or 64-bit integers.

Only a caller of the Python API can get these errors, so they count items from 0.
"""

import operator
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from binpack_cli.model.errors import InputError, NotAnIntegerError
from binpack_cli.model.maxima import MAX_CAPACITY, MAX_ITEMS
from binpack_cli.model.weights import all_fit, copied_if_all_fit, start_address, widened

_MISFITS_NAMED = 5
_CHUNK_ITEMS = 1 << 14


def as_capacity(value: object) -> int:
    """Return `value` as an int, or raise an InputError if it can be no capacity."""
    capacity = _as_integer(value, "the capacity")
    if not 0 < capacity <= MAX_CAPACITY:
        raise InputError(f"the capacity is {capacity}; it must be from 1 to {MAX_CAPACITY}")
    return capacity


def check_flat(values: object) -> None:
    """Refuse a mapping or a table. Iterating over one would give its keys, its rows or the labels of its columns."""
    if isinstance(values, Mapping):
        raise InputError("the weights are a mapping; pass its values, and its keys as `item_names`")
    dimensions = len(getattr(values, "shape", (0,)))
    if hasattr(values, "columns") and dimensions != 1:
        raise InputError("the weights are a table, with 2 dimensions; pass one column, as in table['weight']")
    if dimensions != 1:
        raise InputError(f"the weights have {dimensions} dimensions; pass a flat list or array, such as one column")
    if isinstance(values, list | tuple) and values and isinstance(values[0], list | tuple | Mapping):
        raise InputError(
            "the weights are rows, with 2 dimensions; pass a flat list, or give `pack` a dict of names and weights"
        )


def as_weights(values: Iterable[int], capacity: int) -> memoryview:
    """Turn `values` into checked weights. A contiguous buffer of int32 or int64 is viewed in place, all else copied."""
    check_flat(values)
    if hasattr(values, "recordmask"):  # the buffer of a masked array would show the values under the mask
        values = values.tolist()  # type: ignore[attr-defined]
    try:
        view = memoryview(values)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return _copied(values if type(values) is list else list(values), capacity)
    check_flat(view)
    aligned = start_address(view) % view.itemsize == 0
    if not (view.format in ("i", "l", "q") and view.c_contiguous and aligned):
        return _copied(values.tolist() if hasattr(values, "tolist") else view.tolist(), capacity)
    _check_count(len(view))
    check_weights(view, capacity)
    return view.toreadonly()


def check_weights(view: memoryview, capacity: int) -> None:
    """Refuse weights below 0 or above the capacity, and an array that has been resized.

    The compiled code trusts this check. The caller may own the memory, so it holds only until we return to them.
    """
    if len(view) and hasattr(view.obj, "__array_interface__") and not _lies_within(view, memoryview(view.obj)):
        raise InputError("the array of weights has been resized")
    if not all_fit(view, capacity):
        raise _misfits(view, capacity)


def _lies_within(view: memoryview, whole: memoryview) -> bool:
    """Whether a view still lies within its array. NumPy's `resize` can free the memory under a view."""
    offset = start_address(view) - start_address(whole)
    return not whole.contiguous or 0 <= offset <= whole.nbytes - view.nbytes


def wide_chunks(view: memoryview) -> Iterator[memoryview]:
    """The weights as 64-bit integers, a piece at a time."""
    for start in range(0, len(view), _CHUNK_ITEMS):
        yield widened(view[start : start + _CHUNK_ITEMS])


def _copied(values: list[Any], capacity: int) -> memoryview:
    _check_count(len(values))
    view = copied_if_all_fit(values, capacity)
    if view is None:
        raise _misfits(values, capacity)
    return view


def _as_integer(value: object, what: str) -> int:
    try:
        return operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        problem = f"{what} is {repr(value)[:40]}, not an integer; scale decimals to whole numbers first"
        raise NotAnIntegerError(problem) from None


def _check_count(count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"{count:,} items are above the limit of {MAX_ITEMS:,}")


def _misfits(values: Iterable[object], capacity: int) -> InputError:
    weights = (_as_integer(value, f"the weight of item {item}") for item, value in enumerate(values))
    return misfit_error(((item, each) for item, each in enumerate(weights) if not 0 <= each <= capacity), capacity)


def misfit_error(misfits: Iterable[tuple[int, object]], capacity: object) -> InputError:
    """The error for weights that are out of range. It names the first few of these items, each with its weight."""
    found = [f"item {item} weighs {weight}" for item, weight in islice(misfits, _MISFITS_NAMED + 1)]
    if len(found) > _MISFITS_NAMED:
        found[_MISFITS_NAMED] = "and more"
    most = "2⁶³ − 1" if capacity == MAX_CAPACITY else f"the capacity, {capacity}"
    return InputError(f"{', '.join(found)}; weights must be from 0 to {most}")
