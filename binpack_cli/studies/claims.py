"""The paper's worst-case claims and their tight forms, checked against proven optima in exact arithmetic."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from binpack_cli.algorithms.registry import BUILT_IN
from binpack_cli.bench.packer import pack_instance
from binpack_cli.datasets.families import FAMILIES
from binpack_cli.model.instance import Instance

SIZES = (1, 3, 30, 1000)

Verdict = Literal["holds", "violated", "undecided"]


class Claim(NamedTuple):
    #: The number of the paper's statement.
    number: str
    rule: str
    formula: str
    family: str
    #: The most bins that it allows for an optimum of 1 or more.
    limit: Callable[[int], int]
    #: Whether it is the tight bound that has been proven since, and not the paper's own.
    is_tight: bool = False

    @property
    def name(self) -> str:
        return f"{self.number} tight" if self.is_tight else self.number


CLAIMS = [
    Claim("4.1", "FF", "FF < 17/10 OPT + 2", "ff-worst", lambda opt: math.ceil(Fraction(17 * opt, 10) + 2) - 1),
    Claim("4.1", "FF", "FF <= 17/10 OPT", "ff-worst", lambda opt: 17 * opt // 10, is_tight=True),
    Claim("4.1", "BF", "BF <= 17/10 OPT", "ff-worst", lambda opt: 17 * opt // 10, is_tight=True),
    Claim("4.2", "FFD", "FFD < 11/9 OPT + 4", "ffd-worst", lambda opt: math.ceil(Fraction(11 * opt, 9) + 4) - 1),
    Claim("4.2", "FFD", "FFD <= 11/9 OPT + 6/9", "ffd-worst", lambda opt: (11 * opt + 6) // 9, is_tight=True),
    Claim("4.3", "NF", "NF <= 2 OPT", "nf-worst", lambda opt: 2 * opt),
    Claim("4.3", "NF", "NF <= 2 OPT - 1", "nf-worst", lambda opt: 2 * opt - 1, is_tight=True),
]

_VARIANTS = {"FF": "FF-fast", "BF": "BF-fast", "FFD": "FFD-fast", "NF": "NF"}


class Check(NamedTuple):
    instance: str
    claim: str
    algorithm: str
    bins: int
    opt_lower: int
    opt_upper: int
    #: These two are for `opt_lower`, the hardest case for the claim.
    ratio: float | None
    bound: int
    verdict: Verdict


def verdict(claim: Claim, bins: int, opt_lower: int, opt_upper: int) -> Verdict:
    if bins == 0 or bins <= claim.limit(opt_lower):
        return "holds"
    return "violated" if bins > claim.limit(opt_upper) else "undecided"


def check(instance: Instance, timeout: float, claims: Sequence[Claim] = CLAIMS) -> list[Check]:
    optimum = pack_instance(instance, BUILT_IN["OPT"], timeout)
    rules = {claim.rule for claim in claims}
    bins = {rule: pack_instance(instance, BUILT_IN[_VARIANTS[rule]], math.inf, "l1").bins for rule in rules}
    low, high = optimum.lower_bound, min(optimum.bins, *bins.values())
    return [
        Check(
            instance.name,
            claim.name,
            claim.rule,
            bins[claim.rule],
            low,
            high,
            round(bins[claim.rule] / low, 6) if low else None,
            claim.limit(low) if low else 0,
            verdict(claim, bins[claim.rule], low, high),
        )
        for claim in claims
    ]


def check_families(timeout: float) -> Iterator[list[Check]]:
    for name, family in FAMILIES.items():
        for size in SIZES:
            yield check(family.make(size), timeout, [claim for claim in CLAIMS if claim.family == name])
