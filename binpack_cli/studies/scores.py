"""What each algorithm achieved on each instance. Every statistic starts from here.

The shuffles or seeds of an instance are averaged on the way in, so that nothing can mistake them for more
instances. For the same reason, an instance with the contents of an earlier one counts only once. The
figures are kept in arrays, which keeps a study of thousands of instances small.
"""

import math
from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.comparison import Measurement, is_slowed, quiet_time, stated_basis, stated_limits
from binpack_cli.datasets.online import OnlineInstance, proven
from binpack_cli.model.basis import Basis
from binpack_cli.model.limits import Limits
from binpack_cli.studies.optima import GivenOptima, KnownOptima
from binpack_cli.studies.runs import Run, runs_by_algorithm


@dataclass(eq=False, repr=False)
class AlgorithmScores:
    """One algorithm's figures, with one entry for each instance: NaN unless it finished every order of that."""

    kind: Kind
    bins: "array[float]"
    log_time: "array[float]"
    #: Half the interquartile range over the median; NaN from single samples too.
    spread: "array[float]"
    online: bool | None = None
    needs_n: bool = False
    #: The sum of a hash of its packings on each instance, and the number of instances whose packings are known.
    _packings_hash: int = 0
    _packings_known: int = 0

    @property
    def packings(self) -> int | None:
        """A hash of all its packings, or None if one of them is unknown."""
        return self._packings_hash if self._packings_known == len(self.bins) else None

    def extend_to(self, instances: int) -> None:
        for figures in (self.bins, self.log_time, self.spread):
            figures.extend([math.nan] * (instances - len(figures)))

    def record(self, instance: int, rows: Sequence[Measurement], is_noisy: bool) -> None:
        """Set the figures of an instance from its rows, one for each order."""
        times = [time for row in rows if (time := quiet_time(row) if is_noisy else row.time_ns)]
        spreads = [row.time_iqr_ns / 2 / row.time_ns for row in rows if row.time_ns and row.time_iqr_ns is not None]
        self.bins[instance] = _mean([row.bins for row in rows if row.bins is not None])
        self.log_time[instance] = _mean(list(map(math.log, times)))
        self.spread[instance] = _mean(spreads)
        if all(row.packing for row in rows):
            self._packings_hash += hash((instance, frozenset((_order_of(row)[1], row.packing) for row in rows)))
            self._packings_known += 1

    def finished(self, instances: Sequence[int]) -> list[int]:
        return [instance for instance in instances if not math.isnan(self.bins[instance])]


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else math.nan


class Twin(NamedTuple):
    """An instance with the same contents as an earlier one."""

    instance: str
    family: str
    same_as: str


class SharedSizes(NamedTuple):
    """What all instances of a family have in common. None stands for a size in which they differ."""

    items: int | None
    capacity: int | Decimal | None

    def including(self, row: Measurement) -> "SharedSizes":
        items = self.items if self.items == row.items else None
        capacity = self.capacity if self.capacity == row.capacity else None
        return SharedSizes(items, capacity)


