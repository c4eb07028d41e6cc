"""Look for a packing by fixing the patterns that the linear programme likes best, and solving it again."""

from collections.abc import Iterator

from binpack_cli.optimum.problem import Plan, Problem
from binpack_cli.optimum.relaxation import Relaxation, Relaxed
from binpack_cli.optimum.rounding import rounded, whole_part

_CHOICES = 4


def dive(lp: Relaxation, problem: Problem, relaxed: Relaxed) -> Iterator[Plan]:
    """Yield a packing at each step. A step that raises the bound is taken back, unless the next choices do too."""
    fixed = Plan()
    while True:
        best = None
        for rest, step in _choices(problem, relaxed):
            if not any(rest.demands):
                yield fixed + step
                return
            child = lp.solve(rest, map(rest.clipped, relaxed.promising), relaxed.bound)
            if best is None or step.total() + child.bound <= relaxed.bound:
                best = rest, step, child
            if step.total() + child.bound <= relaxed.bound:
                break
        if best is None:
            return
        problem, step, relaxed = best
        fixed += step
        yield fixed + rounded(problem, relaxed.used, relaxed.bound, lp.check)


def _choices(problem: Problem, relaxed: Relaxed) -> Iterator[tuple[Problem, Plan]]:
    rest, step = whole_part(problem, relaxed.used)
    if step:
        yield rest, step
    for pattern, _ in sorted(relaxed.used, key=lambda each: -each[1])[:_CHOICES]:
        yield problem.without([(pattern, 1)])
