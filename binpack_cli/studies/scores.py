"""What each algorithm achieved on each instance. Every statistic starts from here.

The shuffles of an instance are averaged on the way in, so that nothing can mistake them for more instances. For
the same reason, an instance with the contents of an earlier one is left out. The figures are kept in arrays, which
keeps a study of thousands of instances small.
"""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.comparison import Measurement, is_slowed, stated_limits
from binpack_cli.datasets.online import OnlineInstance, proven
from binpack_cli.model.limits import Limits
from binpack_cli.studies.optima import GivenOptima, KnownOptima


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
    #: A hash of all its packings; None if one of them is unknown.
    packings: int | None = 0

    def append(self, rows: Sequence[Measurement]) -> None:
        times = [row.time_ns for row in rows if row.time_ns]
        spreads = [row.time_iqr_ns / 2 / row.time_ns for row in rows if row.time_ns and row.time_iqr_ns is not None]
        self.bins.append(_mean([row.bins for row in rows if row.bins is not None]))
        self.log_time.append(_mean(list(map(math.log, times))))
        self.spread.append(_mean(spreads))
        is_known = self.packings is not None and rows and all(row.packing for row in rows)
        self.packings = hash((self.packings, frozenset((row.seed, row.packing) for row in rows))) if is_known else None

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
        #: The instances of each family, by their numbers.
        self.families: dict[str, array[int]] = {}
        self.sizes: dict[str, SharedSizes] = {}
        self.bounds = array("q")
        self.names: list[str] = []
        #: The instances that belong to an online set, by their numbers. Their bounds are their optima.
        self.members: dict[int, OnlineInstance] = {}
        #: The most orders that an instance was run in.
        self.orders = 1
        self.regenerated = 0
        #: The limits that the instances were packed under.
        self.limits: dict[Limits, None] = {}
        #: False if the algorithms of some instance were timed on different machines.
        self.times_compare = True
        #: On how many instances each exact solver ended without a proof.
        self.unproven: dict[str, int] = {}
        #: How many times noise has made far too long.
        self.slowed = 0
        self.copies: list[Twin] = []
        #: The number of the first instance with each fingerprint.
        self._numbers: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.bounds)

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
        first, number = rows[0], len(self)
        bound = max(row.lower_bound for row in rows)
        original = self._numbers.setdefault(first.fingerprint, number) if first.fingerprint else number
        if original != number:
            is_namesake = first.instance == self.names[original]  # as rows from several calls of the API may be
            name = first.source if is_namesake and first.source else first.instance
            self.copies.append(Twin(name, first.family, self.names[original]))
            self.given.apply(original, rows, max(bound, self.bounds[original]), is_copy=True)
            return

        self._add_to_series(rows)
        self.families.setdefault(first.family, array("i")).append(number)
        sizes = self.sizes.get(first.family, SharedSizes(first.items, first.capacity))
        self.sizes[first.family] = sizes.including(first)
        if (known := proven(first.fingerprint)) and known.optimum == bound:
            self.members[number] = known.member
        self.bounds.append(bound)
        self.given.apply(number, rows, bound)
        self.names.append(first.instance)
        self.regenerated += first.regenerated
        if first.limits:
            self.limits[stated_limits(first)] = None
        self.times_compare &= all(row.best_time is not None for row in rows if row.time_ns)
        self.slowed += sum(map(is_slowed, rows))

    def _add_to_series(self, rows: Sequence[Measurement]) -> None:
        by_algorithm: dict[str, list[Measurement]] = {}
        for row in rows:
            by_algorithm.setdefault(row.algorithm, []).append(row)
            if row.algorithm not in self.series:
                bins, log_time, spread = (array("d", [math.nan]) * len(self) for _ in range(3))
                packings = None if len(self) else 0
                self.series[row.algorithm] = AlgorithmScores(
                    row.kind, bins, log_time, spread, row.online, row.needs_n, packings
                )
        orders = len({_order_of(row) for row in rows})
        self.orders = max(self.orders, orders)
        for name, series in self.series.items():
            finished = [row for row in by_algorithm.get(name, []) if row.bins is not None]
            series.append(finished if len(set(map(_order_of, finished))) == orders else [])
            self.orders = max(self.orders, len(finished))
            if series.kind == "solver":
                self.unproven[name] = self.unproven.get(name, 0) + any(map(_is_unproven, finished))


def _is_unproven(row: Measurement) -> bool:
    """Whether an exact solver ended without a proof."""
    if row.optimal:
        return False
    if stated_limits(row).window:  # the bound is that without windows, so only a remark shows that the time ran out
        return bool(row.reason)
    return True


def _order_of(row: Measurement) -> tuple[str, int | None]:
    return row.order, row.seed if row.order == "shuffle" else None
