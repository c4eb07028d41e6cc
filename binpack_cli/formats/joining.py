"""One instance from those of several files or sheets, as --join asks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.reader import ParsedFile
from binpack_cli.formats.text.cells import plain
from binpack_cli.formats.text.numbers import all_of, from_buffer
from binpack_cli.formats.text.units import factor
from binpack_cli.model.errors import OptionError
from binpack_cli.model.spellings import Spellings
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import option_label


def joined(files: Mapping[str, ParsedFile], request: ReadRequest) -> ParsedFile:
    """Join the instances of files, which go by their names. Their rows are numbered on from one to the next."""
    parts = [each for file in files.values() for each in file.reading.instances]
    _merge_accounts({name: _whole_account(file) for name, file in files.items()}, request.account)
    _doubt_differences(files, request)

    rows, input_rows = _rows(parts)
    order = np.argsort(rows, kind="stable")
    capacities = {} if request.settles_capacity else _capacities(files)
    raw = RawInstance(
        _weights(parts, order),
        capacity=next(iter(capacities.values()), None),
        lines=[],
        unit=parts[0].unit if len({each.unit for each in parts}) == 1 else "",
        skipped=np.setdiff1d(np.arange(input_rows), rows).tolist() if len(rows) < input_rows else (),
    )
    if any(each.counts is not None for each in parts):
        counts = [np.ones(len(each.weights), np.int64) if each.counts is None else each.counts for each in parts]
        raw = replace(raw, counts=all_of(from_buffer(np.concatenate(counts, dtype=np.int64)[order].data)))
    if any(each.item_names for each in parts):
        raw = replace(raw, item_names=_in_order([each.item_names or [""] * len(each.weights) for each in parts], order))
    if request.limits.groups:
        groups = _in_order([[each.group or ""] * len(each.weights) for each in parts], order)
        raw = replace(raw, groups=groups, capacities=capacities or None)

    form = " and ".join(dict.fromkeys(file.reading.form for file in files.values()))
    if len(files) > 1:
        form += f", joined from {len(files):,} files"
    elif parts[1:] and not request.limits.groups:
        form += f", joined from {len(parts):,} instances"
    scaled = [each._replace(spellings=_spellings(parts, each)) for each in scale_all([raw], request)]
    return ParsedFile(Reading(form, scaled), request)


def _rows(parts: Sequence[ScaledInstance]) -> tuple[Any, int]:
    """The row of each weight among those of all the inputs, and how many rows these have."""
    rows, start, end, table = [], 0, 0, None
    for each in parts:
        if each.shared_account is None or each.shared_account is not table:  # the groups of a table share its rows
            start, end, table = end, end + each.input_rows, each.shared_account
        rows.append(start + (np.arange(len(each.weights)) if each.rows is None else np.asarray(each.rows, np.int64)))
    return np.concatenate(rows), end


def _in_order(columns: Sequence[Sequence[str]], order: Any) -> list[str]:
    texts = [text for column in columns for text in column]
    return [texts[position] for position in order.tolist()]


def _measure(value: int, part: ScaledInstance) -> Measure:
    return Measure(Fraction(value, 10**part.decimals), part.unit)


def _weights(parts: Sequence[ScaledInstance], order: Any) -> memoryview | list[Measure]:
    if all((each.decimals, each.unit) == (0, parts[0].unit) for each in parts):
        integers: memoryview = np.concatenate([np.asarray(each.weights) for each in parts])[order].data
        return integers
    measures: list[Measure] = []
    for part in parts:
        by_value = {value: _measure(value, part) for value in set(part.weights)}
        measures += map(by_value.__getitem__, part.weights)
    return [measures[position] for position in order.tolist()]


def _spellings(parts: Sequence[ScaledInstance], whole: ScaledInstance) -> Spellings:
    """Those of the parts, by their sizes in the joined instance."""
    spellings = Spellings()
    for part in {id(each.spellings): each for each in parts}.values():  # the groups of a table share theirs
        spellings.has_feet |= part.spellings.has_feet
        for value, text in part.spellings.items():
            size = _measure(value, part).value * factor(part.unit) * 10**whole.decimals / factor(whole.unit)
            spellings.setdefault(int(size), text)
    return spellings


def _capacities(files: Mapping[str, ParsedFile]) -> dict[str, Measure]:
    """The capacity of each group, or under '' that of all items. The parts must agree on it."""
    found: dict[str, Measure] = {}
    for name, file in files.items():
        for part in file.reading.instances:
            own = _measure(part.capacity, part)
            first = found.setdefault(part.group or "", own)
            if own.value * factor(own.unit) != first.value * factor(first.unit):
                place = f"{name}:{part.name}" if part.name else name
                raise OptionError(
                    f"{place} has a capacity of {own}, but an earlier part has {first}; "
                    f"give {option_label('capacity')} to join them"
                )
    return found


def _whole_account(file: ParsedFile) -> Account:
    account = Account()
    for each in (file.request.account, *(part.account for part in file.reading.instances)):
        account.add(each)
    return account


def _merge_accounts(accounts: Mapping[str, Account], whole: Account) -> None:
    """What holds for all the files is said once, and the rest with its file's name."""

    def shared(entries: list[dict[Any, Any]]) -> dict[Any, Any]:
        return {key: value for key, value in entries[0].items() if all(each.get(key) == value for each in entries)}

    def without(entries: dict[Any, Any], others: dict[Any, Any]) -> dict[Any, Any]:
        return {key: value for key, value in entries.items() if key not in others}

    every = accounts.values()
    roles, guesses = shared([each.roles for each in every]), shared([each.guesses for each in every])
    unused = {key: names for key, names in shared([each.unused for each in every]).items() if not key.is_skipped}
    whole.add(Account(roles, guesses, unused))
    for name, each in accounts.items():
        own = replace(each, roles=without(each.roles, roles), guesses=without(each.guesses, guesses))
        whole.add(replace(own, unused=without(each.unused, unused)), f"{name}: " if len(accounts) > 1 else "")


def _doubt_differences(files: Mapping[str, ParsedFile], request: ReadRequest) -> None:
    """Warn of what no part shows alone: a column that tells the parts apart, or weights from unlike columns."""
    accounts = [
        part.sheet_account or file.request.account for file in files.values() for part in file.reading.instances
    ]
    first_values: dict[str, str] = {}
    doubted = set()
    for column, value in (each for account in accounts for each in account.constants.items()):
        first = first_values.setdefault(column.casefold(), value)
        if plain(first) != plain(value) and column.casefold() not in doubted:
            doubted.add(column.casefold())
            request.account.warn(
                f"column {column!r} has {first[:20]!r} in one part and {value[:20]!r} in another, but their items may "
                f"share a bin; to keep them apart, give {option_label('group_by', column)}, "
                f"or else {option_label('ignore_other_columns', True)}"
            )
    headers = dict.fromkeys(name.casefold() for name in request.account.columns_of("weight"))
    units = {part.unit for file in files.values() for part in file.reading.instances}
    if len(headers) > 1 and len(units) == 1 and not request.weight_column:
        request.account.warn(
            f"the weights of the parts are from the columns {' and '.join(map(repr, list(headers)[:3]))}; "
            "if these mean the same, give them one name"
        )
