"""Every algorithm on every instance, with the results in the instances' order wherever they ran."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.bench.comparison import Comparison
from binpack_cli.bench.records import Cell, Host, InstanceSummary, Machine, Settings
from binpack_cli.bench.sampling import CallStarted
from binpack_cli.bench.task import Event, Executor, Task, run_here
from binpack_cli.datasets.online import may_be_member
from binpack_cli.datasets.ordering import shuffle_seeds
from binpack_cli.model.errors import BinpackError
from binpack_cli.model.identity import Identity, fingerprint_of
from binpack_cli.model.instance import Instance, check_again
from binpack_cli.model.labels import Label

if TYPE_CHECKING:
    from binpack_cli.bench.saving.writer import ResultsWriter


@dataclass(eq=False, repr=False)
class _Pending:
    """An instance whose results have not been passed on yet."""

    label: Label
    identity: Identity
    seed: int
    summary: InstanceSummary | None = None
    cells: dict[str, Cell] = field(default_factory=dict)
    is_saved: bool = False
    is_done: bool = False


@dataclass(eq=False, repr=False)
class Suite:
    """A benchmark that is ready to run."""

    algorithms: Sequence[Algorithm]
    settings: Settings
    executor: Executor = run_here
    writer: "ResultsWriter | None" = None
    #: Whether results must have their instance's fingerprint, which takes a pass over its weights.
    needs_fingerprints: bool = True
    #: Told the instance and, if known, the algorithm that is being run, and how much of that instance is done.
    progress: Callable[[str, float], None] = lambda _what, _fraction: None
    #: The machines of a cluster's workers.
    machines: list[Machine] = field(default_factory=list)
    _pending: dict[int, _Pending] = field(default_factory=dict)

    def run(self, instances: Iterable[Instance]) -> Generator[Comparison, None, None]:
        """Run the benchmark, and yield a comparison for each order of each instance.

        If it is interrupted or fails, it yields what is finished before it raises.
        """
        try:
            with closing(self.executor(self._tasks(instances), self.algorithms, self.settings)) as events:
                for position, event in events:
                    self._record(position, event)
                    yield from self._finished()
            yield from self._finished()
        except (KeyboardInterrupt, BinpackError):
            for pending in self._pending.values():
                pending.is_done = True
            yield from self._finished()
            raise

    def _tasks(self, instances: Iterable[Instance]) -> Iterator[Task]:
        for position, (instance, identity, seed) in enumerate(self._orders(instances)):
            label = Label(instance.name, instance.family, identity.source)
            pending = self._pending[position] = _Pending(label, identity, seed)
            if self.writer and (earlier := self.writer.earlier(identity, label, seed, position, instance.basis)):
                pending.summary, pending.cells, pending.is_saved = earlier.summary, earlier.cells, True
            missing = [algorithm.name for algorithm in self.algorithms if algorithm.name not in pending.cells]
            pending.is_done = not missing
            if missing:
                self.progress(instance.name, 0)
                yield Task(position, instance, missing, seed, pending.summary, calibrates=self.writer is not None)

    def _orders(self, instances: Iterable[Instance]) -> Iterator[tuple[Instance, Identity, int]]:
        seed, shuffles = self.settings.seed, self.settings.shuffles
        made: Counter[Identity] = Counter()
        for instance in instances:
            check_again(instance)
            # An instance that was made in Python has only its name, and two of them may have the same.
            name = "/".join(filter(None, [instance.family, instance.name]))
            fingerprint = fingerprint_of(instance) if self.needs_fingerprints or may_be_member(instance) else ""
            named = Identity(name, fingerprint)
            made[named] += 1
            if made[named] > 1:
                name += f"#{made[named]}"
            source = instance.source or name
            for each in shuffle_seeds(instance, seed, shuffles) if shuffles else [seed]:
                yield instance, Identity(source, fingerprint), each

    def _record(self, position: int, event: Event) -> None:
        pending = self._pending[position]
        match event:
            case CallStarted():
                self.progress(f"{pending.label.name} {event.algorithm}", len(pending.cells) / len(self.algorithms))
            case InstanceSummary() if pending.summary is None:
                pending.summary = replace(
                    event,
                    family=pending.label.family,
                    order=self.settings.order,
                    seed=pending.seed,
                    **pending.identity._asdict(),
                )
            case Cell() if event.algorithm not in pending.cells:
                cell = pending.cells[event.algorithm] = self.writer.located(event) if self.writer else event
                self._save(position, pending, cell)
            case Host():
                if event.machine not in self.machines:
                    self.machines.append(event.machine)
                if self.writer:
                    self.writer.add_host(event)
            case None:
                pending.is_done = True

    def _save(self, position: int, pending: _Pending, cell: Cell) -> None:
        """Save a cell, if results are being saved and it was not cut short.

        A summary is saved only with its first cell, since that of a lost task lacks the LP's bound.
        """
        if self.writer is None or pending.summary is None or cell.interrupted:
            return
        if not pending.is_saved:
            self.writer.add_instance(position, pending.summary)
            pending.is_saved = True
        self.writer.add_cell(pending.summary, cell)

    def _finished(self) -> Iterator[Comparison]:
        while self._pending and self._pending[position := next(iter(self._pending))].is_done:
            pending = self._pending.pop(position)
            if pending.summary and pending.cells:
                cells = [pending.cells[each.name] for each in self.algorithms if each.name in pending.cells]
                yield Comparison(pending.summary, cells, self.writer is None or self.writer.is_one_machine(cells))
