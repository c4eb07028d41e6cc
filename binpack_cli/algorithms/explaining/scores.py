"""Why an item went into its bin, for a priority function: the scores that it returned in the real run.

The function runs in a child process, so it is wrapped there, and leaves in a file the winner of each
call, and the scores of those that are wanted.
"""

import functools
import math
import pickle
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.explaining.phrases import against, bins, fits_no_bin
from binpack_cli.algorithms.explaining.trace import Choice
from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic
from binpack_cli.algorithms.plugins.python_source import Loaded


class Scored(NamedTuple):
    """One call. Its places are those of the array that the function got."""

    winner: int
    #: None if they were not wanted.
    scores: list[float] | None


class _RecordingSource(NamedTuple):
    source: Any
    path: Path
    wanted: Collection[int]

    def load(self) -> Loaded:
        function, *remarks = self.source.load()
        calls, last = 0, max(self.wanted, default=-1)

        @functools.wraps(function)
        def recording(*arguments: Any, **keywords: Any) -> Any:
            nonlocal calls
            scores = np.asanyarray(function(*arguments, **keywords))
            if calls <= last and scores.dtype.kind in "biuf" and scores.size:
                listed = scores.ravel().tolist() if calls in self.wanted else None
                plain = listed and [-math.inf if each is None else each for each in listed]  # if it is masked
                with self.path.open("ab" if calls else "wb") as file:
                    pickle.dump(Scored(int(scores.argmax()), plain), file)
            calls += 1
            return scores

        return Loaded(recording, *remarks)


@contextmanager
def recorded_scores(algorithm: Algorithm, wanted: Collection[int]) -> Iterator[list[Scored]]:
    """Record a priority function's calls in a list, while the caller packs once inside the block.

    After the block, the list has the calls up to the last that is wanted.
    """
    assert isinstance(algorithm, PythonHeuristic)
    setup = algorithm.setup
    calls: list[Scored] = []
    with tempfile.NamedTemporaryFile() as file:
        algorithm.setup = setup._replace(source=cast(Any, _RecordingSource(setup.source, Path(file.name), wanted)))
        try:
            yield calls
        finally:
            algorithm.setup = setup
        with suppress(EOFError):
            while True:
                calls.append(pickle.load(file))


def reason(calls: list[Scored], choice: Choice) -> str:
    step = choice.step
    if not choice.fitting:
        return fits_no_bin(choice)
    if step.number >= len(calls) or calls[step.number].scores is None:
        winner = "a new bin" if choice.opens_bin else "this bin"
        return f"it fits {bins(choice.fitting)}, and {winner} scores highest"
    options = _options(calls, choice)
    best = options.pop(step.bin)
    ranked = sorted(options.items(), key=lambda option: _rank(option[1]), reverse=True)
    others = [f"{_shown(score)} for {_name(choice, place)}" for place, score in ranked]
    sentence = f"it scores {_shown(best)}{against(others)}"
    if math.isnan(best):
        sentence += "; NaN counts as the highest"
    if any(_rank(score) == _rank(best) for score in options.values()):
        sentence += "; the first in the array wins the tie"
    return sentence


def _options(calls: list[Scored], choice: Choice) -> dict[int, float]:
    """The score of each open bin that the item fits, and the best of the empty bins under the next free number.

    The function sees an array of n bins, and may open any of them, so each winner is followed to find their places.
    """
    rooms = np.full(len(choice.trace), choice.trace.instance.capacity)
    number_at: dict[int, int] = {}
    for step in choice.earlier:
        place = (rooms >= step.weight).nonzero()[0].item(calls[step.number].winner)
        rooms[place] -= step.weight
        number_at[place] = step.bin
    fitting = (rooms >= choice.step.weight).nonzero()[0]
    scores = np.broadcast_to(calls[choice.step.number].scores or [], fitting.shape)
    options: dict[int, float] = {}
    for place, score in zip(fitting.tolist(), scores.tolist(), strict=True):
        number = number_at.get(place, len(choice.rooms))
        options[number] = max(options.get(number, score), score, key=_rank)
    return options


def _rank(score: float) -> tuple[bool, float]:
    """A key that orders scores as NumPy's `argmax` does, which takes NaN for the highest."""
    return (True, 0) if math.isnan(score) else (False, score)


def _name(choice: Choice, place: int) -> str:
    return "a new bin" if place == len(choice.rooms) else bins([place])


def _shown(score: float) -> str:
    return f"{score + 0:.6g}"  # adding 0 turns -0.0 into 0.0
