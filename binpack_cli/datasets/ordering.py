"""The items of an instance in another order, which matters to online rules."""

from collections.abc import Sequence
from dataclasses import replace

from binpack_cli.datasets import draws
from binpack_cli.model.instance import Instance

ORDERS = ("file", "shuffle", "increasing", "decreasing")


def reordered(instance: Instance, order: str, seed: int) -> tuple[Instance, Sequence[int]]:
    """The instance in that order, without its items' names, and the item that stands at each position."""
    if order == "file":
        return instance, range(len(instance.weights))
    import numpy as np

    weights = np.asarray(instance.weights)
    if order == "shuffle":
        items = np.asarray(draws.permutation(len(weights), seed))
    else:
        items = np.argsort(weights if order == "increasing" else -weights, kind="stable")
    return replace(instance, weights=weights[items].data, item_names=None), items.data
