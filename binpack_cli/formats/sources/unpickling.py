"""Follow a pickle's instructions as data. Nothing that a pickle names is imported or called.

A name only chooses among the few functions here, which build lists, objects, numbers and numeric arrays. Objects are
kept as lists of pairs, so that no value of the file is ever hashed.
"""

import io
import pickletools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from binpack_cli.formats.sources.numpy_file import Header, array_of
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.model.errors import InputError, NotAnInstanceError

#: A number in a list takes one instruction, a NumPy scalar seven, and a whole array about thirty.
MOST_INSTRUCTIONS = 4_000_000


@dataclass
class Pairs:
    """A dictionary: its keys and values in turn."""

    entries: list[Any] = field(default_factory=list)


@dataclass
class Array:
    """A pickle makes an empty array first, and gives it its contents afterwards."""

    value: Any = None


@dataclass
class _Type:
    code: str


class _Name(NamedTuple):
    module: str
    name: str


def _refused(what: str) -> NotAnInstanceError:
    return NotAnInstanceError(
        f"is a pickle that holds {what[:80]}, but only containers, numbers, strings and numeric arrays are read; "
        "save the weights as JSON or .npy"
    )


def _type(code: str, *_flags: object) -> _Type:
    if not re.fullmatch(r"[iu][1248]|f[248]|b1", code):
        raise _refused(f"an array of the type {code}")
    return _Type(code)


def _array(data: bytes | str, kind: _Type, shape: tuple[int, ...] = (), order: object = "C") -> Any:
    if not all(type(length) is int and length >= 0 for length in shape):
        raise ValueError("a shape is not whole numbers")
    raw = data.encode("latin-1") if isinstance(data, str) else data  # as Python 2 wrote it
    return array_of(raw, Header(tuple(shape), order in ("F", True), np.dtype(kind.code)))


def _scalar(kind: _Type, data: bytes | str) -> Any:
    if isinstance(data, bytes) and kind.code[-2] in "iu" and len(data) == int(kind.code[-1]):
        return int.from_bytes(data, "big" if kind.code[0] == ">" else "little", signed=kind.code[-2] == "i")
    return _array(data, kind)


def _same_text(text: str | bytes = b"", _encoding: str = "") -> str | bytes:
    """Old protocols write bytes as text. It stays text until an array needs it, so that it is never copied."""
    return text


def _same_list(items: list[Any] | None = None) -> list[Any]:
    return items if isinstance(items, list) else []


def _counted(counts: Pairs) -> Pairs:
    """Turn a Counter of numbers into sizes and their counts, since it has the weights as its keys."""
    keys = counts.entries[::2]
    are_sizes = all(type(key) in (int, float) for key in keys)
    return Pairs(["sizes", keys, "counts", counts.entries[1::2]]) if are_sizes else counts


