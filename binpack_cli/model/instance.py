"""A bin-packing problem."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any, Unpack

from binpack_cli.model.allowances import under_new_limits
from binpack_cli.model.basis import NO_BASIS, Basis
from binpack_cli.model.errors import InputError
from binpack_cli.model.intake import as_capacity, as_weights, check_weights
from binpack_cli.model.limits import NO_LIMITS, LimitKeywords, Limits, scaled
from binpack_cli.model.origins import Origins
from binpack_cli.model.spellings import NO_SPELLINGS, Spellings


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
    #: Its sizes are in `unit`, and have been applied to the weights and the capacity as `allowances` describes.
    limits: Limits
    #: The decimals and the unit in which they were applied, so that `replace` can tell if it has changed those.
    applied_in: tuple[int, str] = field(repr=False, compare=False)
    #: The value that its rows have in the column by which a file was grouped.
    group: str
    origins: Origins | None = field(repr=False, compare=False)
    #: The format that the file was read in, in words.
    read_as: str = field(repr=False, compare=False)
    basis: Basis = field(repr=False, compare=False)
    #: An array of what `round_to` added to each weight, or None.
    padding: Any = field(repr=False, compare=False)
    #: How its file wrote the weights, if that was in feet and inches.
    spellings: Spellings = field(repr=False, compare=False)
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
        limits: Limits = NO_LIMITS,
        applied_in: tuple[int, str] | None = None,
        group: str = "",
        origins: Origins | None = None,
        read_as: str = "",
        basis: Basis = NO_BASIS,
        padding: Any = None,
        spellings: Spellings = NO_SPELLINGS,
        family: str = "",
        source: str = "",
        **keywords: Unpack[LimitKeywords],
    ) -> None:
        """Check the numbers, and apply a `trim` or a `round_to` among the keywords. A `kerf` is in them already."""
        capacity = as_capacity(capacity)
        if applied_in and applied_in != (decimals, unit):  # the same integers now stand for other sizes
            integers = {name: scaled(size, applied_in[0]) for name, size in limits.sizes.items()}
            limits, spellings = limits.with_keywords(integers, decimals, unit), NO_SPELLINGS
        if keywords:
            applied, limits = limits, limits.with_keywords(keywords, decimals, unit)
            if limits.stated.sizes != applied.stated.sizes:
                weights, capacity, added = under_new_limits(weights, capacity, applied, limits, decimals)
                if added is not None:
                    padding = added if padding is None or len(padding) != len(added) else added.astype(int) + padding
                best_known = None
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
            limits=limits,
            applied_in=(decimals, unit),
            group=group,
            origins=origins if origins and origins.items == len(view) else None,  # or the weights were replaced
            read_as=read_as,
            basis=basis,
            padding=padding if padding is not None and limits.round_to and len(padding) == len(view) else None,
            spellings=spellings,
            family=family,
            source=source,
        )

    # The limits under the names of their keywords.

    @property
    def kerf(self) -> int:
        return scaled(self.limits.kerf, self.decimals)

    @property
    def trim(self) -> int:
        return scaled(self.limits.trim, self.decimals)

    @property
    def round_to(self) -> int:
        return scaled(self.limits.round_to, self.decimals)

    @property
    def items_per_bin(self) -> int | None:
        return self.limits.items_per_bin

    @property
    def window(self) -> int | None:
        return self.limits.window

    # A memoryview cannot be pickled, and instances travel to other processes.
    def __getstate__(self) -> dict[str, Any]:
        weights = array(self.weights.format, self.weights.tobytes())
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"weights": weights}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = vars(Instance([], 1)) | state  # an earlier version had fewer fields
        # Version 1.2 had a field for each limit.
        keywords = {name: state.pop(name) for name in LimitKeywords.__annotations__ if name in state}
        limits = state["limits"].with_keywords(keywords, state["decimals"], state["unit"])
        self.__dict__.update(state, weights=memoryview(state["weights"]).toreadonly(), limits=limits)
        self.__dict__["applied_in"] = state["decimals"], state["unit"]


def part_of(instance: Instance, start: int, stop: int) -> Instance:
    """Make an instance of the items from `start` up to `stop`. It is one window, and keeps the other limits."""
    limits = replace(instance.limits, window=None)
    return Instance(
        instance.weights[start:stop], instance.capacity, decimals=instance.decimals, unit=instance.unit, limits=limits
    )


def check_again(instance: Instance) -> None:
    """Check the weights once more, since an instance views its caller's array and that may have changed."""
    try:
        check_weights(instance.weights, instance.capacity)
    except InputError as error:
        raise InputError(f"its array has changed since the Instance was made: {error}", instance.name) from None
