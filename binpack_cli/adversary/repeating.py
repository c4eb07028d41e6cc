"""Bad instances for a large optimum, made by repeating one for a small optimum."""

from collections.abc import Iterator

from binpack_cli.adversary.planning import WeightRange
from binpack_cli.adversary.rounds import MOST_ITEMS, Sample


def repetitions(sample: Sample, own_optimum: int, optimum: int, allowed: WeightRange) -> Iterator[Sample]:
    """Yield the sample as often as it fits into `optimum` bins: once after another, and with each item repeated.

    Items that are as heavy as the capacity fill any bins that are left.
    """
    copies, spare = divmod(optimum, own_optimum)
    items = list(zip(sample.weights, sample.homes, strict=True))
    in_turn = [(weight, home + copy * own_optimum) for copy in range(copies) for weight, home in items]
    item_by_item = [(weight, home + copy * own_optimum) for weight, home in items for copy in range(copies)]
    filling = [(sample.capacity, home) for home in range(optimum - spare, optimum)]
    for order in (in_turn, item_by_item) if copies > 1 else (in_turn,):
        weights, homes = zip(*filling, *order, strict=True)
        repeated = Sample(weights, sample.capacity, homes)
        if len(weights) <= MOST_ITEMS and allowed.admits(repeated):
            yield repeated
