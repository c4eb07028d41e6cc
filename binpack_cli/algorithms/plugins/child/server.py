"""The process in which a user's Python function is loaded, so that nothing it does can harm the benchmark.

Each call is made in a copy of it, and so meets the code as it was just after loading. It makes a call itself only if
it cannot be copied, or no call will follow, or the call is sure to leave no trace. Otherwise it is then replaced.
"""

import faulthandler
import gc
import os
import pickle
import signal
import sys
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection

from binpack_cli.algorithms.plugins.child.calls import UserFunction
from binpack_cli.algorithms.plugins.child.copies import Holdings, ProcessCopy, end_offspring
from binpack_cli.algorithms.plugins.child.exceptions import failure_of
from binpack_cli.algorithms.plugins.child.preparing import Preparer
from binpack_cli.algorithms.plugins.child.priority import HiddenItems
from binpack_cli.algorithms.plugins.child.sealing import is_sealed
from binpack_cli.algorithms.plugins.child.state import Snapshot
from binpack_cli.algorithms.plugins.messages import (
    Answer,
    Call,
    CallOutcome,
    Died,
    Envelope,
    Packed,
    Preparation,
    Repeat,
)
from binpack_cli.algorithms.plugins.python_source import InText, Setup
from binpack_cli.model.errors import AlgorithmError, FailedError, InvalidPackingError
from binpack_cli.model.wording import api_wording


class _Server:
    def __init__(self, parent: Connection, setup: Setup, shared_memory: int, may_seal: bool) -> None:
        self._parent, self._holdings, self._is_timed = parent, Holdings(shared_memory), setup.is_timed
        self._may_seal = may_seal and not setup.is_timed
        self.function = UserFunction(setup, parent)
        self._preparer = Preparer()
        self.obstacle = self._holdings.obstacle()
        self._copy: ProcessCopy | None = None
        #: The latest call, and its items if they are for a priority function.
        self._call: Call | None = None
        self._items: HiddenItems | None = None
        self.is_sealed = False
        self._settle()

    def serve(self) -> None:
        while True:
            request: Envelope = self._parent.recv()
            if request.hidden is not None:
                self._items = HiddenItems(self._parent.fileno(), *request.hidden)
            if request.kind is Preparation:
                self._parent.send(self._prepare(pickle.loads(request.pickled)))
            elif self.obstacle or request.is_last or self.is_sealed:
                self._end_copy()
                answer = self._answer(request.pickled)
                self.is_sealed = self.is_sealed and self._snapshot.is_unchanged
                self._parent.send(answer._replace(is_spent=not self.is_sealed))
            else:
                self._parent.send_bytes(self._ask_copy(request))

    def _prepare(self, preparation: Preparation) -> str:
        self._end_copy()
        self._preparer.import_libraries(preparation.libraries)
        if preparation.libraries:  # before compiling, since Numba's own threads are started anew in a copy
            self.obstacle = self.obstacle or self._holdings.obstacle()
        self._preparer.compile(preparation.signatures)
        self._settle()
        return self.obstacle

    def _settle(self) -> None:
        self._snapshot = Snapshot(self.function.callable)
        reached = self._snapshot.reached
        self.is_sealed = self._may_seal and not self.obstacle and reached is not None and is_sealed(reached)
        gc.freeze()

    def _ask_copy(self, request: Envelope) -> bytes:
        if request.kind is Call:
            self._end_copy()
            self._copy = ProcessCopy(partial(self._serve_in_copy, request.pickled))
        assert self._copy is not None
        # At a time-out the whole group is asked where it is. Our traceback would get between the lines of the copy's.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
        try:
            answer = self._copy.ask(None if request.kind is Call else request.pickled)
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGUSR1])
        return answer or pickle.dumps(Answer(Died(self._copy.status or 0)))

    def _end_copy(self) -> None:
        if self._copy is not None:
            self._copy.end()
            self._copy = None

    def _serve_in_copy(self, pickled: bytes, connection: Connection) -> None:
        self._parent.close()
        with suppress(EOFError):
            while True:
                answer = self._answer(pickled)
                end_offspring()
                connection.send(answer)
                pickled = connection.recv_bytes()

    def _answer(self, pickled: bytes) -> Answer:
        outcome: CallOutcome
        pid = os.getpid()
        try:
            request = pickle.loads(pickled)
            if isinstance(request, Repeat):
                assert self._call is not None
                call = self._call._replace(clock=request.clock, watch=request.watch, deadline=request.deadline)
                outcome = self.function.timed(call, self._items, request.loops)
            else:
                self._call = request
                outcome = self.function.timed(request, self._items)
                if isinstance(outcome, Packed) and self._is_timed and request.budget is None:
                    has_state = self._preparer.has_imported_own_code or not self._snapshot.is_unchanged
                    outcome = outcome._replace(has_state=has_state)
        except BaseException as error:
            outcome = _ours(error)
        _end_unless(pid)
        self._holdings.flush()
        return Answer(outcome, self._preparer.done_since())


def serve(parent: Connection, shared_memory: int) -> None:
    """Load the function that the first request names, and then answer the parent's other requests."""
    faulthandler.enable(all_threads=False)
    faulthandler.register(signal.SIGUSR1, all_threads=False)
    pid = os.getpid()
    try:
        setup, may_seal, is_for_api, folder, sys.path[:] = parent.recv()
        with suppress(OSError):
            os.chdir(folder)
        with api_wording(is_for_api):
            server = _Server(parent, setup, shared_memory, may_seal)
            _end_unless(pid)
            parent.send(server.function.description._replace(obstacle=server.obstacle, is_sealed=server.is_sealed))
            server.serve()
    except BaseException as error:
        _end_unless(pid)
        parent.send(_ours(error))


def warm_up() -> None:
    """Fill the caches that loading any function would fill, such as those of regular expressions."""
    for is_priority in (False, True):
        is_sealed(Snapshot(UserFunction(Setup(InText("def f(a, b): pass"), is_priority)).callable).reached or [])
    del sys.modules["candidate"]


def _end_unless(pid: int) -> None:
    """End this process unless it has that pid. If the user's code has forked, only one of the two may answer."""
    if os.getpid() != pid:
        os._exit(0)


def _ours(error: BaseException) -> Exception:
    """An error that the parent can unpickle, whatever the user's code raised."""
    if isinstance(error, FailedError) and type(error) in (AlgorithmError, InvalidPackingError):
        return error
    return AlgorithmError(failure_of(error))
