"""The limits that a packing must keep to, besides the capacity. docs/architecture.md says how to add one."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypedDict

from binpack_cli.model.arguments import is_whole
from binpack_cli.model.errors import InputError
from binpack_cli.model.units import Measure, unscaled


class LimitKeywords(TypedDict, total=False):
    """The keywords by which a caller gives an `Instance` its limits. The sizes are in the instance's integers."""

    kerf: int
    trim: int
    round_to: int
    items_per_bin: int | None
    window: int | None


#: The limits that are sizes, and so are converted to the unit of the instance that they apply to.
SIZES = ("kerf", "trim", "round_to")


@dataclass(frozen=True, repr=False)
class Limits:
    """The limits of a run or of an instance, with exact numbers. None means that there is no such limit."""

    #: The width of a saw's cut.
    kerf: Measure | None = None
    #: What is taken off each end of a bin.
    trim: Measure | None = None
    #: The weights are rounded up to multiples of this.
    round_to: Measure | None = None
    #: A bin with so many items is full.
    items_per_bin: int | None = None
    #: Each so many items in a row are packed on their own.
    window: int | None = None
    #: Items that differ in one of these columns may not share a bin.
    groups: tuple[str, ...] = ()

    def __repr__(self) -> str:
        given = [f"{name}={value}" for name, value in vars(self).items() if value]
        return f"Limits({', '.join(given)})"

    @property
    def sizes(self) -> dict[str, Measure | None]:
        return {name: getattr(self, name) for name in SIZES}

    def with_sizes(self, sizes: Mapping[str, Measure | None]) -> "Limits":
        """A copy with other sizes. A size of 0 is no limit."""
        return self._with({name: size if size and size.value else None for name, size in sizes.items()})

    def _with(self, values: Mapping[str, Any]) -> "Limits":
        """A copy with these values. Most inputs have no limits, and then nothing need be copied."""
        changes = {name: value for name, value in values.items() if value != getattr(self, name)}
        return replace(self, **changes) if changes else self

    def with_keywords(self, keywords: Mapping[str, Any], decimals: int = 0, unit: str = "") -> "Limits":
        """A copy with a caller's `LimitKeywords`, which are checked. Their sizes are scaled by 10 ** `decimals`."""
        counts: dict[str, Any] = {}
        sizes = {}
        for name, value in keywords.items():
            if name not in LimitKeywords.__annotations__:
                raise TypeError(f"unexpected keyword argument {name!r}")
            if name in SIZES:
                sizes[name] = unscaled(_as_size(value, name), decimals, unit)
            else:
                counts[name] = _as_count(value, name)
        return self._with(counts).with_sizes(sizes)

    def differences(self, other: "Limits") -> list[str]:
        """The names of the limits in which the two differ."""
        return [each.name for each in fields(self) if getattr(self, each.name) != getattr(other, each.name)]

    @property
    def changes_the_optimum(self) -> bool:
        """Whether a count of bins that was published for the instance no longer applies."""
        return self._with({"groups": ()}) != NO_LIMITS

    @property
    def stated(self) -> "Limits":
        """The limits that `in_words` names. The kerf is shown with the sizes, and a group in the instance's name."""
        return self._with({"kerf": None, "groups": ()})

    def in_words(self) -> str:
        """A phrase such as 'at most 3 items per bin, windows of 50', or nothing if there is no limit to state.

        It is also the field `limits` of a row. A row that a caller rebuilds from JSON has nothing else, so
        `bench/saving/migration.py` must know any new wording.
        """
        phrases = []
        if self.items_per_bin:
            noun = "item" if self.items_per_bin == 1 else "items"
            phrases.append(f"at most {self.items_per_bin} {noun} per bin")
        if self.window:
            phrases.append(f"windows of {self.window}")
        if self.round_to:
            phrases.append(f"weights rounded up to multiples of {self.round_to}")
        if self.trim:
            phrases.append(f"{self.trim} trimmed from each end")
        return ", ".join(phrases)

    def for_fingerprint(self, decimals: int) -> bytes:
        """What the limits add to an instance's fingerprint. Saved results depend on these very bytes."""
        numbers = [self.items_per_bin or 0, self.window or 0]
        numbers += [scaled(self.round_to, decimals), scaled(self.trim, decimals)]
        return ",".join(map(str, numbers)).encode() if any(numbers) else b""


NO_LIMITS = Limits()


def limits_among(options: Mapping[str, Any], sizes: Mapping[str, Measure | None], groups: tuple[str, ...]) -> Limits:
    """The limits among some options. The caller has parsed their sizes and groups, and the rest is checked here."""
    counts = {name: options.get(name) for name in LimitKeywords.__annotations__ if name not in SIZES}
    return Limits(groups=groups).with_keywords(counts).with_sizes(sizes)


def scaled(size: Measure | None, decimals: int) -> int:
    """One of an instance's limits in the instance's own integers, or 0 if it has no such limit."""
    return int(size.value * 10**decimals) if size else 0


def _as_count(value: Any, name: str) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 1:
        raise InputError(f"{name} is {repr(value)[:40]}; give a whole number from 1, or None")
    return int(value)


def _as_size(value: Any, name: str) -> int:
    if value is None:
        return 0
    if not is_whole(value) or value < 0:
        raise InputError(f"{name} is {repr(value)[:40]}; give a whole number from 0, scaled as the weights are")
    return int(value)
