"""Very many distinct weights under a limit on the items in a bin, which the other methods here cannot keep."""

from collections.abc import Callable

import numpy as np

from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.optimum import by_kinds

#: The weights are rounded to so many values, in turn.
_GRIDS = (128, 512, 2048)
#: These reach the rounding of the linear programme, and the start of a dive.
_STEPS = 6


def improved_on_coarse_weights(
    instance: Instance, best: Assignment, kinds: int, check: Callable[[], None]
) -> Assignment:
    """Improve `best` by searching on weights that are rounded up to a few values.

    A packing of those weights holds the true ones too. Its bound does not carry over.
    """
    weights, capacity = np.asarray(instance.weights, np.int64), instance.capacity
    for grid in (each for each in _GRIDS if 2 * each <= kinds and best.bins > best.lower_bound):
        step = -(-int(weights.max()) // grid)
        coarse = Instance(
            weights + np.minimum(-weights % step, capacity - weights), capacity, items_per_bin=instance.items_per_bin
        )
        found = by_kinds.searched(coarse, by_kinds.first_packing(coarse), check, _STEPS)
        best = found._replace(lower_bound=best.lower_bound) if found.bins < best.bins else best
    return best
