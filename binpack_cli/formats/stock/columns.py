"""The role of each column of a stock list. Only its header decides, and a column without a role is a doubt."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from binpack_cli.formats.context.account import Choice, Concern, Role
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import evidence, vocabulary
from binpack_cli.formats.roles.series import Roles, Series, is_called_count
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.roles.unused import needs_cells
from binpack_cli.formats.text.cells import is_size, plain
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.errors import InputError
from binpack_cli.model.wording import option_label

_ON_HAND = {"available", "avail", "availability", "stock", "inventory", "hand", "limit", "max", "maximum", "supply"}
_ON_HAND |= {"verfügbar", "bestand", "lagerbestand", "vorrat", "disponible", "disponibles", "disponibile", "voorraad"}
_FILLERS = {"in", "on", "of", "no", "nr", "num", "number", "bars", "boards", "qty", "quantity", "count", "pcs"}
_NAMES = {"code", "article", "product", "ref", "reference", "bezeichnung", "artikel", "désignation", "nom"}
#: A price per one of these is that of a whole bar.
_ONE_BAR = {"bar", "board", "piece", "pc", "pcs", "stick", "length", "unit", "item", "each", "ea", "stück", "stk"}
#: Nobody sells by these, so a column of them only repeats the unit of the lengths.
_IDLE = {"mm", "cm"}
#: Linear metres and feet, as price lists shorten them.
_PER_LENGTH = {"lm", "lf", "lfm", "ml", "bf"}
#: The words that may stand beside a price without making it that of something else.
_BESIDE_A_PRICE = _ONE_BAR | {"per", "pro", "je", "net", "gross", "netto", "brutto", "list", "purchase", "stock"}
_BESIDE_A_PRICE |= {"ex", "excl", "inc", "incl", "vat", "tax", "in", "eur", "usd", "gbp", "chf"}


class StockColumns(NamedTuple):
    length: Series
    price: Series | None
    available: Series | None
    names: tuple[Series, ...]
    unit: Series | None
    currency: Series | None
    #: By the names that --group-by gives. None where the list has no such column.
    groups: dict[str, Series | None]
    unused: tuple[Series, ...]

    @property
    def as_roles(self) -> Roles:
        """The same for the code that collects the rows of any table, which only carries the money along."""
        carried = (*self.names, *filter(None, (self.price, self.currency)))
        groups = tuple(filter(None, self.groups.values()))
        return Roles(self.length, self.available, carried, self.unit, None, groups, self.unused)


def choose_columns(series: Sequence[Series], request: ReadRequest) -> StockColumns:
    groups = {name: _group_column(name, series) for name in _group_names(request, series)}
    free = [each for each in series if each not in groups.values()]

    def take_all(header: str, *meanings: Callable[[Series], bool]) -> list[Series]:
        """The column with this very header, or else those with the first meaning that any has."""
        for means in (lambda each: each.name.strip().lower() == header, *meanings):
            if found := list(filter(means, free)):
                free[:] = [each for each in free if each not in found]
                return found
        return []

    def take(header: str, *meanings: Callable[[Series], bool]) -> Series | None:
        found = take_all(header, *meanings)
        if found[1:]:
            titles = " or ".join(each.title for each in found)
            raise InputError(f"the column for {header!r} could be {titles}; give that header to one of them")
        return found[0] if found else None

    price = take("price", _is_plainly_a_price, _may_be_the_price)
    length = take("length", _is_length, _is_other_size)
    if length is None:
        raise InputError("has no column of lengths; give one the header 'length'")
    other_money = [each for each in free if vocabulary.means_price(each.name)]
    if other_money and price is None:
        raise InputError(f"column {other_money[0].title} is not the price of one bar; add that, as the column 'price'")
    available = take("available", _is_on_hand, _is_count)
    # Beside lengths that have their unit, a column of units is that in which the bars are sold.
    unit = next(filter(_holds_units, free), None) if not length.unit else None
    free[:] = [each for each in free if each is not unit]
    currency = take("currency") if price else None
    names = take_all("name", _is_name, _is_identifier)
    columns = StockColumns(length, price, available, tuple(names), unit, currency, groups, tuple(free))
    _account_for(columns, request)
    return columns


def _group_names(request: ReadRequest, series: Sequence[Series]) -> list[str]:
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


def _is_plainly_a_price(series: Series) -> bool:
    others = [word for word in vocabulary.words(series.name) if not vocabulary.means_price(word)]
    return _may_be_the_price(series) and set(others) <= _BESIDE_A_PRICE


def _may_be_the_price(series: Series) -> bool:
    """Whether it is money, and neither a total nor a price for each metre or kilogram."""
    per = re.search(r"(?:/|\b(?:per|pro|par|por|je)\b)\W*(\w+)", series.name.lower().replace("_", " "))
    found = re.findall(r"[^\W\d_]+", series.name.lower())
    has_unit = any(word in _PER_LENGTH or (unit_named(word) and word != "in") for word in found)
    is_of_one_bar = (per is None or per[1] in _ONE_BAR) and not has_unit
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
    if found == {"stock"}:  # or it names the bars
        return series.is_numeric or not series.sample
    is_article_number = "stock" in found and found <= {"stock", "no", "nr", "num", "number"}
    return bool(found & _ON_HAND) and found <= _ON_HAND | _FILLERS and not is_article_number


def _is_count(series: Series) -> bool:
    is_called_so = is_called_count(series) and not vocabulary.counts_something_else(series.name)
    return is_called_so or vocabulary.words(series.name) in (["number"], ["number", "of", "bars"], ["bars"])


def _is_name(series: Series) -> bool:
    return vocabulary.means_name(series.name) or not _NAMES.isdisjoint(vocabulary.words(series.name))


def _is_identifier(series: Series) -> bool:
    return bool(series.name) and vocabulary.means_identifier(series.name) and not vocabulary.asks_how_many(series.name)


def _holds_units(series: Series) -> bool:
    return vocabulary.means_unit(series.name) and any(map(unit_named, series.sample))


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
    if columns.price and not _is_plainly_a_price(columns.price):
        request.account.warn(f"{columns.price.title} was taken for the price of one bar; if it is, call it 'price'")
    if guesses:
        request.account.note(f"columns: {', '.join(guesses)}")


def doubt_unused(series: Series, cells: Sequence[str], request: ReadRequest) -> None:
    """Account for a column without a role. Even one value for all bars may change what their prices mean."""
    if series.is_numeric and vocabulary.means_kerf(series.name) and series.sample:
        return leave_out_kerf(series.kind, series.title, series.sample[0], request)
    is_divider, values = vocabulary.may_divide(series.name), set(map(plain, cells)) - {""}
    numbers_rows = series.position == 0 and vocabulary.means_identifier(series.name) and series.is_whole
    is_idle = values <= _ONE_BAR | _IDLE or (is_divider and len(values) == 1)
    if not needs_cells(series) or numbers_rows or is_idle:
        return request.leave_out_unused(series.kind, series.title, "it says nothing about the bars", Concern.NONE)
    if vocabulary.means_unit(series.name) or {"per", "uom", "unit"} & set(vocabulary.words(series.name)):
        why = "it could say that the prices are for a length, but each was taken for that of a whole bar"
    elif not is_divider and (all(map(is_size, filter(None, cells))) or evidence.are_dates_or_prices(cells)):
        why = "it could be the price or the number available; if so, give it the header 'price' or 'available'"
    else:
        why = "it could say which parts a bar is for, but any part may be cut from any bar; "
        why += f"if the parts have this column too, give {option_label('group_by', series.name or 'COLUMN')}"
    request.leave_out_unused(series.kind, series.title, why, Concern.WARNING)
