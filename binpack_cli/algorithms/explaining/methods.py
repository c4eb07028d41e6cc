"""For each rule, the order in which it places the items, and the words for its choices. A new rule is one row here."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from binpack_cli.algorithms.explaining import any_fit, modified_first_fit, rollout, squares, whole_bins
from binpack_cli.algorithms.explaining.trace import Choice, Step, Trace
from binpack_cli.model.instance import Instance

#: From the instance, its items as they arrive, and the bin of each.
Order = Callable[[Instance, Sequence[int], Sequence[int]], Sequence[int]]


def as_they_arrive(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return arrivals


def _heaviest_first(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return sorted(arrivals, key=instance.weights.__getitem__, reverse=True)


def _bin_by_bin(instance: Instance, arrivals: Sequence[int], bin_of: Sequence[int]) -> Sequence[int]:
    return sorted(_heaviest_first(instance, arrivals, bin_of), key=bin_of.__getitem__)


class ByItem(NamedTuple):
    reason: Callable[[Choice], str]
    order: Order = as_they_arrive


class ByBin(NamedTuple):
    reason: Callable[[Trace, Sequence[Step]], str]
    order: Order = _bin_by_bin


METHODS: dict[str, ByItem | ByBin] = {
    "Next-Fit": ByItem(any_fit.next_fit),
    "First-Fit": ByItem(any_fit.first_fit),
    "Best-Fit": ByItem(any_fit.best_fit),
    "Max-Rest": ByItem(any_fit.max_rest),
    "Next-Fit Decreasing": ByItem(any_fit.next_fit, _heaviest_first),
    "First-Fit Decreasing": ByItem(any_fit.first_fit, _heaviest_first),
    "Best-Fit Decreasing": ByItem(any_fit.best_fit, _heaviest_first),
    "Max-Rest Decreasing": ByItem(any_fit.max_rest, _heaviest_first),
    "Modified FFD": ByItem(modified_first_fit.reason, modified_first_fit.order),
    "Harmonic": ByItem(any_fit.harmonic),
    "Sum of Squares": ByItem(squares.sum_of_squares),
    "Fill-weighted SS": ByItem(squares.fill_weighted),
    "Rollout": ByItem(rollout.reason),
    "Minimum Bin Slack": ByBin(whole_bins.minimum_bin_slack),
    "Minimum Bin Slack'": ByBin(whole_bins.heaviest_then_least_slack),
    "Djang and Finch": ByBin(whole_bins.djang_finch),
}
