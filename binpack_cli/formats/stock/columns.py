"""The role of each column of a stock list. Only its header decides, and a column without a role is a doubt."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from binpack_cli.formats.context.account import Choice, Concern, Role
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import evidence, vocabulary
from binpack_cli.formats.roles.series import Roles, Series, is_called_count
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.errors import InputError
from binpack_cli.model.wording import option_label

_ON_HAND = {"available", "avail", "availability", "stock", "inventory", "hand", "limit", "max", "maximum", "supply"}
_ON_HAND |= {"verfügbar", "bestand", "lagerbestand", "vorrat", "disponible", "disponibles", "disponibile", "voorraad"}
_FILLERS = {"in", "on", "of", "no", "nr", "num", "number", "bars", "boards", "qty", "quantity", "count", "pcs"}
_NAMES = {"code", "article", "product", "ref", "reference", "bezeichnung", "artikel", "désignation", "nom"}
#: A price per one of these is that of a whole bar.
_ONE_BAR = {"bar", "board", "piece", "pc", "pcs", "stick", "length", "unit", "item", "each", "ea", "stück", "stk"}


class StockColumns(NamedTuple):
    length: Series
    price: Series | None
    available: Series | None
    name: Series | None
    unit: Series | None
    #: By the names that --group-by gives. None where the list has no such column.
    groups: dict[str, Series | None]
    unused: tuple[Series, ...]

    @property
    def as_roles(self) -> Roles:
        """The same for the code that collects the rows of any table, which only carries a price along."""
        carried = tuple(each for each in (self.name, self.price) if each)
        groups = tuple(filter(None, self.groups.values()))
        return Roles(self.length, self.available, carried, self.unit, None, groups, self.unused)


def choose_columns(series: Sequence[Series], request: ReadRequest) -> StockColumns:
    groups = {name: _group_column(name, series) for name in group_names(request, series)}
    free = [each for each in series if each not in groups.values()]

    def take(header: str, *meanings: Callable[[Series], bool]) -> Series | None:
        """The column with this very header, or else the only one with the first meaning that any has."""
        for means in (lambda each: each.name.strip().lower() == header, *meanings):
            if found := list(filter(means, free)):
                if found[1:] and header != "name":
                    titles = " or ".join(each.title for each in found)
                    raise InputError(f"the column for {header!r} could be {titles}; give that header to one of them")
                free.remove(found[0])
                return found[0]
        return None

    price = take("price", _is_price_of_a_bar)
    length = take("length", _is_length, _is_other_size)
    if length is None:
        raise InputError("has no column of lengths; give one the header 'length'")
    for each in free if price is None else ():
        if vocabulary.means_price(each.name):
            raise InputError(f"column {each.title} is not the price of one bar; add that, with the header 'price'")
    available = take("available", _is_on_hand, _is_count)
    unit = take("unit", lambda each: vocabulary.means_unit(each.name))
    if unit and not any(map(unit_named, unit.sample)):
        free, unit = [*free, unit], None
    name = take("name", _is_name, lambda each: bool(each.name) and vocabulary.means_identifier(each.name))
    columns = StockColumns(length, price, available, name, unit, groups, tuple(free))
    _account_for(columns, request)
    return columns


def group_names(request: ReadRequest, series: Sequence[Series] = ()) -> list[str]:
    """The columns of --group-by. One option may name several, with commas between them."""
    headers = [each.name for each in series]
    names: list[str] = []
    for option in request.limits.groups:
        names += [option] if vocabulary.same_name(option, headers) else map(str.strip, option.split(","))
    for name in filter(str.isdecimal, names):
        mend = "so that the stock list can have the same"
        raise InputError(f"cannot be matched by {option_label('group_by', name)}; give the column's header, {mend}")
    return list(dict.fromkeys(names))


def _group_column(name: str, series: Sequence[Series]) -> Series | None:
    found = vocabulary.same_name(name, [each.name for each in series])
    if found[1:]:
        raise InputError(f"{len(found)} columns are called {name!r}; keep one")
    return series[found[0]] if found else None


def _is_price_of_a_bar(series: Series) -> bool:
    per = re.search(r"(?:/|\b(?:per|pro|par|por|je)\b)\W*(\w+)", series.name.lower().replace("_", " "))
    is_of_one_bar = (per is None or per[1] in _ONE_BAR) and not unit_named(vocabulary.unit_in(series.name))
    is_total = not {"total", "sum", "gesamt"}.isdisjoint(vocabulary.words(series.name))
    return vocabulary.means_price(series.name) and is_of_one_bar and not is_total


def _is_length(series: Series) -> bool:
    is_other_length = not {"total", "min", "minimum"}.isdisjoint(vocabulary.words(series.name))
    return vocabulary.means_length(series.name) and not (is_other_length or vocabulary.means_price(series.name))


def _is_other_size(series: Series) -> bool:
    name = series.name
    is_size = vocabulary.means_weight(name) or vocabulary.means_capacity(name) or bool(unit_named(name))
    return is_size and series.is_numeric and not vocabulary.is_harmless(name)


def _is_on_hand(series: Series) -> bool:
    found = set(vocabulary.words(series.name))
    return bool(found & _ON_HAND) and found <= _ON_HAND | _FILLERS and (series.is_numeric or not series.sample)


def _is_count(series: Series) -> bool:
    is_called_so = is_called_count(series) and not vocabulary.counts_something_else(series.name)
    return is_called_so or vocabulary.words(series.name) in (["number"], ["number", "of", "bars"], ["bars"])


def _is_name(series: Series) -> bool:
    return vocabulary.means_name(series.name) or not _NAMES.isdisjoint(vocabulary.words(series.name))


def _account_for(columns: StockColumns, request: ReadRequest) -> None:
    """Note the columns whose headers are not our own words, and keep them for the doubts about hidden cells."""
    roles: list[tuple[str, Role, Series | None]] = [("length", "weight", columns.length)]
    roles += [("price", "capacity", columns.price), ("available", "count", columns.available)]
    guesses = []
    for header, role, series in roles:
        if series:
            is_given = vocabulary.words(series.name) == [header]
            request.account.choices[Choice(role, series.address, series.position, True)] = None
            if not is_given:
                guesses.append(f"{series.title} was taken for {header!r}")
    if guesses:
        request.account.note(f"columns: {', '.join(guesses)}")


def doubt_unused(series: Series, cells: Sequence[str], request: ReadRequest) -> None:
    """Account for a column without a role. `cells` is empty if its header alone excuses it."""
    if series.is_numeric and vocabulary.means_kerf(series.name) and series.sample:
        return leave_out_kerf(series.kind, series.title, series.sample[0], request)
    is_divider = vocabulary.may_divide(series.name)
    if not any(cells) or (evidence.is_constant(cells) and (is_divider or not series.is_numeric)):
        why, concern = "it says nothing about the bars", Concern.NONE
    elif series.position == 0 and vocabulary.means_identifier(series.name) and series.is_whole and series.rises:
        why, concern = "it numbers the rows", Concern.NONE
    elif series.is_numeric and not is_divider:
        why = "it could be the price or the number available; if so, give it the header 'price' or 'available'"
        concern = Concern.WARNING
    else:
        why = "it has several values, but any part may be cut from any bar; "
        why += f"if the parts have this column too, give {option_label('group_by', series.name or 'COLUMN')}"
        concern = Concern.WARNING
    request.leave_out_unused(series.kind, series.title, why, concern)
