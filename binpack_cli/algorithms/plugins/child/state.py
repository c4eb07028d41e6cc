"""Whether a call has changed anything that a function can reach.

It may say so wrongly, which costs only time. It can also miss a change inside a library, so no packing depends on it
unless `sealing` has ruled that out.
"""

import functools
import gc
import operator
import os
import random
import re
import sys
import sysconfig
import types
import zlib
from array import array
from collections import OrderedDict, defaultdict, deque
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

_LIBRARIES = tuple(os.path.join(sysconfig.get_path(name), "") for name in ("stdlib", "purelib", "platlib"))
_MOST_OBJECTS, _MOST_BYTES = 200_000, 1 << 26

_CONSTANTS = (
    *(type(None), int, float, complex, str, bytes, range, Decimal, re.Pattern, types.CodeType, types.EllipsisType),
    *(types.GetSetDescriptorType, types.MemberDescriptorType, types.MethodDescriptorType, types.WrapperDescriptorType),
    *(np.number, np.bool_, np.character, np.dtype, type(np.sort), operator.attrgetter),
)
#: Built-in types that hold nothing but the objects that the garbage collector sees.
_TRANSPARENT = {
    *(object, tuple, list, set, frozenset, dict, defaultdict, OrderedDict, deque, functools.partial, property),
    *(staticmethod, classmethod, types.CellType, types.MethodType, types.SimpleNamespace),
    *(types.GenericAlias, types.UnionType, slice, operator.itemgetter),
}
_BOOKKEEPING = {"__builtins__", "__loader__", "__spec__", "__annotations__", "__dataclass_fields__", "_abc_impl"}
_HEAP_TYPE, _IMMUTABLE_TYPE = 1 << 9, 1 << 8


def is_library(file: str | None) -> bool:
    return file is None or file.startswith((*_LIBRARIES, "<frozen")) or f"{os.sep}site-packages{os.sep}" in file


class _UnknownError(Exception):
    """The error for an object whose state we cannot see, such as a generator."""


class Snapshot:
    def __init__(self, function: object) -> None:
        self._function = function
        #: An installed heuristic lies among the libraries, but is the user's code.
        self._package = str(getattr(getattr(function, "func", function), "__module__", "")).partition(".")[0]
        self._before = self._taken()

    @property
    def reached(self) -> list[object] | None:
        return self._before[0] if self._before else None

    @property
    def is_unchanged(self) -> bool:
        if self._before is None or (now := self._taken()) is None:
            return False
        objects, checksums = self._before
        return checksums == now[1] and len(objects) == len(now[0]) and all(map(operator.is_, objects, now[0]))

    def _taken(self) -> tuple[list[object], list[object]] | None:
        """Every object that it reaches, in a fixed order, and the contents of those that are plain memory."""
        objects, checksums, size = [self._function], list[object](), 0
        # The two global generators are seeded before every call.
        seen = {id(vars(random).get("_inst")), id(vars(np.random.mtrand).get("_rand"))}
        try:
            for each in objects:
                if _is_constant(each) or id(each) in seen:
                    continue
                seen.add(id(each))
                if isinstance(each, np.ndarray | bytearray | array):
                    view = memoryview(each)  # type: ignore[arg-type]
                    size += view.nbytes
                    if size > _MOST_BYTES or "O" in view.format:
                        return None
                    checksums.append((view.shape, zlib.crc32(view.tobytes())))
                else:
                    start = len(objects)
                    objects += self._held_by(each)
                    checksums.append(len(objects) - start)
                if len(objects) > _MOST_OBJECTS:
                    return None
        except Exception:
            return None
        return objects, checksums

    def _held_by(self, each: Any) -> Iterable[object]:
        kind = type(each)
        if kind is types.FunctionType:
            is_own = self._is_own(each.__module__, each.__code__.co_filename)
            named = [each.__globals__.get(name) for name in names_in(each.__code__)] if is_own else []
            return [each.__code__, each.__defaults__, each.__kwdefaults__, vars(each), each.__closure__, *named]
        if kind is types.BuiltinFunctionType:
            return [each.__self__]
        if isinstance(each, types.ModuleType | type):
            module = each if isinstance(each, types.ModuleType) else sys.modules.get(each.__module__)
            file = getattr(module, "__file__", "" if module is None or module.__name__ == "__main__" else None)
            if module is not None and not self._is_own(module.__name__, file):
                return []
            own = [value for name, value in vars(each).items() if name not in _BOOKKEEPING]
            return [*own, *getattr(each, "__bases__", ())]
        if kind.__module__.partition(".")[0] in ("numba", "typing") and not hasattr(kind, "__setitem__"):
            return [vars(each).get("py_func")] if hasattr(each, "__dict__") else []
        if any(_is_native(base) and base not in _TRANSPARENT for base in kind.__mro__):
            raise _UnknownError
        return [*(each if isinstance(each, dict) else ()), *gc.get_referents(each)]

    def _is_own(self, module: str | None, file: str | None) -> bool:
        return not is_library(file) or (module or "").partition(".")[0] == self._package


def names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from names_in(constant)


def _is_constant(value: object) -> bool:
    if isinstance(value, np.ufunc):  # one from `frompyfunc` calls a Python function, and has only that one loop
        return not all("O" in each for each in value.types)
    return isinstance(value, _CONSTANTS) and _is_native(type(value))


def _is_native(kind: type) -> bool:
    """Whether it is written in C."""
    is_fixed = not kind.__flags__ & _HEAP_TYPE or kind.__flags__ & _IMMUTABLE_TYPE
    return bool(is_fixed) or isinstance(vars(kind).get("__new__"), types.BuiltinFunctionType)
