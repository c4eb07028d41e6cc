"""Users' own heuristics, from the ways in which they are named to algorithms."""

import glob
import os
import re
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from binpack_cli.algorithms.base import Algorithm, Entrant, OwnOptions
from binpack_cli.algorithms.plugins.parameters import with_parameters
from binpack_cli.algorithms.plugins.program import Program, words_of
from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic
from binpack_cli.algorithms.plugins.python_source import InModule, Setup, pickled, source_of
from binpack_cli.model.errors import UsageError
from binpack_cli.model.labels import natural_order


def _split_name(spec: str) -> tuple[str, str]:
    named = re.fullmatch(r"([\w+.-]+)=(.+)", spec, re.DOTALL)
    return (named[1], named[2]) if named else ("", spec)


def from_spec(spec: str, is_priority: bool = False) -> list[Entrant]:
    """The entrants for [NAME=]file.py:function or [NAME=]package.module:function. The file may be a pattern."""
    name, spec = _split_name(spec)
    pattern, _, function = spec.rpartition(":")
    if not re.search(r"[*?[]", pattern) or os.path.exists(pattern):
        return [_one(name, spec, is_priority)]
    pattern = os.path.expanduser(pattern)
    paths = sorted(filter(os.path.isfile, glob.glob(pattern, recursive=True)), key=natural_order)
    if not paths:
        raise UsageError(f"no file matches {pattern}; check the pattern, and the folder that you are in")
    # Each is named by its path from the pattern's fixed folder on, so that no name depends on the other files.
    folder = re.split(r"[*?[]", pattern)[0].rpartition("/")[0] or "."
    labels = [os.path.relpath(path, folder).removesuffix(".py") for path in paths]
    return [
        _one(f"{name}:{label}" if name else f"{label}:{function}", f"{path}:{function}", is_priority)._replace(
            longer_name=f"{path.removesuffix('.py')}:{function}", is_named=False
        )
        for path, label in zip(paths, labels, strict=True)
    ]


def _one(name: str, spec: str, is_priority: bool) -> Entrant:
    source = source_of(spec)
    place = source.module if isinstance(source, InModule) else Path(source.path).stem
    algorithm = PythonHeuristic(
        name=name or source.function, method=spec, setup=Setup(source, is_priority), online=is_priority or None
    )
    return Entrant(algorithm, f"{place}:{algorithm.name}", bool(name))


def from_command(command: str) -> Entrant:
    """The entrant for [NAME=]COMMAND. By default it is named after the last file that it names, or else its program."""
    name, command = _split_name(command)
    words = words_of(command)
    script = next((word for word in reversed(words[1:]) if os.path.isfile(word)), words[0])
    if shutil.which(words[0]) is None:
        raise UsageError(f"--exec: there is no program {words[0]}; check its path, and that it is executable")
    program = Program(name=name or os.path.basename(script), method=command, words=words)
    return Entrant(program, f"exec:{program.name}" if name or command == program.name else command, bool(name))


def from_callable(function: Callable[..., Any], is_priority: bool = False) -> Entrant:
    if not callable(function):
        raise UsageError(f"{repr(function)[:40]} is no algorithm; pass a name, such as 'FFD', or a function")
    name = getattr(function, "__name__", type(function).__name__)
    algorithm = PythonHeuristic(name=name, setup=Setup(pickled(function), is_priority), online=is_priority or None)
    return Entrant(algorithm, f"{getattr(function, '__module__', 'own')}:{name}")


def from_entry_point(name: str, module: str, function: str) -> Algorithm:
    setup = Setup(InModule(module, function))
    return PythonHeuristic(name=name, rule="installed", method=f"{module}:{function}", setup=setup)


def configured(algorithms: Sequence[Algorithm], options: OwnOptions) -> list[Algorithm]:
    """The algorithms with the options for users' heuristics applied."""
    supplied = []
    if options.has_seeds:
        supplied.append("seed")
        if any(param.partition("=")[0].strip() == "seed" for param in options.params):
            raise UsageError("--seeds and --param seed do not go together; give one of them")
    if options.has_budget:
        supplied += ["budget", "report"]
    for algorithm in algorithms:
        if isinstance(algorithm, PythonHeuristic):
            algorithm.setup = algorithm.setup._replace(
                seed=0 if options.has_seeds else options.seed,  # a run must not depend on the seed that comes first
                empty_bins=options.empty_bins,
                item_type=options.item_type,
                supplied=tuple(supplied),
            )
        elif isinstance(algorithm, Program):
            algorithm.gets_seed = options.has_seeds
    return with_parameters(algorithms, options.params) if options.params else list(algorithms)
