"""Bin packing by kinds of items, which makes the solver's work follow the distinct weights and not n."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from binpack_cli.optimum.patterns import clipped

_TRIPLES_PER_KIND = 10

#: One bin's contents: pairs of a kind and how many of it, by rising kind.
Pattern = tuple[tuple[int, int], ...]

#: How many bins have each pattern.
Plan = Counter[Pattern]


def pattern_of(kinds: Iterable[int]) -> Pattern:
    return tuple(sorted(Counter(kinds).items()))


@dataclass(frozen=True)
class Problem:
    capacity: int
    #: By kind. Weights are positive; a demand may have fallen to 0.
    weights: list[int]
    demands: list[int]
    #: Pairs of kinds, the lower first, that may not share a bin. A kind paired with itself allows one to a bin.
    conflicts: frozenset[tuple[int, int]] = frozenset()
    #: The most items that a bin may hold, and by kind how many items one of it counts as. None for no limit.
    slots: int | None = None
    sizes: list[int] | None = None

    @property
    def weight(self) -> int:
        return sum(weight * demand for weight, demand in zip(self.weights, self.demands, strict=True))

    def limited_to(self, slots: int | None) -> "Problem":
        """The same problem with at most so many items in a bin. No items may have been welded yet."""
        return replace(self, slots=slots, sizes=[1] * len(self.weights)) if slots else self

    def size(self, kind: int) -> int:
        """The slots that an item takes."""
        return self.sizes[kind] if self.sizes else 0

    def has_slots_for(self, kinds: Iterable[int]) -> bool:
        return self.slots is None or sum(map(self.size, kinds)) <= self.slots

    def waste(self, bins: int) -> int:
        """The room that a packing into so many bins leaves in all, and so the most that it leaves in one."""
        return bins * self.capacity - self.weight

    def is_tight(self, waste: int) -> bool:
        """Whether so little waste rules out most patterns."""
        return waste < self.capacity // 64

    def clipped(self, pattern: Pattern) -> Pattern:
        return clipped(pattern, self.demands)

    def without(self, bins: Iterable[tuple[Pattern, int]]) -> tuple["Problem", Plan]:
        """What is left after these bins, and the bins with any surplus of items taken out."""
        rest, plan = replace(self, demands=self.demands.copy()), Plan()
        for pattern, wanted in bins:
            while wanted > 0 and (pattern := rest.clipped(pattern)):
                repeats = min(wanted, *(rest.demands[kind] // each for kind, each in pattern))
                for kind, each in pattern:
                    rest.demands[kind] -= each * repeats
                plan[pattern] += repeats
                wanted -= repeats
        return rest, plan

    def full_triples(self) -> list[Pattern]:
        """Patterns of three items that fill a bin exactly, whatever the conflicts; the first few if they abound."""
        kind_of = {weight: kind for kind, weight in enumerate(self.weights) if self.demands[kind]}
        rising = sorted(kind_of)
        triples: list[Pattern] = []
        for index, light in enumerate(rising):
            if len(triples) > _TRIPLES_PER_KIND * len(rising):
                break
            room = self.capacity - light
            for middle in rising[index : bisect_right(rising, room // 2)]:
                if room - middle in kind_of:
                    kinds = [kind_of[light], kind_of[middle], kind_of[room - middle]]
                    if self.has_slots_for(kinds):
                        triples.append(pattern_of(kinds))
        return [triple for triple in triples if self.clipped(triple) == triple]

    def first_fit_decreasing(self) -> Plan:
        """The plan that First-Fit Decreasing makes.

        It ignores conflicts, which only steer the search: any packing that fits is an answer.
        """
        left, plan = self.demands.copy(), Plan()
        kinds = sorted((kind for kind, demand in enumerate(left) if demand), key=self.weights.__getitem__, reverse=True)
        lightness = [-self.weights[kind] for kind in kinds]
        while kinds:
            room, slots, taken, position = self.capacity, self.slots, [], 0
            while position < len(kinds) and slots != 0:
                each = min(left[kinds[position]], room // -lightness[position])
                if slots:
                    each = min(each, slots // self.size(kinds[position]))
                    slots -= each * self.size(kinds[position])
                if each:
                    taken.append((position, each))
                room += each * lightness[position]
                position = bisect_left(lightness, -room, position + 1)
            repeats = min(left[kinds[position]] // each for position, each in taken)
            plan[tuple(sorted((kinds[position], each) for position, each in taken))] += repeats
            for position, each in reversed(taken):
                left[kinds[position]] -= each * repeats
                if not left[kinds[position]]:
                    del kinds[position], lightness[position]
        return plan
