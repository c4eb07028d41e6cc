"""The groups that --group-by makes of the rows."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.roles.series import Roles, Series
from binpack_cli.formats.text.cells import plain
from binpack_cli.model.errors import InputError, OptionError
from binpack_cli.model.groups import label_of


def with_groups(
    raw: RawInstance, roles: Roles, texts_of: Callable[[Series], Sequence[str]], account: Account
) -> RawInstance:
    """Add each row's group to an instance. `texts_of` gives a whole column."""
    if not roles.groups:
        return raw
    columns = [_filled(raw, each, texts_of(each)) for each in roles.groups]
    for series, column in zip(roles.groups, columns, strict=True):
        _doubt_spellings(series, column, account)
    labels = list(map(label_of, zip(*columns, strict=True))) if columns[1:] else columns[0]
    return replace(raw, groups=labels)


def _filled(raw: RawInstance, series: Series, texts: Sequence[str]) -> list[str]:
    values = [" ".join(text.split()) for text in texts]
    if len(values) != raw.rows:
        raise InputError(f"{series.title} has {len(values):,} entries for {raw.rows:,} items; correct one of them")
    if "" in values:
        row = values.index("")
        place = "" if raw.line_of(row) else f" in entry {row + 1}"
        problem = f"{series.kind} {series.title} is empty{place}, so the item has no group; fill it in for every item"
        if raw.column:
            problem += ", without merged cells"
        raise OptionError(problem, line=raw.line_of(row))
    return values


def _doubt_spellings(series: Series, values: Sequence[str], account: Account) -> None:
    first: dict[str, str] = {}
    for value in dict.fromkeys(values):
        if (other := first.setdefault(plain(value), value)) != value:
            problem = f"in {series.kind} {series.title}, {other!r} and {value!r} are two groups"
            return account.warn(f"{problem}; if they are one, spell them alike")


def mixed_values(values: Sequence[str], groups: Sequence[str] | None) -> list[str]:
    """The different values of a column within the group that has most of them. An empty cell is one too."""
    if groups:
        pairs = list(dict.fromkeys(zip(groups, values, strict=False)))
    else:
        pairs = [("", value) for value in dict.fromkeys(values)]
    by_group: dict[str, dict[str, str]] = defaultdict(dict)
    for group, value in pairs:
        by_group[group].setdefault(plain(value), value.strip())
    return list(max(by_group.values(), key=len, default={}).values())
