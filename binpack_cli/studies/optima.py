"""Optima that the user knows. They are a claim and no proof, so they never become a lower bound."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from binpack_cli.model.identity import UNKNOWN_START, is_ending
from binpack_cli.model.labels import Label


class Claim(NamedTuple):
    #: As the user wrote it.
    name: str
    bins: int


def _parts(name: str) -> list[str]:
    """'set/u120.txt:a' gives a, u120.txt and set."""
    return [part.removesuffix(".gz") for part in re.split(r"[/:\\]", name.casefold()) if part not in ("", ".", "..")][
        ::-1
    ]


def _stem(part: str) -> str:
    return re.sub(r"\.[a-z]{2,7}$", "", part)


def _fits(given: str, part: str) -> bool:
    """One of them may lack the file's ending."""
    return part in (given, _stem(given)) or given == _stem(part)


class KnownOptima:
    """An optimum is for the instances whose path ends with its name. Every part that both have must agree."""

    def __init__(self, optima: Iterable[tuple[str, int]]) -> None:
        self._by_stem: dict[str, list[tuple[list[str], Claim]]] = {}
        for name, bins in optima:
            if parts := _parts(name):
                self._by_stem.setdefault(_stem(parts[0]), []).append((parts, Claim(name, bins)))

    def of(self, label: Label) -> Claim | None:
        """The one that agrees furthest. None if several do so and contradict each other."""
        parts = _parts(_path_of(label)) or [""]
        fitting = [
            ((min(len(given), len(parts)), given[0] == parts[0]), claim)
            for given, claim in self._by_stem.get(_stem(parts[0]), [])
            if all(map(_fits, given, parts))
        ]
        best = [claim for score, claim in fitting if score == max(fitting)[0]]
        return best[0] if len({claim.bins for claim in best}) == 1 else None


def _path_of(label: Label) -> str:
    """The longest that is known. The family may show a folder that the source starts below."""
    name, family, source = label
    shown = name if "/" in name or name.startswith(f"{family}:") else f"{family}/{name}"
    source = source.removeprefix(UNKNOWN_START)
    return source if is_ending(re.sub(r"#\d+$", "", name), source) and not is_ending(source, shown) else shown
