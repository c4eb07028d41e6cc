"""Run a rule on an instance, and set its packing out as steps with reasons."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from operator import attrgetter
from typing import NamedTuple

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.explaining.methods import ByBin, ByItem
from binpack_cli.algorithms.explaining.steps import STEPS
from binpack_cli.algorithms.explaining.trace import Parting, Step, Trace, partings
from binpack_cli.algorithms.rules import RULES
from binpack_cli.bench.packer import pack_in_order
from binpack_cli.datasets.ordering import reordered
from binpack_cli.model.errors import UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Packing

#: The steps that are shown unless the user asks for more.
DEFAULT_STEPS = 30

_PRIORITY_SUMMARY = "Your function scores the bins that the item fits, empty ones included, and the highest score wins."


class Decision(NamedTuple):
    """One step, or all the steps of a bin for a rule that fills one bin at a time."""

    steps: list[Step]
    reason: str
    #: The room of each open bin before it, for a rule that places one item at a time.
    rooms: list[int]


class Explanation(NamedTuple):
    algorithm: Algorithm
    summary: str
    packing: Packing
    trace: Trace
    method: ByItem | ByBin

    @property
    def is_by_bin(self) -> bool:
        return isinstance(self.method, ByBin)

    def decisions(self, numbers: Collection[int]) -> Iterator[Decision]:
        """Yield the decisions that include one of these steps."""
        if isinstance(self.method, ByItem):
            for choice in self.trace.choices(numbers):
                yield Decision([choice.step], self.method.reason(choice), choice.rooms)
            return
        wanted = {step.bin for step in islice(self.trace, max(numbers, default=0) + 1) if step.number in numbers}
        for place, group in islice(groupby(self.trace, attrgetter("bin")), max(wanted, default=0) + 1):
            if place in wanted:
                steps = list(group)
                yield Decision(steps, self.method.reason(self.trace, steps), [])


def check_explainable(algorithm: Algorithm) -> None:
    if algorithm.kind == "solver":
        raise UsageError(
            "OPT searches among whole packings, so it has no steps to show; see its bins with "
            "`binpack pack --algo OPT`, or explain a rule such as FFD"
        )
    # Of users' functions, only a priority function is known to be online.
    if algorithm.kind != "compiled" and not algorithm.online:
        raise UsageError(
            f"{algorithm.name} returns a whole packing, so its steps are unknown; see its bins with `binpack pack`, "
            "or, if it scores the bins for one item, give it with --priority"
        )


def explain_all(
    instance: Instance, algorithms: Sequence[Algorithm], timeout: float, order: str, seed: int, most_steps: int
) -> tuple[list[Explanation], list[Parting]]:
    """Explain each algorithm, and find the steps at which they part.

    A priority function is run again if it parts from another rule at a step whose scores were not kept.
    """
    shown = range(min(most_steps, len(instance.weights)))
    explanations = [explain(instance, algorithm, timeout, order, seed, shown) for algorithm in algorithms]
    parted = partings({each.algorithm.name: each.trace for each in explanations})
    for place, (algorithm, _, packing, *_) in enumerate(explanations):
        later = {each.number for each in parted if each.involves(algorithm.name) and each.number not in shown}
        if later and algorithm.kind != "compiled":
            again = explain(instance, algorithm, timeout, order, seed, {*shown, *later})
            explanations[place] = again if again.packing.bin_of == packing.bin_of else explanations[place]
    return explanations, parted


def explain(
    instance: Instance,
    algorithm: Algorithm,
    timeout: float,
    order: str = "file",
    seed: int = 0,
    scored: Collection[int] = (),
) -> Explanation:
    """Pack the instance with one rule, and trace its steps.

    The reasons quote a priority function's scores at the steps that are `scored`.
    """
    pack = partial(pack_in_order, instance, algorithm, timeout, "l2", order, seed)
    if algorithm.kind == "compiled":
        packing, method, summary = pack(), STEPS[algorithm.rule], RULES[algorithm.rule].summary
    else:
        from binpack_cli.algorithms.explaining import scores

        with scores.recorded_scores(algorithm, scored) as calls:
            packing = pack()
        method, summary = ByItem(partial(scores.reason, calls)), _PRIORITY_SUMMARY
    _, arrivals = reordered(instance, order, seed)
    trace = Trace(instance, method.order(instance, arrivals, packing.bin_of), packing.bin_of)
    return Explanation(algorithm, summary, packing, trace, method)
