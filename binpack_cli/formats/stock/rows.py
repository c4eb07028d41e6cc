"""From the table of a stock list to its bars."""

import re
from collections.abc import Sequence
from itertools import islice

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.context.stock_list import ListedBar, StockList
from binpack_cli.formats.roles.grids.cell_formats import settle_formats
from binpack_cli.formats.roles.grids.collecting import collect
from binpack_cli.formats.roles.grids.items import series_of, unit_of
from binpack_cli.formats.roles.grids.sums import remove_totals
from binpack_cli.formats.roles.grids.templates import remove_template_rows
from binpack_cli.formats.roles.points import doubt_points
from binpack_cli.formats.roles.series import WRITTEN_COUNT, Series, joined_names
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.roles.titles import kerf_in
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.stock.columns import StockColumns, choose_columns, doubt_unused
from binpack_cli.formats.text.cells import (
    Cells,
    in_one_notation,
    is_size,
    joined,
    scan_cells,
    scan_counts,
    with_unit_if_bare,
)
from binpack_cli.formats.text.numbers import Span
from binpack_cli.formats.text.units import quantity_of
from binpack_cli.model.errors import InputError
from binpack_cli.model.stock import ANY_GROUP, OWN_HEADER
from binpack_cli.model.units import Exact, Measure, in_digits

#: A list with more rows than this is hardly one of stock.
MOST_ROWS = 10_000
_SAMPLE_ROWS = 100
_CURRENCY = r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|INR|JPY)\b"
_CODES = {"$": ("USD", "CAD", "AUD", "NZD"), "€": ("EUR",), "£": ("GBP",), "¥": ("JPY",), "₹": ("INR",)}
_NO_LIMIT = {"", "unlimited", "inf", "infinite", "infinity", "∞", "any"}


def rows_of(table: Grid, request: ReadRequest) -> StockList:
    if table.header is None:
        if table.width > 1:
            raise InputError("has no header; name its columns in a first row, such as length,price,available", line=1)
        table = table._replace(header=Row(0, ["length"]))
    sample = [row.cells for row in islice(table.rows(), _SAMPLE_ROWS) if row.cells and not (row.is_rule or row.fault)]
    try:
        columns = choose_columns(series_of(table, sample, request), request)
    except InputError as error:
        raise InputError(error.problem, line=table.header and table.header.line) from None
    _account_for_titles(table.titles, request)
    return _Reader(table, columns, sample, request).rows()


def _account_for_titles(titles: Sequence[Row], request: ReadRequest) -> None:
    for row in titles:
        text = " ".join(filter(None, row.cells))
        if kerf := kerf_in(text):
            leave_out_kerf(request.line_word, row.line, kerf, request)
        elif any(map(is_size, row.cells)):
            why = "it was taken for a title; if it is a bar, move it below the header"
            request.account.leave_out(request.line_word, row.line, why, Concern.WARNING)


