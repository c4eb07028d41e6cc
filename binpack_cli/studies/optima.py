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
    #: False if the folder or the file's ending is not the instance's.
    is_exact: bool


def _parts(name: str) -> list[str]:
    """'set/u120.txt:a' gives a, u120.txt and set."""
    parts = reversed(re.split(r"[/:\\]", name.casefold()))
    return [part.removesuffix(".gz") for part in parts if part not in ("", ".", "..")]


def _stem(part: str) -> str:
    return re.sub(r"\.[a-z]{2,7}$", "", part)


def _fits(given: str, part: str) -> bool:
    """One of them may lack the file's ending."""
    return part in (given, _stem(given)) or given == _stem(part)


class KnownOptima:
    """An optimum is for the instance whose path ends with its name."""

    def __init__(self, optima: Iterable[tuple[str, int]]) -> None:
        self._by_stem: dict[str, list[tuple[list[str], str, int]]] = {}
        for name, bins in optima:
            if parts := _parts(name):
                self._by_stem.setdefault(_stem(parts[0]), []).append((parts, name, bins))

    def of(self, label: Label) -> Claim | None:
        """The one that agrees furthest. None if several do so and contradict each other."""
        path = _path_of(label)
        parts, fitting = _parts(path) or [""], []
        for given, name, bins in self._by_stem.get(_stem(parts[0]), []):
            agreeing = list(map(_fits, given, parts))
            if ":" in name and ":" in path and [*map(_stem, given[:2])] != [*map(_stem, parts[:2])]:
                continue  # it is in another file
            score = all(agreeing), [*agreeing, False].index(False), given[0] == parts[0]
            fitting.append((score, Claim(name, bins, all(agreeing))))
        best = [claim for score, claim in fitting if score == max(fitting)[0]]
        return best[0] if len({claim.bins for claim in best}) == 1 else None


def _path_of(label: Label) -> str:
    """The longest that is known. The family may show a folder that the source starts below."""
    name, family, source = label
    shown = name if "/" in name or name.startswith(f"{family}:") else f"{family}/{name}"
    source = source.removeprefix(UNKNOWN_START)
    return source if is_ending(re.sub(r"#\d+$", "", name), source) and not is_ending(source, shown) else shown
