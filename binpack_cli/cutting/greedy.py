"""A quick first plan: cut the longest part from the bar that First-Fit Decreasing fills most cheaply."""

from bisect import bisect_left, insort

from binpack_cli.cutting.problem import Cut, Plan, Problem

#: Only so many kinds of bars are tried for each cut, the cheapest for their length.
_CANDIDATES = 12


def greedy_plan(problem: Problem) -> Plan | None:
    """None if it runs out of stock, which a better plan may not."""
    plan, available = Plan(), [bar.available for bar in problem.bars]
    for group in problem.groups:
        parts = _PartsLeft(problem, group)
        too_short = sorted(problem.bars_for(group), key=lambda number: problem.bars[number].capacity)
        fitting: list[int] = []
        while parts.kinds:
            while too_short and problem.bars[too_short[-1]].capacity >= problem.weights[parts.kinds[0]]:
                if available[number := too_short.pop()]:
                    insort(fitting, number, key=lambda each: _cost_per_length(problem, each))
            if not fitting:
                return None
            cuts = [parts.fill(number) for number in fitting[:_CANDIDATES]]
            cut = min(cuts, key=lambda each: _cost_per_use(problem, each))
            times = parts.take(cut, available[cut.bar])
            available[cut.bar] -= times
            plan[cut] += times
            if not available[cut.bar]:
                fitting.remove(cut.bar)
    return plan


def _cost_per_length(problem: Problem, number: int) -> tuple[float, int]:
    bar = problem.bars[number]
    return bar.cost / bar.capacity, bar.capacity


def _cost_per_use(problem: Problem, cut: Cut) -> tuple[float, int]:
    bar, room = problem.bars[cut.bar], problem.room_of(cut)
    return bar.cost / (bar.capacity - room), room


class _PartsLeft:
    """The parts of a group that are still to be cut, longest first."""

    def __init__(self, problem: Problem, group: int) -> None:
        self._problem, self._left = problem, problem.demands.copy()
        self.kinds = [kind for kind in problem.kinds if problem.group_of[kind] == group]
        self.kinds.sort(key=problem.weights.__getitem__, reverse=True)
        self._shortness = [-problem.weights[kind] for kind in self.kinds]

    def fill(self, bar: int) -> Cut:
        room = self._problem.bars[bar].capacity
        slots = self._problem.slots or room
        taken, position = [], 0
        while slots and position < len(self.kinds):
            kind = self.kinds[position]
            each = min(self._left[kind], room // self._problem.weights[kind], slots)
            taken.append((kind, each))
            room, slots = room - each * self._problem.weights[kind], slots - each
            position = bisect_left(self._shortness, -room, position + 1)
        return Cut(bar, tuple(sorted(taken)))

    def take(self, cut: Cut, most: int) -> int:
        """Make a cut as often as its parts are wanted, up to `most` times. Returns how often that is."""
        times = min(most, *(self._left[kind] // each for kind, each in cut.pattern))
        for kind, each in cut.pattern:
            self._left[kind] -= each * times
            if not self._left[kind]:
                position = bisect_left(self._shortness, -self._problem.weights[kind])
                del self.kinds[position], self._shortness[position]
        return times
