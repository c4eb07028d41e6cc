"""What a user asks of the search, checked. The command line and the Python API both come through here."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import NamedTuple

from binpack_cli.adversary.planning import WeightRange
from binpack_cli.adversary.rounds import MOST_ITEMS
from binpack_cli.algorithms.base import Algorithm, ItemType, OwnOptions
from binpack_cli.algorithms.rules import RULES
from binpack_cli.algorithms.selection import Wish, select_exactly, select_one
from binpack_cli.model.errors import UsageError
from binpack_cli.model.maxima import MAX_JOBS
from binpack_cli.model.wording import is_for_api, option_label

DEFAULT_OPTIMA = range(2, 11)
DEFAULT_BUDGET = 10.0
DEFAULT_TIMEOUT = 2.0
#: The weights of an instance can then be added up in 64 bits.
MOST_CAPACITY = 10**15
MOST_OPTIMUM = 500


class SearchRequest(NamedTuple):
    #: The rule, and its rival if it has one.
    rules: list[Algorithm]
    #: Empty against a rival.
    optima: list[int]
    allowed: WeightRange
    #: In seconds. It is infinite if only the tries are limited.
    budget: float
    tries: int | None
    seed: int
    jobs: int
    timeout: float

    @property
    def against(self) -> str:
        return self.rules[1].name if self.rules[1:] else "OPT"

    def bound(self, optimum: int) -> int | None:
        """The most bins that the rule is proven to use."""
        rule = self.rules[0]
        most_bins = RULES[rule.rule].most_bins if rule.kind == "compiled" else None
        return most_bins(optimum) if most_bins else None


def request_for(
    algorithm: Wish | None,
    *,
    priority: Wish | None,
    against: Wish | None,
    against_priority: Wish | None,
    optimum: int | Iterable[int] | None,
    budget: float | None,
    tries: int | None,
    capacity: int | None,
    min_weight: int | None,
    max_weight: int | None,
    seed: int,
    jobs: int,
    timeout: float,
    empty_bins: int | None,
    item_type: ItemType = "int",
    params: Sequence[str] = (),
) -> SearchRequest:
    for name, value in {"budget": DEFAULT_BUDGET if budget is None else budget, "timeout": timeout}.items():
        if not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise UsageError(f"{name} is {value!r}; it must be a number of seconds above 0")
    if not isinstance(seed, Integral):
        raise UsageError(f"seed is {seed!r}; it must be a whole number")
    seed = int(seed)
    rules = _rules(
        [(algorithm, priority), (against, against_priority)], OwnOptions(seed, empty_bins, params, item_type)
    )
    if rules[1:] and optimum is not None:
        raise UsageError(
            f"{option_label('optimum')} and {option_label('against')} do not go together: the search against another "
            "rule is for the fewest items, whatever their optimum"
        )
    wanted = DEFAULT_OPTIMA if optimum is None else optimum if isinstance(optimum, Iterable) else [optimum]
    optima = [] if rules[1:] else sorted({_whole("optimum", each, MOST_OPTIMUM) for each in wanted})
    if not optima and not rules[1:]:
        raise UsageError("optimum is empty; give one or more")
    allowed = _weight_range(capacity, min_weight, max_weight, max(optima, default=1))
    tries = None if tries is None else _whole("tries", tries, 10**15)
    budget = budget or (math.inf if tries else DEFAULT_BUDGET)
    return SearchRequest(rules, optima, allowed, budget, tries, seed, _whole("jobs", jobs, MAX_JOBS), timeout)


def _rules(pairs: list[tuple[Wish | None, Wish | None]], options: OwnOptions) -> list[Algorithm]:
    """Select the rule, and its rival if that is a heuristic too.

    Each pair has an algorithm and a priority function, of which one may be given.
    """
    for pair, names in zip(pairs, [("algo", "priority"), ("against", "against_priority")], strict=True):
        if "" in pair:
            raise UsageError(f"{_label(names[pair.index('')])} is empty; name a rule")
        if None not in pair:
            raise UsageError(f"{' and '.join(map(_label, names))} do not go together; give one of them")
    if pairs[0] == (None, None):
        raise UsageError(f"name a rule with {_label('algo')}, such as FF, or your own with {_label('priority')}")
    wishes = [(priority or wish, priority is not None) for wish, priority in pairs if wish or priority]
    params, options = options.params, options._replace(params=())
    if not any(is_priority for _, is_priority in wishes):
        select_exactly([], options=options)  # which refuses the options that are for priority functions
    rules = [
        select_one(wish, options if is_priority else OwnOptions(options.seed), is_priority)
        for wish, is_priority in wishes
        if wish
    ]
    if params:
        from binpack_cli.algorithms.plugins.parameters import with_parameters

        if len(variants := with_parameters(rules, params)) > len(rules):
            raise UsageError("--param takes one value here, since the search is for one rule; make a search for each")
        rules = variants
    if rules[0].kind == "solver":
        raise UsageError("OPT is the optimum that the rules are measured against; name a heuristic, such as FF")
    if rules[1:] and rules[0] == rules[1]:
        raise UsageError(f"{rules[0].name} cannot lose to itself; give {_label('against')} another rule")
    if rules[1:] and rules[0].name == rules[1].name:
        for rule in (rule for rule in rules if rule.kind == "python"):
            rule.name = rule.method or f"{rule.name}#{1 + (rule is rules[1])}"
    return [rule for rule in rules if rule.kind != "solver"]


def _weight_range(capacity: int | None, lightest: int | None, heaviest: int | None, bins: int) -> WeightRange:
    low, high = _label("min"), _label("max")
    if capacity is None:
        if (lightest, heaviest) != (None, None):
            raise UsageError(f"{low} and {high} need {_label('capacity')}")
        return WeightRange()
    capacity = _whole("capacity", capacity, MOST_CAPACITY)
    heaviest = capacity if heaviest is None else _whole("max", heaviest, capacity)
    lightest = 1 if lightest is None else _whole("min", lightest, heaviest)
    allowed = WeightRange(capacity, lightest, heaviest)
    items = bins * allowed.items_to_fill
    most_items = MOST_ITEMS // 2
    if items > most_items:
        mend = f"raise {high}"
        if allowed.items_to_fill <= most_items:
            mend += f", or give a small {_label('optimum')}"
        raise UsageError(
            f"it takes {items:,} such items to fill the bins, and the search handles {most_items:,}; {mend}"
        )
    return allowed


def _whole(name: str, value: object, most: int) -> int:
    if not hasattr(value, "__index__") or not 1 <= (number := value.__index__()) <= most:
        raise UsageError(f"{_label(name)} is {value!r}; it must be a whole number from 1 to {most:,}")
    return number


def _label(name: str) -> str:
    """An option as its user writes it. Three options have longer names in Python."""
    longer = {"algo": "algorithm", "min": "min_weight", "max": "max_weight"}
    return option_label(longer.get(name, name) if is_for_api() else name)
