"""What is measured and saved: the settings of a run, the summary of an instance, and the outcome of a cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from binpack_cli.algorithms.base import USERS_KINDS, ItemType, Kind, OwnOptions
from binpack_cli.bench.limit_fields import fields_of, option_of
from binpack_cli.bench.timing import Timing, timing_of
from binpack_cli.datasets.ordering import ORDERS
from binpack_cli.model.arguments import check_seconds, optional_whole_number
from binpack_cli.model.basis import NO_BASIS, Basis
from binpack_cli.model.errors import UsageError
from binpack_cli.model.failure import Failure
from binpack_cli.model.identity import Identity
from binpack_cli.model.labels import Label
from binpack_cli.model.limits import NO_LIMITS, Limits, scaled
from binpack_cli.model.maxima import MAX_BUDGET, MAX_REPEATS
from binpack_cli.model.scheduling import Delay
from binpack_cli.model.wording import option_label

Status = Literal["ok", "timeout", "skipped", "invalid", "error"]


def status_of(failure: Failure) -> Status:
    if failure.kind == "timeout" or failure.kind == "invalid":
        return failure.kind
    return "skipped" if failure.kind == "unsupported" else "error"


class Difference(NamedTuple):
    """A setting in which two runs differ, with its two values ready to show."""

    name: str
    was: str
    now: str
    is_limit: bool


def _shown(setting: object) -> str:
    return "not given" if setting is None else str(setting)


@dataclass(frozen=True, repr=False)
class Settings:
    """How a benchmark is run."""

    #: None lets the length of a call decide.
    runs: int | None = None
    warmup: int | None = None
    timeout: float = 60.0
    bound: str = "l2"
    order: str = "file"
    seed: int = 0
    #: How many empty bins a priority function sees; None for all of them, as published.
    empty_bins: int | None = None
    #: In how many seeded orders each instance is run; None for once, in `order`.
    shuffles: int | None = None
    #: With how many seeds, from `seed` on, each of the user's heuristics is run; None for once.
    seeds: int | None = None
    #: The seconds after which a run ends with its best packing; None for no such end.
    budget: float | None = None
    item_type: ItemType = "int"
    #: Those of the options, to be saved and compared. The kerf is left out, since it shows in the instances' weights.
    limits: Limits = NO_LIMITS

    def __post_init__(self) -> None:
        least_values = {"runs": 1, "warmup": 0, "empty_bins": 1, "shuffles": 1, "seeds": 1, "seed": None}
        for name, least in least_values.items():
            object.__setattr__(self, name, optional_whole_number(name, getattr(self, name), least))
        for name, count in (("shuffles", self.shuffles), ("seeds", self.seeds)):
            if count and count > MAX_REPEATS:
                raise UsageError(f"{option_label(name, count)} is above the limit of {MAX_REPEATS:,}; give fewer")
        check_seconds("timeout", self.timeout)
        if self.budget is not None:
            check_seconds("budget", self.budget)
            if self.budget > MAX_BUDGET:
                raise UsageError(f"{option_label('budget')} is above the limit of {MAX_BUDGET:,} seconds; give less")
            object.__setattr__(self, "budget", float(self.budget))
        if self.seeds and (self.shuffles or self.order == "shuffle"):
            raise UsageError(
                f"{option_label('seeds')} repeats one order, so it does not go with a shuffled one; give "
                f"{option_label('shuffles')} alone, which also seeds the global generators"
            )
        if self.bound not in ("l2", "lp"):
            raise UsageError("bound must be l2 or lp")
        if self.order not in ORDERS:
            raise UsageError(f"order must be one of {', '.join(ORDERS)}")
        if self.shuffles is not None:
            if self.order not in ("file", "shuffle"):
                raise UsageError(f"{option_label('shuffles')} does not go with a sorted order")
            object.__setattr__(self, "order", "shuffle")
        # Columns are found in any case, and one option may name several.
        groups = tuple(column for each in self.limits.groups for column in each.lower().split(","))
        object.__setattr__(self, "limits", replace(self.limits, kerf=None, groups=groups))

    def as_fields(self) -> dict[str, Any]:
        """The settings as JSON has them, with a field for each limit. Three are there only if they are given."""
        fields = vars(self) | fields_of(self.limits)
        del fields["limits"], fields["kerf"]
        for name, default in (("seeds", None), ("budget", None), ("item_type", "int")):
            if fields[name] == default:
                del fields[name]
        return fields

    def differences(self, other: "Settings") -> list[Difference]:
        """The settings whose values are not the same in `other`."""
        names = [name for name, value in vars(self).items() if name != "limits" and value != getattr(other, name)]
        limits = [option_of(name) for name in self.limits.differences(other.limits)]
        was, now = vars(self) | self.as_fields(), vars(other) | other.as_fields()
        return [Difference(name, _shown(was[name]), _shown(now[name]), name in limits) for name in (*names, *limits)]

    def own_options(self, params: Sequence[str] = ()) -> OwnOptions:
        return OwnOptions(self.seed, self.empty_bins, params, self.item_type, bool(self.seeds), bool(self.budget))

    def shuffle(self, seed: int) -> int | None:
        """What tells one order of an instance from its others."""
        return seed if self.shuffles else None


@dataclass(frozen=True, repr=False)
class InstanceSummary:
    """What is known of an instance without its weights."""

    name: str
    items: int
    #: Sizes are the true ones, without the kerf and before the trim, scaled by 10 ** decimals.
    capacity: int
    decimals: int
    smallest: int
    largest: int
    l1: int
    l2: int
    lp: int | None = None
    #: False if the time or the instance's size kept the LP from its end, so that `lp` may be below its value.
    lp_finished: bool = True
    best_known: int | None = None
    regenerated: bool = False
    is_sorted: bool = False
    #: The total weight; unknown in older saved results.
    total: int | None = None
    unit: str = ""
    read_as: str = ""
    family: str = ""
    order: str = "file"
    seed: int = 0
    source: str = ""
    fingerprint: str = ""
    limits: Limits = NO_LIMITS
    basis: Basis = NO_BASIS

    @property
    def kerf(self) -> int:
        return scaled(self.limits.kerf, self.decimals)

    @property
    def identity(self) -> Identity:
        return Identity(self.source, self.fingerprint)

    @property
    def label(self) -> Label:
        return Label(self.name, self.family, self.source)


#: What tells a cell from the others of its instance: its algorithm's name, with its `run_seed` if it has one.
CellKey = str | tuple[str, int]


def cell_key(algorithm: str, run_seed: int | None) -> CellKey:
    return algorithm if run_seed is None else (algorithm, run_seed)


@dataclass(frozen=True, repr=False)
class Cell:
    """One algorithm on one instance."""

    algorithm: str
    kind: Kind
    status: Status
    bins: int | None = None
    proven_bound: int = 0
    #: Each sample is the time of `loops` calls in a row.
    samples_ns: list[int] = field(default_factory=list)
    loops: int = 1
    peak_bytes: int | None = None
    #: Why the status is not 'ok'.
    failure: Failure | None = None
    #: Something that the user should know about a result.
    remark: str = ""
    #: A reason to doubt its result.
    warning: str = ""
    worker: str = "local"
    #: The time of the calibration loop around each sample. Older saved results have none.
    calibration_ns: list[int] = field(default_factory=list)
    #: Ctrl-C or the death of its worker cut it short. It is shown but not saved, so that a resumed run repeats it.
    interrupted: bool = False
    online: bool | None = None
    #: A digest of which weights share a bin. Empty if it is unknown.
    packing: str = ""
    #: The two parts of each sample's `Delay`. Empty if they are unknown, as in older saved results.
    measured_delays_ns: list[int] = field(default_factory=list)
    possible_delays_ns: list[int] = field(default_factory=list)
    #: Whether it is an online rule that was told the number of items.
    needs_n: bool = False
    #: The seconds that it had, under --budget.
    budget: float | None = None
    #: Its seed, if it is one of the runs that --seeds makes of an algorithm.
    run_seed: int | None = None
    #: Under a budget: the nanoseconds and the bins of each packing that was better than all before it.
    trace: tuple[tuple[int, int], ...] = ()

    @property
    def key(self) -> CellKey:
        return cell_key(self.algorithm, self.run_seed)

    @property
    def reason(self) -> str:
        return self.failure.sentence() if self.failure else self.remark

    @property
    def timing(self) -> Timing | None:
        if not self.samples_ns:
            return None
        delays = list(map(Delay, self.measured_delays_ns, self.possible_delays_ns))
        return timing_of(self.samples_ns, delays, self.loops, may_vary=self.kind in USERS_KINDS)


def in_order(cells: Iterable[Cell], algorithms: Iterable[str]) -> list[Cell]:
    """The cells of one instance by algorithm, and then by seed."""
    places = {name: place for place, name in enumerate(algorithms)}
    return sorted(cells, key=lambda cell: (places[cell.algorithm], cell.run_seed or 0))


class Machine(NamedTuple):
    cpu: str
    cores: int
    memory_bytes: int
    system: str
    python: str


class Host(NamedTuple):
    """The machine of a cluster's worker."""

    worker: str
    machine: Machine
