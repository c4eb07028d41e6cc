"""Every algorithm on every instance, with the results in the instances' order wherever they ran."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, starmap
from typing import TYPE_CHECKING

from binpack_cli.algorithms.base import USERS_KINDS, Algorithm
from binpack_cli.bench.comparison import Comparison
from binpack_cli.bench.records import Cell, CellKey, Host, InstanceSummary, Machine, Settings, cell_key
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

    position: int
    label: Label
    identity: Identity
    seed: int
    summary: InstanceSummary | None = None
    cells: dict[CellKey, Cell] = field(default_factory=dict)
    #: Those that are not saved yet. One of a later seed may come before the summary.
    unsaved: list[Cell] = field(default_factory=list)
    is_saved: bool = False
    #: How many of its tasks have not ended.
    open_tasks: int = 0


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
    _pending: deque[_Pending] = field(default_factory=deque)
    #: The instance and the seed of each task that has not ended, by the task's position.
    _under_way: dict[int, tuple[_Pending, int]] = field(default_factory=dict)
    _hosts: dict[str, Machine] = field(default_factory=dict)

    @cached_property
    def _wanted(self) -> list[tuple[str, int | None]]:
        """The algorithm and the seed of each cell that an instance is to have."""
        first, seeds = self.settings.seed, self.settings.seeds
        wanted: list[tuple[str, int | None]] = []
        for algorithm in self.algorithms:
            if seeds and algorithm.kind in USERS_KINDS:
                wanted += [(algorithm.name, seed) for seed in range(first, first + seeds)]
            else:
                wanted.append((algorithm.name, None))
        return wanted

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
            for pending in self._pending:
                pending.open_tasks = 0
            yield from self._finished()
            raise

    def _tasks(self, instances: Iterable[Instance]) -> Iterator[Task]:
        numbers = count()
        for position, (instance, identity, seed) in enumerate(self._orders(instances)):
            pending = _Pending(position, Label(instance.name, instance.family, identity.source), identity, seed)
            self._pending.append(pending)
            if self.writer and (
                earlier := self.writer.earlier(identity, pending.label, seed, position, instance.basis)
            ):
                pending.summary, pending.cells, pending.is_saved = earlier.summary, earlier.cells, True
            missing: dict[int, list[str]] = {}
            for name, run_seed in self._wanted:
                if cell_key(name, run_seed) not in pending.cells:
                    missing.setdefault(seed if run_seed is None else run_seed, []).append(name)
            pending.open_tasks = len(missing)
            if missing:
                self.progress(instance.name, 0)
            for place, own_seed in enumerate(sorted(missing)):
                number, calibrates = next(numbers), self.writer is not None
                self._under_way[number] = pending, own_seed
                yield Task(number, instance, missing[own_seed], own_seed, pending.summary, calibrates, place == 0)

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

    def _record(self, task: int, event: Event) -> None:
        pending, seed = self._under_way[task]
        match event:
            case CallStarted():
                self.progress(f"{pending.label.name} {event.algorithm}", min(1, len(pending.cells) / len(self._wanted)))
            case InstanceSummary() if pending.summary is None:
                pending.summary = replace(
                    event,
                    family=pending.label.family,
                    order=self.settings.order,
                    seed=pending.seed,
                    **pending.identity._asdict(),
                )
            case Cell():
                is_seeded = self.settings.seeds and event.kind in USERS_KINDS
                self._add(pending, replace(event, run_seed=seed) if is_seeded else event)
            case Host():
                self._hosts[event.worker] = event.machine
                if event.machine not in self.machines:
                    self.machines.append(event.machine)
                if self.writer:
                    self.writer.add_host(event)
            case None:
                pending.open_tasks -= 1
                del self._under_way[task]
        self._save(pending)

    def _add(self, pending: _Pending, cell: Cell) -> None:
        """Keep a cell, unless it is there already. It is to be saved unless it was cut short."""
        if cell.key in pending.cells:
            return
        cell = pending.cells[cell.key] = self.writer.located(cell) if self.writer else cell
        if self.writer and not cell.interrupted:
            pending.unsaved.append(cell)

    def _save(self, pending: _Pending) -> None:
        """A summary is saved only with its first cell, since that of a lost task lacks the LP's bound."""
        while self.writer and pending.summary and pending.unsaved:
            if not pending.is_saved:
                self.writer.add_instance(pending.position, pending.summary)
                pending.is_saved = True
            self.writer.add_cell(pending.summary, pending.unsaved.pop(0))

    def _finished(self) -> Iterator[Comparison]:
        while self._pending and not self._pending[0].open_tasks:
            pending = self._pending.popleft()
            cells = [pending.cells[key] for key in starmap(cell_key, self._wanted) if key in pending.cells]
            if pending.summary and cells:
                yield Comparison(pending.summary, cells, self._is_one_machine(cells))

    def _is_one_machine(self, cells: list[Cell]) -> bool:
        """The cells of an instance may come from an earlier run, or its seeds from several workers of a cluster."""
        hosts = list({self._hosts[cell.worker] for cell in cells if cell.worker in self._hosts})
        if len(hosts) > 1:
            from binpack_cli.bench.machine import same_machine

            if not all(same_machine(hosts[0], other) for other in hosts[1:]):
                return False
        return self.writer is None or self.writer.is_one_machine(cells)
