"""The instance in a Parquet or Arrow table. Its schema says enough that most columns need not be read at all."""

from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import chooser, vocabulary
from binpack_cli.formats.roles.grids.items import no_capacity, with_capacity
from binpack_cli.formats.roles.groups import with_groups
from binpack_cli.formats.roles.series import Series
from binpack_cli.formats.roles.trees.values import cells_of, sizes_of, texts_in, with_units
from binpack_cli.formats.sources.arrow_file import Columns, LazyTexts
from binpack_cli.formats.text.cells import is_size, scan_counts

#: What tokenizers call their result, the likeliest first.
_TOKENS = ("input_ids", "token_ids", "tokens", "ids")


def read(columns: Columns, request: ReadRequest) -> Reading:
    if not (request.capacity or any(map(vocabulary.means_capacity, columns.names))):
        raise no_capacity("a table")
    request = replace(request, weight_column=request.weight_column or _lists_to_measure(columns, request))
    series = [_series(columns, column, request) for column in range(len(columns.names))]
    counts = [name for name in columns.names if vocabulary.means_count(name)]
    if "lists" in columns.holds and counts and all(map(vocabulary.counts_something_else, counts)):
        request = replace(request, count_column=request.count_column or "none")  # such as a count of the tokens
    roles = chooser.choose(series, request)
    weight, count = roles.weight, roles.repeat
    values, place = columns.values(weight.position), f"in column {weight.title}, "
    if columns.holds[weight.position] == "lists":
        request.account.roles[f"column {weight.title}"] = "weight: the length of each list"
        if "attention_mask" in columns.names and len(values) > 1 and values.min() == values.max():
            request.account.warn("all its lists have one length; if they are padded, save their true lengths")
    if roles.unit:
        values = with_units(values, columns.values(roles.unit.position), request)
    raw = RawInstance(
        values.data if getattr(values, "dtype", None) == "int32" else sizes_of(values, place, request),
        lines=[],
        unit=vocabulary.unit_in(weight.name),
        weights_place=place,
    )
    if count:
        place = f"in column {count.title}, "
        raw = replace(
            raw, counts=scan_counts(cells_of(columns.values(count.position), place), None), counts_place=place
        )
    if roles.name:
        raw = replace(raw, item_names=LazyTexts(columns, roles.name.position, raw.rows))
    raw = with_groups(raw, roles, lambda column: columns.values(column.position, as_texts=True))
    if roles.capacity:
        raw = with_capacity(raw, roles.capacity, texts_in(columns.values(roles.capacity.position)), "", request)
    return Reading(columns.form, scale_all([raw], request))


def _lists_to_measure(columns: Columns, request: ReadRequest) -> str | None:
    """The column of lists whose lengths are the weights, unless a column of numbers is called the weight."""
    named = dict(zip(columns.names, columns.holds, strict=True))
    if any(
        holds == "numbers" and vocabulary.means_weight(name) and not vocabulary.means_bins(name)
        for name, holds in named.items()
    ):
        return None
    lists = [name for name, holds in named.items() if holds == "lists"]
    for name in [name for name in _TOKENS if name in lists] or (lists if len(lists) == 1 else []):
        guess = f"the weights are the lengths of the lists in column {name!r}"
        if name in _TOKENS:
            request.account.note(guess)
        else:
            request.account.warn(guess + request.advice("if so", weight_column=name))
        return name
    return None


def _series(columns: Columns, column: int, request: ReadRequest) -> Series:
    """Text is looked at only if its name says that it matters, since it may be whole documents."""
    name, holds, number = columns.names[column], columns.holds[column], str(column + 1)
    options = (request.weight_column, request.count_column, request.name_column)
    is_wanted = any(wanted and (wanted == number or vocabulary.same_name(wanted, [name])) for wanted in options)
    if holds == "lists":  # among several, the user must choose
        return Series("column", column, name, [], is_wanted or request.weight_column is None, (number,))
    roles = (vocabulary.is_numeric_header, vocabulary.means_unit, vocabulary.means_capacity, vocabulary.may_divide)
    if holds == "numbers" or (holds == "text" and (is_wanted or any(role(name) for role in roles))):
        sample = columns.sample(column)
        return Series("column", column, name, sample, holds == "numbers" or any(map(is_size, sample)), (number,))
    is_name = holds == "text" and (vocabulary.means_name(name) or vocabulary.means_identifier(name))
    return Series("column", column, name, [name] if is_name else [], False, (number,))
