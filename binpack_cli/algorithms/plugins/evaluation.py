"""One candidate on many instances, without timing and within one deadline."""

import threading
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from contextvars import copy_context
from typing import NamedTuple

from binpack_cli.algorithms.plugins.interruptions import is_the_callers
from binpack_cli.algorithms.plugins.loaded_function import LoadedFunction
from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.spawner import Spawner
from binpack_cli.model.instance import Instance
from binpack_cli.model.verification import checked


class FailedInstance(NamedTuple):
    #: The position of the instance.
    position: int
    error: Exception


class Evaluation:
    """A run of one candidate on many instances, shared among threads that are called lanes.

    Each lane loads the candidate and takes the next instance that is left, until one fails.
    """

    def __init__(self, setup: Setup, instances: Sequence[Instance], spawner: Spawner, deadline: float) -> None:
        self._setup, self._instances, self._spawner, self._deadline = setup, instances, spawner, deadline
        self._left = deque(range(len(instances)))
        #: The instance that each lane is at.
        self._lanes: dict[LoadedFunction, int] = {}
        self._failures: list[FailedInstance] = []
        self.bins, self.remarks = [0] * len(instances), [""] * len(instances)

    def run(self, lanes: int) -> FailedInstance | None:
        """Pack the instances, and return the failure on the earliest one, if any.

        Which failure that is does not depend on the number of lanes.
        """
        threads = [
            threading.Thread(target=copy_context().run, args=[self._lane], daemon=True) for _ in range(lanes - 1)
        ]
        try:
            for thread in threads:
                thread.start()
            self._lane()
            for thread in threads:
                thread.join()
        except BaseException:
            self.abort()
            raise
        return min(self._failures, key=lambda each: each.position, default=None)

    def abort(self, after: int = -1) -> None:
        """Give up the instances after that one. Any thread may call this."""
        self._left.clear()
        for function, position in list(self._lanes.items()):
            if position > after:
                function.abort()

    def _lane(self) -> None:
        function = LoadedFunction(self._setup, self._spawner, self._deadline)
        with closing(PythonHeuristic(name="candidate", setup=self._setup, function=function)) as heuristic:
            while True:
                try:
                    position = self._lanes[function] = self._left.popleft()
                except IndexError:
                    return
                instance = self._instances[position]
                try:
                    trial = heuristic.pack(instance, self._deadline, is_last=not self._left)
                    checked(instance, trial.assignment)
                except Exception as error:  # one that ended a thread would leave its instance at 0 bins
                    if threading.current_thread() is threading.main_thread() and is_the_callers(error):
                        raise
                    self._failures.append(FailedInstance(position, error))
                    return self.abort(after=position)
                self.bins[position] = trial.assignment.bins
                self.remarks[position] = "; ".join(filter(None, [trial.remark, trial.warning]))
