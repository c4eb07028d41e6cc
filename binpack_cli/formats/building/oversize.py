"""What --oversize does to items that are heavier than the capacity."""

import numpy as np
from numpy.typing import NDArray

from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.options import Oversize


def _pieces(weights: NDArray[np.int64], capacity: int, policy: Oversize) -> NDArray[np.int64]:
    """How many items each item becomes."""
    if policy == "split":
        return np.maximum(1, -(-weights // capacity))
    return (weights <= capacity).astype(np.int64) if policy == "drop" else np.ones_like(weights)


def count_items(
    weights: memoryview, counts: memoryview | None, capacity: int, policy: Oversize, account: Account
) -> int:
    """How many items there will be. It is worked out first, since it may be far too many."""
    sizes = np.asarray(weights, np.int64)
    copies = np.ones_like(sizes) if counts is None else np.asarray(counts, np.int64)
    heavy = sizes > capacity
    before, touched = int(copies.sum()), int(copies[heavy].sum())
    pieces = int(np.dot(_pieces(sizes[heavy], capacity, policy).astype(float), copies[heavy]))
    done = {"drop": "left out", "clip": "cut down to it", "split": f"split into {pieces:,} pieces"}[policy]
    items = "1 item is" if touched == 1 else f"{touched:,} items are"
    account.note(f"{items} above the capacity, and {'was' if touched == 1 else 'were'} {done}")
    return before - touched + pieces


def fitted(weights: memoryview, capacity: int, policy: Oversize) -> tuple[memoryview, memoryview]:
    """The new weights, and how many of them each old one became. A split item's remainder comes last."""
    sizes = np.asarray(weights, np.int64)
    pieces = _pieces(sizes, capacity, policy)
    result = np.repeat(np.minimum(sizes, capacity), pieces)
    if policy == "split":
        result[np.cumsum(pieces) - 1] = sizes - (pieces - 1) * capacity
    return result.astype(np.int32 if capacity < 2**31 else np.int64).data, pieces.data


def without_dropped(weights: memoryview, counts: memoryview, capacity: int, policy: Oversize) -> memoryview:
    """The counts with 0 for items that are dropped, so that those are never expanded."""
    return np.where(np.asarray(weights) > capacity, 0, counts).data if policy == "drop" else counts
