"""Look for a plan by fixing the cuts that the linear programme likes best, and solving it again."""

import random
from collections.abc import Iterator

from binpack_cli.cutting.bounds import whole_range
from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.exhaustive import cheapest, possible_cuts
from binpack_cli.cutting.greedy import greedy_plan
from binpack_cli.cutting.problem import Cut, Plan, Problem
from binpack_cli.cutting.relaxation import Relaxation, Solution
from binpack_cli.optimum.lp.relaxation import TOLERANCE

#: A step tries so many single cuts before the dive gives up.
_CHOICES = 4
#: For every so many cuts that the programme uses, a step first tries to fix one more at once.
_USED_PER_FIXED = 25
#: Once the possible cuts are so few, HiGHS chooses among them, in so many nodes.
_FEW_CUTS, _FEW_NODES = 400, 100
#: With more kinds of parts than this they are seldom so few, and it is not worth counting them.
_FEW_KINDS = 40


def dive(
    problem: Problem, solution: Solution, ceiling: int, rng: random.Random | None, effort: Effort
) -> Iterator[Plan]:
    """Yield plans on the way down, for as long as one within the ceiling is in reach. With `rng`, its way varies."""
    fixed = Plan()
    while True:
        if len(problem.kinds) <= _FEW_KINDS:
            cuts = possible_cuts(problem, solution.valuation, ceiling, _FEW_CUTS, effort)
            if cuts is not None and fixed:
                if last := cheapest(problem, cuts, ceiling, _FEW_NODES, effort).plan:
                    yield fixed + last
                return
        for choice in _choices(solution, rng):
            rest, step = problem.without(choice)
            if not rest.kinds:
                yield fixed + step
                return
            left = ceiling - problem.cost_of(step)
            child = Relaxation(rest, solution.promising, effort).solve(whole_range(rest), left)
            if step and child.allows(left):
                problem, solution, ceiling, fixed = rest, child, left, fixed + step
                break
        else:
            return
        if rng is None and (last := greedy_plan(problem)):
            yield fixed + last


def _choices(solution: Solution, rng: random.Random | None) -> Iterator[list[tuple[Cut, int]]]:
    """The cuts to fix, in the order in which they are tried."""
    used = solution.used
    if rng:  # a cut that is used in full may still be in no cheap plan
        used = sorted(((cut, amount - rng.random() / 2) for cut, amount in used), key=lambda each: -each[1])
    if whole := [(cut, int(amount + TOLERANCE)) for cut, amount in used if amount + TOLERANCE >= 1]:
        yield whole
    singles = [(cut, 1) for cut, _ in used]
    if len(used) >= 2 * _USED_PER_FIXED:
        yield singles[: len(used) // _USED_PER_FIXED]
    for single in singles[:_CHOICES]:
        yield [single]
