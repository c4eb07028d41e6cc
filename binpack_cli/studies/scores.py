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
from binpack_cli.datasets.online import Member, proven
from binpack_cli.model.labels import Label
from binpack_cli.studies.optima import Claim, KnownOptima


@dataclass(eq=False, repr=False)
class Series:
    """One algorithm's figures, with one entry for each instance: NaN unless it finished every order of that."""

    kind: Kind
    bins: "array[float]"
    log_time: "array[float]"
    #: Half the interquartile range over the median; NaN from single samples too.
    spread: "array[float]"
    online: bool | None = None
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


class Scores:
    def __init__(self, optima: KnownOptima | None = None) -> None:
        self._optima = optima
        self.series: dict[str, Series] = {}
        #: The instances of each family, by their numbers.
        self.families: dict[str, array[int]] = {}
        self.bounds = array("q")
        #: The lower bound, or the user's optimum where there is one that nothing contradicts.
        self.targets = array("q")
        self.names: list[str] = []
        #: The instances that belong to an online set, by their numbers. Their bounds are their optima.
        self.members: dict[int, Member] = {}
        #: The most orders that an instance was run in.
        self.orders = 1
        self.regenerated = 0
        #: The limits that the instances were packed under, in words.
        self.limits: dict[str, None] = {}
        #: False if the algorithms of some instance were timed on different machines.
        self.times_compare = True
        #: On how many instances each exact solver ended without a proof.
        self.unproven: dict[str, int] = {}
        #: How many instances the user gave an optimum for, and what is wrong with those claims.
        self.claimed = 0
        self._doubts: list[str] = []
        #: The contents of the instances that each claim has fitted.
        self._claimants: dict[str, set[str]] = {}
        self._exact: set[str] = set()
        #: The claims that were applied though only the file's name agrees, each with its instance's number and name.
        self._loose: dict[str, tuple[int, str]] = {}

    def __len__(self) -> int:
        return len(self.bounds)

    @property
    def has_optima(self) -> bool:
        return self._optima is not None

    @property
    def are_optima_proven(self) -> bool:
        return len(self.members) == len(self) > 0

    @property
    def doubts(self) -> list[str]:
        loose = [f"the optimum of {given} was applied to {name}" for given, (_, name) in self._loose.items()]
        others = f" (and {len(loose) - 1} more like it)" * (len(loose) > 1)
        return self._doubts + [f"{each}, whose folder or ending differs{others}" for each in loose[:1]]

    def add(self, rows: Sequence[Measurement]) -> None:
        """All the rows of one instance, in all its orders."""
        first, by_algorithm = rows[0], dict[str, list[Measurement]]()
        for row in rows:
            by_algorithm.setdefault(row.algorithm, []).append(row)
            if row.algorithm not in self.series:
                bins, log_time, spread = (array("d", [math.nan]) * len(self) for _ in range(3))
                self.series[row.algorithm] = Series(
                    row.kind, bins, log_time, spread, row.online, None if len(self) else 0
                )
        orders = len({_order_of(row) for row in rows})
        for name, series in self.series.items():
            finished = [row for row in by_algorithm.get(name, []) if row.bins is not None]
            series.append(finished if len(set(map(_order_of, finished))) == orders else [])
            self.orders = max(self.orders, len(finished))
            if series.kind == "solver":
                self.unproven[name] = self.unproven.get(name, 0) + any(map(_is_unproven, finished))

        self.families.setdefault(first.family, array("i")).append(len(self))
        bound = max(row.lower_bound for row in rows)
        if (known := proven(first.fingerprint)) and known.optimum == bound:
            self.members[len(self)] = known.member
        self.bounds.append(bound)
        self.targets.append(self._claimed_optimum(rows, bound) or bound)
        self.names.append(first.instance)
        self.orders = max(self.orders, orders)
        self.regenerated += first.regenerated
        self.limits |= {first.limits: None} if first.limits else {}
        self.times_compare &= all(row.best_time is not None for row in rows if row.time_ns)

    def _accept(self, claim: Claim, row: Measurement) -> bool:
        """A claim with another folder or ending holds only for as long as no other instance has that name."""
        claimants = self._claimants.setdefault(claim.name, set())
        is_contested = bool(claimants - {row.fingerprint})
        if is_contested and claim.name in self._loose:
            number, _ = self._loose.pop(claim.name)
            self.targets[number], self.claimed = self.bounds[number], self.claimed - 1
        elif is_contested and claim.is_exact and row.fingerprint not in claimants and claim.name in self._exact:
            self._doubts.append(f"the optimum of {claim.name} fits several instances; put its folder or file before it")
        claimants.add(row.fingerprint)
        if claim.is_exact:
            self._exact.add(claim.name)
        elif is_contested:
            return False
        else:
            self._loose[claim.name] = len(self) - 1, row.source or row.instance
        self.claimed += 1
        return True

    def _claimed_optimum(self, rows: Sequence[Measurement], bound: int) -> int | None:
        name = rows[0].instance
        claim = self._optima.of(Label(name, rows[0].family, rows[0].source)) if self._optima else None
        if claim is None or not self._accept(claim, rows[0]):
            return None
        optimum = claim.bins
        fewest, by = min(((row.bins, row.algorithm) for row in rows if row.bins is not None), default=(optimum, ""))
        if fewest < optimum:
            self._doubts.append(f"{name}: {by} beats the given optimum of {optimum} with {fewest} bins")
        elif bound > optimum:
            self._doubts.append(f"{name}: the proven lower bound {bound} contradicts the given optimum of {optimum}")
        return optimum if bound <= optimum <= fewest else None


def _is_unproven(row: Measurement) -> bool:
    """With windows the solver is not meant to meet the bound, and its row has a remark if it ran out of time."""
    return not row.optimal and (bool(row.reason) or "windows" not in row.limits)


def _order_of(row: Measurement) -> tuple[str, int | None]:
    return row.order, row.seed if row.order == "shuffle" else None
