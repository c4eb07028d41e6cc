"""The adapter for the exact solver."""

import time
from contextlib import nullcontext
from functools import partial

from binpack_cli.algorithms.base import Algorithm, Clock, Trial
from binpack_cli.algorithms.incumbent import Incumbent
from binpack_cli.algorithms.windows import window_by_window
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.scheduling import FunctionWatch

#: Under a budget the search stops this much earlier, since some of its methods give their packing only when they stop.
_SECONDS_TO_HAND_OVER = 0.05


class ExactSolver(Algorithm):
    """The algorithm OPT, which searches for a packing with the fewest bins."""

    kind = "solver"

    def prepare(self, timeout: float) -> None:
        # HiGHS and NumPy take longer to import than most commands take to run, so they are imported on need.
        import binpack_cli.optimum.solver  # noqa: F401

        super().prepare(timeout)

    def within_budget(self, instance: Instance, budget: float) -> Trial:
        from binpack_cli.optimum.solver import optimum

        found: list[tuple[int, Assignment]] = []
        start = time.monotonic_ns()

        def report(packing: Assignment) -> None:
            found.append((time.monotonic_ns() - start, packing))

        last = optimum(instance, start / 1e9 + budget - min(budget / 20, _SECONDS_TO_HAND_OVER), report)
        report(last)
        incumbent = Incumbent(instance, budget)
        for time_ns, packing in found:
            incumbent.offer(time_ns, packing.bins, partial(Assignment._make, packing))
        trial = incumbent.trial(found[-1][0])
        return trial._replace(assignment=trial.assignment._replace(lower_bound=last.lower_bound))

    @window_by_window
    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        seconds = deadline - time.monotonic()
        from binpack_cli.model.memory import MemoryWatch
        from binpack_cli.optimum.solver import optimum

        deadline = time.monotonic() + seconds  # a caller that did not prepare us is not charged for the imports
        memory = MemoryWatch() if watch else None
        with memory.looking() if memory else nullcontext():
            noise = FunctionWatch()
            start = clock()
            assignment = optimum(instance, deadline)
            elapsed = clock() - start
            delay = noise.delay(elapsed)
        return Trial(assignment, elapsed, memory.peak if memory else None, delay=delay)
