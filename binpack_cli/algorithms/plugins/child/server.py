"""The process in which a user's Python function is loaded, so that nothing it does can harm the benchmark.

It never calls the function. Each call is made in a copy of it, and so meets the code as it was just after loading.
If it cannot be copied, it makes one call itself, and is then replaced.
"""

import builtins
import faulthandler
import gc
import os
import pickle
from contextlib import suppress
from multiprocessing.connection import Connection

import numpy as np

from binpack_cli.algorithms.plugins.answers import from_bin_numbers
from binpack_cli.algorithms.plugins.child.calls import UserFunction, explained
from binpack_cli.algorithms.plugins.child.copies import Copy, Holdings
from binpack_cli.algorithms.plugins.child.preparing import Preparer
from binpack_cli.algorithms.plugins.child.state import Snapshot
from binpack_cli.algorithms.plugins.messages import Answer, Call, Died, Packed, Preparation, Raised, Repeat
from binpack_cli.algorithms.plugins.processes import parent_connection
from binpack_cli.algorithms.plugins.python_source import Setup
from binpack_cli.model.allocator import reset_allocator
from binpack_cli.model.errors import AlgorithmError, InvalidPackingError
from binpack_cli.model.wording import api_wording


class _Server:
    def __init__(self, parent: Connection, setup: Setup) -> None:
        self._parent, self._holdings = parent, Holdings()
        self.function = UserFunction(setup)
        self._preparer = Preparer()
        self._obstacle = self._holdings.obstacle()
        self._snapshot: Snapshot | None = None
        self._copy: Copy | None = None
        self._latest: Call | None = None

    def serve(self) -> None:
        """A request comes as its kind and its pickle, which is opened only where it is carried out."""
        while True:
            kind, request = self._parent.recv()
            if kind is Preparation:
                self._parent.send(self._prepare(pickle.loads(request)))
            elif self._obstacle:
                self._parent.send(self._answer(request))
            else:
                self._parent.send_bytes(self._ask_copy(request, is_new=kind is Call))

    def _prepare(self, preparation: Preparation) -> str:
        self._end_copy()
        self._preparer.import_libraries(preparation.libraries)
        if preparation.libraries:  # before compiling, since Numba's own threads are started anew in a copy
            self._obstacle = self._obstacle or self._holdings.obstacle()
        self._preparer.compile(preparation.signatures)
        self._snapshot = Snapshot(self.function.callable)
        gc.freeze()  # a collection in a copy would touch, and so copy, every object
        return self._obstacle

    def _ask_copy(self, request: bytes, is_new: bool) -> bytes:
        if is_new:
            self._end_copy()
            self._copy = Copy(self._serve_in_copy)
        assert self._copy is not None
        return self._copy.ask(request) or pickle.dumps(Answer(Died(self._copy.status or 0)))

    def _end_copy(self) -> None:
        if self._copy is not None:
            self._copy.end()
            self._copy = None

    def _serve_in_copy(self, connection: Connection) -> None:
        self._parent.close()
        with suppress(EOFError):
            while True:
                connection.send(self._answer(connection.recv_bytes()))

    def _answer(self, pickled: bytes) -> Answer:
        outcome: Packed | Raised | Exception
        try:
            request = pickle.loads(pickled)
            if isinstance(request, Repeat):
                assert self._latest is not None
                call = self._latest._replace(clock=request.clock, watch=request.watch)
                outcome = self.function.timed(call, request.loops)
            else:
                self._latest = request
                outcome = self.function.timed(request)
                if isinstance(outcome, Packed):
                    outcome = outcome._replace(has_state=self._has_state())
        except BaseException as error:
            outcome = _ours(error)
        self._holdings.flush()
        return Answer(outcome, self._preparer.done_since())

    def _has_state(self) -> bool:
        return self._preparer.has_imported_own_code or not (self._snapshot and self._snapshot.is_unchanged)


def serve() -> None:
    """The first request says what to load."""
    parent = parent_connection()
    faulthandler.enable(all_threads=False)
    vars(builtins)["np"] = np  # published heuristics rely on their framework to import it
    os.environ.setdefault("NUMBA_THREADING_LAYER", "forksafe")
    reset_allocator()
    from_bin_numbers(np.zeros(1, int))  # NumPy imports parts of itself on first use, which no instance should pay for
    try:
        setup, is_for_api = parent.recv()
        with api_wording(is_for_api):
            server = _Server(parent, setup)
            parent.send(server.function.description)
            server.serve()
    except BaseException as error:
        parent.send(_ours(error))


def _ours(error: BaseException) -> Exception:
    """An error that the parent can unpickle, whatever the user's code raised."""
    return (InvalidPackingError if type(error) is InvalidPackingError else AlgorithmError)(
        str(error) if type(error) in (AlgorithmError, InvalidPackingError) else explained(error)
    )


if __name__ == "__main__":
    serve()
