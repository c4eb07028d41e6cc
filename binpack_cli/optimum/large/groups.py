"""A bound from the linear programme on groups of items, each as light as the lightest of its group.

Lighter items need no more bins, so any groups give a true bound. This one is sharp where the grid's is not: when most
bins are a large item with one partner, and the optimum turns on just where the partners run short.
"""

import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.problem import Problem


def rounded_down(weights: NDArray[np.int64], capacity: int, windows: int) -> Problem:
    """The problem in which the items form groups, and each item is as light as the lightest of its group.

    The weights are positive and rising. There are about twice as many groups as `windows`.
    """
    first_large = np.searchsorted(weights, capacity // 2, "right")
    cuts = _cuts(weights[:first_large], capacity, weights[first_large:], windows)
    # Large items are in one group if the same groups of small items fit beside them.
    starts = np.unique(
        [first_large, *np.searchsorted(weights, cuts), *np.searchsorted(weights, capacity - cuts, "right")]
    )
    starts = starts[starts < len(weights)]
    return Problem(capacity, weights[starts].tolist(), np.diff(starts, append=len(weights)).tolist())


def _cuts(small: NDArray[np.int64], capacity: int, large: NDArray[np.int64], windows: int) -> NDArray[np.int64]:
    """The weights at which the groups of small items begin, one in each window of equal width.

    Each is the weight from which on small items most outnumber the rooms that take them.
    """
    values, lighter = np.unique(small, return_index=True)
    excess = (len(small) - lighter) - np.searchsorted(large, capacity - values, "right")
    edges = np.searchsorted(values, [capacity * window // (2 * windows) for window in range(1, windows)])
    parts = zip(np.split(values, edges), np.split(excess, edges), strict=True)
    return np.array([part[its_excess.argmax()] for part, its_excess in parts if len(part)], np.int64)
