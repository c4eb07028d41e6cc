"""The two limits on a search: the clock, and a count of its work."""

from binpack_cli.model.deadline import check_deadline


class Effort:
    """The search takes its turns by the work, which is the same on every run. The clock only stops it."""

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline
        #: Some millions of it take a second.
        self.work = 0

    def check(self) -> None:
        check_deadline(self.deadline)
