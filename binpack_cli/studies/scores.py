"""What each algorithm achieved on each instance. Every statistic starts from here.

The shuffles of an instance are averaged on the way in, so that nothing can mistake them for more instances. The
figures are kept in arrays, which keeps a study of thousands of instances small.
"""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.comparison import Measurement
from binpack_cli.model.labels import Label
from binpack_cli.studies.optima import KnownOptima


@dataclass
class Series:
    """One algorithm's figures, with one entry for each instance: NaN unless it finished every order of that."""

    kind: Kind
    bins: "array[float]"
    log_time: "array[float]"
    #: Half the interquartile range over the median; NaN from single samples too.
    spread: "array[float]"

    def append(self, rows: Sequence[Measurement]) -> None:
        times = [row.time_ns for row in rows if row.time_ns]
        spreads = [row.time_iqr_ns / 2 / row.time_ns for row in rows if row.time_ns and row.time_iqr_ns is not None]
        self.bins.append(_mean([row.bins for row in rows if row.bins is not None]))
        self.log_time.append(_mean(list(map(math.log, times))))
        self.spread.append(_mean(spreads))

    def finished(self, instances: Sequence[int]) -> list[int]:
        return [instance for instance in instances if not math.isnan(self.bins[instance])]


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else math.nan


class Scores:
    def __init__(self, optima: KnownOptima | None = None) -> None:
        self._optima = optima
        self.series: dict[str, Series] = {}
        #: The instances of each family, by their numbers.
        self.families: dict[str, array[int]] = {}
        self.bounds = array("q")
        #: The lower bound, or the user's optimum where there is one that nothing contradicts.
        self.targets = array("q")
        #: The names of the first few instances.
        self.names: list[str] = []
        #: The most orders that an instance was run in.
        self.orders = 1
        self.regenerated = 0
        #: False if the algorithms of some instance were timed on different machines.
        self.times_compare = True
        #: On how many instances each exact solver ended without a proof.
        self.unproven: dict[str, int] = {}
        #: How many instances the user gave an optimum for, and what is wrong with those claims.
        self.claimed = 0
        self.doubts: list[str] = []
        #: The contents of the instances that each of those was applied to.
        self._claimants: dict[str, set[str]] = {}

    def __len__(self) -> int:
        return len(self.bounds)

    @property
    def has_optima(self) -> bool:
        return self._optima is not None

    def add(self, rows: Sequence[Measurement]) -> None:
        """All the rows of one instance, in all its orders."""
        first, by_algorithm = rows[0], dict[str, list[Measurement]]()
        for row in rows:
            by_algorithm.setdefault(row.algorithm, []).append(row)
            if row.algorithm not in self.series:
                self.series[row.algorithm] = Series(row.kind, *(array("d", [math.nan]) * len(self) for _ in range(3)))
        orders = len({_order_of(row) for row in rows})
        for name, series in self.series.items():
            finished = [row for row in by_algorithm.get(name, []) if row.bins is not None]
            series.append(_once_each(finished, orders))
            if series.kind == "solver":
                self.unproven[name] = self.unproven.get(name, 0) + any(not row.optimal for row in finished)

        self.families.setdefault(first.family, array("i")).append(len(self))
        bound = max(row.lower_bound for row in rows)
        self.bounds.append(bound)
        self.targets.append(self._claimed_optimum(rows, bound) or bound)
        self.names += [first.instance] * (len(self.names) < 6)
        self.orders = max(self.orders, orders)
        self.regenerated += first.regenerated
        self.times_compare &= all(row.best_time is not None for row in rows if row.time_ns)

    def _claimed_optimum(self, rows: Sequence[Measurement], bound: int) -> int | None:
        name = rows[0].instance
        claim = self._optima.of(Label(name, rows[0].family, rows[0].source)) if self._optima else None
        if claim is None:
            return None
        given_as, optimum = claim
        self.claimed += 1
        claimants = self._claimants.setdefault(given_as, set())
        if len(claimants) == 1 and rows[0].fingerprint not in claimants:
            self.doubts.append(f"the optimum of {given_as} fits several instances; put its folder or file before it")
        claimants.add(rows[0].fingerprint)
        fewest, by = min(((row.bins, row.algorithm) for row in rows if row.bins is not None), default=(optimum, ""))
        if fewest < optimum:
            self.doubts.append(f"{name}: {by} beats the given optimum of {optimum} with {fewest} bins")
        elif bound > optimum:
            self.doubts.append(f"{name}: the proven lower bound {bound} contradicts the given optimum of {optimum}")
        return optimum if bound <= optimum <= fewest else None


def _once_each(finished: list[Measurement], orders: int) -> list[Measurement]:
    """One row for each order, or none if an order is missing. Of rows that were measured again, the last counts."""
    by_order = {_order_of(row): row for row in finished}
    return list(by_order.values()) if len(by_order) == orders else []


def _order_of(row: Measurement) -> tuple[str, int | None]:
    return row.order, row.seed if row.order == "shuffle" else None
