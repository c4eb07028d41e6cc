"""The adapter for our own heuristics."""

from collections.abc import Callable
from dataclasses import dataclass

from binpack_cli.algorithms.base import Algorithm, Clock, Trial
from binpack_cli.heuristics.job import Job, solve
from binpack_cli.model.instance import Instance


@dataclass(kw_only=True)
class Compiled(Algorithm):
    kind = "compiled"

    variant: Callable[[Job], int]

    def pack(self, instance: Instance, deadline: float) -> Trial:
        return Trial(solve(self.variant, instance.weights, instance.capacity, deadline), 0)

    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        if watch:
            return self._watched(instance, deadline, clock)
        variant, weights, capacity = self.variant, instance.weights, instance.capacity
        start = clock()
        for _ in range(loops):
            assignment = solve(variant, weights, capacity, deadline, None, False)
        return Trial(assignment, clock() - start)

    def _watched(self, instance: Instance, deadline: float, clock: Clock) -> Trial:
        from binpack_cli.model.memory import MemoryWatch

        memory = MemoryWatch()
        end = 0

        def at_peak() -> None:
            nonlocal end
            end = clock()
            memory.look()

        start = clock()
        assignment = solve(self.variant, instance.weights, instance.capacity, deadline, at_peak, False)
        return Trial(assignment, end - start, memory.peak)
