"""The literals that a Python file assigns at its top level. The file is parsed, and never run."""

import ast
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

from binpack_cli.formats.sources.tree import Members
from binpack_cli.formats.text.source import TooLargeError
from binpack_cli.formats.text.typed_cells import NumberCell

#: A number in the parser's tree takes over a hundred times the memory of its text.
MOST_BYTES = 8 << 20

#: Calls that hold just the data that they are given.
_WRAPPERS = {"array", "asarray", "list", "tuple", "deque", "OrderedDict", "dict"}


class Literals(NamedTuple):
    #: The variables, or the literal that stands alone in the file. None if there is neither.
    value: Any
    #: The lines of the statements that would have to be run.
    computing: list[int]
    #: Those of the functions that hold a list of numbers.
    functions_with_data: list[int]
    is_bare: bool = False


class _ComputedError(Exception):
    pass


def literals_in(data: bytes) -> Literals | None:
    """Find the literals of a Python file, or return None if it is no Python.

    They have no value if a name is given a second one, as in a file of several instances.
    """
    if len(data) > MOST_BYTES:
        raise TooLargeError(f"is Python of over {MOST_BYTES >> 20} MiB, which is the limit; save its data as JSON")
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(data.decode()).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    scope, computing = _Scope(data), []
    if len(statements) == 1 and isinstance(statements[0], ast.Expr):
        with suppress(_ComputedError, RecursionError):
            return Literals(_tree(scope.value_of(statements[0].value)), [], [], is_bare=True)
    for statement in statements:
        try:
            scope.follow(statement)
        except (_ComputedError, RecursionError):
            computing.append(statement.lineno)
    functions = [
        each.lineno for each in statements if isinstance(each, ast.FunctionDef) and any(map(_is_data, ast.walk(each)))
    ]
    variables = {name: value for name, value in scope.variables.items() if name not in scope.moved}
    return Literals(_tree(variables) if variables and not scope.has_repeats else None, computing, functions)


class _Scope:
    def __init__(self, data: bytes) -> None:
        self._lines = data.split(b"\n")
        self.variables: dict[str, Any] = {}
        #: Variables that have been put into another. Each may be put in once, so that the data cannot multiply.
        self.moved: set[str] = set()
        self.has_repeats = False

    def follow(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, self.value_of(value))
            case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.FunctionDef(decorator_list=[]):
                pass
            case ast.Expr(ast.Constant(str())):
                pass
            case ast.Expr(ast.Call(ast.Name("print"))) if (
                sum(isinstance(each, ast.Call) for each in ast.walk(statement)) == 1
            ):
                pass
            case _:
                raise _ComputedError

    def _assign(self, target: ast.expr, value: Any) -> None:
        holder, key = self._slot(target)
        self.has_repeats |= key in holder
        holder[key] = value

    def _slot(self, target: ast.expr) -> tuple[dict[str, Any], str]:
        match target:
            case ast.Name(name):
                return self.variables, name
            case ast.Subscript(outer, ast.Constant(key)):
                holder, name = self._slot(outer)
                if isinstance(holder.get(name), dict):
                    return holder[name], str(key)
        raise _ComputedError

    def value_of(self, node: ast.expr | None) -> Any:
        match node:
            case ast.Constant(float()):  # as it is written, so that no digit is lost
                digits = self._lines[node.lineno - 1][node.col_offset : node.end_col_offset]
                return NumberCell(digits.decode().replace("_", ""))
            case ast.Constant(int() | str() | None as value) if not _is_huge(value):
                return value
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, ast.Constant(int() | float()) as number):
                magnitude = self.value_of(number)
                return NumberCell(f"-{magnitude}" if isinstance(sign, ast.USub) else magnitude)
            case ast.List(entries) | ast.Tuple(entries):
                return list(map(self.value_of, entries))
            case ast.Dict(keys, values):
                found = {str(self.value_of(key)): self.value_of(value) for key, value in zip(keys, values, strict=True)}
                if len(found) == len(keys):
                    return found
            case ast.Name(name) if name in self.variables:
                if name not in self.moved:
                    self.moved |= {name} if isinstance(self.variables[name], list | dict) else set()
                    return self.variables[name]
            case ast.Call(ast.Name("dict"), [], keywords) if all(each.arg for each in keywords):
                return {each.arg: self.value_of(each.value) for each in keywords}
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), [only], keywords) if name in _WRAPPERS:
                is_cut = "int" in "".join(map(ast.unparse, keywords)) and "." in ast.unparse(only)
                if all(each.arg == "dtype" for each in keywords) and not is_cut:
                    return self.value_of(only)
        raise _ComputedError


def _is_data(node: ast.AST) -> bool:
    return (
        isinstance(node, ast.List) and len(node.elts) > 1 and all(isinstance(each, ast.Constant) for each in node.elts)
    )


def _is_huge(value: object) -> bool:
    return isinstance(value, int) and value.bit_length() > 1000


def _tree(value: Any) -> Any:
    if isinstance(value, dict):
        return Members((name, _tree(each)) for name, each in value.items())
    return list(map(_tree, value)) if isinstance(value, list) else value
