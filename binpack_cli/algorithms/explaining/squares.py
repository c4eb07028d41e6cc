"""Why an item went into its bin, for the rules that weigh each choice by a sum of squares."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable

from binpack_cli.algorithms.explaining.any_fit import WEIGHTLESS, best_fit
from binpack_cli.algorithms.explaining.phrases import against, bins, fits_no_bin, tie
from binpack_cli.algorithms.explaining.trace import Choice


def sum_of_squares(choice: Choice) -> str:
    before = sum(count**2 for count in _partly_filled(choice).values())
    return _cheapest(choice, lambda room: 1, lambda change: f"{before + change:.0f}", "the sum becomes")


def fill_weighted(choice: Choice) -> str:
    if _is_ending(choice):
        return f"Best-Fit places the rest: {best_fit(choice)}"
    seen = sorted(step.weight for step in [*choice.earlier, choice.step])

    def factor(room: int) -> float:
        return ((1 + bisect_right(seen, room)) / (1 + len(seen))) ** -1.5

    return _cheapest(choice, factor, lambda change: f"{change:.2f}", "the cost is")


def _is_ending(choice: Choice) -> bool:
    """Whether the items to come have, at this step or an earlier one, looked few enough for the open bins."""
    capacity = choice.trace.instance.capacity
    total_weight = total_room = 0
    for step in [*choice.earlier, choice.step]:
        total_weight += step.weight
        if (len(choice.trace) - step.number) * (total_weight / (step.number + 1)) <= 1.5 * total_room:
            return True
        if step.weight:
            if step.room_before == capacity:
                total_room += capacity
            total_room -= step.weight
    return False


def _partly_filled(choice: Choice) -> Counter[int]:
    return Counter(room for room in choice.rooms if 0 < room < choice.trace.instance.capacity)


def _cheapest(choice: Choice, factor: Callable[[int], float], shown: Callable[[float], str], lead: str) -> str:
    """Say what the chosen bin costs, against the cheapest of the other options.

    `factor` weighs the square for a room. Bins with the same room are one option.
    """
    step = choice.step
    capacity = choice.trace.instance.capacity
    counts = _partly_filled(choice)
    if step.weight == 0:
        return WEIGHTLESS
    if not choice.fitting:
        return fits_no_bin(choice)

    def change(room: int) -> float:
        left = room - step.weight
        leaving = factor(room) * (1 - 2 * counts[room]) if room < capacity else 0
        arriving = factor(left) * (2 * counts[left] + 1) if left else 0
        return leaving + arriving

    def option(room: int) -> str:
        where = "a new bin" if room == capacity else bins([choice.rooms.index(room)])
        return f"{shown(change(room))} in {where}"

    others = sorted({*counts, capacity} - {step.room_before})
    others = sorted((room for room in others if room >= step.weight), key=change)
    outcome = f"{lead} {shown(change(step.room_before))}{against([option(room) for room in others])}"
    if others and change(others[0]) == change(step.room_before):
        outcome += "; the fuller bin wins the tie"
    return outcome + tie(choice)
