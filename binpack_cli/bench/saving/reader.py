"""Read saved results: one JSON object a line. docs/long-runs.md has the format."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from binpack_cli.algorithms.base import PRIORITY_MARK, USERS_KINDS
from binpack_cli.algorithms.registry import BUILT_IN
from binpack_cli.bench.comparison import Comparison
from binpack_cli.bench.limit_fields import limits_from
from binpack_cli.bench.machine import same_machine
from binpack_cli.bench.records import Cell, CellKey, InstanceSummary, Machine, Settings, in_order
from binpack_cli.bench.saving import migration
from binpack_cli.bench.saving.fields import record_from
from binpack_cli.model.errors import InputError
from binpack_cli.model.identity import UNKNOWN_START, Identity
from binpack_cli.model.labels import Label, told_apart
from binpack_cli.model.limits import NO_LIMITS
from binpack_cli.model.maxima import MAX_DECIMALS

FORMAT = "binpack-results"
VERSION = 1


class SavedInstance(NamedTuple):
    position: int
    summary: InstanceSummary
    cells: dict[CellKey, Cell]

    def relabelled(self, label: Label) -> "SavedInstance":
        return self if label == self.summary.label else self._replace(summary=replace(self.summary, **label._asdict()))


@dataclass
class SavedRun:
    tool_version: str
    machine: Machine
    settings: Settings
    #: The fingerprint of each algorithm, in the order of the rows.
    algorithms: dict[str, str]
    #: By identity and `Settings.shuffle`.
    instances: dict[tuple[Identity, int | None], SavedInstance] = field(default_factory=dict)
    workers: dict[str, Machine] = field(default_factory=dict)
    #: The bytes up to the end of the last whole line, and whether an unfinished one follows.
    length: int = 0
    is_torn: bool = False
    #: The command lines that made it, as far as they are known.
    commands: list[str] = field(default_factory=list)
    #: The `name` by which the file's records refer to each instance.
    keys: dict[Identity, str] = field(default_factory=dict)
    #: Every `name` that they use.
    names: set[str] = field(default_factory=set)

    @property
    def labels(self) -> dict[Identity, Label]:
        return {identity: each.summary.label for (identity, _), each in self.instances.items()}

    def tell_apart(self) -> None:
        """Give each instance a name of its own, since different commands may have saved several under one name."""
        labels = self.labels
        apart = dict(zip(labels, told_apart(list(labels.values())), strict=True))
        for key, each in self.instances.items():
            self.instances[key] = each.relabelled(apart[key[0]])

    @property
    def machines(self) -> list[Machine]:
        """The machines on which the cells ran."""
        workers = dict.fromkeys(cell.worker for each in self.instances.values() for cell in each.cells.values())
        return list(dict.fromkeys(self.workers.get(worker, self.machine) for worker in workers)) or [self.machine]

    @property
    def has_priority_functions(self) -> bool:
        return any(fingerprint.startswith(PRIORITY_MARK) for fingerprint in self.algorithms.values())

    @property
    def has_timed_searches(self) -> bool:
        """Whether some of its algorithms could do better with a longer budget."""
        return any(cell.kind != "compiled" for each in self.instances.values() for cell in each.cells.values())

    @property
    def is_unfinished(self) -> bool:
        counts = [len(each.cells) for each in self.instances.values() if each.cells]
        is_cut = len(counts) % (self.settings.shuffles or 1)
        seeded = {cell.algorithm for cell in self._seeded_cells}
        seeds = max(self.settings.seeds or 1, len(self.run_seeds))
        expected = len(self.algorithms) + len(seeded) * (seeds - 1)
        return self.is_torn or bool(is_cut) or min(counts, default=0) < expected

    @property
    def _seeded_cells(self) -> list[Cell]:
        return [cell for each in self.instances.values() for cell in each.cells.values() if cell.run_seed is not None]

    @property
    def run_seeds(self) -> list[int]:
        """The seeds that its cells have. A resumed run may have added some."""
        return sorted({cell.run_seed or 0 for cell in self._seeded_cells})

    def machine_of(self, cell: Cell) -> Machine:
        return self.workers.get(cell.worker, self.machine)

    def is_one_machine(self, cells: Iterable[Cell]) -> bool:
        machines = list({self.machine_of(cell) for cell in cells})
        return all(same_machine(machines[0], other) for other in machines[1:])

    def comparisons(self) -> list[Comparison]:
        """The saved results as comparisons, in the order of the run, with the shuffles of an instance together."""
        ordered = sorted((each for each in self.instances.values() if each.cells), key=lambda each: each.position)
        rank = {key: index for index, key in enumerate(dict.fromkeys(each.summary.identity for each in ordered))}
        return [
            Comparison(
                each.summary,
                in_order(each.cells.values(), self.algorithms),
                self.is_one_machine(each.cells.values()),
            )
            for each in sorted(ordered, key=lambda each: rank[each.summary.identity])
        ]


class _OtherVersionError(InputError):
    """Raised for a file in another version of the format than the one that we read."""


def read_saved(path: str) -> SavedRun:
    saved, records = None, _InstanceRecords()
    try:
        with open(path, "rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    if saved is None:
                        saved = _header(json.loads(line), path)
                    elif line.strip():
                        _add(saved, records, json.loads(line))
                except _OtherVersionError:
                    raise
                except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
                    if saved is None:
                        break
                    if line.endswith(b"\n"):
                        raise InputError(f"is damaged ({error!r}); restore or delete that line", path, number) from None
                    saved.is_torn = True
                else:
                    saved.length += len(line)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path", path) from None
    if saved is None:
        raise InputError("holds no saved results; name a file that --save wrote", path, 1)
    records.fill(saved)
    return saved


def _header(record: Any, path: str) -> SavedRun:
    if record["format"] != FORMAT:
        raise ValueError(record["format"])
    if record["version"] != VERSION:
        raise _OtherVersionError(
            f"has format version {record['version']}, and this binpack reads {VERSION}; upgrade it", path, 1
        )
    algorithms = {str(each["name"]): str(each["fingerprint"]) for each in record["algorithms"]}
    machine = record_from(Machine, record["machine"])
    return SavedRun(str(record["tool_version"]), machine, _settings(record), algorithms, commands=_commands(record))


def _settings(header: Any) -> Settings:
    fields = header["settings"]
    if "limit_values" in header:
        limits = limits_from(header["limit_values"])
    else:  # as it was saved before version 1.3
        limits = limits_from(migration.with_plain_sizes(fields, str(header.get("command", ""))))
    return record_from(Settings, fields, limits=limits)


def _commands(record: Any) -> list[str]:
    return [str(record["command"])] if record.get("command") else []


class _InstanceRecords:
    """The instances of a file by their keys. A record that comes again brings the summary up to date."""

    def __init__(self) -> None:
        self._instances: dict[tuple[str, int | None], SavedInstance] = {}
        #: The key that each `name` stands for. Older versions saved an instance again if its name had grown.
        self._keys: dict[str, str] = {}
        self._known: dict[Identity, str] = {}
        self._latest: dict[str, InstanceSummary] = {}

    def add(self, name: str, shuffle: int | None, position: int, summary: InstanceSummary) -> None:
        known = self._known.get(summary.identity)
        key = self._keys.setdefault(name, known if known and self._latest[known].source == summary.source else name)
        self._known[summary.identity], self._latest[key] = key, summary
        cells = self._instances[key, shuffle].cells if (key, shuffle) in self._instances else {}
        self._instances[key, shuffle] = SavedInstance(position, summary, cells)

    def cells(self, name: str, shuffle: int | None) -> dict[CellKey, Cell]:
        return self._instances[self._keys[name], shuffle].cells

    def fill(self, saved: SavedRun) -> None:
        for (key, shuffle), each in self._instances.items():
            latest = self._latest[key]
            earlier = saved.instances.get((latest.identity, shuffle))
            each = each._replace(cells=earlier.cells | each.cells) if earlier else each
            saved.instances[latest.identity, shuffle], saved.keys[latest.identity] = each.relabelled(latest.label), key
        saved.names = set(self._keys)


def _add(saved: SavedRun, records: _InstanceRecords, record: Any) -> None:
    settings = saved.settings
    if record["type"] == "instance":
        summary = _summary(record, settings)
        records.add(record["name"], settings.shuffle(summary.seed), int(record["position"]), summary)
    elif record["type"] == "cell":
        fingerprint = saved.algorithms.setdefault(record["algorithm"], str(record.get("fingerprint", "")))
        cell = _cell(record, fingerprint)
        records.cells(record["instance"], settings.shuffle(record.get("seed", 0)))[cell.key] = cell
        saved.commands += _commands(record)
    elif record["type"] == "worker":
        saved.workers[record["worker"]] = record_from(Machine, record["machine"])
    else:
        raise ValueError(record["type"])


def _summary(record: Any, settings: Settings) -> InstanceSummary:
    summary = record_from(InstanceSummary, record, limits=NO_LIMITS)
    if not 0 <= summary.decimals <= MAX_DECIMALS:
        raise ValueError("decimals")
    if not summary.fingerprint:
        raise KeyError("fingerprint")
    if "limit_values" in record:
        limits = limits_from(record["limit_values"])
    else:  # as it was saved before version 1.3
        kerf = {"kerf": record.get("kerf", 0)}
        limits = migration.limits_in(record.get("limits", "")).with_keywords(kerf, summary.decimals, summary.unit)
    if "family" not in record:  # as binpack 1.0 wrote it
        summary = replace(summary, family=_family_in(summary), order=settings.order, seed=settings.seed)
    return replace(summary, name=str(record.get("label", summary.name)), source=_source_in(summary), limits=limits)


def _cell(record: Any, fingerprint: str) -> Cell:
    reason = record.get("reason", "")
    if record["status"] == "ok":
        record = record | {"remark": reason}
    cell = record_from(Cell, record)
    _check_samples(cell)
    if cell.status != "ok" and cell.failure is None:  # as it was saved before version 1.3
        cell = replace(cell, failure=migration.failure_in(reason, cell.status))
    ours = BUILT_IN.get(cell.algorithm) if cell.kind not in USERS_KINDS else None
    if "online" not in record:  # as it was saved before version 1.2
        cell = replace(cell, online=ours.online if ours else fingerprint.startswith(PRIORITY_MARK) or None)
    if "needs_n" not in record and ours:  # as it was saved before version 1.3
        cell = replace(cell, needs_n=ours.needs_n)
    return cell


def _check_samples(cell: Cell) -> None:
    if cell.loops < 1 or min(cell.samples_ns + cell.calibration_ns, default=1) < 1:
        raise ValueError("samples_ns")
    if any(len(point) != 2 or point[0] < 1 for point in cell.trace):
        raise ValueError("trace")
    if cell.measured_delays_ns or cell.possible_delays_ns:
        for sample, *delays in zip(cell.samples_ns, cell.measured_delays_ns, cell.possible_delays_ns, strict=True):
            if min(delays) < 0 or sum(delays) > sample:
                raise ValueError("measured_delays_ns")


def _family_in(summary: InstanceSummary) -> str:
    """The instance's family, as far as its name shows it."""
    if summary.regenerated:
        return "built-in"
    file, colon, _ = summary.name.partition(":")
    return file if colon else file.rpartition("/")[0]


def _source_in(summary: InstanceSummary) -> str:
    """The instance's source. Before version 1.2 none was saved, but the name and the family show how it ends."""
    if summary.source:
        return summary.source
    folder, _, file = summary.name.rpartition("/")
    if summary.family == "built-in":
        return f"built-in/{file}"
    if summary.name.startswith(f"{summary.family}:") or summary.family == summary.name == "stdin":
        return UNKNOWN_START + summary.name
    return UNKNOWN_START + "/".join(filter(None, [max(folder, summary.family, key=len), file]))
