"""Why ROLLOUT put an item into its bin. Its prices come from thousands of simulated steps, and are not shown."""

from itertools import accumulate

from binpack_cli.algorithms.explaining.any_fit import WEIGHTLESS
from binpack_cli.algorithms.explaining.phrases import fits_no_bin, tie
from binpack_cli.algorithms.explaining.squares import fill_weighted
from binpack_cli.algorithms.explaining.trace import Choice
from binpack_cli.heuristics.rollout import takes_over


def reason(choice: Choice) -> str:
    count, capacity = len(choice.trace), choice.trace.instance.capacity
    totals = accumulate(step.weight for step in [*choice.earlier, choice.step])
    if not any(takes_over(seen, total, count, capacity) for seen, total in enumerate(totals, 1)):
        return f"as FWSS: {fill_weighted(choice)}"
    if choice.step.weight == 0:
        return WEIGHTLESS
    if not choice.fitting:
        return fits_no_bin(choice)
    where = "a new bin" if choice.opens_bin else "this bin"
    return f"by its simulations, {where} leads to the least waste in the end{tie(choice)}"
