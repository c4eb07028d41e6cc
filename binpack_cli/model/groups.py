"""A group's label, which stands for its values in one or more columns."""

import ast
import re
from collections.abc import Sequence

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""


def label_of(values: Sequence[str]) -> str:
    """Quotes keep 'a, b' and 'c' apart from 'a' and 'b, c'."""
    if len(values) == 1:
        return values[0]
    return ", ".join(repr(value) if "," in value else value for value in values)


def values_of(label: str, columns: int) -> tuple[str, ...] | None:
    """The values that a label was made of, or None if it is not one of so many columns."""
    if columns == 1:
        return (label,)
    found = re.fullmatch(", ".join([f"({_QUOTED}|[^,]*)"] * columns), label)
    return found and tuple(ast.literal_eval(value) if "," in value else value for value in found.groups())
