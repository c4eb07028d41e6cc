"""The order in which the solver tries its means, cheapest first, on a problem that reductions have left."""

import random
from collections.abc import Callable, Iterator
from itertools import count, cycle, islice

from binpack_cli.model.errors import TimeLimitError
from binpack_cli.optimum import branching
from binpack_cli.optimum.candidates import candidate_patterns
from binpack_cli.optimum.diving import dive, random_dive
from binpack_cli.optimum.lp.relaxation import LpSolution, Relaxation
from binpack_cli.optimum.pattern_tree import PatternTree, maximal_patterns
from binpack_cli.optimum.problem import Plan, Problem
from binpack_cli.optimum.rounding import EFFORT, rounded
from binpack_cli.optimum.two_bins import in_two_bins

#: The first random dive leaves this many kinds to a tree of so many nodes. Both grow with each further dive.
_FIRST_KINDS = 70
_FIRST_NODES = 40

#: The tree on the uses of patterns first has so many nodes to itself.
_FIRST_PATTERN_NODES = 200
#: Later it is charged so much for a node, since it does not use the programme whose work is counted.
_WORK_OF_A_NODE = 500

_RULES_FOR_PROOFS = (branching.heaviest_item, branching.heavy_and_undecided)
_RULES_AFTER_DIVES = (branching.heavy_and_undecided, branching.heaviest_pair)


class Search:
    """The search for an optimal plan for one problem, and for the bound that proves it.

    `plan` and `bound` only ever improve, and hold whenever the search is stopped.
    """

    def __init__(self, problem: Problem, bound: int, known: int, check: Callable[[], None]) -> None:
        """Start from First-Fit Decreasing's plan. A packing into `known` bins is at hand elsewhere."""
        self._known = known
        self.problem = problem
        self.plan = problem.first_fit_decreasing()
        self.bound = max(bound, -(-problem.weight // problem.capacity))
        self._lp = Relaxation(check, limits_waste=True)
        self._pattern_tree: PatternTree | None = None

    @property
    def _bins(self) -> int:
        return min(self._known, self.plan.total())

    @property
    def is_done(self) -> bool:
        return self._bins <= self.bound

    def relax(self, lp: Relaxation) -> LpSolution:
        seeds = list(self.plan)
        if self.problem.is_tight(self.problem.waste(self._bins - 1)):
            seeds += self.problem.full_triples()
        try:
            return lp.solve(self.problem, seeds, self._bins - 1, known=self.bound)
        finally:
            self.bound = max(self.bound, lp.latest().bound)

    def run(self, steps: int | None = None, on_better_plan: Callable[[], object] = lambda: None) -> None:
        """Search until the bound is met or the steps are spent.

        A step is about one linear programme or local search.
        """
        for plan in () if self.is_done else islice(self._attempts(), steps):
            if plan is not None and plan.total() < self.plan.total():
                self.plan = plan
                on_better_plan()
            if self.is_done:
                return

    def _attempts(self) -> Iterator[Plan | None]:
        problem, check = self.problem, self._lp.check
        if self.bound == 2:
            plan, is_impossible = in_two_bins(problem, check)
            self.bound += is_impossible
            yield plan
        yield rounded(problem, [], self.bound, check, EFFORT)
        try:
            root = self.relax(self._lp)
        except TimeLimitError:
            yield rounded(problem, self._lp.latest().used, self.bound, check, 0)
            raise
        yield None
        yield rounded(problem, root.used, self.bound, check, EFFORT)
        if patterns := maximal_patterns(problem):
            self._pattern_tree = PatternTree(problem, patterns, check)
        yield from self._briefly(root)
        yield from dive(self._lp, problem, root, self._bins - 1)
        while True:
            target = self.bound
            yield from self._side_by_side(root, target)
            self.bound = target + 1
            yield None

    def _briefly(self, root: LpSolution) -> Iterator[Plan | None]:
        """Search the tree of patterns for a few nodes, and raise the bound each time that it is searched to its end.

        That settles nearly every problem of few patterns.
        """
        while tree := self._by_patterns(root, self.bound):
            for node, plan in enumerate(tree):
                yield plan
                if node == _FIRST_PATTERN_NODES:
                    return
            self.bound += 1
            yield None

    def _side_by_side(self, root: LpSolution, target: int) -> Iterator[Plan | None]:
        """Run several trees and the dives in turns, and yield a plan or None for each of their steps.

        It ends only when a whole tree has been searched, which proves that there was no plan but those it yielded.

        No rule of branching suits all instances, and a tree that has made a bad choice early stays stuck below it.
        So the trees and the dives take turns, and all get the same work, but for a head start of the dives.
        """
        trees = [branching.branch(self._lp, self.problem, root.promising, target, rule) for rule in _RULES_FOR_PROOFS]
        by_patterns = self._by_patterns(root, target)
        if by_patterns:
            trees.append(by_patterns)
        dives = self._dives(root, target)
        work = dict.fromkeys(trees, self._lp.work) | {dives: 0}
        while True:
            search = min(work, key=work.__getitem__)
            before = self._lp.work
            try:
                plan = next(search)
            except StopIteration:
                if search in trees:
                    return
                raise
            work[search] += 1 + self._lp.work - before
            if search is by_patterns:
                work[search] += _WORK_OF_A_NODE
            yield plan

    def _by_patterns(self, root: LpSolution, target: int) -> Iterator[Plan | None] | None:
        """The search of a tree on the uses of patterns, if all of them are few, or those that suit the target."""
        if self._pattern_tree:
            return self._pattern_tree.search(target)
        if patterns := candidate_patterns(self.problem, root.promising, target, self._lp.check):
            return PatternTree(self.problem, patterns, self._lp.check).search(target)
        return None

    def _dives(self, root: LpSolution, target: int) -> Iterator[Plan | None]:
        """Random dives without end, each finished by a short tree, and now and then a longer local search."""
        rng = random.Random(0)
        for attempt, rule in zip(count(), cycle(_RULES_AFTER_DIVES)):
            if attempt % 2:  # shuffled columns lead to another solution, which is wrong in other places
                seeds = rng.sample(root.promising, len(root.promising))
                root = self._lp.solve(self.problem, seeds, target, known=target)
            kinds = min(_FIRST_KINDS + attempt, sum(map(bool, self.problem.demands)) * 2 // 3)
            rest, fixed, solution = random_dive(self._lp, self.problem, root, target, kinds, rng)
            tree = branching.branch(self._lp, rest, solution.promising, target - fixed.total(), rule)
            for plan in islice(tree, _FIRST_NODES + attempt):
                yield plan and plan + fixed
            if attempt & (attempt + 1) == 0:
                yield rounded(self.problem, [], target, self._lp.check, EFFORT * (attempt + 1) // 4)
