"""What raw timing samples say, and which of several times is the shortest. docs/timing.md gives the reasons."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from binpack_cli.model.scheduling import Delay

#: Quiet times that are within this factor of the shortest share its dagger. No noise changes it. On an idle machine,
#: two copies of one rule are further apart than this about once in a hundred tables.
TIE_FACTOR = 1.08

#: 'unranked' is a time that may be the shortest, though the samples do not show it.
Place = Literal["shortest", "longer", "unranked"]


class Timing(NamedTuple):
    """In nanoseconds a call."""

    median: float
    fastest: float
    slowest: float
    #: The interquartile range; unknown from one sample.
    iqr: float | None
    runs: int
    #: The shortest sample, once its measured delay is taken off. Noise only adds time, so a call takes at most this.
    quiet: float
    #: The least that a call may take, if noise that could not be measured has lengthened every sample.
    least: float

    @property
    def is_wide(self) -> bool:
        return self.iqr is not None and self.iqr > self.median / 4


def timing_of(samples: Sequence[float], delays: Sequence[Delay] = (), loops: int = 1) -> Timing:
    """Each sample is the time of `loops` calls. It has one of the `delays`, unless those are unknown."""
    ordered = sorted(sample / loops for sample in samples)
    iqr = _quantile(ordered, 0.75) - _quantile(ordered, 0.25) if len(ordered) > 1 else None
    if delays:
        pairs = list(zip(samples, delays, strict=True))
        quiet = min(sample - delay.measured_ns for sample, delay in pairs) / loops
        floors = sorted((sample - delay.measured_ns - delay.possible_ns) / loops for sample, delay in pairs)
        least = min(quiet, _quantile(floors, 0.5))
    else:
        # All that shows the noise is how far the next sample is from the fastest. The fastest may be as far off.
        quiet = ordered[0]
        least = quiet * quiet / ordered[1] if len(ordered) > 1 else quiet
    return Timing(_quantile(ordered, 0.5), ordered[0], ordered[-1], iqr, len(ordered), quiet, least)


def _quantile(ordered: Sequence[float], fraction: float) -> float:
    index, between = divmod(fraction * (len(ordered) - 1), 1)
    low = ordered[int(index)]
    return low + between * (ordered[int(index) + 1] - low) if between else low


def places_of(timings: Sequence[Timing]) -> list[Place]:
    """The rule of the time dagger, which goes to each time whose place is 'shortest'."""
    if not timings:
        return []
    leader = min(timings, key=lambda timing: timing.quiet)
    places = [_place_beside(leader, timing) for timing in timings]
    unranked = [timing for timing, place in zip(timings, places, strict=True) if place == "unranked"]
    if any(timing.fastest < leader.fastest for timing in unranked):
        # The leader is ahead only because its delay could be measured, and the other's could not.
        return ["unranked" if place == "shortest" else place for place in places]
    return places


def _place_beside(leader: Timing, timing: Timing) -> Place:
    if timing.quiet <= TIE_FACTOR * leader.quiet:
        return "shortest"
    if TIE_FACTOR * timing.least < leader.quiet:
        return "unranked"
    return "longer"
