"""Almost-Worst-Fit: the bin with the second most room, if the item fits there.

binpack run bp1 --algo examples/almost_worst_fit.py:almost_worst_fit
"""

from bisect import insort

import numpy as np
from numpy.typing import NDArray


def almost_worst_fit(weights: NDArray[np.int64], capacity: int) -> list[int]:
    bins: list[tuple[int, int]] = []  # room and number, by rising room
    bin_of = []
    for weight in weights.tolist():
        fitting = [place for place in range(max(len(bins) - 2, 0), len(bins)) if bins[place][0] >= weight]
        room, number = bins.pop(fitting[0]) if fitting else (capacity, len(bins))
        insort(bins, (room - weight, number))
        bin_of.append(number)
    return bin_of
