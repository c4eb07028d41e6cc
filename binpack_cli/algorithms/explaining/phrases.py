"""Pieces of sentences that the reasons share. They number the bins from 1."""

from collections.abc import Sequence

from binpack_cli.algorithms.explaining.trace import Choice

_MOST_LISTED = 4


def listed(words: Sequence[str]) -> str:
    """Join words as in 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def bins(places: Sequence[int]) -> str:
    """Name some bins: 'bin 1', 'bins 1 and 3', 'bins 1 to 9', or 'bins 1, 3, 4 and 6 others'."""
    numbers = [str(place + 1) for place in places]
    if len(places) == 1:
        return f"bin {numbers[0]}"
    if len(places) > 2 and places[-1] - places[0] == len(places) - 1:
        return f"bins {numbers[0]} to {numbers[-1]}"
    if len(places) > _MOST_LISTED:
        numbers[_MOST_LISTED - 1 :] = [f"{len(places) - _MOST_LISTED + 1} others"]
    return f"bins {listed(numbers)}"


def too_little(choice: Choice, places: Sequence[int]) -> str:
    """A clause that says how little room these bins have. The item must fit none of them."""
    most = choice.trace.shown(max(choice.rooms[place] for place in places))
    if most == "0":
        return f"{bins(places)} {'is' if len(places) == 1 else 'are'} full"
    has = f"has room {most}" if len(places) == 1 else f"have room {most} at most"
    return f"{bins(places)} {has}, too little"


def fits_no_bin(choice: Choice) -> str:
    return too_little(choice, range(len(choice.rooms))) if choice.rooms else "no bin is open yet"


def tie(choice: Choice) -> str:
    """A clause to append. The rules leave open which of several equal bins is taken, and their variants differ."""
    others = [place for place in choice.tied if place != choice.step.bin]
    return f"; {bins(others)} would do as well" if others else ""


def against(others: Sequence[str]) -> str:
    """A clause to append, with the first of the options that lost."""
    if len(others) > _MOST_LISTED - 1:
        others = [*others[: _MOST_LISTED - 2], f"{len(others) - _MOST_LISTED + 2} more"]
    return f", against {listed(others)}" if others else ""
