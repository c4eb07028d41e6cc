"""The two limits on a search: the clock, and a count of its work."""

import math

from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import TimeLimitError

_WORK_IN_A_SECOND = 1_000_000  # at the least


class Effort:
    """The search takes its turns by the work, which is the same on every run. The clock only stops it."""

    def __init__(self, deadline: float, most_work: float = math.inf) -> None:
        self.deadline, self.most_work = deadline, most_work
        #: Some millions of it take a second.
        self.work = 0

    def can_afford(self, seconds: float) -> bool:
        """Whether a step that is expected to take so long is no more than all the work allowed."""
        return seconds * _WORK_IN_A_SECOND <= self.most_work

    def check(self) -> None:
        check_deadline(self.deadline)
        if self.work > self.most_work:
            raise TimeLimitError
