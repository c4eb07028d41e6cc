"""bp1 to bp11, regenerated from the sizes and distributions of the paper's problems. Only bp3 equals its original."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from binpack_cli.datasets import draws
from binpack_cli.datasets.families import first_fit_worst
from binpack_cli.model.errors import UsageError
from binpack_cli.model.instance import Instance


class PaperProblem(NamedTuple):
    items: int
    capacity: int
    description: str
    #: The weights to draw from, each entry equally likely. Empty for bp3, which is not random.
    options: Sequence[int]


def _jittered(centres: Iterable[int]) -> list[int]:
    return [min(centre + jitter, 100) for centre in centres for jitter in (-2, -1, 1, 2)]


#: No other list begins with so many of the same random weights by chance.
_TELLING_DRAWS = 256

_FIVES = _jittered(range(5, 101, 5))
_QUARTERS_AND_HALVES = [248] * 7 + [251] * 14 + [252] * 7 + [498] * 3 + [501] * 6 + [502] * 3

PROBLEMS = {
    "bp1.dat": PaperProblem(1_000, 100, "5, 10, ..., 100, with jitter", _FIVES),
    "bp2.dat": PaperProblem(10_000, 100, "5, 10, ..., 100, with jitter", _FIVES),
    "bp3.dat": PaperProblem(37_000, 101, "First-Fit's worst case, as in the original", []),
    "bp4.dat": PaperProblem(50_000, 100, "uniform on 1..100", range(1, 101)),
    "bp5.dat": PaperProblem(50_000, 5, "uniform on 1..5", range(1, 6)),
    "bp6.dat": PaperProblem(100_000, 100, "15, 30, ..., 75, with jitter", _jittered(range(15, 76, 15))),
    "bp7.dat": PaperProblem(100_000, 1_000, "six weights near K/4 and K/2", _QUARTERS_AND_HALVES),
    "bp8.dat": PaperProblem(200_000, 100, "25 or 50, with jitter", _jittered([25, 50])),
    "bp9.dat": PaperProblem(500_000, 200, "uniform on 1..200", range(1, 201)),
    "bp10.dat": PaperProblem(1_000_000, 100, "uniform on 1..100", range(1, 101)),
    "bp11.dat": PaperProblem(5_000_000, 1_000, "uniform on 1..1000", range(1, 1001)),
}


def built_in_name(name: str) -> str | None:
    """The full name of a built-in instance, such as 'bp8.dat' for 'bp8' or 'bp8.dat', or None if there is none."""
    name = name.lower().removesuffix(".dat") + ".dat"
    return name if name in PROBLEMS else None


def built_in_names(names: Iterable[str]) -> list[str]:
    """The full names of these built-in instances, or of all of them if none is given."""
    for name in names:
        if built_in_name(name) is None:
            raise UsageError(f"{name!r} is no built-in instance; they are bp1 to bp{len(PROBLEMS)}")
    return [str(built_in_name(name)) for name in names] or list(PROBLEMS)


def built_in(name: str) -> Instance:
    """Generate one of the problems. The seed is its number."""
    items, capacity, _, options = PROBLEMS[name]
    weights = _drawn(name, items) if options else first_fit_worst(items // 37).weights
    return Instance(weights, capacity, name, regenerated=True)


def is_regenerated(instance: Instance) -> bool:
    """Whether a file's instance is one of the random look-alikes, as `binpack datasets write` saves them."""
    for name, problem in PROBLEMS.items():
        if problem.options and (problem.items, problem.capacity) == (len(instance.weights), instance.capacity):
            return instance.weights[:_TELLING_DRAWS] == _drawn(name, _TELLING_DRAWS)
    return False


def _drawn(name: str, items: int) -> memoryview:
    return draws.choices(items, list(PROBLEMS[name].options), list(PROBLEMS).index(name) + 1)
