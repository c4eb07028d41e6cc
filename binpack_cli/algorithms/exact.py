"""The adapter for the exact solver."""

from contextlib import nullcontext
from dataclasses import dataclass

from binpack_cli.algorithms.base import Algorithm, Clock, Trial
from binpack_cli.model.instance import Instance


@dataclass(kw_only=True)
class Exact(Algorithm):
    kind = "solver"

    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        # HiGHS and NumPy take longer to import than most commands take to run.
        from binpack_cli.model.memory import MemoryWatch
        from binpack_cli.optimum.solver import optimum

        memory = MemoryWatch() if watch else None
        with memory.looking() if memory else nullcontext():
            start = clock()
            assignment = optimum(instance, deadline)
            elapsed = clock() - start
        return Trial(assignment, elapsed, memory.peak if memory else None)
