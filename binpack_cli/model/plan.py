"""The packings of the groups of one input, as one plan. Without groups, a plan has one part."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from binpack_cli.model.basis import MOST_NAMED, Basis
from binpack_cli.model.instance import Instance
from binpack_cli.model.origins import rows_of
from binpack_cli.model.packing import Packing
from binpack_cli.model.sizes import true_total
from binpack_cli.model.stock import StockRow


class Part(NamedTuple):
    instance: Instance
    packing: Packing
    #: Its items in the order of placement, for an online rule.
    arrivals: Sequence[int] | None
    #: The bins of the parts before it.
    first_bin: int
    #: The columns that the groups are from, as the user named them.
    columns: str = ""
    #: The row of the stock list that each bin is cut from. None if all bins have the instance's capacity.
    bars: Sequence[StockRow] | None = None

    @property
    def title(self) -> str:
        """The group's heading, such as "Diameter 16"."""
        return f"{self.columns} {self.instance.group}".strip()


def whole_name(instance: Instance) -> str:
    """The name that it would have without groups."""
    is_named_by_group = instance.group and instance.name.endswith(instance.group)
    return instance.name[: -len(instance.group) - 1] if is_named_by_group else instance.name


def basis_of(parts: Sequence[Part]) -> Basis:
    """The basis of all the groups together. They are from one table, so only their oversize items differ."""
    instances = [part.instance for part in parts]
    found = [each.basis.oversize for each in instances if each.basis.oversize]
    if not found:
        return instances[0].basis
    others = sum(true_total(each) for each in instances if not each.basis.oversize)
    oversize = found[0]._replace(
        items=sum(each.items for each in found),
        pieces=sum(each.pieces for each in found),
        weight=sum(each.weight for each in found),
        lost=sum(each.lost for each in found),
        named=tuple(sorted(item for each in found for item in each.named)[:MOST_NAMED]),
        total=sum(each.total for each in found) + others,
    )
    return instances[0].basis._replace(oversize=oversize)


def in_input_order(instances: Sequence[Instance]) -> Iterator[tuple[int, int, int]]:
    """Go through the items of some groups in the input's order.

    Each comes as its row, the position of its group, and its position within that.
    """
    groups = [zip(_rows(each), repeat(place), count()) for place, each in enumerate(instances)]
    return heapq.merge(*groups) if groups[1:] else groups[0]


def _rows(instance: Instance) -> Iterable[int]:
    items = len(instance.weights)
    return rows_of(instance.origins, items).data if instance.origins else range(items)
