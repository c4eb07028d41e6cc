"""Time against n, and the exponent that fits."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import linear_regression, median

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.bench.records import Cell, Settings
from binpack_cli.bench.sampling import sample
from binpack_cli.bench.timing import Timing
from binpack_cli.datasets.generators import Recipe

FIRST_ITEMS = 1000
#: The fit uses only the largest sizes, where the leading term shows.
FITTED_SIZES = 5
#: An exponent is doubted if other ways to fit it differ by more than this, or a single doubling of n by the second.
_TOLERANCE, _STEP_TOLERANCE = 0.2, 1.0


@dataclass
class Curve:
    algorithm: Algorithm
    #: The items and the timing at each size.
    points: list[tuple[int, Timing]] = field(default_factory=list)
    #: The cell that ended it early.
    failure: Cell | None = None
    #: The first reason to doubt its packings.
    warning: str = ""
    seconds_spent: float = 0.0
    #: The usual time of the calibration loop at each size, which shows how fast the machine was.
    calibrations: list[float] = field(default_factory=list)

    @property
    def exponent(self) -> float | None:
        """The slope of log time on log n, by least squares. It takes three sizes."""
        return self._slope([timing.median for _, timing in self.points]) if len(self.points) >= 3 else None

    @property
    def doubt(self) -> str:
        """Why the exponent may be off. A busy machine interrupts long calls more often than short ones."""
        if (exponent := self.exponent) is None:
            return ""
        medians, fastest = ([getattr(timing, name) for _, timing in self.points] for name in ("median", "fastest"))
        others = [self._slope(fastest)]
        if len(self.calibrations) == len(medians):
            others.append(self._slope([time / unit for time, unit in zip(medians, self.calibrations, strict=True)]))
        if max(abs(other - exponent) for other in others) > _TOLERANCE:
            return "the machine's speed changed while it was timed; run it again on an idle machine"
        steps = [math.log(b[1].median / a[1].median, b[0] / a[0]) for a, b in pairwise(self.points[-FITTED_SIZES:])]
        if max(abs(step - exponent) for step in steps) > _STEP_TOLERANCE:
            return f"from one size to the next it ranges from {min(steps):.1f} to {max(steps):.1f}"
        return ""

    def _slope(self, times: Sequence[float]) -> float:
        sizes = [math.log(items) for items, _ in self.points[-FITTED_SIZES:]]
        return linear_regression(sizes, list(map(math.log, times[-FITTED_SIZES:]))).slope


def grow(
    curves: Sequence[Curve], recipe: Recipe, budget: float, most_items: int, progress: Callable[[str, float], None]
) -> None:
    """Double n for each algorithm until it has spent `budget` seconds. The curves hold what is done if interrupted."""
    items, growing = FIRST_ITEMS, list(curves)
    try:
        while growing and items <= most_items:
            instance = recipe.make(items)
            for curve in list(growing):
                done = math.log(items / FIRST_ITEMS) / math.log(2 * most_items / FIRST_ITEMS)
                progress(f"{instance.name} {curve.algorithm.name}", done)
                start = time.monotonic()
                *_, cell = sample(instance, [curve.algorithm], Settings(timeout=max(budget, 1)))
                if curve.points:  # the first size includes starting the algorithm
                    curve.seconds_spent += time.monotonic() - start
                assert isinstance(cell, Cell)
                curve.warning = curve.warning or cell.warning
                if cell.timing:
                    curve.points.append((len(instance.weights), cell.timing))
                    curve.calibrations += [median(cell.calibration_ns)] if cell.calibration_ns else []
                elif cell.status != "timeout" or not curve.points:
                    curve.failure = cell
                if cell.timing is None or curve.seconds_spent + 2 * cell.timing.median / 1e9 > budget:
                    growing.remove(curve)
            items *= 2
    finally:
        for curve in curves:
            curve.algorithm.close()
