"""A tree of values, as each of its sources gives it: JSON, a pickle, NumPy's files, or Python's literals.

A value is a number, a text, None, a list, a NumPy array or `Members`. A number is an int, a float or a `NumberCell`,
and a text may spell one.
"""

import re
from typing import Any

from binpack_cli.formats.text.typed_cells import NumberCell


class Members(tuple[tuple[str, Any], ...]):
    """The names and values of an object, with any name that occurs twice."""


def as_literal(word: str) -> str:
    """A word of a program's data as a value. One such as 1.125 is a number, whatever a comma means elsewhere."""
    return NumberCell(word) if "." in word and re.fullmatch(r"[0-9]+\.[0-9]+", word) else word


def is_array(value: object) -> bool:
    return hasattr(value, "ndim")


def texts_of(array: Any) -> list[str]:
    """The digits of an array's numbers. A float that is not whole is the shortest decimal that gives it back."""
    texts = array.astype(str).tolist()
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        for index in (abs(array) >= 2048).nonzero()[0].tolist():  # below that, the shortest decimal is the same
            texts[index] = str(int(value)) if (value := float(array[index])).is_integer() else texts[index]
    return texts