def _plain_array(_class: object, _code: str, form: int, data: bytes) -> Any:
    """The array module numbers its machine formats: bytes, and then little- and big-endian pairs of each wider type."""
    kinds = ["|u1", "|i1", *(end + kind for kind in ("u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8") for end in "<>")]
    return _array(data, _Type(kinds[form]), (len(data) // int(kinds[form][-1]),))


_BUILDERS: dict[tuple[str, str], Callable[..., Any] | None] = {
    ("numpy", "dtype"): _type,
    ("numpy", "ndarray"): None,
    ("numpy.core.multiarray", "_reconstruct"): lambda *_: Array(),
    ("numpy.core.multiarray", "scalar"): _scalar,
    ("numpy.core.numeric", "_frombuffer"): lambda data, kind, shape, order: Array(_array(data, kind, shape, order)),
    ("_codecs", "encode"): _same_text,
    ("collections", "OrderedDict"): lambda: Pairs(),
    ("collections", "defaultdict"): lambda *_: Pairs(),
    ("collections", "deque"): lambda items=None, _most=None: _same_list(items),
    ("collections", "Counter"): _counted,
    ("array", "array"): lambda _code, items=None: _same_list(items),
    ("array", "_array_reconstructor"): _plain_array,
    ("decimal", "Decimal"): _same_text,
    ("builtins", "bytes"): _same_text,
    ("builtins", "set"): _same_list,
    ("builtins", "frozenset"): _same_list,
    **{("builtins", name): None for name in ("list", "dict", "int")},
}

_CONSTANTS = {"NONE": None, "NEWTRUE": True, "NEWFALSE": False}
_LITERALS = {
    opcode.name
    for opcode in pickletools.opcodes
    if opcode.arg and re.search("INT|LONG[14]?$|FLOAT|STRING|UNICODE|BYTE", opcode.name)
}


def unpickled(data: bytes) -> tuple[Any, int]:
    """The first pickle's value, and the number of its bytes."""
    machine, file = _Unpickler(), io.BytesIO(data)
    try:
        for step, (opcode, argument, _) in enumerate(pickletools.genops(file)):
            if step == MOST_INSTRUCTIONS:
                raise TooLargeError(
                    f"is a pickle of over {MOST_INSTRUCTIONS:,} instructions, which is the limit; save it as arrays"
                )
            if opcode.name in _LITERALS:
                machine.stack.append(argument)
            else:
                machine.follow(opcode.name, argument)
        return machine.stack.pop(), file.tell()
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise InputError(f"is a damaged pickle ({str(error)[:80]}); save or copy it again") from None


class _Unpickler:
    def __init__(self) -> None:
        self.stack: list[Any] = []
        self._marks: list[int] = []
        self._memo: dict[int, Any] = {}

    def _pop(self, start: int) -> list[Any]:
        taken = self.stack[start:]
        del self.stack[start:]
        return taken

    def follow(self, instruction: str, argument: Any) -> None:
        stack = self.stack
        match instruction:
            case "MEMOIZE" | "PUT" | "BINPUT" | "LONG_BINPUT":
                self._memo[len(self._memo) if argument is None else argument] = stack[-1]
            case "GET" | "BINGET" | "LONG_BINGET":
                stack.append(self._memo[argument])
            case "TUPLE1" | "TUPLE2" | "TUPLE3":
                stack.append(self._pop(-int(instruction[-1])))
            case "REDUCE":
                name, arguments = self._pop(-2)
                builder = _BUILDERS[name] if isinstance(name, _Name) else None
                if builder is None:
                    raise _refused("a call")
                stack.append(builder(*arguments))
            case "MARK":
                self._marks.append(len(stack))
            case "EMPTY_LIST" | "EMPTY_TUPLE" | "EMPTY_SET" | "EMPTY_DICT":
                stack.append(Pairs() if instruction == "EMPTY_DICT" else [])
            case "LIST" | "TUPLE" | "FROZENSET" | "DICT":
                items = self._pop(self._marks.pop())
                stack.append(Pairs(items) if instruction == "DICT" else items)
            case "APPEND" | "APPENDS" | "ADDITEMS":
                items = self._pop(-1 if instruction == "APPEND" else self._marks.pop())
                stack[-1].extend(items)
            case "SETITEM" | "SETITEMS":
                items = self._pop(-2 if instruction == "SETITEM" else self._marks.pop())
                stack[-1].entries.extend(items)
            case "NONE" | "NEWTRUE" | "NEWFALSE":
                stack.append(_CONSTANTS[instruction])
            case "GLOBAL" | "STACK_GLOBAL":
                stack.append(_known_name(*(argument.split(" ") if argument else self._pop(-2))))
            case "BUILD":
                _give_state(stack.pop(), stack[-1])
            case "PROTO" | "FRAME" | "STOP" | "READONLY_BUFFER":
                pass
            case _:
                raise _refused(f"the instruction {instruction}")


def _known_name(module: str, name: str) -> _Name:
    known = _Name(module.replace("numpy._core", "numpy.core").replace("__builtin__", "builtins"), name.strip())
    if known not in _BUILDERS:
        raise _refused(f"{module}.{name}")
    return known


def _give_state(state: list[Any], target: object) -> None:
    if isinstance(target, _Type):
        target.code = (">" if state[1] == ">" else "<") + target.code[-2:]
    elif isinstance(target, Array):
        shape, kind, is_fortran, data = state[-4:]
        target.value = _array(data, kind, shape, is_fortran)
    else:
        raise _refused("an object with a state")
