"""What the search reports. Nothing in a find is taken from a worker: the rules pack it again in the ordinary way."""

import time
from array import array
from dataclasses import dataclass

from binpack_cli.adversary.rounds import Sample
from binpack_cli.algorithms.base import Algorithm
from binpack_cli.model.errors import FailedError, InvalidPackingError
from binpack_cli.model.failure import Failure
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Packing
from binpack_cli.model.verification import checked_loads
from binpack_cli.optimum.bounds import cheap_bound, l1

_SECONDS_TO_PROVE = 5.0


@dataclass(frozen=True, repr=False)
class Find:
    """An instance on which a rule does badly, or fails."""

    algorithm: str
    #: 'OPT', or the name of the rule that it is compared with.
    against: str
    instance: Instance
    #: The checked packings of the two; None if the algorithm failed.
    packing: Packing | None = None
    against_packing: Packing | None = None
    #: The most bins that the rule is proven to use at this optimum, if that is known.
    bound: int | None = None
    #: What the algorithm raised, or what is wrong with its packing.
    error: str | None = None

    def __repr__(self) -> str:
        outcome = f"error={self.error!r}" if self.error else f"bins={self.bins}, against_bins={self.against_bins}"
        instance = f"capacity={self.instance.capacity}, weights={list(self.instance.weights)}"
        return f"Find({self.algorithm!r}, against={self.against!r}, {outcome}, {instance})"

    @property
    def bins(self) -> int | None:
        return self.packing.bins if self.packing else None

    @property
    def against_bins(self) -> int | None:
        return self.against_packing.bins if self.against_packing else None

    @property
    def ratio(self) -> float | None:
        return self.bins / self.against_bins if self.bins and self.against_bins else None


class RuleFailedError(Exception):
    def __init__(self, rule: Algorithm, sample: Sample, failure: Failure) -> None:
        self.rule, self.sample, self.failure = rule, sample, failure

    def is_like(self, other: "RuleFailedError") -> bool:
        """Whether both come from one bug, so that shrinking does not drift from one to another."""
        return _essence(self.failure) == _essence(other.failure)


def _essence(failure: Failure) -> tuple[object, ...]:
    """What stays the same when one bug meets another input."""
    if failure.kind == "raised":
        return failure.kind, failure.exception, failure.place
    return failure.kind, failure.fault


def instance_of(sample: Sample) -> Instance:
    return Instance(sample.weights, sample.capacity, "worst")


def packed(rule: Algorithm, sample: Sample, timeout: float, remarks: list[str] | None = None) -> Packing:
    """Pack a sample and check the result. A `RuleFailedError` is a failure of a user's function on this very input."""
    instance = instance_of(sample)
    try:
        trial = rule.pack(instance, time.monotonic() + timeout + (rule.setup_allowance() or 0))
    except FailedError as error:
        failure = error.failure.after(timeout)
        if rule.kind == "python" and failure.kind != "unsupported" and not failure.is_at_loading:
            raise RuleFailedError(rule, sample, failure) from None
        raise type(error)(failure.within(rule.name)) from None
    if remarks is not None and trial.warning:
        remarks.append(f"{rule.name}: {trial.warning}")
    bin_of, bins, _ = trial.assignment
    return Packing(
        bin_of.toreadonly(), checked_loads(instance.weights, sample.capacity, bin_of, bins), bins, l1(instance)
    )


def optimal_packing(sample: Sample, optimum: int, may_solve: bool = True) -> Packing | None:
    """The packing that the sample was cut from, if it is valid and a lower bound proves it optimal."""
    instance, homes = instance_of(sample), memoryview(array("i", sample.homes))
    try:
        loads = checked_loads(instance.weights, instance.capacity, homes, optimum)
    except InvalidPackingError:
        return None
    bound = cheap_bound(instance, optimum)
    if bound < optimum and may_solve:
        from binpack_cli.optimum.solver import lp_bound

        bound, _ = lp_bound(instance, time.monotonic() + _SECONDS_TO_PROVE)
    return Packing(homes.toreadonly(), loads, optimum, optimum) if bound == optimum else None
