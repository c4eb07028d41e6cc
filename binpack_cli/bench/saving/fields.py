"""Records as the fields of JSON objects, and back."""

import types
import typing
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypeVar

from binpack_cli.bench.limit_fields import fields_of
from binpack_cli.bench.records import Cell, InstanceSummary

_Record = TypeVar("_Record")

_hints_of = cache(typing.get_type_hints)


def summary_fields(summary: InstanceSummary) -> dict[str, Any]:
    limits = summary.limits
    fields = vars(summary) | {"basis": _plain(summary.basis)}
    return fields | {"kerf": summary.kerf, "limits": limits.in_words(), "limit_values": fields_of(limits)}


def cell_fields(cell: Cell) -> dict[str, Any]:
    fields = vars(cell) | {"reason": cell.reason, "failure": _plain(cell.failure)}
    del fields["interrupted"], fields["remark"]
    return fields


def _plain(value: Any) -> Any:
    """A record, and those inside it, as dictionaries."""
    if hasattr(value, "_asdict"):
        return {name: _plain(each) for name, each in value._asdict().items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def record_from(kind: type[_Record], fields: Mapping[str, Any], **ready: Any) -> _Record:
    """Check the fields against the record's annotations, and make it. Those that are `ready` are taken as they are.

    Unknown fields are ignored, so that a later release can add some.
    """
    hints = _hints_of(kind)  # type: ignore[arg-type]
    names = [name for name in hints if name in fields and name not in ready]
    return kind(**{name: _checked(name, fields[name], hints[name]) for name in names}, **ready)


def _checked(name: str, value: Any, hint: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):  # each of ours is some type or None
        return None if value is None else _checked(name, value, arguments[0])
    if origin is Literal:
        is_right = value in arguments
    elif origin is tuple and isinstance(value, list):
        return tuple(_checked(name, each, arguments[0]) for each in value)
    elif origin in (list, tuple):
        is_right = isinstance(value, list) and all(isinstance(each, arguments[0]) for each in value)
    elif isinstance(value, dict) and hasattr(hint, "__annotations__"):
        return record_from(hint, value)
    else:
        is_right = isinstance(value, int | float if hint is float else hint)
    if not is_right:
        raise TypeError(f"{name} is {value!r}")
    return value
