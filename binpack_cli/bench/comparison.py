"""The cells of one instance, set against each other and against its bound."""

from dataclasses import InitVar, dataclass, field
from decimal import Decimal
from functools import cached_property

from binpack_cli.algorithms.base import Kind
from binpack_cli.bench.records import Cell, CellKey, InstanceSummary, Status
from binpack_cli.bench.timing import Place, Timing, places_by_time, timing_of
from binpack_cli.datasets.online import shipped_optimum
from binpack_cli.model.basis import NO_BASIS, Basis
from binpack_cli.model.limits import NO_LIMITS, Limits
from binpack_cli.model.units import exact

_SLOWED_FACTOR = 1.5


@dataclass(frozen=True)
class Measurement:
    """One algorithm on one instance. None is unknown."""

    instance: str
    items: int
    capacity: int | Decimal
    algorithm: str
    status: Status
    bins: int | None
    lower_bound: int
    gap_pct: float | None
    optimal: bool | None
    best_bins: bool | None
    time_ns: int | None
    time_min_ns: int | None
    time_iqr_ns: int | None
    runs: int
    best_time: bool | None
    peak_bytes: int | None
    #: Why the status is not 'ok', or a remark on a result.
    reason: str
    kind: Kind
    regenerated: bool
    worker: str
    #: Nanoseconds a call, one value a sample.
    samples_ns: tuple[float, ...] = field(repr=False)
    family: str = ""
    order: str = "file"
    #: The seed of a shuffled order, and of a user's function.
    seed: int = 0
    #: These two say which instance it is, whatever its name: the path of its file, and a checksum of its contents.
    source: str = ""
    fingerprint: str = field(default="", repr=False)
    #: Whether the algorithm places each item before it sees the next.
    online: bool | None = None
    #: A digest of which weights share a bin, or empty.
    packing: str = field(default="", repr=False)
    #: The limits that it was packed under, in words, such as 'at most 3 items per bin'.
    limits: str = field(default="", repr=False)
    #: What the time dagger goes by: the time of a call, less what it was seen to lose to other programs.
    time_quiet_ns: int | None = field(default=None, repr=False)
    #: True if its time may be the shortest, but noise keeps the samples from showing whether it is.
    time_unranked: bool = field(default=False, repr=False)
    #: Whether it is an online rule that was told the number of items.
    needs_n: bool = field(default=False, repr=False)
    #: Whether it is one of the runs that `seeds` makes of its algorithm.
    seeded: bool = field(default=False, repr=False)
    budget: float | None = field(default=None, repr=False)
    #: Under a budget: the nanoseconds and the bins of each packing that was better than all before it.
    trace: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    #: What `limits` is made from. It is no field, so that `asdict` still gives only the plain values of a JSON row.
    limit_values: InitVar[Limits] = NO_LIMITS
    #: What its instance rests on. It is no field either.
    basis: InitVar[Basis] = NO_BASIS

    def __post_init__(self, limit_values: Limits, basis: Basis) -> None:
        if basis.is_worth_stating:
            object.__setattr__(self, "basis", basis)
        if self.limits:
            object.__setattr__(self, "limit_values", limit_values)


def stated_limits(row: Measurement) -> Limits:
    """The limits that a row's field `limits` puts into words."""
    return vars(row).get("limit_values", NO_LIMITS).stated


def stated_basis(row: Measurement) -> Basis | None:
    return vars(row).get("basis")


def quiet_time(row: Measurement) -> int | None:
    """The row's quiet time, unless a caller has put in a time from elsewhere, of which its samples say nothing."""
    if row.time_ns is None or row.time_quiet_ns is None or not row.samples_ns:
        return row.time_ns
    is_measured = abs(timing_of(row.samples_ns).median - row.time_ns) <= 1
    return row.time_quiet_ns if is_measured else row.time_ns


def is_slowed(row: Measurement) -> bool:
    """Whether noise has made its median far longer than a call needs."""
    if row.time_ns is None or row.time_quiet_ns is None or row.time_ns <= _SLOWED_FACTOR * row.time_quiet_ns:
        return False
    return quiet_time(row) != row.time_ns


def excess_pct(bins: float, bound: int) -> float:
    return 100 * (bins - bound) / bound if bound else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """One instance in one order, with all its cells."""

    summary: InstanceSummary
    cells: list[Cell]
    #: Times from different machines are shown, but not set against each other.
    is_one_machine: bool = True

    @property
    def lower_bound(self) -> int:
        summary = self.summary
        known = summary.l2, summary.lp or 0, shipped_optimum(summary.fingerprint)
        return max(*known, *(cell.proven_bound for cell in self.cells))

    @cached_property
    def timings(self) -> list[Timing | None]:
        return [cell.timing for cell in self.cells]

    def _places(self) -> dict[CellKey, Place]:
        """The place of each algorithm's time among those that can be compared."""
        if not self.is_one_machine:
            return {}
        timings = {cell.key: timing for cell, timing in zip(self.cells, self.timings, strict=True) if timing}
        return dict(zip(timings, places_by_time(list(timings.values())), strict=True))

    @cached_property
    def rows(self) -> list[Measurement]:
        summary, bound, timings = self.summary, self.lower_bound, self.timings
        places, limits = self._places(), summary.limits.in_words()
        fewest = min((cell.bins for cell in self.cells if cell.bins is not None), default=None)
        return [
            Measurement(
                instance=summary.name,
                items=summary.items,
                capacity=exact(summary.capacity, summary.decimals),
                algorithm=cell.algorithm,
                status=cell.status,
                bins=cell.bins,
                lower_bound=bound,
                gap_pct=None if cell.bins is None else round(excess_pct(cell.bins, bound), 6),
                optimal=None if cell.bins is None else cell.bins == bound,
                best_bins=None if cell.bins is None else cell.bins == fewest,
                time_ns=max(1, round(timing.median)) if timing else None,
                time_min_ns=max(1, round(timing.fastest)) if timing else None,
                time_iqr_ns=round(timing.iqr) if timing and timing.iqr is not None else None,
                runs=len(cell.samples_ns),
                best_time=places[cell.key] == "shortest" if cell.key in places else None,
                peak_bytes=cell.peak_bytes,
                reason="; ".join(filter(None, [cell.reason, cell.warning])),
                kind=cell.kind,
                regenerated=summary.regenerated,
                worker=cell.worker,
                samples_ns=tuple(sample / cell.loops for sample in cell.samples_ns),
                family=summary.family,
                order=summary.order,
                seed=summary.seed if cell.run_seed is None else cell.run_seed,
                source=summary.source,
                fingerprint=summary.fingerprint,
                online=cell.online,
                packing=cell.packing,
                limits=limits,
                limit_values=summary.limits,
                basis=summary.basis,
                time_quiet_ns=max(1, round(timing.quiet)) if timing else None,
                time_unranked=places.get(cell.key) == "unranked",
                needs_n=cell.needs_n,
                seeded=cell.run_seed is not None,
                budget=cell.budget,
                trace=cell.trace,
            )
            for cell, timing in zip(self.cells, timings, strict=True)
        ]
