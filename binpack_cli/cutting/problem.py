"""A cutting job by kinds of parts, in whole numbers. The kerf and the trim are in its weights and capacities."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from binpack_cli.optimum.patterns import clipped
from binpack_cli.optimum.problem import Pattern
from binpack_cli.optimum.problem import Problem as PackingProblem


class Bar(NamedTuple):
    """A kind of bar."""

    capacity: int
    cost: int
    #: Where the stock has no limit, this is the number of parts.
    available: int
    #: The groups whose parts may be cut from it.
    groups: frozenset[int]


class Cut(NamedTuple):
    """What is cut from one bar. All its parts are of one group."""

    bar: int
    pattern: Pattern


#: How many bars are cut in each way.
Plan = Counter[Cut]


@dataclass(frozen=True)
class Problem:
    #: By kind of part. Weights are positive; a demand may have fallen to 0.
    weights: list[int]
    demands: list[int]
    group_of: list[int]
    bars: list[Bar]
    #: The most parts that one bar may give, or None.
    slots: int | None = None

    @cached_property
    def kinds(self) -> list[int]:
        """The kinds that are in demand."""
        return [kind for kind, demand in enumerate(self.demands) if demand]

    @cached_property
    def groups(self) -> list[int]:
        return sorted({self.group_of[kind] for kind in self.kinds})

    @cached_property
    def cost_step(self) -> int:
        """The cost of every plan is a multiple of this."""
        return math.gcd(*(bar.cost for bar in self.bars if bar.available)) or 1

    def bars_for(self, group: int) -> list[int]:
        return [number for number, bar in enumerate(self.bars) if bar.available and group in bar.groups]

    def packing_of(self, group: int, capacity: int) -> PackingProblem:
        """The parts of one group that fit into this capacity, as a problem of bin packing."""
        demands = [
            demand if own == group and weight <= capacity else 0
            for weight, demand, own in zip(self.weights, self.demands, self.group_of, strict=True)
        ]
        return PackingProblem(capacity, self.weights, demands).limited_to(self.slots)

    def group_of_cut(self, cut: Cut) -> int:
        first_kind, _ = cut.pattern[0]
        return self.group_of[first_kind]

    def room_of(self, cut: Cut) -> int:
        return self.bars[cut.bar].capacity - sum(self.weights[kind] * each for kind, each in cut.pattern)

    def cost_of(self, plan: Plan) -> int:
        return sum(self.bars[cut.bar].cost * times for cut, times in plan.items())

    def purchase_of(self, plan: Plan) -> list[int]:
        """How many bars of each kind a plan takes."""
        purchase = [0] * len(self.bars)
        for cut, times in plan.items():
            purchase[cut.bar] += times
        return purchase

    def with_stock(self, available: Sequence[int]) -> "Problem":
        return replace(self, bars=[bar._replace(available=n) for bar, n in zip(self.bars, available, strict=True)])

    def clipped(self, cut: Cut) -> Cut:
        """The cut without parts that are no longer in demand."""
        return Cut(cut.bar, clipped(cut.pattern, self.demands))

    def without(self, cuts: Iterable[tuple[Cut, int]]) -> tuple["Problem", Plan]:
        """What is left after these cuts, and the cuts without any surplus of parts, or bars that are not there."""
        demands, available, plan = self.demands.copy(), [bar.available for bar in self.bars], Plan()
        for (bar, pattern), wanted in cuts:
            while wanted > 0 and available[bar] and (pattern := clipped(pattern, demands)):
                times = min(wanted, available[bar], *(demands[kind] // each for kind, each in pattern))
                for kind, each in pattern:
                    demands[kind] -= each * times
                plan[Cut(bar, pattern)] += times
                available[bar] -= times
                wanted -= times
        return replace(self.with_stock(available), demands=demands), plan
