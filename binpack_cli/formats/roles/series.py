"""A named sequence, such as a column or a list in an object, and the roles that it may have."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from binpack_cli.formats.context.account import Role
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.text.units import quantity_of, spelling_of, unit_named

#: A column whose whole numbers are all above this is more likely one of codes or prices than of counts.
_LARGE_COUNT = 999
WRITTEN_COUNT = r"\d+ ?(x|pcs?\.?)|x ?\d+"


@dataclass(eq=False)
class Series:
    kind: Literal["column", "key"]
    #: Its place among the columns or the keys, from 0.
    position: int
    name: str
    #: Its first cells that are not empty.
    sample: list[str]
    #: Or meant to be, so that a damaged column is reported and not passed over for another.
    is_numeric: bool
    #: What else an option may call it: its number, and on a sheet its letter.
    addresses: tuple[str, ...] = ()
    #: None for a column, which is as long as the others.
    length: int | None = None
    #: Besides a plain list, a key may hold numbers under their names, or a table of its own.
    shape: Literal["list", "mapping", "table"] = "list"
    #: Each of its cells is a list, such as one of tokens, and stands for its length.
    holds_lists: bool = False

    @property
    def address(self) -> str:
        """What an option calls it."""
        return self.addresses[-1] if self.addresses and self.name in ("", self.addresses[0]) else self.name

    @property
    def unit(self) -> str:
        """The unit in its name, in a row of units, or in its first cell."""
        first = self.sample[0] if self.sample else ""
        spelling = spelling_of(first)
        return vocabulary.unit_in(self.name) or (spelling.unit if spelling else unit_named(first))

    @property
    def quantity(self) -> str:
        """What it measures, such as 'length', if its unit or its name says so."""
        if not self.unit and vocabulary.means_length(self.name):
            return "length"
        return quantity_of(self.unit)

    @property
    def title(self) -> str:
        return self.addresses[-1] if self.addresses and self.name in ("", *self.addresses[:1]) else repr(self.name)

    @property
    def is_whole(self) -> bool:
        return all(cell.removesuffix(".0").isdecimal() for cell in self.sample)

    @property
    def rises(self) -> bool:
        """Whether the numbers only rise, as those do that tell the rows apart, even with gaps."""
        numbers = [float(cell) for cell in self.sample] if self.is_whole else []
        return all(one < other for one, other in pairwise(numbers))

    def holds_only(self, pattern: str) -> bool:
        return bool(self.sample) and all(re.fullmatch(pattern, cell) for cell in self.sample)

    @property
    def counts_up(self) -> bool:
        """Whether it numbers the items."""
        numbers = [list(map(str, range(start, start + len(self.sample)))) for start in (0, 1)]
        return len(self.sample) > 2 and self.shape == "list" and self.sample in numbers


class Roles(NamedTuple):
    weight: Series
    repeat: Series | None = None
    names: tuple[Series, ...] = ()
    unit: Series | None = None
    capacity: Series | None = None
    groups: tuple[Series, ...] = ()
    unused: tuple[Series, ...] = ()

    @property
    def by_role(self) -> list[tuple[Role, Series]]:
        """The series that are used, with the weights first. One that makes groups may have a second role."""
        pairs: list[tuple[Role, Series | None]] = [("weight", self.weight), ("count", self.repeat)]
        pairs += [("name", each) for each in self.names]
        pairs += [("unit", self.unit), ("capacity", self.capacity)]
        pairs += [("group", each) for each in self.groups]
        return [(role, series) for role, series in pairs if series]

    @property
    def used(self) -> list[Series]:
        return [series for _, series in self.by_role]


def joined_names(columns: Sequence[Sequence[str]]) -> Sequence[str]:
    """One name for each row, from the cells of one or more columns."""
    if len(columns) == 1:
        return columns[0]
    return [" ".join(filter(None, cells)) for cells in zip(*columns, strict=True)]


def plain_lists(series: Sequence[Series]) -> list[Series]:
    """Leave out what an object keeps beside its instance: a block of settings, or a list such as its solution."""
    return [
        each
        for each in series
        if each.kind == "column" or (each.shape != "mapping" and not vocabulary.is_aside(each.name))
    ]


def is_called_count(series: Series) -> bool:
    return vocabulary.means_count(series.name) or vocabulary.may_mean_count(series.name)


def could_count(series: Series, weight: Series | None) -> bool:
    """Whether a series has whole numbers, under a name that does not say that they are something else."""
    name = series.name
    if vocabulary.words(name) in (["no"], ["nr"], ["#"]):  # it numbers the rows if it comes first
        is_named = series.position <= (weight.position if weight else 0) and series.rises
    elif vocabulary.asks_how_many(name):
        is_named = False
    else:
        roles = (
            vocabulary.is_aside,
            vocabulary.means_identifier,
            vocabulary.is_about_bins,
            vocabulary.means_capacity,
            vocabulary.means_weight,
            vocabulary.may_divide,
        )
        is_named = bool(name) and any(role(name) for role in roles) and not vocabulary.hints_at_count(name)
    if is_named or not (series.sample and series.is_whole) or series.counts_up:
        return False
    return series.kind == "key" or min(map(float, series.sample)) <= _LARGE_COUNT
