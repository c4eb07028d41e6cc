"""From an instance to the problem on its distinct weights, and from what the search finds back to the instance."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress

from binpack_cli.heuristics import best_fit, capped, first_fit
from binpack_cli.heuristics.job import solve
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.optimum.bounds import cheap_bound
from binpack_cli.optimum.lp.master import LpError
from binpack_cli.optimum.lp.relaxation import Relaxation
from binpack_cli.optimum.problem import Plan, Problem
from binpack_cli.optimum.reduction import reduce
from binpack_cli.optimum.search import Search
from binpack_cli.optimum.weight_counts import assign, weight_counts

#: Is shown packings while a search goes on.
Report = Callable[[Assignment], None]


def first_packing(instance: Instance) -> Assignment:
    """The better of FFD's and BFD's, with the best cheap bound."""
    limit, rules = instance.items_per_bin, (first_fit.decreasing_fast, best_fit.decreasing)
    rules = (capped.first_fit_decreasing, capped.best_fit_decreasing) if limit else rules
    packings = [solve(rule, instance.weights, instance.capacity, math.inf, items_per_bin=limit) for rule in rules]
    best = min(packings, key=lambda packing: packing.bins)
    return best._replace(lower_bound=cheap_bound(instance, best.bins))


def searched(
    instance: Instance,
    best: Assignment,
    check: Callable[[], None],
    steps: int | None = None,
    report: Report | None = None,
) -> Assignment:
    """Return `best`, with a better packing and a better bound if the search finds them in its steps and its time.

    The search is content with `best.lower_bound` bins. Any higher bound that it returns is proven for the instance.
    """
    if best.bins <= best.lower_bound:
        return best
    counts = weight_counts(instance)
    try:
        search, fixed = _search_of(instance, counts, best, check)
    except TimeLimitError:
        return best

    def so_far() -> Assignment:
        if fixed.total() + search.plan.total() < best.bins:
            return assign(instance, _bins_of(fixed + search.plan, counts, instance.items_per_bin))
        return best

    with suppress(TimeLimitError, LpError):
        search.run(steps, on_better_plan=lambda: report and report(so_far()))
    return so_far()._replace(lower_bound=fixed.total() + search.bound)


def relaxed(instance: Instance, best: Assignment, check: Callable[[], None]) -> tuple[int, bool]:
    """The bound of the linear programme after reductions, and whether it was reached."""
    try:
        search, fixed = _search_of(instance, weight_counts(instance), best, check)
    except TimeLimitError:
        return best.lower_bound, False
    is_final = False
    with suppress(TimeLimitError, LpError):
        is_final = search.is_done or search.relax(Relaxation(check)).is_final
    return fixed.total() + search.bound, is_final


def _search_of(
    instance: Instance, counts: dict[int, int], best: Assignment, check: Callable[[], None]
) -> tuple[Search, Plan]:
    weights = [weight for weight in counts if weight]
    unit = math.gcd(*weights)
    problem = Problem(instance.capacity // unit, [each // unit for each in weights], [counts[each] for each in weights])
    rest, fixed = reduce(problem.limited_to(instance.items_per_bin), check)
    return Search(rest, best.lower_bound - fixed.total(), best.bins - fixed.total(), check), fixed


def _bins_of(plan: Plan, counts: dict[int, int], slots: int | None) -> list[tuple[Mapping[int, int], int]]:
    """Turn a plan into bins, each with the count of each weight and the number of such bins.

    The weightless items take the first free slots, in new bins if need be.
    """
    weights = list(counts)
    weightless = counts.get(0, 0)
    bins: list[tuple[Mapping[int, int], int]] = []
    for pattern, repeats in [*sorted(plan.items()), ((), weightless)]:
        contents = {weights[kind]: each for kind, each in pattern}
        free = slots - sum(contents.values()) if slots else weightless
        while repeats and free and weightless:
            added = min(free, weightless)
            topped_up = min(repeats, weightless // added)
            bins.append(({**contents, 0: added}, topped_up))
            repeats -= topped_up
            weightless -= added * topped_up
        if contents and repeats:
            bins.append((contents, repeats))
    return bins
