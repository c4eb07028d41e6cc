"""The columns and keys that got no role. Each is a doubt, unless there is evidence that it does not matter.

A header's words may excuse a column or add to a suspicion, but none is needed for a doubt.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import evidence, vocabulary
from binpack_cli.formats.roles.evidence import Values
from binpack_cli.formats.roles.groups import mixed_values
from binpack_cli.formats.roles.series import WRITTEN_COUNT, Roles, Series, could_count, is_called_count, plain_lists
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.text.cells import is_size, plain
from binpack_cli.formats.text.lines import is_failed_formula
from binpack_cli.formats.text.typed_cells import ListCell
from binpack_cli.formats.text.units import quantity_of, unit_named
from binpack_cli.model.wording import option_label

#: So many rows are evidence enough, except that a column is constant: a sorted list shows one material for long.
_HEAD_ROWS = 1000
_VALUES_NAMED = 3
#: The doubts about any more columns share one warning.
_MOST_DOUBTS = 5

#: Gives so many cells from the start of a series, or all of them for None.
CellsOf = Callable[[Series, int | None], Sequence[str]]


def needs_cells(series: Series) -> bool:
    """Whether it takes more than a series' name and its sample to tell whether it matters."""
    is_excused = vocabulary.is_harmless(series.name) or (series.kind == "key" and vocabulary.is_aside(series.name))
    return vocabulary.may_divide(series.name) or not (is_excused or series.counts_up)


def account_for_unused(raw: RawInstance | None, roles: Roles, cells_of: CellsOf, request: ReadRequest) -> None:
    """Account for each series without a role, and doubt a column of names that may rather hold kinds.

    `raw` is the instance that the roles gave, if they gave just one.
    """
    judge = _Judge(raw, roles, cells_of, request)
    for series in roles.names:
        judge.doubt_names(series)
    for series in roles.unused:
        judge.leave_out(series)


