"""The fixed sets for online rules. Results on them must stay comparable, so nothing here may change an instance."""

import os
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from binpack_cli.datasets import draws
from binpack_cli.model.identity import fingerprint_of
from binpack_cli.model.instance import Instance

TEST, TRAINING = "online-v1", "online-v1-train"
INSTANCES_A_FAMILY = 20

#: Each instance's fingerprint and optimum, which `make optima-check` proves again.
OPTIMA = os.path.join(os.path.dirname(__file__), "online_optima.csv")

#: From the number of items and a seed. The next two seeds are free for it too.
Draw = Callable[[int, int], Sequence[int]]


class OnlineFamily(NamedTuple):
    items: int
    capacity: int
    description: str
    draw: Draw


def _weibull(items: int, seed: int) -> Sequence[int]:
    return draws.continuous("weibull", items, 45.0, 3.0, 1, 100, seed)


def _uniform(low: int, high: int) -> Draw:
    return lambda items, seed: draws.uniform(items, low, high, seed)


def _bell(items: int, half_width: int, seed: int) -> list[int]:
    """Draw numbers on a bell curve around 0.

    Each is the sum of three uniform ones from −`half_width` to `half_width`.
    """
    parts = draws.uniform(3 * items, 0, 2 * half_width, seed).tolist()
    return [sum(parts[start : start + 3]) - 3 * half_width for start in range(0, 3 * items, 3)]


def _two_peaks(items: int, seed: int) -> Sequence[int]:
    centres = draws.choices(items, [27, 58], seed)
    return [centre + offset for centre, offset in zip(centres, _bell(items, 4, seed + 1), strict=True)]


def _few_weights(items: int, seed: int) -> Sequence[int]:
    return draws.choices(items, [12 + each for each in draws.permutation(59, seed)[:7]], seed + 1)


def _drift(items: int, seed: int) -> Sequence[int]:
    first, last = (30, 55) if draws.uniform(1, 0, 1, seed)[0] else (55, 30)
    return [first + (last - first) * item // items + offset for item, offset in enumerate(_bell(items, 9, seed + 1))]


_WEIBULL = "Weibull (45, 3), rounded, within 1..100"

_USUAL = {
    "weibull-short": OnlineFamily(1_000, 100, _WEIBULL, _weibull),
    "weibull-long": OnlineFamily(5_000, 100, _WEIBULL, _weibull),
    "weibull500-short": OnlineFamily(1_000, 500, _WEIBULL, _weibull),
    "weibull500-long": OnlineFamily(5_000, 500, _WEIBULL, _weibull),
    "uniform-short": OnlineFamily(120, 150, "uniform on 20..100", _uniform(20, 100)),
    "uniform-long": OnlineFamily(1_000, 150, "uniform on 20..100", _uniform(20, 100)),
}
_UNUSUAL = {
    "full-range": OnlineFamily(500, 100, "uniform on 1..100", _uniform(1, 100)),
    "other-capacity": OnlineFamily(500, 241, "uniform on 30..170", _uniform(30, 170)),
    "small-items": OnlineFamily(1_000, 120, "uniform on 4..32", _uniform(4, 32)),
    "two-peaks": OnlineFamily(2_000, 100, "bell curves around 27 and 58", _two_peaks),
    "few-weights": OnlineFamily(2_000, 100, "seven of 12..70, drawn for each instance", _few_weights),
    "drift": OnlineFamily(2_000, 100, "a bell curve that moves between 30 and 55", _drift),
}

SETS = {TEST: _USUAL | _UNUSUAL, TRAINING: {f"train-{name}": family for name, family in _USUAL.items()}}
_FAMILIES = SETS[TEST] | SETS[TRAINING]


class OnlineInstance(NamedTuple):
    set_name: str
    family: str
    #: From 1.
    number: int

    @property
    def name(self) -> str:
        return f"{self.family}-{self.number:02}"

    @property
    def path(self) -> str:
        return f"{self.set_name}/{self.family}/{self.name}"

    @property
    def sizes(self) -> tuple[int, int]:
        """The number of items, and the capacity."""
        return _FAMILIES[self.family][:2]

    def instance(self) -> Instance:
        items, capacity, _, draw = _FAMILIES[self.family]
        seed = 1_000_000 * (1 + list(_FAMILIES).index(self.family)) + 10 * self.number
        return Instance(draw(items, seed), capacity, self.name)


def members(name: str) -> list[OnlineInstance]:
    """The instances that 'set', 'set/family' or 'set/family/instance' names. Any other name has none."""
    start = name.lower().removesuffix("/") + "/"
    set_name = start.partition("/")[0]
    numbers = range(1, INSTANCES_A_FAMILY + 1)
    every = (OnlineInstance(set_name, family, number) for family in SETS.get(set_name, {}) for number in numbers)
    return [member for member in every if f"{member.path}/".startswith(start)]


def advice_on(name: str) -> str:
    """Advice on a name that is almost one of ours, or nothing for any other name."""
    set_name, family, *_ = [*name.lower().split("/"), ""]
    if family in SETS.get(set_name, {}):
        return f"is no instance of that family; it has {family}-01 to {family}-{INSTANCES_A_FAMILY}"
    if set_name in SETS:
        return f"is no part of that set; its families are {', '.join(SETS[set_name])}"
    for member in (member for each in SETS for member in members(each) if name in (member.name, member.family)):
        path = member.path if name == member.name else f"{member.set_name}/{name}"
        return f"is no file; for the built-in of that name, give {path}"
    return ""


def are_built_in(inputs: Sequence[str]) -> bool:
    """Whether they all name an online set or a part of one. A file of that name comes first."""
    return all(members(each) and not os.path.lexists(each) for each in inputs)


class Proven(NamedTuple):
    member: OnlineInstance
    optimum: int


def proven(fingerprint: str) -> Proven | None:
    """The built-in instance with this fingerprint and its proven optimum, or None if there is none.

    It is looked up by contents, so a copy in a file has its optimum, and an instance with limits or other weights none.
    """
    return _proven().get(fingerprint) if fingerprint else None


def shipped_optimum(fingerprint: str) -> int:
    """The proven optimum of the built-in instance with this fingerprint, or 0 if there is none."""
    return known.optimum if (known := proven(fingerprint)) else 0


def optimum_of(instance: Instance) -> int:
    """The instance's shipped optimum, or 0. One of other sizes than ours is spared the work of a fingerprint."""
    return shipped_optimum(fingerprint_of(instance)) if may_be_member(instance) else 0


def may_be_member(instance: Instance) -> bool:
    return any((each.items, each.capacity) == (len(instance.weights), instance.capacity) for each in _FAMILIES.values())


@cache
def _proven() -> dict[str, Proven]:
    with open(OPTIMA, encoding="ascii") as file:
        rows = [line.split(",") for line in file][1:]
    return {row[3]: Proven(OnlineInstance(row[0], row[1], int(row[2])), int(row[4])) for row in rows}
