"""The patterns that a packing into so many bins could use, where the linear programme's prices leave only a few.

If the programme's value is just below a whole number, every bin of such a packing must be nearly as valuable as the
best. Just then packings are rare and dives miss them, while a tree on those few patterns finds one, or shows that there
is none.
"""

from collections.abc import Callable, Iterable
from operator import mul

from binpack_cli.optimum.lp.enumeration import Wanted, valuable_patterns
from binpack_cli.optimum.lp.knapsack import Knapsack
from binpack_cli.optimum.lp.master import Master
from binpack_cli.optimum.lp.relaxation import THRESHOLD, integer_prices
from binpack_cli.optimum.problem import Pattern, Problem

_MOST_KINDS = 80
_MOST_PATTERNS = 5000


def candidate_patterns(
    problem: Problem, seeds: Iterable[Pattern], target: int, check: Callable[[], None]
) -> list[Pattern] | None:
    """Patterns from which any packing into `target` bins can be made, or None if they are many."""
    if sum(map(bool, problem.demands)) > _MOST_KINDS:
        return None
    prices, most_value = _final_prices(problem, seeds, check)
    spare = target * most_value - sum(map(mul, prices, problem.demands))
    found = valuable_patterns(problem, prices, [Wanted(problem.capacity, most_value - spare)], _MOST_PATTERNS, check)
    return found[0] if found else None


def _final_prices(problem: Problem, seeds: Iterable[Pattern], check: Callable[[], None]) -> tuple[list[int], int]:
    """The price of each kind once the plain programme is solved to its end, and a value that no bin exceeds."""
    knapsack, master = Knapsack(check), Master(check)
    knapsack.load(problem, problem.capacity)
    alone = [((kind, most),) for kind, most in zip(knapsack.numbers, knapsack.most, strict=True)]
    master.start(knapsack.numbers, [problem.demands[kind] for kind in knapsack.numbers], [*seeds, *alone])
    while True:
        _, duals = master.solve()
        values = integer_prices(duals, knapsack.most)
        most_value, found = knapsack.search(values, THRESHOLD)
        if not master.add(found):
            price_of = dict(zip(knapsack.numbers, values, strict=True))
            return [price_of.get(kind, 0) for kind in range(len(problem.weights))], most_value
