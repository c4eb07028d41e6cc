"""`pack` beside packages from PyPI, from one and the same Python list."""

from collections.abc import Callable, Sized
from functools import partial

import binpacking
import lightbinpack
import prtpy

from benchmarks.common import in_turn, show
from binpack_cli import Instance, pack

#: The other two packages are quadratic and in Python, so they get only the first items.
_FEW = 5000


def _row(name: str, weights: list[int], capacity: int, peer: Callable[[], Sized], rounds: int) -> list[str]:
    ours = [partial(pack, weights, capacity, algorithm) for algorithm in ("FFD-fast", "BFD")]
    theirs, *times = in_turn([peer, *ours], rounds)
    bins = " / ".join(map(str, [len(peer()), *(call().bins for call in ours)]))
    return [name, str(len(weights)), f"{1000 * theirs:.0f} ms", *(f"{theirs / time:.1f}" for time in times), bins]


def packages(instances: list[Instance]) -> None:
    rows = []
    for instance in instances:
        weights, capacity = list(instance.weights), instance.capacity
        few = weights[:_FEW]
        peers = [
            ("lightbinpack `obfd`", weights, partial(lightbinpack.obfd, weights, capacity), 9),
            ("lightbinpack `ffd`", weights, partial(lightbinpack.ffd, weights, capacity), 3),
            ("binpacking", few, partial(binpacking.to_constant_volume, few, capacity), 1),
            ("prtpy FFD", few, partial(prtpy.pack, prtpy.packing.first_fit_decreasing, capacity, few), 1),
        ]
        rows += [_row(f"{instance.name}, {name}", items, capacity, peer, rounds) for name, items, peer, rounds in peers]
    show(
        "`pack`, times faster than packages from PyPI",
        ["", "Items", "Their time", "FFD-fast", "BFD", "Bins: theirs / FFD / BFD"],
        rows,
        "They return a list for each bin. `pack` returns an array of bin numbers, and also checks and bounds it.",
    )
