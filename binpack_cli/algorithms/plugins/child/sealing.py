"""Whether a function can change nothing but what a `Snapshot` sees.

Most candidates of a search only compute with NumPy. If such a function has left its snapshot unchanged, its process is
as it was after loading, and the next instance needs no copy of it. This module lists all that such a function may hold,
name and do. Anything else costs only a copy.
"""

import bisect
import builtins
import dis
import functools
import heapq
import itertools
import math
import random
import types
from collections.abc import Iterable

import numpy as np

from binpack_cli.algorithms.plugins.child.state import is_library

#: The generators of `random` and `numpy.random` have state, but are seeded before every call.
_NAMES_BY_MODULE = {
    builtins: "abs all any bool dict divmod enumerate filter float frozenset int isinstance iter len list map max min "
    "next pow range reversed round set slice sorted sum tuple zip ArithmeticError AssertionError Exception IndexError "
    "OverflowError TypeError ValueError ZeroDivisionError",
    np: "all allclose amax amin any append arange argmax argmin argpartition argsort argwhere around array array_equal "
    "asarray average bincount bool_ clip column_stack concatenate convolve copy count_nonzero cumprod cumsum delete "
    "diff digitize dot e finfo flatnonzero flip float32 float64 full full_like gradient histogram hstack iinfo inf "
    "insert int32 int64 interp isclose isin isscalar lexsort linalg linspace max mean median min nan nan_to_num nanmax "
    "nanmean nanmin newaxis nonzero ones ones_like outer pad partition percentile pi piecewise polyval prod "
    "ptp quantile random repeat roll round searchsorted select size sort stack std sum take tile unique var vstack "
    "where zeros zeros_like " + " ".join(name for name, value in vars(np).items() if isinstance(value, np.ufunc)),
    np.linalg: "norm",
    np.random: "choice exponential normal permutation rand randint randn random shuffle uniform",
    random: "choice choices gauss randint random randrange sample shuffle uniform",
    bisect: "bisect bisect_left bisect_right insort",
    heapq: "heapify heappop heappush heapreplace nlargest nsmallest",
    itertools: "accumulate chain combinations groupby islice permutations product",
    math: " ".join(name for name in vars(math) if not name.startswith("_")),
}
#: The attributes of numbers, arrays and the built-in containers that lead to nothing else.
_MEMBERS = (
    "T accumulate add all any append argmax argmin argsort astype clip copy count cumsum dtype eps extend fill flatten "
    "get index insert item items keys max mean min ndim nonzero pop prod ravel reduce remove reshape reverse round "
    "setdefault shape size sort std sum tolist update values var"
)
#: The starts of the names of the instructions that compute, and store nothing but local variables and entries.
_INSTRUCTIONS = (
    "BINARY_ BUILD_ CALL CHECK_EXC_MATCH COMPARE_OP CONTAINS_OP CONVERT_VALUE COPY DELETE_FAST DELETE_SUBSCR DICT_ "
    "END_FOR EXTENDED_ARG FORMAT_ FOR_ITER GET_ITER IS_OP JUMP_ KW_NAMES LIST_ LOAD_ASSERTION_ERROR LOAD_ATTR "
    "LOAD_CLOSURE LOAD_COMMON_CONSTANT LOAD_CONST LOAD_DEREF LOAD_FAST LOAD_GLOBAL LOAD_METHOD LOAD_SMALL_INT MAKE_ "
    "MAP_ADD NOP NOT_TAKEN POP_ PRECALL PUSH_ RAISE_VARARGS RERAISE RESUME RETURN_ SET_ADD SET_FUNCTION_ATTRIBUTE "
    "SET_UPDATE STORE_DEREF STORE_FAST STORE_SLICE STORE_SUBSCR SWAP TO_BOOL UNARY_ UNPACK_ YIELD_VALUE"
)
_PLAIN_TYPES = {
    *(type(None), bool, int, float, complex, str, bytes, range, types.CodeType, types.CellType, functools.partial),
    *(tuple, list, dict, frozenset, np.bool_, np.int32, np.int64, np.float32, np.float64),
}

_OPCODES = {code for name, code in dis.opmap.items() if name.startswith(tuple(_INSTRUCTIONS.split()))}
_OPCODES.add(dis.opmap["CACHE"])
#: This module is imported before any code of a user's, which may later put its own objects under these names.
_AT_START = {module: dict(vars(module)) for module in _NAMES_BY_MODULE}
_ALLOWED = {
    module: {name: vars(module)[name] for name in names.split() if name in vars(module)}
    for module, names in _NAMES_BY_MODULE.items()
}
_KNOWN = {id(each) for module, values in _ALLOWED.items() for each in (module, *values.values())}
_KNOWN |= {id(vars(random)["_inst"]), id(vars(np.random.mtrand)["_rand"])}
_ATTRIBUTES = {name for module, values in _ALLOWED.items() if module is not builtins for name in values}
_ATTRIBUTES.update(_MEMBERS.split())


def _nameable(value: object) -> set[str]:
    return _ATTRIBUTES.intersection(getattr(value, "__dict__", ()))


_NAMEABLE_AT_START = {id(each): _nameable(each) for values in _ALLOWED.values() for each in values.values()}


def is_sealed(reached: Iterable[object]) -> bool:
    """`reached` is all that the function can reach, outside libraries."""
    return all(map(_is_allowed, reached))


def _is_allowed(value: object) -> bool:
    if type(value) is types.FunctionType and not is_library(value.__code__.co_filename):
        return _only_computes(value.__code__, value.__globals__)
    if type(value) is np.ndarray:
        return value.base is None  # a view leads to more memory than it shows
    return type(value) in _PLAIN_TYPES or (id(value) in _KNOWN and _has_nothing_added(value))


def _only_computes(code: types.CodeType, own_globals: dict[str, object]) -> bool:
    if not _OPCODES.issuperset(code.co_code[::2]):
        return False
    if any(each == "where" or (type(each) is tuple and "where" in each) for each in code.co_consts):
        return False  # with this keyword, a ufunc leaves in its result whatever that memory held before
    for instruction in dis.get_instructions(code) if code.co_names else ():
        name = instruction.argval
        if instruction.opname == "LOAD_GLOBAL":
            is_allowed = name in own_globals or (name in _ALLOWED[builtins] and _is_original(name))
        elif instruction.opcode in dis.hasname:
            is_allowed = name in _ATTRIBUTES and _is_original(name)
        else:
            continue
        if not is_allowed:
            return False
    return all(_only_computes(each, own_globals) for each in code.co_consts if isinstance(each, types.CodeType))


def _is_original(name: str) -> bool:
    """Whether every module has under this name what it had before the function was loaded."""
    for module, at_start in _AT_START.items():
        value = vars(module).get(name)
        if value is not at_start.get(name) or (name in _ALLOWED[module] and not _has_nothing_added(value)):
            return False
    return True


def _has_nothing_added(value: object) -> bool:
    """Whether a function or a class of a library has been given no attribute that may be named."""
    return isinstance(value, types.ModuleType) or _nameable(value) == _NAMEABLE_AT_START.get(id(value), set())
