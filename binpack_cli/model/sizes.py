"""An instance's sizes as its user knows them. Its integers include the kerf and any padding, but not the trim."""

from binpack_cli.model.instance import Instance
from binpack_cli.model.weights import total


def true_capacity(instance: Instance) -> int:
    """The full length of a bin."""
    return instance.capacity - instance.kerf + 2 * instance.trim


def true_total(instance: Instance) -> int:
    return total(instance.weights) - len(instance.weights) * instance.kerf - total_padding(instance)


def total_padding(instance: Instance) -> int:
    """All that was added to the weights to round them up to multiples."""
    return 0 if instance.padding is None else total(instance.padding.astype("int64").data)
