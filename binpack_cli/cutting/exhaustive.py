"""List all the cuts that a cheap plan could use, and let HiGHS choose among them."""

from collections.abc import Sequence
from typing import NamedTuple

from binpack_cli.cutting.bounds import Valuation, spare_worth
from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.problem import Cut, Plan, Problem
from binpack_cli.optimum.lp.enumeration import Wanted, valuable_patterns
from binpack_cli.optimum.lp.integer_programme import Variable, minimised, unstoppable_seconds

#: HiGHS computes in floating point. Above so many steps of the cost, we do not trust it to tell one from the next.
_MOST_STEPS = 10**8
#: Listing a thousand cuts takes about so much work for each kind of part.
_WORK_OF_A_KIND = 200


class Choice(NamedTuple):
    plan: Plan | None
    #: Whether no better plan can be made of the cuts.
    is_complete: bool


def possible_cuts(
    problem: Problem, valuation: Valuation, ceiling: int | None, most: int, effort: Effort
) -> list[Cut] | None:
    """Cuts from which any plan within this cost can be made, or None if they are more than `most`."""
    spare = spare_worth(problem, valuation, ceiling)
    cuts: list[Cut] = []
    for group in problem.groups:
        bars = problem.bars_for(group)
        wanted = [Wanted(problem.bars[bar].capacity, min(valuation.worths[bar] - spare, 2**62)) for bar in bars]
        packing = problem.packing_of(group, max((each.room for each in wanted), default=0))
        found = valuable_patterns(packing, valuation.prices, wanted, most - len(cuts), effort.check)
        effort.work += _WORK_OF_A_KIND * most * len(packing.weights) // 1000
        if found is None:
            return None
        cuts += [Cut(bar, pattern) for bar, patterns in zip(bars, found, strict=True) for pattern in patterns]
    return cuts


def cheapest(problem: Problem, cuts: Sequence[Cut], ceiling: int | None, nodes: int, effort: Effort) -> Choice:
    """The cheapest plan of these cuts, if one costs no more than the ceiling."""
    step = problem.cost_step
    steps = None if ceiling is None else ceiling // step
    choice = _chosen(problem, cuts, [bar.cost / step for bar in problem.bars], steps, nodes, effort)
    if choice.plan is not None and ceiling is not None and problem.cost_of(choice.plan) > ceiling:
        choice = choice._replace(plan=None)
    highest = ceiling if choice.plan is None else problem.cost_of(choice.plan)
    if highest is not None and highest > _MOST_STEPS * step:
        return choice._replace(is_complete=False)
    return choice


def any_plan(problem: Problem, cuts: Sequence[Cut], nodes: int, effort: Effort) -> Choice:
    """A plan of these cuts, whatever it costs."""
    return _chosen(problem, cuts, [0.0] * len(problem.bars), None, nodes, effort)


def _chosen(
    problem: Problem,
    cuts: Sequence[Cut],
    objective: list[float],
    ceiling: int | None,
    nodes: int,
    effort: Effort,
) -> Choice:
    """Minimise the objective, which has a number for each kind of bar."""
    row_of = {kind: row for row, kind in enumerate(problem.kinds)}
    needs = [problem.demands[kind] for kind in row_of] + [0] * len(problem.bars)
    variables = []
    for cut in cuts:
        enough = max(-(-problem.demands[kind] // each) for kind, each in cut.pattern)
        entries = [(row_of[kind], each) for kind, each in cut.pattern] + [(len(row_of) + cut.bar, -1)]
        variables.append(Variable(0.0, min(enough, problem.bars[cut.bar].available), entries))
    for number, bar in enumerate(problem.bars):
        variables.append(Variable(objective[number], bar.available, [(len(row_of) + number, 1)]))

    if not effort.can_afford(unstoppable_seconds(variables)):
        return Choice(None, False)
    outcome = minimised(variables, needs, ceiling, nodes, effort.deadline)
    effort.work += outcome.work
    if outcome.values is None:
        return Choice(None, outcome.is_complete)
    rest, plan = problem.without(zip(cuts, outcome.values, strict=False))
    if rest.kinds:
        return Choice(None, False)
    return Choice(plan, outcome.is_complete)
