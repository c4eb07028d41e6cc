"""The samples of one cell: when there are enough, and which of them are kept."""

from typing import NamedTuple

from binpack_cli.model.scheduling import Delay

#: A sample is disturbed if more than this share of it may be noise.
_DISTURBED_SHARE = 0.02
#: Disturbed samples are taken again until those that were set aside amount to this time, or this many for each run.
_RETAKING_NS = 250_000_000
_RETAKES_A_RUN = 3


class TimeSample(NamedTuple):
    elapsed_ns: int
    #: None if it is unknown.
    delay: Delay | None = None
    #: The time of the calibration loop around it, if that was timed.
    calibration_ns: int | None = None

    @property
    def measured_delay_ns(self) -> int:
        return self.delay.measured_ns if self.delay else 0

    @property
    def noise_share(self) -> float:
        return sum(self.delay) / self.elapsed_ns if self.delay else 0.0


def are_enough(samples: list[TimeSample], runs: int) -> bool:
    """Whether there are so many undisturbed samples, or so many of any kind and no budget to take another."""
    if len(samples) < runs:
        return False
    disturbed = [sample for sample in samples if sample.noise_share > _DISTURBED_SHARE]
    if len(samples) - len(disturbed) >= runs:
        return True
    retaken = samples[runs:]
    spent_after_next = sum(sample.elapsed_ns for sample in retaken) + disturbed[-1].elapsed_ns
    return len(retaken) >= _RETAKES_A_RUN * runs or spent_after_next > _RETAKING_NS


def least_disturbed(samples: list[TimeSample], runs: int) -> list[TimeSample]:
    """Keep at most `runs` samples, those with the least noise, in the order in which they were taken.

    Their times play no part in the choice.
    """
    positions = sorted(range(len(samples)), key=lambda position: samples[position].noise_share)
    return [samples[position] for position in sorted(positions[:runs])]
