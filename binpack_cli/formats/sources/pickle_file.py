"""Pickles, read as data only."""

from typing import Any

from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.sources.tree import Members, is_array
from binpack_cli.formats.sources.unpickling import MOST_INSTRUCTIONS, Array, Pairs, unpickled
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.model.errors import InputError, NotAnInstanceError
from binpack_cli.model.maxima import MAX_INSTANCES, MAX_ITEMS

#: Copying a list takes as long as copying so many numbers.
_COST_OF_A_LIST = 10


def value_in(data: bytes, account: Account) -> Any:
    value, end = unpickled(data)
    if data[end:].strip():
        why = "another pickle follows the first, or other data do; save one list of all instances, or each on its own"
        account.leave_out("all from byte", end + 1, why, Concern.WARNING)
    try:
        return _Document().of(value)
    except RecursionError:
        raise InputError("is a pickle that holds itself or is nested too deeply; save the weights as JSON") from None


class _Document:
    """Turns a pickle's value into a tree, and counts all that it meets.

    A pickle can name one list many times, so a small one can stand for very much.
    """

    def __init__(self) -> None:
        self._values = self._containers = self._numbers = 0

    def of(self, value: Any) -> Any:
        if isinstance(value, Array):
            value = value.value
        if isinstance(value, list | Pairs):
            entries = value if isinstance(value, list) else value.entries
            self._count(values=len(entries) + _COST_OF_A_LIST)
            if not set(map(type, entries)) <= {float, bool} and not _are_small_integers(entries):
                entries = list(map(self.of, entries))
            return (
                entries
                if isinstance(value, list)
                else Members(zip(map(_key, entries[::2]), entries[1::2], strict=False))
            )
        if is_array(value):
            self._count(numbers=value.size, containers=len(value) if value.ndim > 1 and value.shape[1] > 2 else 1)
        elif isinstance(value, str | bytes):
            self._count(numbers=len(value))
            return value if isinstance(value, str) else value.decode("utf-8", "replace")
        elif type(value) is int and value.bit_length() > 64:
            return "a number of over 64 bits"
        elif value is not None and not isinstance(value, int | float):
            raise NotAnInstanceError("is a pickle that holds a type or a function; save the weights as JSON or .npy")
        return value

    def _count(self, values: int = 0, numbers: int = 0, containers: int = 0) -> None:
        self._values += values
        self._numbers += numbers
        self._containers += containers
        if self._values > MOST_INSTRUCTIONS or self._numbers > MAX_ITEMS or self._containers > MAX_INSTANCES:
            raise TooLargeError(
                f"is a pickle that expands past the limits of {MOST_INSTRUCTIONS:,} values, {MAX_INSTANCES:,} arrays "
                f"or rows, and {MAX_ITEMS:,} numbers in them; split it"
            )


def _are_small_integers(entries: list[Any]) -> bool:
    return set(map(type, entries)) == {int} and -(2**64) < min(entries) <= max(entries) < 2**64


def _key(value: Any) -> str:
    return "-".join(map(_key, value[:10])) if isinstance(value, list) else str(value)[:1000]
