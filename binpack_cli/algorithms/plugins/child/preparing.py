"""Work that every copy of a loaded function would repeat: importing libraries, and compiling with Numba."""

import gc
import importlib
import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from binpack_cli.algorithms.plugins.child.state import Snapshot, is_library
from binpack_cli.algorithms.plugins.messages import Preparation


class _Jitted:
    """One of the user's Numba functions, and the code that has been compiled for it in advance.

    Numba builds the values of globals into the code. So that code is kept aside, and is handed over at the moment when
    Numba would compile, if the globals are still as they were after loading.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, self._compile = dispatcher, dispatcher.compile
        self._globals = Snapshot(dispatcher.py_func)
        self._loaded = dict(dispatcher.overloads)
        #: By the argument types: its code, and that of the functions that it calls, each with its dispatcher.
        self.aside: dict[Any, list[tuple[Any, Any]]] = {}
        #: The argument types for which it had to compile.
        self.missed: list[Any] = []
        dispatcher.compile = self.compile

    def compile(self, types: Any) -> Any:
        if not isinstance(types, tuple) or types in self._dispatcher.overloads or not self._globals.is_unchanged:
            return self._compile(types)
        if types not in self.aside:
            entry_point = self._compile(types)
            self.missed.append(types)
            return entry_point
        for dispatcher, compiled in self.aside[types]:
            if tuple(compiled.signature.args) not in dispatcher.overloads:
                dispatcher.add_overload(compiled)
        return self._compile(types)  # which finds that it is there

    def take_back(self) -> list[tuple[Any, Any]]:
        """Make it as it was after loading, and return what it has compiled since."""
        overloads = self._dispatcher.overloads
        new = [(self._dispatcher, compiled) for types, compiled in overloads.items() if types not in self._loaded]
        if new:
            self._dispatcher._reset_overloads()
            for compiled in self._loaded.values():
                self._dispatcher.add_overload(compiled)
        self.missed.clear()
        return new


class Preparer:
    """Notes what calls import and compile, and does that work in advance. It is made just after loading."""

    def __init__(self) -> None:
        self._jitted = [_Jitted(each) for each in _dispatchers()]
        self._modules = set(sys.modules)

    def import_libraries(self, libraries: Iterable[str]) -> None:
        """Import the libraries. What fails here is left to the calls, which have shown that they can do it."""
        for name in libraries:
            with suppress(Exception):
                importlib.import_module(name)

    def compile(self, signatures: Iterable[tuple[int, bytes]]) -> None:
        for number, pickled in signatures:
            with suppress(Exception):
                try:
                    self._jitted[number].compile(types := pickle.loads(pickled))
                finally:
                    compiled = [code for each in self._jitted for code in each.take_back()]
                self._jitted[number].aside[types] = compiled
        self._modules = set(sys.modules)

    @property
    def has_imported_own_code(self) -> bool:
        return not all(map(_is_library, self._imported()))

    def done_since(self) -> Preparation:
        signatures = []
        for number, each in enumerate(self._jitted):
            with suppress(Exception):
                signatures += [(number, pickle.dumps(types)) for types in each.missed]
        return Preparation(tuple(filter(_is_library, self._imported())), tuple(signatures))

    def _imported(self) -> list[str]:
        if len(sys.modules) == len(self._modules):
            return []
        return [name for name in list(sys.modules) if name not in self._modules]


def _is_library(name: str) -> bool:
    return is_library(getattr(sys.modules.get(name), "__dict__", {}).get("__file__"))


def _dispatchers() -> list[Any]:
    kind = getattr(sys.modules.get("numba.core.dispatcher"), "Dispatcher", None)
    if kind is None or not hasattr(kind, "_reset_overloads"):
        return []
    found = [each for each in gc.get_objects() if issubclass(type(each), kind)]
    own = [each for each in found if not (each.py_func.__module__ or "").startswith("numba.")]
    return sorted(own, key=lambda each: (each.py_func.__code__.co_filename, each.py_func.__code__.co_firstlineno))
