"""Seeded instances of a chosen distribution."""

import math
from dataclasses import dataclass, fields

from binpack_cli.datasets import draws
from binpack_cli.datasets.families import FAMILIES
from binpack_cli.model.errors import UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.wording import option_label

_RANGE = {"capacity", "min", "max"}

#: The parameters that each distribution takes.
DISTRIBUTIONS: dict[str, set[str]] = {
    "uniform": _RANGE,
    "normal": _RANGE | {"mean", "sd"},
    "lognormal": _RANGE | {"mean", "sd"},
    "weibull": _RANGE | {"scale", "shape"},
    "triplets": {"capacity"},
    **{name: set() for name in FAMILIES},
}


@dataclass(frozen=True)
class Recipe:
    """A distribution of weights, with its parameters and a seed. None stands for the distribution's default."""

    distribution: str
    seed: int = 0
    capacity: int | None = None
    min: int | None = None
    max: int | None = None
    mean: float | None = None
    sd: float | None = None
    scale: float | None = None
    shape: float | None = None

    def __post_init__(self) -> None:
        for parameter in fields(self)[2:]:
            if getattr(self, parameter.name) is not None and parameter.name not in DISTRIBUTIONS[self.distribution]:
                raise UsageError(f"{self.distribution} takes no {option_label(parameter.name)}; leave it out")

    def __str__(self) -> str:
        return ", ".join(self.parts())

    def parts(self, leave_out: tuple[str, ...] = ()) -> list[str]:
        """The distribution's name, and a phrase for each parameter."""
        parts = [self.distribution]
        if self.capacity is None and self.distribution not in FAMILIES and "capacity" not in leave_out:
            parts.append(f"capacity {self._capacity}")
        for name, value in vars(self).items():
            if name not in ("distribution", *leave_out) and value is not None:
                parts.append(f"{name} {value}")
        return parts

    @property
    def defaults_from_capacity(self) -> list[str]:
        """The parameters that are left to a default which depends on the capacity."""
        taken = DISTRIBUTIONS[self.distribution]
        return [name for name in ("max", "mean", "scale") if name in taken and getattr(self, name) is None]

    @property
    def follows_capacity(self) -> bool:
        """Whether another capacity would give other weights."""
        return self._is_triplets or bool(self.defaults_from_capacity)

    def heaviest(self, capacity: int) -> int | None:
        """The most that an item can weigh, or None if the weights are not random."""
        if self.distribution in FAMILIES:
            return None
        if self._is_triplets:
            return capacity * 49 // 100
        return capacity if self.max is None else self.max

    @property
    def _capacity(self) -> int:
        return self.capacity or (1000 if self._is_triplets else 100)

    @property
    def step(self) -> int:
        """The number of which an instance's count of items must be a multiple."""
        if self.distribution in FAMILIES:
            return FAMILIES[self.distribution].step
        return 3 if self._is_triplets else 1

    @property
    def _is_triplets(self) -> bool:
        return self.distribution == "triplets"

    def make(self, items: int) -> Instance:
        """An instance of `items` items, rounded down to a multiple of `step`."""
        name = self.distribution
        if items < self.step and self.step > 1:
            raise UsageError(f"{name} needs at least {self.step} items; raise {option_label('items')}")
        if name in FAMILIES:
            return FAMILIES[name].make(items // self.step)
        return Instance(self._weights(items, self._capacity), self._capacity, f"{name}-{items - items % self.step}")

    def _weights(self, items: int, capacity: int) -> memoryview:
        low, high = 1 if self.min is None else self.min, capacity if self.max is None else self.max
        if not low <= high <= capacity:
            weights = f"{option_label('min', low)}, {option_label('max', high)}"
            raise UsageError(f"{weights} and {option_label('capacity', capacity)} must rise in that order")
        match self.distribution:
            case "uniform":
                return draws.uniform(items, low, high, self.seed)
            case "triplets":
                return draws.triplets(items // 3, capacity, self.seed)
            case "weibull":
                scale = self.scale or 0.45 * capacity
                return draws.continuous("weibull", items, scale, self.shape or 3.0, low, high, self.seed)
            case "normal":
                mean = self.mean or capacity / 2
                return draws.continuous("normal", items, mean, self.sd or mean / 3, low, high, self.seed)
        mean = self.mean or capacity / 8
        variance = 2 * math.log(math.hypot(1, (self.sd or mean) / mean))
        mu, sigma = math.log(mean) - variance / 2, math.sqrt(variance)
        return draws.continuous("lognormal", items, mu, sigma, low, high, self.seed)