class Scores:
    def __init__(self, optima: KnownOptima | None = None) -> None:
        self.given = GivenOptima(optima)
        self.series: dict[str, AlgorithmScores] = {}
        #: The instances that each family has, by their numbers. A copy makes an instance a member of several.
        self._listed: dict[str, array[int]] = {}
        #: The families that have each instance, in the order in which they brought it.
        self._homes: list[list[str]] = []
        self.sizes: dict[str, SharedSizes] = {}
        self.bounds = array("q")
        self.names: list[str] = []
        #: The instances that belong to an online set, by their numbers. Their bounds are their optima.
        self.members: dict[int, OnlineInstance] = {}
        #: The most orders that an instance was run in.
        self.orders = 1
        #: How many seeds the algorithms were run with on an instance. It is empty if none was given any.
        self.seed_counts: set[int] = set()
        #: The budgets of the algorithms that can improve with time, with None for those that had none.
        self.budgets: dict[float | None, None] = {}
        #: By algorithm and instance, the runs that had seeds or a budget, and those beside them.
        self.runs: dict[str, dict[int, list[Run]]] = {}
        self.regenerated = 0
        #: The limits that the instances were packed under.
        self.limits: dict[Limits, None] = {}
        #: What each instance rests on, by its name, where that is worth stating.
        self.bases: dict[str, Basis] = {}
        #: False if the algorithms of some instance were timed on different machines.
        self.times_compare = True
        #: On how many instances each exact solver ended without a proof.
        self.unproven: dict[str, int] = {}
        #: On how many instances noise has made some time far too long, so that the quiet times stand in for all.
        self.slowed = 0
        self.copies: list[Twin] = []
        #: The number of the first instance with each of `_contents_of`.
        self._numbers: dict[Hashable, int] = {}

    def __len__(self) -> int:
        return len(self.bounds)

    @cached_property
    def families(self) -> dict[str, "array[int]"]:
        """The instances that count in each family, by their numbers. Each counts where it came first.

        A family that holds only copies is left out, so that it takes nothing from another even if it stands first.
        """
        position = {family: place for place, family in enumerate(self._listed)}
        kept = set(self._listed)

        def has_other_home(instance: int, family: str) -> bool:
            homes = [each for each in self._homes[instance] if each in kept]
            return homes[0] != family or any(position[each] > position[family] for each in homes)

        for family in reversed(self._listed):
            if all(has_other_home(instance, family) for instance in self._listed[family]):
                kept.remove(family)
        families = {family: array("i") for family in self._listed if family in kept}
        for instance, homes in enumerate(self._homes):
            families[next(each for each in homes if each in kept)].append(instance)
        return {family: instances for family, instances in families.items() if instances}

    @property
    def seeds(self) -> int:
        return max(self.seed_counts, default=0)

    def listed_in(self, family: str) -> int:
        """How many different instances a family has, with those that count in another."""
        return len(set(self._listed[family]))

    @property
    def are_optima_proven(self) -> bool:
        return len(self.members) == len(self) > 0

    def optimum(self, instance: int) -> int | None:
        """The optimum that binpack ships, or else the user's if nothing contradicts it."""
        if instance in self.members:
            return self.bounds[instance]
        return self.given.optima.get(instance)

    def target(self, instance: int) -> int:
        """The optimum if that is known, and otherwise the lower bound."""
        return self.given.optima.get(instance, self.bounds[instance])

    def add(self, rows: Sequence[Measurement]) -> None:
        """Add all the rows of one instance, in all its orders."""
        first, bound = rows[0], max(row.lower_bound for row in rows)
        if basis := stated_basis(first):
            self.bases[first.instance] = basis
        contents = _contents_of(rows)
        number = next((self._numbers[each] for each in contents if each in self._numbers), len(self))
        self._numbers |= dict.fromkeys(contents, number)
        is_copy = number < len(self)
        if is_copy:
            is_namesake = first.instance == self.names[number]  # as rows from several calls of the API may be
            name = first.source if is_namesake and first.source else first.instance
            self.copies.append(Twin(name, first.family, self.names[number]))
            self.bounds[number] = max(bound, self.bounds[number])
        else:
            self.bounds.append(bound)
            self._homes.append([])
            self.names.append(first.instance)
            self.regenerated += first.regenerated
        if (known := proven(first.fingerprint)) and known.optimum == bound:
            self.members[number] = known.member
        self.given.apply(number, rows, self.bounds[number], is_copy)
        self._add_to_series(number, rows)

        self._listed.setdefault(first.family, array("i")).append(number)
        self._homes[number].append(first.family)
        vars(self).pop("families", None)  # which is worked out again when it is next asked for
        sizes = self.sizes.get(first.family, SharedSizes(first.items, first.capacity))
        self.sizes[first.family] = sizes.including(first)
        if first.limits:
            self.limits[stated_limits(first)] = None

    def _add_to_series(self, number: int, rows: Sequence[Measurement]) -> None:
        """Record each algorithm that finished every order. A copy adds only the algorithms that its original lacks."""
        if any(row.seeded for row in rows):  # each call of the API with other seeds has run our rules again
            rows = list({(row.algorithm, row.seed if row.seeded else None): row for row in rows}.values())
        self.budgets |= dict.fromkeys(row.budget for row in rows if row.kind != "compiled")
        by_algorithm: dict[str, list[Measurement]] = {}
        for row in rows:
            by_algorithm.setdefault(row.algorithm, []).append(row)
            if row.algorithm not in self.series:
                figures = array("d"), array("d"), array("d")
                self.series[row.algorithm] = AlgorithmScores(row.kind, *figures, row.online, row.needs_n)
        orders, is_noisy = len({_order_of(row) for row in rows}), any(map(is_slowed, rows))
        self.slowed += is_noisy
        if any(row.seeded or row.trace for row in rows):
            for name, runs in runs_by_algorithm(rows).items():
                self.runs.setdefault(name, {}).setdefault(number, runs)
        for name, series in self.series.items():
            series.extend_to(len(self))
            if not math.isnan(series.bins[number]):
                continue
            finished = [row for row in by_algorithm.get(name, []) if row.bins is not None]
            seeds = sum(row.seeded for row in by_algorithm.get(name, []))
            # A mean over only the seeds that gave a packing would flatter it.
            if len(set(map(_order_of, finished))) == orders and sum(row.seeded for row in finished) == seeds:
                series.record(number, finished, is_noisy)
            if seeds:
                self.seed_counts.add(seeds)
            self.orders = max(self.orders, orders, 0 if seeds else len(finished))
            self.times_compare &= all(row.best_time is not None for row in finished if row.time_ns)
            if series.kind == "solver":
                self.unproven[name] = self.unproven.get(name, 0) + any(map(_is_unproven, finished))


def _contents_of(rows: Sequence[Measurement]) -> list[Hashable]:
    """The keys by which an instance is known again under another name."""
    first = rows[0]
    if not first.fingerprint:
        return []
    if first.packing and all(row.order in ("increasing", "decreasing") for row in rows):
        # Sorting makes equal inputs of files that differ only in their order. Equal packings show equal weights.
        return [first.fingerprint, (first.capacity, stated_limits(first), first.packing)]
    return [first.fingerprint]


def _is_unproven(row: Measurement) -> bool:
    """Whether an exact solver ended without a proof."""
    if row.optimal:
        return False
    if stated_limits(row).window:  # the bound is that without windows, so only a remark shows that the time ran out
        return bool(row.reason)
    return True


def _order_of(row: Measurement) -> tuple[str, int | None]:
    return row.order, row.seed if row.order == "shuffle" else None