class _Judge:
    def __init__(self, raw: RawInstance | None, roles: Roles, cells_of: CellsOf, request: ReadRequest) -> None:
        self._roles, self._weight, self._cells_of, self._request = roles, roles.weight, cells_of, request
        self._groups = raw.groups if raw else None
        self._capacity = request.capacity or (raw.capacity if raw else None)
        self._are_kinds_settled = request.ignores_others or (request.has_group_by and not request.limits.groups)
        self._doubts = 0

    def _head(self, series: Series) -> Sequence[str]:
        return self._cells_of(series, _HEAD_ROWS)

    def doubt_names(self, series: Series) -> None:
        if self._are_kinds_settled or series in self._roles.groups or not needs_cells(series):
            return
        if not vocabulary.may_divide(series.name):
            cells = self._head(series)
            are_names = evidence.tells_rows_apart(cells) or evidence.goes_one_to_one(cells, self._head(self._weight))
            if self._request.name_columns or evidence.are_dates_or_prices(cells):
                return
            if are_names and not evidence.is_constant(cells):
                return
        self._doubt_kinds(series, [])

    def leave_out(self, series: Series) -> None:
        request = self._request
        if series.is_numeric and vocabulary.means_kerf(series.name) and series.sample:
            return leave_out_kerf(series.kind, series.title, series.sample[0], request)
        why, concern = self._by_place_and_shape(series) or self._by_cells(series)
        request.leave_out_unused(series.kind, series.title, why, concern)

    def _by_place_and_shape(self, series: Series) -> tuple[str, Concern] | None:
        """The verdict on a series that is damaged, or is no column beside the weights."""
        request, weight = self._request, self._weight
        if series.kind == "column" and any(map(is_failed_formula, series.sample)):
            return "it holds failed formulas; mend them and save again", Concern.WARNING
        if series.holds_only(WRITTEN_COUNT) and not series.is_numeric:
            if request.count_column:
                return "it could count the items", Concern.NOTE
            return _with_options("it could count the items", [self._as_count(series)]), Concern.WARNING
        if series.is_numeric and (self._is_apart(series) or (series.name and series.name == weight.name)):
            return "it could be part of a second table", Concern.WARNING
        if series.length == weight.length and weight.shape != "table" and series.shape != "table":
            return None
        is_like_items = plain_lists([series]) or (series.shape == weight.shape and not vocabulary.is_aside(series.name))
        if not (series.is_numeric and is_like_items and series.length) or series.counts_up:
            return "it was given no role", Concern.NONE
        is_declined = request.count_column if is_called_count(series) else request.weight_column
        advice = request.advice("if it holds the weights", weight_column=series.name)
        return f"it could be more items{advice}", Concern.NOTE if is_declined else Concern.WARNING

    def _is_apart(self, series: Series) -> bool:
        """Whether an empty column stands between it and the weights."""
        start, end = sorted((series.position, self._weight.position))
        between = (each for each in self._roles.unused if start < each.position < end)
        return series.kind == "column" and any(not (each.name or each.sample) for each in between)

    def _by_cells(self, series: Series) -> tuple[str, Concern]:
        """The verdict on a series with a cell for each item."""
        may_count = self._may_count(series)
        if not needs_cells(series):
            if may_count:
                return self._doubt("it could count the items", [self._as_count(series)])
            if series.counts_up and self._may_be_histogram(series):
                return self._doubt("it could number the rows, or be the weight", [self._as_weight(series)])
            why = "it numbers the rows" if series.counts_up else "it has a name such as notes or price"
            return why, Concern.NONE
        cells = self._head(series)
        if any(isinstance(cell, ListCell) for cell in cells):
            return self._doubt("it holds lists, which could be more items or sizes", [])
        filled = sum(map(bool, cells))
        if len(cells) > filled and (filled < 2 or not series.name) and not may_count:
            # Where no header stands, a few cells are notes in the margin.
            most = len(cells) // 2 if not series.name else int(not series.is_numeric)
            if sum(map(bool, self._cells_of(series, None))) <= most:
                return "it is empty, or holds only a remark", Concern.NONE
        if evidence.are_dates_or_prices(cells) and filled:
            return "it holds dates or prices", Concern.NONE
        if series.holds_lists or (series.is_numeric and _are_mostly_numbers(series)) or evidence.are_amounts(cells):
            return self._of_numbers(series, cells, may_count)
        is_divider = vocabulary.may_divide(series.name)
        if evidence.tells_rows_apart(cells) and not (is_divider or evidence.is_constant(cells)):
            return "it names the rows", Concern.NONE
        return self._doubt_kinds(series, [])

    def _may_be_histogram(self, series: Series) -> bool:
        """Whether sizes from 1 up may stand beside their counts, both under names that we do not know."""
        roles = self._roles
        is_known = vocabulary.means_identifier(series.name) or vocabulary.means_weight(roles.weight.name)
        is_told = self._request.weight_column or self._request.lists_column
        return series.kind == "column" and roles.weight.is_whole and not (is_known or is_told or roles.used[1:])

    def _may_count(self, series: Series) -> bool:
        is_open = self._roles.repeat is None and self._request.count_column is None
        return is_open and series.is_numeric and not series.holds_lists and could_count(series, self._weight)

    def _of_numbers(self, series: Series, cells: Sequence[str], may_count: bool) -> tuple[str, Concern]:
        request, weight = self._request, self._weight
        if _is_rest_of(series, weight):
            return "it could be the rest of the weight; write both in one cell, as in 5' 3\"", Concern.WARNING
        is_divider, values = vocabulary.may_divide(series.name), evidence.values_in(cells, request.comma)
        if not is_divider and (why := self._excuse(series, cells, values, may_count)):
            return why, Concern.NONE

        may_weigh = request.weight_column is None and not (is_divider and not vocabulary.means_weight(series.name))
        options = [self._as_weight(series)] if may_weigh and series.is_numeric and self._may_fit(values) else []
        if evidence.is_constant(cells) and not self._varies_within_a_group(series):
            # With one row, or with equal weights, the column of weights is as constant as this one.
            may_weigh = may_weigh and not is_divider and evidence.is_constant(self._head(weight))
            may_count = may_count and cells[0] != "1"
            if not (may_count or may_weigh):
                return self._as_constant(series)
            options = options if may_weigh else []
        elif not may_count and (is_divider or (evidence.has_few_values(cells) and not _is_called_size(series))):
            return self._doubt_kinds(series, [] if is_divider else options)
        if may_count:
            why = "it could count the items" + (", or be a second size" if may_weigh else "")
            return self._doubt(why, [self._as_count(series), *options])
        if not may_weigh:
            return f"it is not the column that {option_label('weight_column')} names", Concern.NONE
        return self._doubt("it could be the weight, or a second size that a bin must hold", options)

    def _excuse(self, series: Series, cells: Sequence[str], values: Values | None, may_count: bool) -> str:
        """Why a column of numbers does not matter, or nothing."""
        if self._measures_something_else(series):
            return "it measures something else than the capacity does"
        may_weigh = vocabulary.counts_something_else(series.name) and not vocabulary.means_weight(self._weight.name)
        if self._request.count_column and vocabulary.may_name_count(series.name) and not may_weigh:
            return f"it is not the column that {option_label('count_column')} names"
        if len(cells) > 1 and evidence.is_constant(cells):
            return ""
        is_identifier = vocabulary.means_identifier(series.name) and not (may_count or _is_called_size(series))
        if is_identifier and series.name and series.is_whole and evidence.tells_rows_apart(cells):
            return "it numbers the rows"
        if values is None:
            return ""
        if evidence.counts_the_rows(values, is_first=series.position == 0):
            return "it numbers the rows"
        if not series.name and series.position == 0 and series.is_whole and series.rises:  # as pandas saves its index
            return "it numbers the rows"
        return "it follows from the columns that are used" if self._follows(series, values) else ""

    def _measures_something_else(self, series: Series) -> bool:
        """Whether the capacity's unit speaks for the weights and against this, as for a bar's length and its mass.

        Any other pair, such as memory and cores, may well be two things that a bin must hold.
        """
        if not self._has_the_capacitys_quantity():
            return False
        if series.unit:
            return {quantity_of(series.unit), self._weight.quantity} == {"length", "mass"}
        return vocabulary.means_mass(series.name) and vocabulary.means_length(self._weight.name)

    def _has_the_capacitys_quantity(self) -> bool:
        quantity = quantity_of(self._capacity.unit) if self._capacity else ""
        return bool(quantity) and self._weight.quantity == quantity

    @cached_property
    def _weights(self) -> Values | None:
        return evidence.values_in(self._head(self._weight), self._request.comma)

    @cached_property
    def _counts(self) -> Values | None:
        repeat = self._roles.repeat
        return evidence.values_in(self._head(repeat), self._request.comma) if repeat else None

    def _follows(self, series: Series, values: Values) -> bool:
        """Whether the numbers can be worked out from the weights and the counts.

        A mass may well be proportional to a length, and still be the one that is meant. So that is evidence only if
        the capacity speaks against it.
        """
        if self._weights is None:
            return False
        weights = totals = self._weights.numbers
        if self._counts:
            counts = self._counts.numbers
            totals = [weight * count for weight, count in zip(weights, counts, strict=False)]
            if values.numbers == counts or (len(set(counts)) > 1 and evidence.is_proportional(values, totals)):
                return True
        if any(evidence.repeats_in_a_larger_unit(values, each) for each in (weights, totals)):
            return True
        is_no_rival = self._has_the_capacitys_quantity() or not self._may_fit(values)
        return evidence.is_running_total(values, totals) or (is_no_rival and evidence.is_proportional(values, weights))

    def _may_fit(self, values: Values | None) -> bool:
        capacity = self._capacity
        return values is None or capacity is None or bool(capacity.unit) or max(values.numbers) <= capacity.value

    def _varies_within_a_group(self, series: Series) -> bool:
        return len(mixed_values(self._cells_of(series, None), self._groups)) > 1

    def _as_constant(self, series: Series) -> tuple[str, Concern]:
        if self._groups and not evidence.is_constant(self._head(series)):
            return "it is the same throughout each group", Concern.NONE
        value, stock = "".join(self._head(series)[:1]), self._request.stock
        if not self._are_kinds_settled:
            self._request.account.constants[series.name] = value
        if stock and value and not self._are_kinds_settled and stock.values_in(series.name) - {plain(value)}:
            mend = f"to cut each part only from its own, give {option_label('group_by', series.address)}"
            self._request.account.warn(f"{series.title} is {value[:20]!r}, but the stock has another; {mend}")
        return "it is the same in every row", Concern.NONE

    def _doubt_kinds(self, series: Series, other_options: list[str]) -> tuple[str, Concern]:
        """Warn if items with different values in this column may share a bin."""
        if self._are_kinds_settled:
            return "it need not keep the items apart, as the options say", Concern.NONE
        mixed = mixed_values(self._cells_of(series, None), self._groups)
        if len(mixed) < 2:
            return self._as_constant(series)
        self._doubts += 1
        if self._doubts > _MOST_DOUBTS and series not in self._roles.names:
            return "it could matter too", Concern.WARNING
        shown = ", ".join(repr(each[:20]) for each in mixed[:_VALUES_NAMED])
        if len(mixed) > _VALUES_NAMED:
            shown += ", ..."
        apart = " ".join(option_label("group_by", each.address) for each in (*self._roles.groups, series))
        together = option_label("ignore_other_columns", True) if self._groups else option_label("group_by", "none")
        problem = f"{series.kind} {series.title} has {len(mixed):,} values ({shown}), but their items may share a bin"
        mend = f"to keep them apart, give {apart}, or else {together}"
        self._request.account.warn(_with_options(problem, [mend, *other_options]))
        return "it has several values, whose items may share a bin", Concern.NONE

    def _doubt(self, why: str, options: list[str]) -> tuple[str, Concern]:
        self._doubts += 1
        if self._doubts > _MOST_DOUBTS:
            return "it could matter too", Concern.WARNING
        return _with_options(why, options), Concern.WARNING

    @staticmethod
    def _as_weight(series: Series) -> str:
        return f"if it is the weight, give {option_label('weight_column', series.address)}"

    @staticmethod
    def _as_count(series: Series) -> str:
        return f"if it is the count, give {option_label('count_column', series.address)}"


def _with_options(doubt: str, options: list[str]) -> str:
    return "; ".join([doubt, *options])


def _are_mostly_numbers(series: Series) -> bool:
    """A column of names may have a few that look like numbers."""
    return 2 * sum(map(is_size, series.sample)) > len(series.sample)


def _is_called_size(series: Series) -> bool:
    return vocabulary.means_weight(series.name) or quantity_of(series.unit) not in ("", "length")


def _is_rest_of(series: Series, weight: Series) -> bool:
    """Whether the two columns are headed by units alone, as in Feet and Inches, or the second is."""
    if not unit_named(series.name):
        return False
    return bool(unit_named(weight.name)) or (weight.unit, series.unit) == ("ft", "in")
