"""Pack an instance window by window with an algorithm that knows nothing of windows. Our rules do that themselves."""

import functools
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from binpack_cli.algorithms.base import Algorithm, Clock, Trial
from binpack_cli.model.errors import AlgorithmError, InvalidPackingError
from binpack_cli.model.instance import Instance, part_of
from binpack_cli.model.packing import Assignment
from binpack_cli.model.scheduling import total_delay
from binpack_cli.model.verification import checked
from binpack_cli.model.wording import item_label

_Method = TypeVar("_Method", bound=Callable[..., Trial])


def window_by_window(method: _Method) -> _Method:
    """Decorate an `Algorithm.trial`, so that it packs each window on its own and joins the results.

    What is proven of the windows says nothing of the whole, so no bound is passed on.
    """

    @functools.wraps(method)
    def trial(
        self: Algorithm,
        instance: Instance,
        deadline: float,
        clock: Clock,
        loops: int = 1,
        watch: bool = False,
        **more: Any,
    ) -> Trial:
        count, size = len(instance.weights), instance.window
        if size is None or size >= count:
            return method(self, instance, deadline, clock, loops, watch, **more)
        import numpy as np

        bin_of, starts, whole, unproven = np.empty(count, np.int32), range(0, count, size), None, 0
        for done, start in enumerate(starts):
            part = part_of(instance, start, start + size)
            end = deadline + (whole.loading if whole else 0)
            if self.kind == "solver":  # it would spend all the time on one hard window, so each gets twice its share
                end -= (end - time.monotonic()) * max(0, 1 - 2 / (len(starts) - done))
            try:
                own = method(self, part, end, clock, loops, watch and not done)
                checked(part, own.assignment)
            except (AlgorithmError, InvalidPackingError) as error:
                raise error.within(f"in the window that starts at {item_label(start)}") from None
            opened = whole.assignment.bins if whole else 0
            bin_of[start : start + size] = np.asarray(own.assignment.bin_of) + opened
            unproven += own.assignment.lower_bound < own.assignment.bins
            whole = _joined(whole, own._replace(assignment=Assignment(bin_of.data, opened + own.assignment.bins)))
        assert whole is not None
        if self.kind == "solver" and unproven:
            return whole._replace(remark=f"{unproven} of the {len(starts)} windows are not proven optimal")
        return whole

    return cast(_Method, trial)


def _joined(earlier: Trial | None, later: Trial) -> Trial:
    if earlier is None:
        return later
    return Trial(
        later.assignment,
        earlier.elapsed_ns + later.elapsed_ns,
        earlier.peak_bytes,
        earlier.remark or later.remark,
        earlier.warning or later.warning,
        total_delay([earlier.delay, later.delay]),
        earlier.loading + later.loading,
    )
