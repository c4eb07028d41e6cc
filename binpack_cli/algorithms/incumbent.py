"""The best packing of a run that has a budget. Only one that is valid, and came in time, can become that."""

from collections.abc import Callable

from binpack_cli.algorithms.base import Trial
from binpack_cli.model.errors import InvalidPackingError, TimeLimitError
from binpack_cli.model.failure import Failure, Mend
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.verification import refuse_if_invalid


class Incumbent:
    def __init__(self, instance: Instance, budget: float) -> None:
        self.instance, self.budget, self._budget_ns = instance, budget, round(1e9 * budget)
        self.best: Assignment | None = None
        self._trace: list[tuple[int, int]] = []
        self._invalid = 0
        self._first_fault: Failure | None = None

    def offer(self, time_ns: int, claimed_bins: int, read: Callable[[], Assignment]) -> None:
        """Take a packing that came so long after the start. It is read and checked only if it claims to be better."""
        if time_ns > self._budget_ns or not self._would_improve(claimed_bins):
            return
        try:
            packing = read()
            refuse_if_invalid(self.instance, packing)
        except InvalidPackingError as error:
            return self.refuse(time_ns, error.failure)
        if self._would_improve(packing.bins):
            self.best = packing
            self._trace.append((max(1, time_ns), packing.bins))

    def _would_improve(self, bins: int) -> bool:
        return self.best is None or bins < self.best.bins

    def refuse(self, time_ns: int, fault: Failure) -> None:
        """Count something that is no packing."""
        if time_ns <= self._budget_ns:
            self._invalid += 1
            self._first_fault = self._first_fault or fault

    def trial(self, elapsed_ns: int | None, remark: str = "", mend: str = "") -> Trial:
        """The outcome of the run. It has no `elapsed_ns` if it was stopped. `mend` is for a run without a packing."""
        if self.best is None and self._first_fault:
            raise InvalidPackingError(self._first_fault)
        if self.best is None:
            raise TimeLimitError(Failure("timeout", seconds=self.budget, mend=Mend(mend) if mend else None))
        warning = ""
        if self._first_fault:
            which = "an invalid packing was" if self._invalid == 1 else f"{self._invalid:,} invalid packings were"
            warning = f"{which} not counted: {self._first_fault.sentence()}"
        elapsed_ns = self._budget_ns if elapsed_ns is None else min(elapsed_ns, self._budget_ns)
        elapsed_ns = max(elapsed_ns, self._trace[-1][0])
        return Trial(self.best, elapsed_ns, remark=remark, warning=warning, trace=tuple(self._trace))
