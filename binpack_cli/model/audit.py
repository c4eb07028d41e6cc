"""Everything that is wrong with someone's packing. `verification` is quicker, but stops at the first fault."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import in_input_order
from binpack_cli.model.units import in_units, with_unit

_MOST_LISTED = 20


class Audit(NamedTuple):
    #: For each group.
    bins: list[int]
    faults: list[str]


def audit(groups: Sequence[Instance], placements: Iterable[tuple[int, int]], turns: Sequence[Sequence[int]]) -> Audit:
    """Count the bins of each group in someone's packing, and list all its faults.

    `placements` pairs an item, counted from 1 in the input's order, with its bin. `turns` has for each group when each
    of its items arrives, which decides its window.
    """
    items = [(group, item) for _, group, item in in_input_order(groups)]
    contents: dict[int, list[int]] = defaultdict(list)
    bins_of: list[tuple[int, ...]] = [()] * (len(items) + 1)
    faults = []
    for number, place in placements:
        if 1 <= number <= len(items):
            contents[place].append(number)
            bins_of[number] = (*bins_of[number][:9], place)
        else:
            faults.append(f"item {number} does not exist: the instance has {len(items)} items, numbered from 1")

    def named(number: int) -> str:
        group, item = items[number - 1]
        names = groups[group].item_names
        return f"item {number} ({names[item]})" if names else f"item {number}"

    for place, numbers in sorted(contents.items()):
        for fault in _faults_of_bin(groups, [items[number - 1] for number in numbers], turns):
            listed = ", ".join(map(str, numbers[:_MOST_LISTED]))
            if len(numbers) > _MOST_LISTED:
                listed += ", ..."
            faults.append(f"bin {place} {fault}, with items {listed}")
    for number, places in enumerate(bins_of[1:], 1):
        if not places:
            faults.append(f"{named(number)} is missing")
        elif len(places) > 1:
            faults.append(f"{named(number)} is repeated, in bins {', '.join(map(str, places))}")
    bins = Counter(items[numbers[0] - 1][0] for numbers in contents.values())
    return Audit([bins[group] for group in range(len(groups))], faults)


def other_weight(groups: Sequence[Instance], listed: Mapping[int, str]) -> str | None:
    """A doubt, if a packing lists an item with another weight than the instance has."""
    for number, (_, group, item) in enumerate(in_input_order(groups) if listed else (), 1):
        own = in_units(groups[group].weights[item] - groups[group].kerf, groups[group].decimals)
        with suppress(ArithmeticError):
            if (text := listed.get(number, own)) != own and Decimal(text.replace(",", ".")) != Decimal(own):
                return (
                    f"item {number} weighs {text} in the packing and {own} in the instance, whose weights are checked"
                )
    return None


def _faults_of_bin(
    groups: Sequence[Instance], items: list[tuple[int, int]], turns: Sequence[Sequence[int]]
) -> Iterator[str]:
    group, *others = sorted({group for group, _ in items})
    instance = groups[group]
    if others:
        yield f"mixes the groups {instance.group!r} and {groups[others[0]].group!r}"
        return
    load = sum(instance.weights[item] for _, item in items)
    if load > instance.capacity:
        shown_load = with_unit(load - instance.kerf, instance.decimals, instance.unit)
        shown_capacity = with_unit(instance.capacity - instance.kerf, instance.decimals, instance.unit)
        fault = f"is overfull: {shown_load} of {shown_capacity}"
        if instance.trim:
            fault += " after the trim"
        if instance.kerf:
            fault += " counting the kerf"
        yield fault
    if instance.items_per_bin and len(items) > instance.items_per_bin:
        yield f"has {len(items)} items where {instance.items_per_bin} are allowed"
    if instance.window:
        windows = sorted({turns[group][item] // instance.window for _, item in items})
        if len(windows) > 1:
            yield f"mixes the windows {windows[0] + 1} and {windows[1] + 1}"
