"""The groups that --group-by makes of the rows, and the columns that may call for groups."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.roles.series import Roles, Series
from binpack_cli.model.errors import InputError, OptionError
from binpack_cli.model.wording import option_label

_VALUES_NAMED = 3


def with_groups(raw: RawInstance, roles: Roles, texts_of: Callable[[Series], Sequence[str]]) -> RawInstance:
    """Add each row's group to an instance, and warnings about what may share a bin.

    `texts_of` gives a whole column, since a list that is sorted by material shows only one in its first rows.
    """
    columns = [_filled(raw, each, texts_of(each)) for each in roles.groups]
    # Quotes keep 'a, b' and 'c' apart from 'a' and 'b, c'.
    quoted = (
        [[repr(each) if "," in each else each for each in column] for column in columns] if columns[1:] else columns
    )
    labels = list(map(", ".join, zip(*quoted, strict=True))) if columns else None
    doubts = [_of_spellings(each, column) for each, column in zip(roles.groups, columns, strict=True)]
    doubts += [_of_mixing(each, texts_of(each), labels, roles) for each in roles.dividers]
    return replace(raw, groups=labels, doubts=tuple(filter(None, doubts)))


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


def _of_spellings(series: Series, values: Sequence[str]) -> str:
    first: dict[str, str] = {}
    for value in dict.fromkeys(values):
        if (other := first.setdefault(_plain(value), value)) != value:
            problem = f"in {series.kind} {series.title}, {other!r} and {value!r} are two groups"
            return f"{problem}; if they are one, spell them alike"
    return ""


def _of_mixing(series: Series, values: Sequence[str], labels: Sequence[str] | None, roles: Roles) -> str:
    """Whether it has several values within any one group."""
    by_group: dict[str, dict[str, str]] = defaultdict(dict)
    for label, value in dict.fromkeys(zip(labels or [""] * len(values), values, strict=False)):
        if value.strip():
            by_group[label].setdefault(_plain(value), value.strip())
    mixed = list(max(by_group.values(), key=len, default={}).values())
    if len(mixed) < 2:
        return ""
    shown = ", ".join(repr(each[:20]) for each in mixed[:_VALUES_NAMED])
    if len(mixed) > _VALUES_NAMED:
        shown += ", ..."
    flags = " ".join(option_label("group_by", each.name) for each in (*roles.groups, series))
    return (
        f"{series.kind} {series.title} has {len(mixed):,} values ({shown}), but their items may share a bin; "
        f"to keep them apart, give {flags}"
        + (f", or else {option_label('group_by', 'none')}" if labels is None else "")
    )


def _plain(value: str) -> str:
    return "".join(value.casefold().split()).removesuffix(".0")
