"""How a message names an item or an option. The command line and the Python API differ in both."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_FOR_API = ContextVar("for_api", default=False)


def is_for_api() -> bool:
    return _FOR_API.get()


@contextmanager
def api_wording(is_on: bool = True) -> Iterator[None]:
    """Messages that are made inside the block speak to a caller of the Python API."""
    token = _FOR_API.set(is_on)
    try:
        yield
    finally:
        _FOR_API.reset(token)


def item_label(index: int) -> str:
    """An item by its number, which counts from 1 on the command line and from 0 in Python."""
    return f"item {index if is_for_api() else index + 1}"


def option_label(keyword: str, value: object = None) -> str:
    """An option as its user writes it: '--empty-bins 2' on the command line, and 'empty_bins=2' in Python."""
    if is_for_api():
        return f"`{keyword}`" if value is None else f"{keyword}={value!r}"
    flag = "--" + keyword.replace("_", "-")
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"
