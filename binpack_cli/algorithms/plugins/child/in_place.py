"""Call a user's function in the process that wants its packings, for a worker that makes very many small calls.

The function is not timed, and nothing resets its state between two calls.
"""

import math
import os
import time

from binpack_cli.algorithms.plugins.child.calls import UserFunction
from binpack_cli.algorithms.plugins.child.priority import HiddenItems
from binpack_cli.algorithms.plugins.forms import first_that_works
from binpack_cli.algorithms.plugins.messages import Call, Packed, Raised, Unfinished
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.algorithms.plugins.signatures import CallForm
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment


class FunctionInPlace:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup._replace(is_timed=False)
        self._function = UserFunction(self._setup)
        self._forms = self._function.description.forms
        self._source, self._sink = os.pipe()

    def pack(self, instance: Instance) -> Assignment:
        """Pack an instance whose weights have 64 bits, and are few enough to fit into a pipe."""
        setup, items = self._setup, None
        if setup.is_priority:
            os.write(self._sink, instance.weights)
            items = HiddenItems(self._source, len(instance.weights), instance.capacity)

        def call(form: CallForm) -> Packed | Raised:
            shown = None if setup.is_priority else instance
            request = Call(shown, form, setup.seed, setup.empty_bins, time.perf_counter_ns, math.inf)
            outcome = self._function.timed(request, items)
            assert not isinstance(outcome, Unfinished)  # there is no deadline
            return outcome

        form, packed, _ = first_that_works(self._forms, call, self._function.description, setup.is_priority)
        self._forms = [form]
        return Assignment(memoryview(packed.bin_of).cast("i"), packed.bins)
