"""The Python form of `binpack worst`."""

import warnings
from collections.abc import Iterable

from binpack_cli.adversary.finds import Find
from binpack_cli.adversary.request import DEFAULT_TIMEOUT, request_for
from binpack_cli.algorithms.base import ItemType
from binpack_cli.algorithms.selection import Wish
from binpack_cli.model.wording import api_wording

__all__ = ["Find", "worst"]


def worst(
    algorithm: Wish | None = None,
    *,
    priority: Wish | None = None,
    against: Wish | None = None,
    against_priority: Wish | None = None,
    optimum: int | Iterable[int] | None = None,
    budget: float | None = None,
    tries: int | None = None,
    capacity: int | None = None,
    min_weight: int | None = None,
    max_weight: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    timeout: float = DEFAULT_TIMEOUT,
    empty_bins: int | None = None,
    item_type: ItemType = "int",
) -> list[Find]:
    """The worst instance found for each optimum, by default from 2 to 10, within `budget` seconds, by default 10.

    With `against`, the list has the smallest instance found on which the rule uses more bins than that one, or is
    empty. If your function fails on some input, the list has only that input, with the `error`.
    """
    from binpack_cli.adversary.search import search

    with api_wording():
        request = request_for(
            algorithm,
            priority=priority,
            against=against,
            against_priority=against_priority,
            optimum=optimum,
            budget=budget,
            tries=tries,
            capacity=capacity,
            min_weight=min_weight,
            max_weight=max_weight,
            seed=seed,
            jobs=jobs,
            timeout=timeout,
            empty_bins=empty_bins,
            item_type=item_type,
        )
        outcome = search(request)
    if outcome.is_interrupted:
        raise KeyboardInterrupt
    for message in outcome.warnings:
        warnings.warn(message, stacklevel=2)
    return outcome.finds
