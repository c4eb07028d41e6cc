"""Limits as the fields of a JSON object, under the names of their options."""

from collections.abc import Mapping
from typing import Any

from binpack_cli.formats.text.cells import measure_of
from binpack_cli.formats.text.units import as_option
from binpack_cli.model.limits import SIZES, Limits, limits_among
from binpack_cli.model.units import Measure


def option_of(limit: str) -> str:
    """The name of a limit's option, and so of its field."""
    return "group_by" if limit == "groups" else limit


def fields_of(limits: Limits) -> dict[str, int | str | None]:
    fields: dict[str, int | str | None] = {}
    for name, value in vars(limits).items():
        if isinstance(value, Measure):
            value = as_option(value)
        elif name == "groups":
            value = ",".join(value) or None
        fields[option_of(name)] = value
    return fields


def limits_from(fields: Mapping[str, Any]) -> Limits:
    """The reverse of `fields_of`. Other fields are ignored."""
    sizes = {name: measure_of(fields[name], None) for name in SIZES if fields.get(name) is not None}
    columns = fields.get("group_by")
    groups = tuple(columns.split(",")) if columns else ()
    return limits_among(fields, sizes, groups)
