"""What --oversize does to items that are heavier than the capacity."""

from array import array
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.context.options import Oversize
from binpack_cli.model.basis import MOST_NAMED, LargeItem, Oversized
from binpack_cli.model.origins import Origins, items_per_row, starts_of


def _pieces(weights: NDArray[np.int64], capacity: int, policy: Oversize) -> NDArray[np.int64]:
    """How many items each item becomes."""
    if policy == "split":
        return np.maximum(1, -(-weights // capacity))
    return (weights <= capacity).astype(np.int64) if policy == "drop" else np.ones_like(weights)


def _exact_sum(sizes: NDArray[np.int64], copies: NDArray[np.int64]) -> int:
    """The sum of the products, which may not fit 64 bits."""
    if int(sizes.max(initial=0)) * int(copies.sum()) < 2**63:
        return int(np.dot(sizes, copies))
    return int(np.dot(sizes.astype(object), copies.astype(object)))


def oversized(scaled: ScaledInstance, policy: Literal["drop", "clip", "split"]) -> Oversized:
    """What the policy will do. That is worked out first, since it may make too many items."""
    weights, counts, rows, names = scaled.weights, scaled.counts, scaled.rows, scaled.item_names
    capacity = scaled.largest
    sizes = np.asarray(weights, np.int64)
    copies = np.ones_like(sizes) if counts is None else np.asarray(counts, np.int64)
    heavy = np.flatnonzero((sizes > capacity) & (copies > 0))
    items, weight = int(copies[heavy].sum()), _exact_sum(sizes[heavy], copies[heavy])
    pieces = _exact_sum(_pieces(sizes[heavy], capacity, policy), copies[heavy])
    lost = {"drop": weight, "clip": weight - items * capacity, "split": 0}[policy]
    named = tuple(
        LargeItem((rows[at] if rows else at) + 1, str(names[at]) if names else "", weights[at], int(copies[at]))
        for at in heavy[:MOST_NAMED].tolist()
    )
    return Oversized(
        policy, items, pieces, weight, lost, named, _exact_sum(sizes, copies), scaled.decimals, scaled.unit
    )


def fitted(
    weights: memoryview, origins: Origins, capacity: int, policy: Oversize
) -> tuple[memoryview, Origins, memoryview]:
    """The items, their origins, and how many items each row became. A split item's remainder comes last."""
    sizes = np.asarray(weights, np.int64)
    pieces = _pieces(sizes, capacity, policy)
    if origins.counts is not None:  # a row without copies may have any number of pieces
        pieces = np.where(np.asarray(origins.counts) > 0, pieces, 0)
    origins = origins._replace(pieces=array("q", pieces.tobytes()), piece_size=capacity)
    repeats = items_per_row(origins)
    items = np.repeat(sizes, repeats)
    if policy == "split":
        items -= starts_of(origins, len(items))
    return np.minimum(items, capacity).astype(np.int32 if capacity < 2**31 else np.int64).data, origins, repeats.data
