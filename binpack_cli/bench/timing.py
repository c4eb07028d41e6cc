"""What raw timing samples say, and which of several times is the shortest. docs/timing.md gives the reasons."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from binpack_cli.model.scheduling import Delay

#: Quiet times that are within this factor of the shortest share its dagger. No noise changes it. On an idle machine,
#: two copies of one rule are further apart than this in a few of a hundred tables.
TIE_FACTOR = 1.08

#: 'unranked' is a time that may be the shortest, though the samples do not show it.
Place = Literal["shortest", "longer", "unranked"]


class Timing(NamedTuple):
    """A summary of one cell's samples. Its times are in nanoseconds a call."""

    median: float
    fastest: float
    slowest: float
    #: The interquartile range; unknown from one sample.
    iqr: float | None
    runs: int
    #: What a call takes once the measured delays are taken off. Noise only adds time, so it takes at most this.
    quiet: float
    #: The least that a call may take, if noise that could not be measured has lengthened every sample.
    least: float
    #: Whether other programs are known to have competed with it, in a way that could not be measured.
    has_hidden_delay: bool = False

    @property
    def is_wide(self) -> bool:
        return self.iqr is not None and self.iqr > self.median / 4


def timing_of(samples: Sequence[float], delays: Sequence[Delay] = (), loops: int = 1, may_vary: bool = False) -> Timing:
    """Sum up samples that are each the time of `loops` calls, and have a delay each unless those are unknown.

    Our own rules do the same work in every call, so their shortest sample is the truest. Users' code `may_vary`.
    """
    ordered = sorted(sample / loops for sample in samples)
    iqr = _quantile(ordered, 0.75) - _quantile(ordered, 0.25) if len(ordered) > 1 else None
    shown = _quantile(ordered, 0.5), ordered[0], ordered[-1], iqr, len(ordered)
    if not delays:
        # All that shows the noise is how far the next sample is from the fastest. The fastest may be as far off.
        quiet = ordered[0]
        least = quiet * quiet / ordered[1] if len(ordered) > 1 else quiet
        return Timing(*shown, quiet, least)
    pairs = list(zip(samples, delays, strict=True))
    corrected = sorted((sample - delay.measured_ns) / loops for sample, delay in pairs)
    floors = sorted((sample - delay.measured_ns - delay.possible_ns) / loops for sample, delay in pairs)
    has_hidden_delay = TIE_FACTOR * _quantile(floors, 0.5) < _quantile(corrected, 0.5)
    quiet = _quantile(corrected, 0.5) if may_vary and not has_hidden_delay else corrected[0]
    return Timing(*shown, quiet, min(quiet, _quantile(floors, 0.5)), has_hidden_delay)


def _quantile(ordered: Sequence[float], fraction: float) -> float:
    index, between = divmod(fraction * (len(ordered) - 1), 1)
    low = ordered[int(index)]
    return low + between * (ordered[int(index) + 1] - low) if between else low


def places_by_time(timings: Sequence[Timing]) -> list[Place]:
    """The rule of the time dagger, which goes to each time whose place is 'shortest'."""
    if not timings:
        return []
    leader = min(timings, key=lambda timing: timing.quiet)
    places = [_place_beside(leader, timing) for timing in timings]
    contenders = [timing for timing, place in zip(timings, places, strict=True) if place != "longer"]
    if len(contenders) > 1 and any(_may_beat(leader, timing) for timing in contenders):
        return ["longer" if place == "longer" else "unranked" for place in places]
    return places


def _place_beside(leader: Timing, timing: Timing) -> Place:
    if timing.quiet <= TIE_FACTOR * leader.quiet:
        return "shortest"
    if TIE_FACTOR * timing.least < leader.quiet:
        return "unranked"
    return "longer"


def _may_beat(leader: Timing, timing: Timing) -> bool:
    """Whether there is evidence that this time could be well below the leader's, so that no dagger would be sure."""
    if TIE_FACTOR * timing.least >= leader.quiet:
        return False
    return timing.has_hidden_delay or TIE_FACTOR * timing.fastest < leader.fastest
