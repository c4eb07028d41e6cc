"""OPT: the best packing that the time allows, and a proven bound on the optimum."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.optimum import by_kinds
from binpack_cli.optimum.by_kinds import Report
from binpack_cli.optimum.large.coarse import improved_on_coarse_weights
from binpack_cli.optimum.large.search import LargeSearch
from binpack_cli.optimum.lp.master import LpError
from binpack_cli.optimum.rounding import repacked
from binpack_cli.optimum.weight_counts import distinct_weights

#: With more distinct weights than this, the linear programme on the true weights is out of reach.
MOST_KINDS = 4000

#: It gets slower with each kind, so for every so many kinds, one attempt is first made on a grid.
_KINDS_PER_ATTEMPT = 400

#: The grid's methods take about 60 bytes for each item.
_MOST_ITEMS = 20_000_000

_ENDLESS = 2**62


def optimum(instance: Instance, deadline: float, report: Report | None = None) -> Assignment:
    """The best packing that is found by the deadline, with a proven bound. The instance's window is ignored.

    It is never worse than FFD and BFD, which run whatever the deadline. `report` is shown better packings on the way.
    """
    instance = _without_idle_limit(instance)
    best, check = by_kinds.first_packing(instance), partial(check_deadline, deadline)
    if best.bins == best.lower_bound:
        return best
    if report:
        report(best)
    kinds = distinct_weights(instance)
    best = _on_grids(instance, best, kinds, check, is_for_lp=False, report=report)
    if report:
        report(best)
    if kinds <= MOST_KINDS:
        return by_kinds.searched(instance, best, check, report=report)
    if len(instance.weights) <= _MOST_ITEMS and not instance.items_per_bin:
        return best
    found = repacked(
        instance.weights, instance.capacity, best, best.lower_bound, _ENDLESS, check, instance.items_per_bin
    )
    return found._replace(lower_bound=best.lower_bound)


def lp_bound(instance: Instance, deadline: float) -> tuple[int, bool]:
    """The linear programme's value, rounded up, and whether it was reached; if not, the best bound on the way."""
    instance = _without_idle_limit(instance)
    best, check = by_kinds.first_packing(instance), partial(check_deadline, deadline)
    if best.bins == best.lower_bound:
        return best.lower_bound, True
    kinds = distinct_weights(instance)
    best = _on_grids(instance, best, kinds, check, is_for_lp=True)
    if best.bins == best.lower_bound or kinds > MOST_KINDS:
        return best.lower_bound, best.bins == best.lower_bound
    return by_kinds.relaxed(instance, best, check)


def _without_idle_limit(instance: Instance) -> Instance:
    """Drop a limit on the items that not even the lightest ones reach, since it rules out the quicker methods."""
    limit = instance.items_per_bin
    if limit is None:
        return instance
    import numpy as np

    is_idle = (
        limit >= len(instance.weights)
        or sum(np.partition(instance.weights, limit)[: limit + 1].tolist()) > instance.capacity
    )
    return replace(instance, limits=replace(instance.limits, items_per_bin=None)) if is_idle else instance


def _on_grids(
    instance: Instance,
    best: Assignment,
    kinds: int,
    check: Callable[[], None],
    is_for_lp: bool,
    report: Report | None = None,
) -> Assignment:
    """Improve `best` by the methods that round the weights to a grid, if the instance has many distinct weights.

    With `is_for_lp` only the bound is wanted, and a packing is only there to show that it cannot be raised.
    """
    if kinds < _KINDS_PER_ATTEMPT or len(instance.weights) > _MOST_ITEMS:
        return best
    if instance.items_per_bin:
        return best if is_for_lp else improved_on_coarse_weights(instance, best, kinds, check)
    search = None
    with suppress(TimeLimitError, LpError):
        check()
        search = LargeSearch(instance, best, check, report)
        attempts = search.kinds // _KINDS_PER_ATTEMPT
        if is_for_lp:
            search.run(max(1, min(attempts, search.ATTEMPTS_TO_FINEST)), may_branch=False)
        else:
            search.run(attempts if search.kinds <= MOST_KINDS else _ENDLESS, may_branch=True)
            if kinds > MOST_KINDS:
                search.finish_exactly()
    return search.result() if search else best
