"""An exhaustive search, by Ryan and Foster's branching as da Silva and Schouery (2025) apply it to kinds of items.

Either some bin holds an item of kind a with one of kind b, and then two such items can be welded into one of a new
kind, or no bin does, and the kinds are in conflict. The bound closes every branch that cannot meet the target.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

from binpack_cli.optimum.lp.relaxation import TOLERANCE, LpSolution, Relaxation
from binpack_cli.optimum.patterns import clipped, holds
from binpack_cli.optimum.problem import Pattern, Plan, Problem
from binpack_cli.optimum.rounding import rounded

#: Of a pattern with very many kinds, only so many are considered for branching.
_PAIRED_KINDS = 16

Pair = tuple[int, int]

#: Ranks a pair by its weights, heavier first, and by how often the linear programme has the two in one bin.
BranchingRule = Callable[[int, int, float], tuple[float, ...]]

#: How often a branch on these two weights was closed at once. Such pairs are branched on first.
History = Counter[tuple[int, int]]


def heaviest_item(heavier: int, _lighter: int, together: float) -> tuple[float, ...]:
    return heavier, together


def heavy_and_undecided(heavier: int, lighter: int, together: float) -> tuple[float, ...]:
    return (heavier * lighter * min(together % 1, -together % 1),)


def heaviest_pair(heavier: int, lighter: int, _together: float) -> tuple[float, ...]:
    return (heavier * lighter,)


class _Node(NamedTuple):
    problem: Problem
    seeds: list[Pattern]
    #: The two kinds that each new kind was welded from, in the order that they were made.
    welds: tuple[Pair, ...]
    #: The weights of the pair that was branched on last.
    cause: tuple[int, int]


def branch(
    lp: Relaxation, problem: Problem, seeds: list[Pattern], target: int, rule: BranchingRule
) -> Iterator[Plan | None]:
    """Yield once for each node: a plan within `target` bins, or None. If it ends without a plan, there is none."""
    stack = [_Node(problem, seeds, (), (0, 0))]
    history = History()
    while stack:
        node = stack.pop()
        solution = lp.solve(node.problem, node.seeds, target, known=target)
        if solution.bound > target:
            history[node.cause] += 1
            yield None
            continue
        plan = rounded(node.problem, solution.used, target, lp.check)
        yield _unwelded(plan, node) if plan.total() <= target else None
        if pair := _pair_to_branch_on(node.problem, solution, rule, history):
            stack += [_apart(node, solution, pair), _together(node, solution, pair)]


def _weights_of(problem: Problem, pair: Pair) -> tuple[int, int]:
    one, two = problem.weights[pair[0]], problem.weights[pair[1]]
    return (one, two) if one > two else (two, one)


def _pair_to_branch_on(problem: Problem, solution: LpSolution, rule: BranchingRule, history: History) -> Pair | None:
    together: dict[Pair, float] = {}
    for pattern, amount in solution.used:
        for (one, ones), (two, twos) in combinations_with_replacement(pattern[:_PAIRED_KINDS], 2):
            if times := ones * (ones - 1) // 2 if one == two else ones * twos:
                together[one, two] = together.get((one, two), 0) + times * amount

    def rank(pair: Pair) -> tuple[float, ...]:
        weights = _weights_of(problem, pair)
        return history.get(weights, 0), *rule(*weights, together[pair])

    if together:
        undecided = [pair for pair, amount in together.items() if TOLERANCE < amount % 1 < 1 - TOLERANCE]
        return max(undecided or together, key=rank)
    # The LP's solution is only a guide, so the search may not end while any two items could still share a bin.
    kinds = [kind for kind, demand in enumerate(problem.demands) if demand]
    return next((pair for pair in combinations_with_replacement(kinds, 2) if _can_share(problem, pair)), None)


def _can_share(problem: Problem, pair: Pair) -> bool:
    one, two = pair
    fits = problem.weights[one] + problem.weights[two] <= problem.capacity
    return (
        fits and problem.has_slots_for(pair) and pair not in problem.conflicts and problem.demands[one] > (one == two)
    )


def _apart(node: _Node, solution: LpSolution, pair: Pair) -> _Node:
    seeds = [pattern for pattern in solution.promising if not holds(pattern, *pair)]
    problem = replace(node.problem, conflicts=node.problem.conflicts | {pair})
    return _Node(problem, seeds, node.welds, _weights_of(problem, pair))


def _together(node: _Node, solution: LpSolution, pair: Pair) -> _Node:
    old, new = node.problem, len(node.problem.weights)
    demands = [demand - pair.count(kind) for kind, demand in enumerate(old.demands)]
    inherited = {(other, new) for each in old.conflicts for kind, other in (each, each[::-1]) if kind in pair}
    weight = old.weights[pair[0]] + old.weights[pair[1]]
    sizes = old.sizes and [*old.sizes, old.size(pair[0]) + old.size(pair[1])]
    problem = Problem(old.capacity, [*old.weights, weight], [*demands, 1], old.conflicts | inherited, old.slots, sizes)
    seeds = []
    for pattern in solution.promising:
        if holds(pattern, *pair):
            rest = ((kind, each - pair.count(kind)) for kind, each in pattern)
            seeds.append((*(entry for entry in rest if entry[1]), (new, 1)))
        seeds.append(clipped(pattern, problem.demands))
    return _Node(problem, seeds, (*node.welds, pair), _weights_of(problem, pair))


def _unwelded(plan: Plan, node: _Node) -> Plan:
    first_new = len(node.problem.weights) - len(node.welds)
    result = Plan()
    for pattern, repeats in plan.items():
        contents = Counter(dict(pattern))
        while (kind := max(contents)) >= first_new:
            contents.update(node.welds[kind - first_new] * contents.pop(kind))
        result[tuple(sorted(contents.items()))] += repeats
    return result
