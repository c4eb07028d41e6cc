"""What is measured and saved: the settings of a run, the summary of an instance, and the outcome of a cell."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.timing import Timing, timing_of
from binpack_cli.datasets.ordering import ORDERS
from binpack_cli.model.errors import UsageError
from binpack_cli.model.identity import Identity
from binpack_cli.model.labels import Label
from binpack_cli.model.scheduling import Delay
from binpack_cli.model.wording import option_label

#: Results that differ in one of these settings are of different problems.
LIMITS = ("items_per_bin", "window", "round_to", "trim", "group_by")

Status = Literal["ok", "timeout", "skipped", "invalid", "error"]


@dataclass(frozen=True)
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
    #: The limits, as the user gave them. They are here to be saved and compared; the instances have them too.
    items_per_bin: int | None = None
    window: int | None = None
    round_to: str | None = None
    trim: str | None = None
    group_by: str | None = None

    def __post_init__(self) -> None:
        if (self.runs is not None and self.runs < 1) or (self.warmup or 0) < 0 or not self.timeout > 0:
            raise UsageError("runs and timeout must be above 0, and warmup 0 or more")
        if self.empty_bins is not None and self.empty_bins < 1:
            raise UsageError("empty_bins must be 1 or more")
        if self.bound not in ("l2", "lp") or self.order not in ORDERS:
            raise UsageError(f"bound must be l2 or lp, and order one of {', '.join(ORDERS)}")
        if self.shuffles is not None:
            if self.shuffles < 1 or self.order not in ("file", "shuffle"):
                raise UsageError(f"{option_label('shuffles')} must be 1 or more, and does not go with a sorted order")
            object.__setattr__(self, "order", "shuffle")

    def shuffle(self, seed: int) -> int | None:
        """What tells one order of an instance from its others."""
        return seed if self.shuffles else None


@dataclass(frozen=True)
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
    kerf: int = 0
    read_as: str = ""
    family: str = ""
    order: str = "file"
    seed: int = 0
    source: str = ""
    fingerprint: str = ""
    #: In words.
    limits: str = ""

    @property
    def identity(self) -> Identity:
        return Identity(self.source, self.fingerprint)

    @property
    def label(self) -> Label:
        return Label(self.name, self.family, self.source)


@dataclass(frozen=True)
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
    reason: str = ""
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

    @property
    def timing(self) -> Timing | None:
        if not self.samples_ns:
            return None
        delays = list(map(Delay, self.measured_delays_ns, self.possible_delays_ns))
        return timing_of(self.samples_ns, delays, self.loops)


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
