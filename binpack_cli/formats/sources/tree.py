"""A tree of values, as each of its sources gives it: JSON, a pickle, NumPy's files, or Python's literals.

A value is a number, a text, None, a list, a NumPy array or `Members`. A number may be given as text.
"""

from typing import Any


class Members(tuple[tuple[str, Any], ...]):
    """The names and values of an object, with any name that occurs twice."""


def is_array(value: object) -> bool:
    return hasattr(value, "ndim")


def texts_of(array: Any) -> list[str]:
    """A whole float is that number. Any other is the shortest decimal that means the same at its precision."""
    texts = array.astype(str).tolist()
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        for index in (abs(array) >= 2048).nonzero()[0].tolist():  # below that, the shortest decimal is the same
            texts[index] = str(int(value)) if (value := float(array[index])).is_integer() else texts[index]
    return texts
