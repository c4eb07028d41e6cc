"""Call and time a user's Python function."""

import random
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from binpack_cli.algorithms.plugins.answers import checked_answer
from binpack_cli.algorithms.plugins.child.state import is_library
from binpack_cli.algorithms.plugins.messages import Call, Description, Packed, Raised
from binpack_cli.algorithms.plugins.priority import Integers, PriorityRule
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.signatures import PACKING, PRIORITY, call_forms, keywords_of, unfilled
from binpack_cli.model.errors import InvalidPackingError
from binpack_cli.model.memory import MemoryWatch
from binpack_cli.model.scheduling import waiting_ns

_OURS = str(Path(__file__).parents[3])


class UserFunction:
    def __init__(self, setup: Setup) -> None:
        self._is_priority = setup.is_priority
        _seed(setup.seed)
        function, warning = setup.source.load()
        protocol, given = PRIORITY if setup.is_priority else PACKING, setup.keywords
        self.description = Description(
            keywords_of(function, protocol),
            call_forms(function, protocol, given),
            unfilled(function, protocol, given),
            warning,
        )
        self.callable = partial(function, **given) if given else function
        self._has_seen_nan = False

    def timed(self, call: Call, loops: int = 1) -> Packed | Raised:
        try:
            return self._timed(call, loops)
        except (InvalidPackingError, MemoryError):
            raise
        except Exception as error:
            return Raised(explained(error))

    def _timed(self, call: Call, loops: int) -> Packed:
        instance, clock = call.instance, call.clock
        elapsed, waiting, count = 0, 0, len(instance.weights)
        for _ in range(loops):
            as_list = call.form.as_list and not self._is_priority
            weights = instance.weights.tolist() if as_list else np.array(instance.weights, np.int64)
            pack = self._bound(call, weights)
            _seed(call.seed)
            memory = MemoryWatch(for_users_code=True) if call.watch else None
            with memory.looking() if memory else nullcontext():
                waiting -= waiting_ns()
                start = clock()
                answer = pack()
                if is_lazy := isinstance(answer, Iterator):  # its work is still to be done
                    answer = list(islice(answer, count + 1))
                elapsed += clock() - start
                waiting += waiting_ns()
            if is_lazy and len(answer) > count:
                raise InvalidPackingError(f"it yields at least {count + 1} bin numbers or bins for {count} items")
            try:
                bin_of, bins, _ = checked_answer(answer, instance)
            except InvalidPackingError as error:
                if np.array_equal(weights, instance.weights):
                    raise
                raise InvalidPackingError(
                    f"{error}; it changed its input, and items count as they were given"
                ) from None
            del answer, pack  # or else the next call's time would include freeing them
        return Packed(bin_of.tobytes(), bins, elapsed, memory.peak if memory else None, waiting, self._has_seen_nan)

    def _bound(self, call: Call, weights: Any) -> Callable[[], Any]:
        if self._is_priority:
            return partial(self._pack_by_priority, call, weights)
        values = {"weights": weights, "capacity": call.instance.capacity, "count": len(weights)}
        positional, named = call.form.arguments(values)
        return partial(self.callable, *positional, **named)

    def _pack_by_priority(self, call: Call, weights: Integers) -> Integers:
        form = call.form

        def adapted(item: int, bins: Integers) -> Any:
            positional, named = form.arguments({"item": item, "bins": bins.tolist() if form.as_list else bins})
            return self.callable(*positional, **named)

        is_standard = form.positional == PRIORITY.roles and not form.as_list
        rule = PriorityRule(self.callable if is_standard else adapted)
        bin_of = rule.pack(weights, call.instance.capacity, call.empty_bins)
        self._has_seen_nan = rule.has_seen_nan
        return bin_of


def _seed(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    if numba := sys.modules.get("numba._helperlib"):  # it has generators of its own, which a fork seeds at random
        for state in (numba.rnd_get_py_state_ptr(), numba.rnd_get_np_state_ptr()):
            numba.rnd_seed(state, seed % 2**32)


def explained(error: BaseException) -> str:
    """The error, with the innermost line of the user's own code that it passed through."""
    if isinstance(error, SyntaxError):
        return f"{error.filename}, line {error.lineno}: {type(error).__name__}: {error.msg}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(_OURS)]
    frames = [frame for frame in frames if not frame.filename.startswith("<frozen")]
    own = [frame for frame in frames if not is_library(frame.filename)] or frames[:1]
    place = f"{own[-1].filename}, line {own[-1].lineno}: " if own else ""
    return place + " ".join(traceback.format_exception_only(error)[0].split())[:300]
