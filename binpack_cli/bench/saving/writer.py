"""Save results as they come, so that a run can be killed at any moment and resumed."""

import fcntl
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.bench.limit_fields import fields_of
from binpack_cli.bench.machine import same_machine, this_machine
from binpack_cli.bench.records import Cell, Host, InstanceSummary, Machine, Settings
from binpack_cli.bench.saving.fields import cell_fields, summary_fields
from binpack_cli.bench.saving.reader import FORMAT, VERSION, SavedInstance, SavedRun, read_saved
from binpack_cli.model.atomic_file import descriptor_of, refuse_read_only, write_error
from binpack_cli.model.basis import Basis
from binpack_cli.model.errors import InputError
from binpack_cli.model.identity import Identity, fingerprint_of, matched
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label, unique
from binpack_cli.model.wording import option_label
from binpack_cli.version import __version__


class ResultsWriter:
    def __init__(self, path: str, algorithms: Sequence[Algorithm], settings: Settings, command: str) -> None:
        self._path, self._settings, self._command = path, settings, command
        self._algorithms = {algorithm.name: algorithm.fingerprint() for algorithm in algorithms}
        self._saved: SavedRun | None = None
        #: The identity under which each instance was saved, and the `name` by which the records refer to it.
        self._was: dict[Identity, Identity] = {}
        self._keys: dict[Identity, str] = {}
        self._taken: Counter[str] = Counter()
        self._workers: dict[str, Machine] = {}
        #: Goes after a worker's name, if the file has that name for another machine already.
        self._suffix = ""
        self._length = 0
        inherited = descriptor_of(path)
        #: What lies behind a descriptor such as /dev/stdout is the shell's: we add to it, and never cut or remove it.
        self._owns_file = inherited is None
        try:
            if inherited is None:
                refuse_read_only(path)
                self._descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
                self._lock()
            else:
                self._descriptor = os.dup(inherited)
        except OSError as error:
            raise write_error(error, path) from None

    def _lock(self) -> None:
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._descriptor)
            problem = "another run is saving to it; wait for that one, or choose another file"
            raise InputError(problem, self._path) from None
        except OSError:
            pass  # a file system without locks

    def start(self, force: bool) -> None:
        """Refuse a file that has contents, unless `force` is set.

        Nothing is written or lost before the first result.
        """
        if self._owns_file and os.fstat(self._descriptor).st_size and not force:
            raise InputError("exists already; add --resume to go on with it, or --force to replace it", self._path)

    def resume(self, instances: Iterable[Instance], note: Callable[[str], None]) -> None:
        if not self._owns_file:
            raise InputError("cannot be resumed; name the file itself", self._path)
        if not os.fstat(self._descriptor).st_size:
            return
        saved = read_saved(self._path)
        if changes := self._changes(saved) or self._recognise(saved, instances):
            raise InputError(f"cannot be resumed: {changes}; undo that, or save to another file", self._path)
        if saved.tool_version != __version__ or not same_machine(saved.machine, this_machine()):
            note(f"{self._path} was begun with another machine or version, so its times may not compare")
        self._saved, self._length, self._workers = saved, saved.length, saved.workers
        if not same_machine(saved.machine, this_machine()):
            self._suffix = f" of run {len(saved.workers) + 2}"
        os.ftruncate(self._descriptor, saved.length)
        with open(self._path, "rb") as file:
            file.seek(-1, os.SEEK_END)
            if file.read() != b"\n":
                self._write(b"\n")

    def _changes(self, saved: SavedRun) -> str:
        settings = self._settings
        if settings.seeds and saved.settings.seeds:  # each cell has its seed, so others may be added
            settings = replace(settings, seed=saved.settings.seed, seeds=saved.settings.seeds)
        if differences := saved.settings.differences(settings):
            return f"{option_label(differences[0].name)} was {differences[0].was}"
        if not saved.algorithms.keys() <= self._algorithms.keys():
            return f"its algorithms were {', '.join(saved.algorithms)}, and you can add to them but not leave one out"
        for name, value in saved.algorithms.items():
            if self._algorithms[name] != value:
                return f"the heuristic {name} has changed, or its file has (a new one can go into another file)"
        return ""

    def _recognise(self, saved: SavedRun, instances: Iterable[Instance]) -> str:
        """Find each instance among the saved ones. Returns what has changed, if one has."""
        names = {Identity(each.source, fingerprint_of(each)): each.name for each in instances}
        self._was = matched(saved.keys, names, are_inputs=True)
        self._keys = {now: saved.keys[was] for now, was in self._was.items()}
        self._taken.update(saved.names)
        changed = [names[now] for now, was in self._was.items() if now.fingerprint != was.fingerprint]
        return f"the instance {changed[0]} has changed" if changed else ""

    def earlier(self, identity: Identity, label: Label, seed: int, position: int, basis: Basis) -> SavedInstance | None:
        """The saved cells of an instance that need not be run again."""
        was = self._was.get(identity)
        earlier = self._saved.instances.get((was, self._settings.shuffle(seed))) if self._saved and was else None
        if earlier is None:
            return None
        kept = {key: cell for key, cell in earlier.cells.items() if not _was_lost(cell)}
        was_basis = earlier.summary.basis
        has_other_caveats = was_basis != basis and (was_basis.has_caveats or basis.has_caveats)
        is_outdated = earlier.summary.label != label or has_other_caveats
        earlier = earlier._replace(summary=replace(earlier.summary, basis=basis)).relabelled(label)
        if kept and is_outdated:
            self.add_instance(position, earlier.summary)
        return earlier._replace(cells=kept) if kept else None

    def located(self, cell: Cell) -> Cell:
        """The cell with a worker's name that stands for the right machine, though the file was begun on another."""
        if not self._suffix or cell.worker in self._workers:
            return cell
        self.add_host(Host(cell.worker + self._suffix, this_machine()))
        return replace(cell, worker=cell.worker + self._suffix)

    def is_one_machine(self, cells: list[Cell]) -> bool:
        return self._saved is None or self._saved.is_one_machine(cells)

    @property
    def machines(self) -> list[Machine]:
        """The machines on which the cells ran that the file had before this run."""
        return self._saved.machines if self._saved else []

    def add_instance(self, position: int, summary: InstanceSummary) -> None:
        if summary.identity not in self._keys:
            self._keys[summary.identity] = unique(summary.name, self._taken)
        names = {"name": self._keys[summary.identity], "label": summary.name}
        self._append({"type": "instance", "position": position, **summary_fields(summary), **names})

    def add_cell(self, summary: InstanceSummary, cell: Cell) -> None:
        fields = cell_fields(cell)
        if self._saved and cell.algorithm not in self._saved.algorithms:  # the header does not have it
            self._saved.algorithms[cell.algorithm] = self._algorithms[cell.algorithm]
            fields |= {"fingerprint": self._algorithms[cell.algorithm], "command": self._command}
        self._append({"type": "cell", "instance": self._keys[summary.identity], "seed": summary.seed, **fields})

    def add_host(self, host: Host) -> None:
        if host.worker not in self._workers:
            self._workers[host.worker] = host.machine
            self._append({"type": "worker", "worker": host.worker, "machine": host.machine._asdict()})

    def close(self) -> None:
        with suppress(OSError):
            os.fsync(self._descriptor)
            if self._owns_file and os.path.isfile(self._path) and not os.fstat(self._descriptor).st_size:
                os.unlink(self._path)
        os.close(self._descriptor)

    def _append(self, record: dict[str, Any]) -> None:
        records = [record]
        if not self._length:
            self._cut_back()
            records.insert(0, self._header())
        self._write("".join(json.dumps(each) + "\n" for each in records).encode())

    def _cut_back(self) -> None:
        """Cut the file back to the end of the last whole record of this run."""
        if self._owns_file:
            with suppress(OSError):
                os.ftruncate(self._descriptor, self._length)

    def _header(self) -> dict[str, Any]:
        return {
            "type": "header",
            "format": FORMAT,
            "version": VERSION,
            "tool_version": __version__,
            "command": self._command,
            "machine": this_machine()._asdict(),
            "settings": self._settings.as_fields(),
            "limit_values": fields_of(self._settings.limits),
            "algorithms": [{"name": name, "fingerprint": value} for name, value in self._algorithms.items()],
        }

    def _write(self, data: bytes) -> None:
        try:
            written = 0
            while written < len(data):
                written += os.write(self._descriptor, data[written:])
        except OSError as error:
            self._cut_back()
            problem = write_error(error, self._path).problem
            raise InputError(f"{problem}. The rows saved so far are whole; go on with --resume", self._path) from None
        self._length += len(data)


def _was_lost(cell: Cell) -> bool:
    """Whether the cell ended with its worker, which says nothing about the algorithm."""
    return cell.failure is not None and cell.failure.kind == "lost"
