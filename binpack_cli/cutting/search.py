"""The search for the cheapest plan. Its means take turns, and each gets the same work."""

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

from binpack_cli.cutting.bounds import by_length, least_cost, whole_range
from binpack_cli.cutting.diving import dive
from binpack_cli.cutting.effort import Effort
from binpack_cli.cutting.exhaustive import any_plan, cheapest, possible_cuts
from binpack_cli.cutting.problem import Plan, Problem
from binpack_cli.cutting.purchases import Purchase, PurchaseTree
from binpack_cli.cutting.relaxation import Relaxation, Solution
from binpack_cli.model.errors import TimeLimitError
from binpack_cli.optimum.lp.master import LpError

#: HiGHS first gets at most so many cuts and nodes. Each further attempt has more.
_FIRST_CUTS, _FIRST_NODES = 1000, 200
_MOST_CUTS = 16_000
#: The least work that a turn is charged.
_WORK_OF_A_TURN = 2000


class Search:
    """`plan` and `bound` only ever improve, and hold whenever the search is stopped."""

    def __init__(self, problem: Problem, plan: Plan, effort: Effort) -> None:
        self.problem, self.plan, self._effort = problem, plan, effort
        self.cost = problem.cost_of(plan)
        self.bound = least_cost(problem, by_length(problem), whole_range(problem)) or 0
        self._rng = random.Random(0)
        #: The purchases from the tree that are not settled, by their bars, and how often each was tried.
        self._open: dict[tuple[int, ...], tuple[Purchase, int]] = {}

    @property
    def is_done(self) -> bool:
        return self.cost <= self.bound

    @property
    def _ceiling(self) -> int:
        """The most that a better plan costs."""
        return self.cost - self.problem.cost_step

    def offer(self, plan: Plan | None) -> None:
        if plan is not None and self.problem.cost_of(plan) < self.cost:
            self.plan, self.cost = plan, self.problem.cost_of(plan)

    def _raise_bound(self, bound: int | None) -> None:
        """No plan that is better than ours is below this bound. None means that there is no such plan."""
        self.bound = max(self.bound, self.cost if bound is None else min(bound, self.cost))

    def run(self, is_enough: Callable[[], bool] = lambda: False) -> None:
        """Search until the plan is proven to be the cheapest, the time is up, or the caller has enough."""
        if self.is_done:
            return
        with suppress(TimeLimitError, LpError):
            for _ in self._turns():
                if is_enough():
                    return

    def _turns(self) -> Iterator[None]:
        relaxation = Relaxation(self.problem, self.plan, self._effort)
        try:
            root = relaxation.solve(whole_range(self.problem), self._ceiling)
        finally:
            self._raise_bound(relaxation.bound)
        self._raise_bound(root.bound)
        tree = PurchaseTree(relaxation, self.bound)
        means = [self._dives(root), self._tree(tree), self._retries(), self._all_at_once(root)]
        work = dict.fromkeys(means, 0)
        while not self.is_done:
            self._effort.check()
            mean = min(work, key=work.__getitem__)
            before = self._effort.work
            try:
                next(mean)
            except StopIteration:
                del work[mean]
            else:
                self._effort.work += _WORK_OF_A_TURN
                work[mean] += self._effort.work - before
            bounds = [purchase.cost for purchase, _ in self._open.values()]
            if tree.bound is not None:
                bounds.append(tree.bound)
            self._raise_bound(min(bounds, default=None))
            yield

    def _dives(self, root: Solution) -> Iterator[None]:
        """Dives that may use any bars."""
        for attempt in count():
            for plan in dive(self.problem, root, self._ceiling, self._rng if attempt else None, self._effort):
                self.offer(plan)
            yield

    def _tree(self, tree: PurchaseTree) -> Iterator[None]:
        while tree.bound is not None and tree.bound < self.cost:
            if purchase := tree.step(self._ceiling):
                self._try(purchase, 0)
            yield

    def _retries(self) -> Iterator[None]:
        """Try the open purchases again, the cheapest most often, since the bound waits for it."""
        for turn in count():
            waiting = [each for each in self._open.values() if each[0].cost < self.cost]
            if waiting and turn % 2:
                self._try(*min(waiting, key=lambda each: (each[0].cost, each[1])))
            elif waiting:
                self._try(*self._rng.choice(waiting))
            yield

    def _try(self, purchase: Purchase, attempts: int) -> None:
        """Look for a plan that needs only these bars, or for a proof that there is none."""
        self._open[purchase.bars] = purchase, attempts + 1
        problem, effort = self.problem.with_stock(purchase.bars), self._effort
        solution = Relaxation(problem, purchase.promising, effort).solve(whole_range(problem), purchase.cost)
        if not solution.allows(purchase.cost):
            del self._open[purchase.bars]
            return
        for plan in dive(problem, solution, purchase.cost, self._rng if attempts else None, effort):
            self.offer(plan)
        is_turn_of_highs = (attempts + 1).bit_count() == 1  # the first attempt, the second, the fourth, and so on
        if self.cost <= purchase.cost or not is_turn_of_highs:
            return
        cuts = possible_cuts(problem, solution.valuation, None, min(_FIRST_CUTS * (attempts + 1), _MOST_CUTS), effort)
        if cuts is not None:
            choice = any_plan(problem, cuts, _FIRST_NODES * (attempts + 1), effort)
            self.offer(choice.plan)
            if choice.is_complete:
                del self._open[purchase.bars]

    def _all_at_once(self, root: Solution) -> Iterator[None]:
        """Let HiGHS choose the purchase too, once the cuts that a better plan could use are few."""
        for attempt in count(1):
            most = min(_FIRST_CUTS * attempt, _MOST_CUTS)
            cuts = possible_cuts(self.problem, root.valuation, self._ceiling, most, self._effort)
            if cuts is not None:
                choice = cheapest(self.problem, cuts, self._ceiling, _FIRST_NODES * attempt**2, self._effort)
                self.offer(choice.plan)
                if choice.is_complete:
                    self._raise_bound(None)
            yield
