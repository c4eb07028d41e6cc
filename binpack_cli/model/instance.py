"""A bin-packing problem."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any

from binpack_cli.model.errors import InputError
from binpack_cli.model.weights import as_capacity, as_weights, check_weights


@dataclass(frozen=True, init=False)
class Instance:
    """Weights and a capacity, as integers: the user's numbers times 10 ** `decimals`."""

    #: A read-only view of 32- or 64-bit integers, each from 0 to the capacity.
    weights: memoryview = field(repr=False)
    capacity: int
    name: str
    _: KW_ONLY
    decimals: int
    #: One name for each item, if the input has names.
    item_names: Sequence[str] | None = field(repr=False)
    #: The bins of the best packing that the file's author knew. It is no bound.
    best_known: int | None
    #: Whether this is one of the built-in look-alikes of the paper's problems.
    regenerated: bool
    #: The unit of the user's numbers, such as 'mm', if they have one.
    unit: str
    #: The width of a saw's cut. It has been added to each weight and to the capacity, so n items need n − 1 cuts.
    kerf: int
    #: The format that the file was read in, in words.
    read_as: str = field(repr=False, compare=False)
    #: The name of its folder, or of its file if that holds several instances.
    family: str = field(repr=False, compare=False)
    #: The path of its file, and `:name` if that holds several instances. Empty if it was not read from anywhere.
    source: str = field(repr=False, compare=False)

    def __init__(
        self,
        weights: Iterable[int],
        capacity: int,
        name: str = "instance",
        *,
        decimals: int = 0,
        item_names: Sequence[str] | None = None,
        best_known: int | None = None,
        regenerated: bool = False,
        unit: str = "",
        kerf: int = 0,
        read_as: str = "",
        family: str = "",
        source: str = "",
    ) -> None:
        capacity = as_capacity(capacity)
        view = as_weights(weights, capacity)
        if item_names is not None and len(item_names) != len(view):
            raise InputError(f"there are {len(item_names)} names for {len(view)} items")
        self.__dict__.update(
            weights=view,
            capacity=capacity,
            name=name,
            decimals=decimals,
            item_names=item_names,
            best_known=best_known,
            regenerated=regenerated,
            unit=unit,
            kerf=kerf,
            read_as=read_as,
            family=family,
            source=source,
        )

    # A memoryview cannot be pickled, and instances travel to other processes.
    def __getstate__(self) -> dict[str, Any]:
        weights = array(self.weights.format, self.weights.tobytes())
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"weights": weights}

    def __setstate__(self, state: dict[str, Any]) -> None:
        weights = memoryview(state["weights"]).toreadonly()
        self.__dict__.update(
            {"unit": "", "kerf": 0, "read_as": "", "family": "", "source": ""} | state, weights=weights
        )


def check_again(instance: Instance) -> None:
    """An instance views its caller's array, which may have changed since the instance was made."""
    try:
        check_weights(instance.weights, instance.capacity)
    except InputError as error:
        raise InputError(f"its array has changed since the Instance was made: {error}", instance.name) from None
