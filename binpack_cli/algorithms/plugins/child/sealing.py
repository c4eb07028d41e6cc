"""Whether a function can change nothing but what a `Snapshot` sees.

Most candidates of a search only compute with NumPy. If such a function has left its snapshot unchanged, its process is
as it was after loading, and the next instance needs no copy of it. Any doubt means no.
"""

import dis
import re
import sys
import types
from collections.abc import Iterable

from binpack_cli.algorithms.plugins.child.state import is_library, names_in

#: Their functions keep no state, apart from the generators that are seeded before every call and the names below.
_MODULES = {"numpy", "numpy.random", "numpy.linalg", "math", "random", "itertools", "heapq", "bisect", "collections"}
_PACKAGES = {*_MODULES, "builtins", "functools", "typing", "_heapq", "_bisect", "_random", "_collections"}
_OPENS_A_WAY = re.compile(
    r"__|set.|delattr|getattr|vars|globals|locals|exec|eval|compile|open|errstate|printoptions|gi_|tb_|f_[bgl]"
)
_WRITES = {dis.opmap[name] for name in ("STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR", "IMPORT_NAME")}


def is_sealed(reached: Iterable[object]) -> bool:
    """Whether a function can change nothing but what a `Snapshot` sees.

    `reached` is all that the function can reach, outside libraries.
    """
    for each in reached:
        if isinstance(each, types.FunctionType) and not is_library(each.__code__.co_filename):
            if _writes(each.__code__) or not all(map(_is_harmless, set(names_in(each.__code__)))):
                return False
        elif isinstance(each, types.ModuleType):
            if each.__name__ not in _MODULES:
                return False
        elif isinstance(each, types.FunctionType | types.BuiltinFunctionType | type) or callable(each):
            module = getattr(each, "__module__", None) or type(each).__module__
            if module.partition(".")[0] not in _PACKAGES or _OPENS_A_WAY.match(str(getattr(each, "__name__", ""))):
                return False
    return True


def _writes(code: types.CodeType) -> bool:
    inner = (each for each in code.co_consts if isinstance(each, types.CodeType))
    return not _WRITES.isdisjoint(code.co_code[::2]) or any(map(_writes, inner))


def _is_harmless(name: str) -> bool:
    """Whether a name leads to nothing that could be changed, as a global or as an attribute of any of the modules."""
    for module in filter(None, map(sys.modules.get, _MODULES)):
        value = vars(module).get(name)
        if isinstance(value, dict | list | set) or (
            isinstance(value, types.ModuleType) and value.__name__ not in _MODULES
        ):
            return False
    is_imported_on_need = name in getattr(sys.modules["numpy"], "__all__", ()) and name not in vars(
        sys.modules["numpy"]
    )
    return not (_OPENS_A_WAY.match(name) or is_imported_on_need)
