"""An object's keys as named sequences and named numbers, and the instance that their roles make of them."""

from dataclasses import replace
from typing import Any, NamedTuple

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import chooser, settings, vocabulary
from binpack_cli.formats.roles.groups import with_groups
from binpack_cli.formats.roles.series import Roles, Series, is_called_count, joined_names, plain_lists
from binpack_cli.formats.roles.settings import Setting
from binpack_cli.formats.roles.trees import collections
from binpack_cli.formats.roles.trees.values import (
    COLLECTIONS,
    ValueKind,
    cells_of,
    kind_of,
    text_of,
    texts_in,
    values_of,
    with_units,
)
from binpack_cli.formats.roles.unused import account_for_unused
from binpack_cli.formats.sources.tree import Members
from binpack_cli.formats.text.cells import scan_counts
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.errors import InputError
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import option_label

_SAMPLE = 100
#: An object with more numbers than this is data, and no block of settings.
_MOST_SETTINGS = 19


class Key(NamedTuple):
    position: int
    name: str
    value: Any
    kind: ValueKind


class Object:
    def __init__(self, members: Members, request: ReadRequest) -> None:
        self._request = request
        self._keys = [Key(at, name.strip(), value, kind_of(value)) for at, (name, value) in enumerate(members)]
        self._bin_sizes = {key.position: sizes for key in self._keys if (sizes := self._bin_sizes_in(key))}
        #: Without those that describe the bins.
        self.others = [key for key in self._keys if key.position not in self._bin_sizes]
        self._numbers = [_setting(key) for key in self._keys if key.kind is ValueKind.NUMBER]
        self._series = [_series(key) for key in self.others if key.kind in COLLECTIONS or _is_texts(key)]

    def named_capacity(self) -> Measure | None:
        """The capacity, if a name says which value it is."""
        named = [key for key in self._keys if key.name.lower() == "capacity" and key.kind not in COLLECTIONS]
        found = [_setting(key) for key in named if key.kind is not ValueKind.NESTED]
        if not named:
            found = [each for each in self._numbers if vocabulary.means_capacity(each.name)]
            found = found or [each for sizes in self._bin_sizes.values() for each in sizes]
        return settings.capacity_among(
            found, self._request, "has more than one capacity in {}, but all bins must be alike"
        )

    def _bin_sizes_in(self, key: Key) -> list[Setting]:
        """The capacities in a list of them, in a description of the bins, or in a block of settings."""
        is_capacity, is_bins = vocabulary.means_capacity(key.name), vocabulary.means_bins(key.name)
        is_bins |= key.name.lower() == "objects" and any(each.name.lower() == "items" for each in self._keys)
        if key.kind is ValueKind.LIST and is_capacity:
            return [Setting(key.name, text) for text in dict.fromkeys(texts_in(key.value))]
        records = values_of(key.value) if key.kind is ValueKind.RECORDS and (is_bins or is_capacity) else []
        return [
            Setting(f"{key.name} {name}", text_of(value))
            for record in ([key.value] if _is_block(key) else records)
            if isinstance(record, Members)
            for name, value in record
            if kind_of(value) is ValueKind.NUMBER
            and (vocabulary.means_capacity(name) or ((is_bins or is_capacity) and vocabulary.means_weight(name)))
        ]

    def is_instance(self, capacity: Measure | None) -> bool:
        """Whether the object is one instance. Otherwise its lists and objects are each an instance."""
        numeric = [each for each in self._series if each.is_numeric]
        if self._has(self._request.weight_column) or chooser.named_as_weights(numeric):
            return True
        lists = plain_lists(numeric)
        if any(key.kind is ValueKind.NESTED for key in self._keys) or len(lists) != 2:
            return len(lists) == 1 and all(key.kind is not ValueKind.NESTED for key in self._keys)
        first, second = lists
        is_counted = is_called_count(first) != is_called_count(second)
        has_capacity = capacity or settings.possible_capacities(self._numbers, first.length or 0)
        return (
            first.shape == second.shape == "list" and first.length == second.length and bool(is_counted or has_capacity)
        )

    def instances(self, capacity: Measure | None, all_matter: bool = False) -> list[RawInstance]:
        """Read the object as an instance. `capacity` is a named one, and `all_matter` is as `choose` takes it."""
        request, numeric = self._request, [each for each in self._series if each.is_numeric]
        if not (self._has(request.weight_column) or chooser.named_as_weights(numeric) or plain_lists(numeric)):
            return []
        # An option that names none of the keys is meant for a table inside one of them.
        weight_column = request.weight_column if self._has(request.weight_column) else None
        count_column = request.count_column and self._own_or_none(request.count_column)
        name_columns = tuple(map(self._own_or_none, request.name_columns))
        for_keys = replace(request, weight_column=weight_column, count_column=count_column, name_columns=name_columns)
        groups = request.limits.groups
        if groups and not any(self._has(each) or self._has(each.partition(",")[0]) for each in groups):
            for_keys = replace(for_keys, limits=replace(request.limits, groups=()), has_group_by=False)
        roles = chooser.choose(self._series, for_keys, all_matter)
        key = self._keys[roles.weight.position]
        inner = replace(request, weight_column=None) if weight_column else request

        def by_structure(raw: RawInstance | None) -> Measure | None:
            found = settings.possible_capacities(self._numbers, len(key.value))
            return capacity or settings.capacity_by_structure(found, raw, request, all_matter)

        if roles.weight.shape == "table":
            raws = collections.read(key.value, key.name, by_structure(None), inner)
        else:
            raws = collections.read(self._with_units(roles), key.name, capacity, inner)
            raws = [replace(self._completed(raw, roles), capacity=by_structure(raw)) for raw in raws]
        only = raws[0] if len(raws) == 1 else None
        account_for_unused(only, roles, self._cells, for_keys)
        self.account_for_rest(only, key.position if all_matter else None)
        for each in (each for each in self.others if each.kind is ValueKind.NESTED):
            concern = Concern.NONE if vocabulary.is_aside(each.name) else Concern.WARNING
            request.leave_out_unused("key", repr(each.name), "it holds lists, which could be more items", concern)
        units = [unit_named(text_of(each.value)) for each in self._keys if vocabulary.means_unit(each.name)]
        return [replace(raw, unit=raw.unit or units[0]) for raw in raws] if units else raws

    def account_for_rest(self, raw: RawInstance | None = None, list_at: int | None = None) -> None:
        """Account for the keys that hold no list, and for any kerf in a block of settings."""
        account = self._request.account
        settings.account_for(self._numbers, raw, self._request, list_at)
        for key in self._keys:
            for name, value in key.value if _is_block(key) else ():
                if vocabulary.means_kerf(name) and kind_of(value) is ValueKind.NUMBER:
                    settings.leave_out_kerf("key", repr(name), text_of(value), self._request)
            if vocabulary.means_unit(key.name) and unit_named(text_of(key.value)):
                account.roles[f"key {key.name!r}"] = "unit"
            elif key.position in self._bin_sizes:
                if f"key {self._bin_sizes[key.position][0].name!r}" not in account.roles:
                    account.leave_out("key", repr(key.name), "it describes bins, and another key gives the capacity")
            elif key.kind is ValueKind.OTHER and not (raw and _is_texts(key)):
                account.leave_out("key", repr(key.name), "it holds no numbers")

    def _has(self, wanted: str | None) -> bool:
        return bool(wanted and vocabulary.same_name(wanted, [each.name for each in self._series]))

    def _own_or_none(self, wanted: str) -> str:
        return wanted if self._has(wanted) else "none"

    def _cells(self, series: Series, most: int | None = None) -> list[str]:
        return texts_in(values_of(self._keys[series.position].value)[:most])

    def _with_units(self, roles: Roles) -> Any:
        weights = self._keys[roles.weight.position].value
        if roles.unit is None or roles.weight.shape != "list":
            return weights
        return with_units(weights, texts_in(self._keys[roles.unit.position].value), self._request)

    def _completed(self, raw: RawInstance, roles: Roles) -> RawInstance:
        """Add the names, the groups and the counts to an instance's weights."""
        weights, wanted = self._keys[roles.weight.position], self._request.count_column
        for each in filter(None, [roles.repeat, *roles.names]):
            if each.length != roles.weight.length:
                lengths = f"{weights.name!r} has {roles.weight.length:,} entries, but {each.title} has {each.length:,}"
                raise InputError(f"{lengths}; correct one of them, or give {option_label('count_column', 'none')}")
        if roles.names and not raw.item_names:
            raw = replace(raw, item_names=joined_names([list(map(str, self._cells(each))) for each in roles.names]))
        raw = with_groups(raw, roles, self._cells, self._request.account)
        if wanted and not (roles.repeat or wanted.lower() in ("none", "value") or wanted.isdecimal()):
            lists = [each.title for each in self._series if each.is_numeric and each is not roles.weight]
            raise InputError(
                f"has no list {wanted!r}; give {option_label('count_column')} {' or '.join(lists[:10]) or 'none'}"
            )
        if roles.repeat is None or raw.counts:
            return raw
        values, place = self._keys[roles.repeat.position].value, f"in {roles.repeat.title}, "
        if isinstance(values, Members) and isinstance(weights.value, Members):
            values = list(map(dict(values).get, raw.item_names or []))
        return replace(raw, counts=scan_counts(cells_of(values_of(values), place), None), counts_place=place)


def _setting(key: Key) -> Setting:
    return Setting(key.name, text_of(key.value), key.position)


def _series(key: Key) -> Series:
    is_table = key.kind in (ValueKind.ROWS, ValueKind.RECORDS)
    sample = [] if is_table else texts_in(values_of(key.value)[:_SAMPLE])
    series = Series("key", key.position, key.name, sample, key.kind in COLLECTIONS, length=len(key.value))
    series.shape = "table" if is_table else "mapping" if key.kind is ValueKind.MAPPING else "list"
    return series


def _is_texts(key: Key) -> bool:
    return key.kind is ValueKind.OTHER and isinstance(key.value, list)


def _is_block(key: Key) -> bool:
    return isinstance(key.value, Members) and key.kind is not ValueKind.NESTED and len(key.value) <= _MOST_SETTINGS
