"""A stock list in its own numbers. The parts are read beside it, so that all sizes come into one unit."""

from typing import NamedTuple

from binpack_cli.formats.text.cells import plain
from binpack_cli.formats.text.units import factor
from binpack_cli.model.errors import OptionError
from binpack_cli.model.groups import values_of
from binpack_cli.model.stock import ANY_GROUP
from binpack_cli.model.units import Exact, Measure
from binpack_cli.model.wording import option_label


class ListedBar(NamedTuple):
    #: Either all the lengths of a list have a unit, or none has.
    length: Measure
    #: None if the list has no prices.
    price: Exact | None
    #: None for no limit.
    available: int | None
    name: str
    #: Its value in each of the list's `group_columns`.
    group: tuple[str, ...]
    #: The same for its `other_columns`.
    others: tuple[str, ...]

    @property
    def size(self) -> Exact:
        """Its length in a unit that is the same for the whole list."""
        return self.length.value * factor(self.length.unit)


class StockList(NamedTuple):
    bars: tuple[ListedBar, ...]
    #: All the columns that make the groups of the parts, whether the list has them or not.
    group_columns: tuple[str, ...]
    #: The headers of the columns without a role.
    other_columns: tuple[str, ...]
    currency: str
    #: What a message calls it.
    source: str = ""
    doubts: tuple[str, ...] = ()
    #: The rows of its sheet, by which that is known if it lies in the workbook of the parts.
    sheet: bytes | None = None

    def values_in(self, header: str) -> set[str]:
        """The different values of a column without a role, if there is one of this name."""
        positions = [position for position, name in enumerate(self.other_columns) if plain(name) == plain(header)]
        return {plain(bar.others[position]) for bar in self.bars for position in positions} - {""}

    def serving(self, group: str) -> list[int]:
        """The positions of the bars that the parts of a group may be cut from."""
        if not group:
            return list(range(len(self.bars)))
        values = values_of(group, len(self.group_columns))
        if values is None:
            raise OptionError(f"has a column that {option_label('group_by')} names twice; name it once")
        return [
            position
            for position, bar in enumerate(self.bars)
            if all(own == ANY_GROUP or plain(own) == plain(value) for own, value in zip(bar.group, values, strict=True))
        ]

    def longest(self, group: str = "") -> ListedBar:
        """The longest bar that is available to a group, or to any."""
        bars = [self.bars[position] for position in self.serving(group) if self.bars[position].available != 0]
        if not bars:
            raise OptionError(f"its parts of {group!r} cannot be cut, since {self.source} has no such bar; add one")
        return max(bars, key=lambda bar: bar.size)
