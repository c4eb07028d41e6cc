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
    padding = None if instance.padding is None else instance.padding[items]
    return replace(instance, weights=weights[items].data, item_names=None, origins=None, padding=padding), items.data


def turns(instance: Instance, order: str, seed: int) -> Sequence[int]:
    """The position of each item in that order."""
    _, items = reordered(instance, order, seed)
    return items if isinstance(items, range) else sorted(range(len(items)), key=items.__getitem__)


def shuffle_seeds(instance: Instance, seed: int, count: int) -> list[int]:
    """The seeds of an instance's shuffles.

    They depend on its weights. With the same seeds, sorted instances of one size would all get the same order, and a
    rule's luck on one would repeat on the others, which a statistical test takes for a real difference.
    """
    import hashlib

    import numpy as np

    digest = hashlib.sha256(f"{seed},".encode())
    digest.update(np.asarray(instance.weights, "<i8").data)
    first = int.from_bytes(digest.digest()[:4], "little") >> 2
    return list(range(first, first + count))
