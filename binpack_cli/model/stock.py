"""The bars that a job may be cut from, in the integers of its instances."""

from typing import NamedTuple

from binpack_cli.model.units import Exact

#: In a group's column, a stock list has this for a row that serves every group.
ANY_GROUP = "*"
#: The first columns of a stock list that binpack writes.
OWN_HEADER = ["length", "price", "available", "name"]


class StockRow(NamedTuple):
    #: Its place in the stock list, from 1.
    number: int
    #: The full length, scaled as the instances' weights are.
    length: int
    price: Exact
    #: None for no limit.
    available: int | None
    name: str
    #: The positions of the instances whose parts may be cut from it.
    serves: frozenset[int]
    #: Its value in each of the columns that make the groups.
    group: tuple[str, ...] = ()
    #: A length in feet or inches, as it was written.
    written: str = ""
    #: Its cells in the columns that have no role, which are handed on to the next job's list.
    others: tuple[str, ...] = ()


class Stock(NamedTuple):
    rows: tuple[StockRow, ...]
    #: What a message calls it.
    source: str = "the stock"
    #: The most decimal places of a price. None for a list without prices, in which a bar costs its length.
    price_places: int | None = 0
    currency: str = ""
    group_columns: tuple[str, ...] = ()
    other_columns: tuple[str, ...] = ()
    #: The units in which its lengths were given.
    units: frozenset[str] = frozenset()

    @property
    def has_prices(self) -> bool:
        return self.price_places is not None
