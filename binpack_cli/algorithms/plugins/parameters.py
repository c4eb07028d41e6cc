"""`--param NAME=V1,V2,…`: one row for each combination of the values of a function's keywords."""

import ast
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic
from binpack_cli.model.errors import AlgorithmError, TimeLimitError, UsageError
from binpack_cli.model.maxima import MAX_REPEATS

#: For each keyword, its values by the text that the user wrote for them.
_Grid = dict[str, dict[str, object]]

#: Up to the next comma that is outside quotes and brackets.
_VALUE = re.compile(r"""(?:'[^']*'|"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|[^,])+""")


def with_parameters(algorithms: Sequence[Algorithm], params: Sequence[str]) -> list[Algorithm]:
    """Replace each Python function that has some of the keywords by one variant for each combination of values."""
    try:
        return _expanded(algorithms, _grid(params))
    finally:  # only now, so that they share one warm process
        for algorithm in algorithms:
            algorithm.close()


def _expanded(algorithms: Sequence[Algorithm], grid: _Grid) -> list[Algorithm]:
    expanded: list[Algorithm] = []
    unused = set(grid)
    for algorithm in algorithms:
        if not isinstance(algorithm, PythonHeuristic):
            expanded.append(algorithm)
            continue
        try:
            keywords = algorithm.keywords()
        except (AlgorithmError, TimeLimitError):  # its rows will say why it cannot be loaded
            unused.clear()
            expanded.append(algorithm)
            continue
        own_grid = {name: values for name, values in grid.items() if keywords.include(name)}
        unused -= own_grid.keys()
        expanded += _variants(algorithm, own_grid) if own_grid else [algorithm]
    if unused:
        name = min(unused)
        raise UsageError(
            f"--param {name}: none of your functions has such a keyword; add one, as in f(weights, capacity, {name}=1)"
        )
    return expanded


def _variants(heuristic: PythonHeuristic, grid: _Grid) -> list[Algorithm]:
    variants: list[Algorithm] = []
    for texts in product(*grid.values()):
        chosen = dict(zip(grid, texts, strict=True))
        label = ", ".join(f"{name}={text}" for name, text in chosen.items())
        setup = heuristic.setup._replace(keywords={name: grid[name][text] for name, text in chosen.items()})
        variants.append(replace(heuristic, name=f"{heuristic.name}({label})", setup=setup, function=None))
    return variants


def _grid(params: Sequence[str]) -> _Grid:
    grid: _Grid = {}
    for param in params:
        name, _, values = (part.strip() for part in param.partition("="))
        texts = list(filter(None, map(str.strip, _VALUE.findall(values))))
        if not name.isidentifier() or not texts:
            raise UsageError(f"--param {param} needs a name and values; write NAME=V1,V2, as in least=5,10")
        grid.setdefault(name, {}).update({text: _value(text) for text in texts})
    if (combinations := math.prod(map(len, grid.values()))) > MAX_REPEATS:
        raise UsageError(f"--param gives {combinations:,} combinations, above the limit of {MAX_REPEATS:,}; give fewer")
    return grid


def _value(text: str) -> object:
    """A Python literal, or else the text itself."""
    if text in ("true", "false"):  # as text, both would be true
        return text == "true"
    for read in (int, float, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError):
            return read(text)
    return text
