"""The process in which rounds are run. Users' functions are loaded into it, so that a try costs little but the call.

Nothing resets a function's state between tries here. So whatever it reports is packed again in the ordinary way, and
if the two disagree, the search goes on with careful workers, which make every call in the ordinary way.
"""

import time
from array import array
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle

from binpack_cli.adversary.annealing import Annealing
from binpack_cli.adversary.messages import Board, Done, Orders
from binpack_cli.adversary.rounds import Round, Sample
from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.compiled import Compiled
from binpack_cli.algorithms.plugins.processes import parent_connection
from binpack_cli.model.errors import BinpackError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment

Packer = Callable[[Instance], Assignment]


class _StoppedError(Exception):
    pass


class _SearchWorker:
    def __init__(self, board: Board, orders: Orders) -> None:
        self._board = board
        self._packers = [self._packer(rule, orders) for rule in orders.rules]
        pairs = zip(orders.rules, self._packers, strict=True)
        self._annealing = Annealing(
            [(rule.variant, True) if isinstance(rule, Compiled) else (packer, False) for rule, packer in pairs],
            self._check,
        )
        with suppress(BinpackError):
            self._value(orders.probe)
        board.cells[Board.IS_READY] = True

    def serve(self, parent: Connection) -> None:
        """Run the rounds and pack the samples that the parent sends.

        A sample is answered with its value, and a failure of a user's function with its reason.
        """
        while True:
            request = parent.recv()
            try:
                parent.send(self._run(request, parent) if isinstance(request, Round) else self._value(request))
            except BinpackError as error:
                parent.send(str(error))

    def _run(self, plan: Round, parent: Connection) -> Done:
        with suppress(_StoppedError):
            self._annealing.run(plan, parent.send)
        return Done(self._annealing.tries)

    def _value(self, sample: Sample) -> int:
        weights = memoryview(array("q", sample.weights))
        bins, *rivals = (packer(weights, sample.capacity).bins for packer in self._packers)
        return bins - sum(rivals)

    def _check(self) -> None:
        if self._board.cells[Board.STOP]:
            raise _StoppedError

    def _packer(self, rule: Algorithm, orders: Orders) -> Callable[[memoryview, int], Assignment]:
        def ordinary(instance: Instance) -> Assignment:
            return rule.pack(instance, time.monotonic() + orders.timeout + (rule.setup_allowance() or 0)).assignment

        pack = ordinary if orders.is_careful or isinstance(rule, Compiled) else _loaded_here(rule)

        def posted(weights: memoryview, capacity: int) -> Assignment:
            self._board.post(weights, capacity)
            return pack(Instance(weights, capacity))

        return posted


def _loaded_here(rule: Algorithm) -> Packer:
    from binpack_cli.algorithms.plugins.child.in_place import FunctionInPlace
    from binpack_cli.algorithms.plugins.python_heuristic import PythonHeuristic

    assert isinstance(rule, PythonHeuristic)
    return FunctionInPlace(rule.setup).pack


def _serve() -> None:
    parent = parent_connection()
    with suppress(EOFError, ConnectionError):
        worker = _SearchWorker(Board(recv_handle(parent)), parent.recv())
        worker.serve(parent)


if __name__ == "__main__":
    _serve()
