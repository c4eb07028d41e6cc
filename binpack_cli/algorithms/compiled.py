"""The adapter for our own heuristics."""

from collections.abc import Callable
from dataclasses import dataclass

from binpack_cli.algorithms.base import Algorithm, Clock, Trial, no_item_limit
from binpack_cli.heuristics.job import Job, solve
from binpack_cli.model.instance import Instance
from binpack_cli.model.scheduling import LoopWatch


@dataclass(kw_only=True, repr=False)
class Compiled(Algorithm):
    """One variant of a rule."""

    kind = "compiled"

    variant: Callable[[Job], int]
    #: The same rule under a limit on the items in a bin.
    capped: Callable[[Job], int] | None = None
    remark: Callable[[int], str] | None = None

    def pack(self, instance: Instance, deadline: float) -> Trial:
        variant, limit, window = self._variant_for(instance), instance.items_per_bin, instance.window
        assignment = solve(variant, instance.weights, instance.capacity, deadline, None, True, limit, window)
        return Trial(assignment, 0, remark=self._remark_on(instance))

    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        if watch:
            return self._watched(instance, deadline, clock)
        variant, weights, capacity = self._variant_for(instance), instance.weights, instance.capacity
        limit, window = instance.items_per_bin, instance.window
        noise = LoopWatch()
        start = clock()
        for _ in range(loops):
            assignment = solve(variant, weights, capacity, deadline, None, False, limit, window)
        elapsed = clock() - start
        delay = noise.delay(elapsed)
        return Trial(assignment, elapsed, remark=self._remark_on(instance), delay=delay)

    def _remark_on(self, instance: Instance) -> str:
        return self.remark(instance.capacity) if self.remark else ""

    def _variant_for(self, instance: Instance) -> Callable[[Job], int]:
        if instance.items_per_bin is None:
            return self.variant
        if self.capped is None:
            raise no_item_limit("those that can are the group `fast`, BFD, MRD and OPT")
        return self.capped

    def _watched(self, instance: Instance, deadline: float, clock: Clock) -> Trial:
        from binpack_cli.model.memory import MemoryWatch

        memory = MemoryWatch()
        elapsed, delay = 0, None

        def at_peak() -> None:
            nonlocal elapsed, delay
            elapsed = clock() - start
            delay = noise.delay(elapsed)
            memory.look()

        variant, limit, window = self._variant_for(instance), instance.items_per_bin, instance.window
        noise = LoopWatch()
        start = clock()
        assignment = solve(variant, instance.weights, instance.capacity, deadline, at_peak, False, limit, window)
        return Trial(assignment, elapsed, memory.peak, self._remark_on(instance), delay=delay)
