"""List every pattern that is worth enough at given prices.

A plan that is nearly as good as the linear programme's bound can only use patterns that are nearly as valuable as the
best. So that list is often short, even where all patterns together are far too many.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from binpack_cli.optimum.problem import Pattern, Problem

_Integers = NDArray[np.int64]

#: The table of bounds has at most so many cells.
_MOST_CELLS = 1 << 21
#: For each pattern that is wanted, so many unfinished ones are kept. Most of them turn out not to be maximal.
_UNFINISHED = 16
_NONE_PASSED_OVER = np.iinfo(np.int64).max


class Wanted(NamedTuple):
    """A size of bin, and the least that a pattern in it must be worth."""

    room: int
    worth: int


class _Unfinished(NamedTuple):
    """Patterns of the heavier kinds, with one entry for each in every array."""

    room: _Integers
    slots: _Integers
    #: What the lighter kinds must still add to its worth.
    lacking: _Integers
    #: The weight of the lightest item that is left for other bins.
    passed_over: _Integers


class _Step(NamedTuple):
    """How the unfinished patterns grew by one kind: the position of each one's parent, and the items that it added."""

    kind: int
    parents: _Integers
    copies: _Integers


def valuable_patterns(
    problem: Problem, prices: Sequence[int], wanted: Sequence[Wanted], most: int, check: Callable[[], None]
) -> list[list[Pattern]] | None:
    """For each size of bin, its maximal patterns that are worth enough. None if they are more than `most`.

    No item can be added to a *maximal* pattern. No price is negative, so any valuable bin is part of one of these.
    """
    kinds = sorted((kind for kind, demand in enumerate(problem.demands) if demand), key=problem.weights.__getitem__)
    shift = (problem.capacity * (len(kinds) + 1) // _MOST_CELLS).bit_length()
    bounds = _value_bounds(problem, prices, kinds, shift)
    rooms = np.array([each.room for each in wanted], np.int64)
    state = _Unfinished(
        rooms,
        np.full_like(rooms, problem.slots or sum(problem.demands)),
        np.array([max(0, each.worth) for each in wanted], np.int64),
        np.full_like(rooms, _NONE_PASSED_OVER),
    )
    steps = []
    lighter_weight = problem.weight
    for position, kind in reversed(list(enumerate(kinds))):
        check()
        weight, demand = problem.weights[kind], problem.demands[kind]
        lighter_weight -= weight * demand
        choices = np.minimum(np.minimum(state.room // weight, state.slots), demand) + 1
        if choices.sum() > 4 * _UNFINISHED * most:
            return None
        parents = np.repeat(np.arange(len(choices)), choices)
        copies = np.arange(len(parents)) - np.repeat(np.cumsum(choices) - choices, choices)
        state = _Unfinished(
            state.room[parents] - copies * weight,
            state.slots[parents] - copies,
            state.lacking[parents] - copies * prices[kind],
            np.where(copies < demand, weight, state.passed_over[parents]),
        )
        may_be_valuable = bounds[position][state.room >> shift] >= state.lacking
        may_be_maximal = state.room - min(lighter_weight, problem.capacity) < state.passed_over
        if problem.slots:
            may_be_maximal |= state.slots <= sum(problem.demands[lighter] for lighter in kinds[:position])
        kept = np.flatnonzero(may_be_valuable & may_be_maximal)
        if len(kept) > _UNFINISHED * most:
            return None
        state = _Unfinished(*(each[kept] for each in state))
        steps.append(_Step(kind, parents[kept], copies[kept]))
    if len(state.room) > most:
        return None
    return _traced_back(steps, len(state.room), len(wanted))


def _value_bounds(problem: Problem, prices: Sequence[int], kinds: list[int], shift: int) -> list[_Integers]:
    """Row p has the most that the first p kinds can add to each room. Rounding the weights down keeps it a bound."""
    row = np.zeros((problem.capacity >> shift) + 1, np.int64)
    rows = [row]
    for kind in kinds[:-1]:
        weight = problem.weights[kind]
        copies = min(problem.demands[kind], problem.capacity // weight, problem.slots or problem.capacity)
        row, bundle = row.copy(), 1
        while copies:
            bundle = min(bundle, copies)
            size = bundle * weight >> shift
            row[size:] = np.maximum(row[size:], row[: len(row) - size] + bundle * prices[kind])
            copies, bundle = copies - bundle, 2 * bundle
        rows.append(row)
    return rows


def _traced_back(steps: list[_Step], count: int, sizes: int) -> list[list[Pattern]]:
    contents: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    positions = np.arange(count)
    for step in reversed(steps):
        copies = step.copies[positions]
        having = np.flatnonzero(copies)
        for pattern, each in zip(having.tolist(), copies[having].tolist(), strict=True):
            contents[pattern].append((step.kind, each))
        positions = step.parents[positions]
    found: list[list[Pattern]] = [[] for _ in range(sizes)]
    for size, items in zip(positions.tolist(), contents, strict=True):
        if items:
            found[size].append(tuple(sorted(items)))
    return found
