"""An instance in integers, before its counts are expanded."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.options import Oversize
from binpack_cli.model.allowances import largest_item
from binpack_cli.model.limits import NO_LIMITS, Limits
from binpack_cli.model.units import with_unit
from binpack_cli.model.weights import extremes, total


class ScaledInstance(NamedTuple):
    """Sizes are the user's numbers times 10 ** `decimals`, without the kerf, the trim or any rounding to multiples."""

    name: str
    weights: memoryview
    counts: memoryview | None
    capacity: int
    decimals: int
    item_names: Sequence[str] | None
    account: Account
    #: Its sizes are in `unit`.
    limits: Limits = NO_LIMITS
    unit: str = ""
    best_known: int | None = None
    #: After counts are expanded and oversize items are dealt with.
    items: int = 0
    has_oversize: bool = False
    #: Where its first and its last few weights stand in the file, by their positions among `weights`.
    places: Mapping[int, str] = {}
    #: If it is one group of a file: that group, and which of the file's rows it has.
    group: str | None = None
    rows: memoryview | None = None
    set_name: str = ""

    @property
    def largest(self) -> int:
        """The most that an item may weigh."""
        return largest_item(self.capacity, self.limits, self.decimals)


def counted(scaled: ScaledInstance, oversize: Oversize) -> ScaledInstance:
    """Add the number of items to an instance. It may have oversize weights only if `oversize` allows them."""
    if oversize != "error" and extremes(scaled.weights)[1] > scaled.largest:
        from binpack_cli.formats.building.oversize import count_items

        size = with_unit(scaled.largest, scaled.decimals, scaled.unit)
        limit = "the capacity" if scaled.largest == scaled.capacity else f"{size}, the most that fits"
        items = count_items(scaled.weights, scaled.counts, scaled.largest, oversize, scaled.account, limit)
        return scaled._replace(items=items, has_oversize=True, best_known=None)
    return scaled._replace(items=len(scaled.weights) if scaled.counts is None else total(scaled.counts))
