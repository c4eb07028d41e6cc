"""The packings of the groups of one input, as one plan. Without groups, a plan has one part."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from binpack_cli.model.instance import Instance
from binpack_cli.model.origins import rows_of
from binpack_cli.model.packing import Packing


class Part(NamedTuple):
    instance: Instance
    packing: Packing
    #: Its items in the order of placement, for an online rule.
    arrivals: Sequence[int] | None
    #: The bins of the parts before it.
    first_bin: int
    #: The columns that the groups are from, as the user named them.
    columns: str = ""

    @property
    def title(self) -> str:
        """The group's heading, such as "Diameter 16"."""
        return f"{self.columns} {self.instance.group}".strip()


def whole_name(instance: Instance) -> str:
    """The name that it would have without groups."""
    is_named_by_group = instance.group and instance.name.endswith(instance.group)
    return instance.name[: -len(instance.group) - 1] if is_named_by_group else instance.name


def in_input_order(instances: Sequence[Instance]) -> Iterator[tuple[int, int, int]]:
    """Go through the items of some groups in the input's order.

    Each comes as its row, the position of its group, and its position within that.
    """
    groups = [zip(_rows(each), repeat(place), count()) for place, each in enumerate(instances)]
    return heapq.merge(*groups) if groups[1:] else groups[0]


def _rows(instance: Instance) -> Iterable[int]:
    items = len(instance.weights)
    return rows_of(instance.origins, items).data if instance.origins else range(items)