class _Reader:
    def __init__(self, table: Grid, columns: StockColumns, sample: list[list[str]], request: ReadRequest) -> None:
        self._table, self._columns, self._request = table, columns, request
        #: The lists that --offcuts writes have decimal points, whatever the user says of the file of the parts.
        self._is_our_own = (
            table.delimiter in (",", "\t") and [name.split(" (")[0] for name in table.names[:4]] == OWN_HEADER
        )
        roles = columns.as_roles
        with_every_column = roles._replace(names=(*roles.names, *roles.unused), unused=())
        self._found = found = collect(table, with_every_column, sample, request)
        self._unit = unit_of(found, columns.length)
        settle_formats(found, roles, self._unit, request)
        remove_totals(found, roles, request)
        if table.header and table.header.line:
            remove_template_rows(found, roles, request)
        if not 0 < len(found) <= MOST_ROWS:
            raise InputError(f"has {len(found):,} rows of stock; give it from 1 to {MOST_ROWS:,}")

    def rows(self) -> StockList:
        columns, count = self._columns, len(self._found)
        lengths = self._lengths()
        prices, currency = self._prices(columns.price) if columns.price else ([None] * count, "")
        numbers = self._numbers(columns.available) if columns.available else [None] * count
        names = joined_names([self._names(each) for each in columns.names]) if columns.names else [""] * count
        is_only_lengths = not (any(numbers) or any(names) or columns.unused)
        groups = [self._group_values(name, series, is_only_lengths) for name, series in columns.groups.items()]
        for series in columns.unused:
            doubt_unused(series, self._texts(series), self._request)
        others = {each.name: self._names(each) for each in columns.unused if each.name}
        bars = []
        for row, (length, price, number, name) in enumerate(zip(lengths, prices, numbers, names, strict=True)):
            group, rest = tuple(own[row] for own in groups), tuple(own[row] for own in others.values())
            bars.append(ListedBar(length, price, number, name, group, rest))
        if endless := [row for row, bar in enumerate(bars) if bar.price == 0 and bar.available is None]:
            problem = f"{self._place_of(endless[0])} is free and has no limit"
            self._request.account.warn(f"{problem}; if it is an offcut, say how many there are under 'available'")
        if all(bar.available == 0 for bar in bars):
            raise InputError("has no bar that is available; leave a number empty to mean no limit")
        return StockList(tuple(bars), tuple(columns.groups), tuple(others), currency)

    def _texts(self, series: Series) -> list[str]:
        return self._found.texts(series.position)

    def _names(self, series: Series) -> list[str]:
        """A column of texts, without the mark that our CSV puts before what a spreadsheet would take for a formula."""
        return [re.sub(r"^'(?=\s*[-=+@])", "", text) for text in self._found.names(series.position)]

    def _place_of(self, row: int) -> str:
        return "{} {}".format(*self._found.place_of(row, self._request.line_word))

    def _cells(self, series: Series, texts: Sequence[str]) -> Cells:
        """A column that is to be read as numbers. The rows of a tree have no lines, so their numbers stand in."""
        if self._table.is_typed:
            doubt_points(texts, lambda row: f"{series.title} of {self._place_of(row)}", self._request)
        lines = [line or row for row, line in enumerate(self._found.lines, 1)]
        return Cells(joined(in_one_notation(texts, self._request.comma)), lines, f"in column {series.title}, ")

    def _sizes(self, cells: Cells) -> list[Measure]:
        comma = None if self._is_our_own and b"," not in cells.text else self._request.comma
        sizes = scan_cells(cells, comma, self._table.delimiter == ";")
        return list(map(Measure, sizes.values())) if isinstance(sizes, Span) else sizes

    def _lengths(self) -> list[Measure]:
        series, unit = self._columns.length, self._columns.unit
        cells = self._cells(series, self._texts(series))
        if unit:
            pairs = zip(cells.text.decode().split("\n"), self._texts(unit), strict=False)
            cells = cells._replace(text=joined([f"{size} {own}".strip() if size else "" for size, own in pairs]))
        lengths = [with_unit_if_bare(size, self._unit) for size in self._sizes(cells)]
        for row, length in enumerate(lengths):
            if length.value <= 0:
                raise cells.error(row, f"{length} is no length; give one above 0")
            if quantity_of(length.unit) != quantity_of(lengths[0].unit):
                raise cells.error(row, f"{length} does not go with {lengths[0]}; give each length its unit")
        return lengths

    def _prices(self, series: Series) -> tuple[Sequence[Exact | None], str]:
        texts = self._texts(series)
        currencies = {sign for text in (series.name, *texts) for sign in re.findall(_CURRENCY, text)}
        if self._columns.currency:
            currencies |= set(filter(None, self._names(self._columns.currency)))
        currencies -= {code for sign in currencies for code in _CODES.get(sign, ())}
        if len(currencies) > 1:
            raise InputError(f"has prices in {' and '.join(sorted(currencies))}; give them all in one currency")
        bare = [_amount_in(text) for text in texts]
        cells = self._cells(series, bare)
        for row, text in enumerate(bare):
            if not text:
                raise cells.error(row, "a cell is empty; give the bar's price, which is 0 for an offcut")
            if not re.fullmatch(r"[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?", text):
                raise cells.error(row, f"{texts[row][:40]!r} is no price; give that of one bar, or remove the row")
        return [price.value for price in self._sizes(cells)], min(currencies, default="")

    def _numbers(self, series: Series) -> list[int | None]:
        texts = self._texts(series)
        has_limit = [text.lower() not in _NO_LIMIT for text in texts]
        cells = self._cells(series, [text if has else "0" for text, has in zip(texts, has_limit, strict=True)])
        mend = "give a whole number from 0, or leave the cell empty for no limit"
        for row, text in enumerate(texts):
            if has_limit[row] and not (re.fullmatch(WRITTEN_COUNT, text) or is_size(text)):
                raise cells.error(row, f"{text[:40]!r} is no number of bars; {mend}")
        numbers = scan_counts(cells, self._request.comma, self._table.delimiter == ";").values()
        for row, number in enumerate(numbers):
            if number < 0 or number.denominator != 1:
                raise cells.error(row, f"{in_digits(number)} is no number of bars; {mend}")
        return [int(number) if has else None for number, has in zip(numbers, has_limit, strict=True)]

    def _group_values(self, name: str, series: Series | None, is_only_lengths: bool) -> list[str]:
        account = self._request.account
        if series is None:
            guess = f"it has no column {name!r}, so each bar serves every group"
            if is_only_lengths:
                account.note(guess)
            else:
                account.warn(f"{guess}; add that column, with {ANY_GROUP} where a bar does")
            return [ANY_GROUP] * len(self._found)
        values = [" ".join(text.split()) for text in self._names(series)]
        if "" in values:
            place = self._place_of(values.index(""))
            account.warn(f"{place} has no {series.title}, so it serves every group; if it does, write {ANY_GROUP}")
        return [value or ANY_GROUP for value in values]


def _amount_in(cell: str) -> str:
    """A price without its currency, and without the dash of '12,-'. A cell that is a number stays one."""
    amount = re.sub(_CURRENCY, "", cell).strip().removesuffix(",-").removesuffix(".-")
    return cell if amount == cell else amount
