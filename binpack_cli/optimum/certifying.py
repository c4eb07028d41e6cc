"""Prices for the whole instance that prove as high a bound as prices can, in numbers as small as will do.

The solver's own proof is of no use for that: it is for what its reductions left, and limits the waste of a bin.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from binpack_cli.model.certificate import Certificate, EqualBins, PricedWeight
from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Packing
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.lp.master import LpError
from binpack_cli.optimum.lp.relaxation import Relaxation
from binpack_cli.optimum.problem import Problem
from binpack_cli.optimum.solver import MOST_KINDS
from binpack_cli.optimum.weight_counts import weight_counts

#: The values of a bin for which the programme's prices are rounded, in turn. With small ones the check is quick too.
_SMALL_VALUES = (*range(1, 25), 30, 36, 60, 120, 360, 840, 2520, 10**4, 10**5, 10**6, 10**8, 10**11)


class _Proof(NamedTuple):
    #: By weight. One that is missing is 0.
    prices: Mapping[int, int]
    most_value: int

    def bound(self, counts: Mapping[int, int]) -> int:
        return -(-sum(price * counts[weight] for weight, price in self.prices.items()) // self.most_value)


class Certified(NamedTuple):
    certificate: Certificate
    #: Whether no prices prove more. If not, the time was in the way, or else the number of distinct weights.
    is_final: bool


def certified(instance: Instance, packing: Packing, deadline: float) -> Certified:
    counts = weight_counts(instance)
    best = max(_plain_proofs(instance, counts), key=lambda proof: proof.bound(counts))
    is_final = best.bound(counts) >= packing.bins
    if not is_final and len(counts) <= MOST_KINDS:
        best, is_final = _by_programme(instance, counts, best, packing.bins, partial(check_deadline, deadline))
    items = [PricedWeight(weight, count, best.prices.get(weight, 0)) for weight, count in counts.items()]
    bins = _bins_of(instance, packing)
    return Certified(
        Certificate(instance.capacity, best.bound(counts), best.most_value, items, bins, instance.items_per_bin),
        is_final,
    )


def _plain_proofs(instance: Instance, counts: Mapping[int, int]) -> Iterator[_Proof]:
    """The bounds L1 and L2 and those by count, as prices. The easiest to follow come first."""
    capacity, rising = instance.capacity, sorted(counts)
    yield _Proof({weight: weight for weight in counts}, capacity)
    yield _Proof({weight: 1 for weight in counts if 2 * weight > capacity}, 1)
    room, most = capacity, 0
    for weight in rising:
        fitting = min(counts[weight], room // weight) if weight else counts[weight]
        room, most = room - fitting * weight, most + fitting
    yield _Proof(dict.fromkeys(counts, 1), max(1, min(most, instance.items_per_bin or most)))
    # L2: the items below some weight are free, and those that leave less room than that cost a whole bin.
    dropped = accumulate((weight * counts[weight] for weight in rising), initial=0)
    gains, large, raised = {}, len(rising), 0
    for least, loss in zip(rising, dropped, strict=False):
        if 2 * least > capacity:
            break
        while rising[large - 1] > capacity - least:
            large -= 1
            raised += (capacity - rising[large]) * counts[rising[large]]
        gains[least] = raised - loss
    least = max(gains, key=gains.__getitem__, default=0)
    yield _Proof(
        {weight: capacity if weight > capacity - least else weight for weight in counts if weight >= least}, capacity
    )


def _by_programme(
    instance: Instance, counts: Mapping[int, int], best: _Proof, bins: int, check: Callable[[], None]
) -> tuple[_Proof, bool]:
    """Improve the proof with the linear programme's prices, and return it with whether no prices prove more.

    Weightless items are left at no price. All that they can force is the bound by count.
    """
    weights = [weight for weight in counts if weight]
    slots = instance.items_per_bin and min(instance.items_per_bin, len(instance.weights))
    problem = Problem(instance.capacity, weights, [counts[each] for each in weights]).limited_to(slots)
    lp, is_final = Relaxation(check), False
    with suppress(TimeLimitError, LpError):
        is_final = lp.solve(problem, problem.first_fit_decreasing(), bins - 1, known=best.bound(counts)).is_final
    if lp.proof is not None:
        prices, ceiling = lp.proof
        best = _Proof({weights[kind]: price for kind, price in prices.items()}, ceiling)
        with suppress(TimeLimitError):
            best = _simplest(best, problem, counts, check)
    return best, is_final


def _simplest(proof: _Proof, problem: Problem, counts: Mapping[int, int], check: Callable[[], None]) -> _Proof:
    """A proof of the same bound in smaller numbers, or the given proof if none is found.

    The prices are mostly simple fractions of a bin, with errors in their last digits.
    """
    knapsack, bound = Knapsack(check), proof.bound(counts)
    knapsack.load(problem, problem.capacity)
    for value in (each for each in _SMALL_VALUES if each < proof.most_value):
        prices = {
            weight: (1000 * price * value // proof.most_value + 1) // 1000 for weight, price in proof.prices.items()
        }
        if _Proof(prices, value).bound(counts) >= bound:
            check()
            ceiling, _ = knapsack.search([prices[problem.weights[kind]] for kind in knapsack.numbers], value)
            if (simple := _Proof(prices, max(ceiling, 1))).bound(counts) >= bound:
                return simple
    return proof


def _bins_of(instance: Instance, packing: Packing) -> list[EqualBins]:
    weights, bin_of = np.asarray(instance.weights), np.asarray(packing.bin_of)
    flat = weights[np.lexsort((-weights, bin_of))].tolist()
    repeats = Counter(tuple(flat[start:end]) for start, end in pairwise(packing.offsets))
    return [EqualBins(list(contents), count) for contents, count in repeats.items()]
