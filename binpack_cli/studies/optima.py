"""Optima that the user knows. They are a claim and no proof, so they never become a lower bound."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from binpack_cli.bench.comparison import Measurement
from binpack_cli.model.identity import UNKNOWN_START, is_ending
from binpack_cli.model.labels import Label, without_number


class GivenOptimum(NamedTuple):
    #: As the user wrote it.
    name: str
    bins: int
    #: False if the folder or the file's ending is not the instance's.
    is_exact: bool


def _parts(name: str) -> list[str]:
    """Split a name into its parts, last first: 'set/u120.txt:a' gives a, u120.txt and set."""
    parts = reversed(re.split(r"[/:\\]", name.casefold()))
    return [part.removesuffix(".gz") for part in parts if part not in ("", ".", "..")]


def _stem(part: str) -> str:
    return re.sub(r"\.[a-z]{2,7}$", "", part)


def _fits(given: str, part: str) -> bool:
    """Whether two parts of names agree. One of them may lack the file's ending."""
    return part in (given, _stem(given)) or given == _stem(part)


class KnownOptima:
    """The user's optima, to be looked up by instance. Each is for the instance whose path ends with its name."""

    def __init__(self, optima: Iterable[tuple[str, int]]) -> None:
        self._by_stem: dict[str, list[tuple[list[str], str, int]]] = {}
        for name, bins in optima:
            if parts := _parts(name):
                self._by_stem.setdefault(_stem(parts[0]), []).append((parts, name, bins))

    def of(self, label: Label) -> GivenOptimum | None:
        """The optimum whose name agrees furthest with the instance's path.

        It is None if no name fits, or if several agree equally far and contradict each other.
        """
        path = _path_of(label)
        parts, fitting = _parts(path) or [""], []
        for given, name, bins in self._by_stem.get(_stem(parts[0]), []):
            agreeing = list(map(_fits, given, parts))
            if ":" in name and ":" in path and [*map(_stem, given[:2])] != [*map(_stem, parts[:2])]:
                continue  # it is in another file
            score = all(agreeing), [*agreeing, False].index(False), given[0] == parts[0]
            fitting.append((score, GivenOptimum(name, bins, all(agreeing))))
        best = [claim for score, claim in fitting if score == max(fitting)[0]]
        return best[0] if len({claim.bins for claim in best}) == 1 else None


class GivenOptima:
    """The user's optima as they apply to the instances of one study, which are known by their numbers."""

    def __init__(self, known: KnownOptima | None) -> None:
        self._known = known
        #: The instances that the user gave an optimum for, and those optima that nothing contradicts.
        self.named: set[int] = set()
        self.optima: dict[int, int] = {}
        self._doubts: list[str] = []
        #: The contents of the instances that each claim has fitted.
        self._claimants: dict[str, set[str]] = {}
        self._exact: set[str] = set()
        #: The claims that were applied though only the file's name agrees, each with its instance's number and name.
        self._loose: dict[str, tuple[int, str]] = {}

    @property
    def are_asked_for(self) -> bool:
        return self._known is not None

    @property
    def doubts(self) -> list[str]:
        if not self._loose:
            return list(self._doubts)
        given, (_, name) = next(iter(self._loose.items()))
        doubt = f"the optimum of {given} was applied to {name}, whose folder or ending differs"
        if len(self._loose) > 1:
            doubt += f" (and {len(self._loose) - 1} more like it)"
        return [*self._doubts, doubt]

    def apply(self, number: int, rows: Sequence[Measurement], bound: int, is_copy: bool = False) -> None:
        """Look up the instance of these rows. A copy's name counts only if it is exact and the original has none."""
        first = rows[0]
        best = min(((row.bins, row.algorithm) for row in rows if row.bins is not None), default=None)
        self.apply_to(
            number, Label(first.instance, first.family, first.source), first.fingerprint, bound, best, is_copy
        )

    def apply_to(
        self,
        number: int,
        label: Label,
        fingerprint: str,
        bound: int,
        best: tuple[int, str] | None = None,
        is_copy: bool = False,
    ) -> None:
        """The same for an instance that may not have been packed. `best` is its fewest bins, and whose they are."""
        claim = self._known.of(label) if self._known else None
        if claim is None:
            return
        if claim.is_exact and claim.name in self._loose and self._loose[claim.name][0] == number:
            del self._loose[claim.name]  # it names this copy exactly, and so is no guess for the original
        if number in self.named:
            return
        if is_copy and (not claim.is_exact or claim.name in self._claimants):
            return
        if not self._accept(claim, number, label, fingerprint):
            return
        self.named.add(number)
        fewest, winner = best or (claim.bins, "")
        if fewest < claim.bins:
            self._doubts.append(f"{label.name}: {winner} beats the given optimum of {claim.bins} with {fewest} bins")
        elif bound > claim.bins:
            self._doubts.append(
                f"{label.name}: the proven lower bound {bound} contradicts the given optimum of {claim.bins}"
            )
        else:
            self.optima[number] = claim.bins

    def _accept(self, claim: GivenOptimum, number: int, label: Label, fingerprint: str) -> bool:
        """Record that the claim fits this instance, and return whether it applies.

        A claim with another folder or ending holds only for as long as no other instance has that name.
        """
        claimants = self._claimants.setdefault(claim.name, set())
        is_contested = bool(claimants - {fingerprint})
        if is_contested and claim.name in self._loose:
            earlier, _ = self._loose.pop(claim.name)
            self.named.discard(earlier)
            self.optima.pop(earlier, None)
        elif is_contested and claim.is_exact and fingerprint not in claimants and claim.name in self._exact:
            self._doubts.append(f"the optimum of {claim.name} fits several instances; put its folder or file before it")
        claimants.add(fingerprint)
        if claim.is_exact:
            self._exact.add(claim.name)
        elif is_contested:
            return False
        else:
            self._loose[claim.name] = number, label.source or label.name
        return True


def _path_of(label: Label) -> str:
    """The longest path that is known for the instance. The family may show a folder that the source starts below."""
    name, family, source = label
    shown = name if "/" in name or name.startswith(f"{family}:") else f"{family}/{name}"
    source = source.removeprefix(UNKNOWN_START)
    return source if is_ending(without_number(name), source) and not is_ending(source, shown) else shown
