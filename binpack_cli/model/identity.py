"""What makes an instance the one that it is, and how it is recognised when two sets of results meet.

An instance's name is only a label, which is as short as the other inputs allow. Nothing may be looked up by it.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from binpack_cli.model.instance import Instance
from binpack_cli.model.weights import wide_chunks

#: Begins a source of which only the end is known, as in results that were saved before version 1.2.
UNKNOWN_START = ".../"


class Identity(NamedTuple):
    #: The path of its file, and `:name` if that holds several instances.
    source: str
    #: A checksum of its contents.
    fingerprint: str


def fingerprint_of(instance: Instance) -> str:
    """SHA-256 of 'K,decimals,' and the weights as 64-bit little-endian integers; it ignores the format."""
    import hashlib

    digest = hashlib.sha256(f"{instance.capacity},{instance.decimals},".encode())
    for chunk in wide_chunks(instance.weights):
        digest.update(chunk)
    return digest.hexdigest()


def source_of(path: str) -> str:
    """Relative if the file is under the working directory, so that a project can be moved with its results."""
    whole = os.path.abspath(path)
    return whole.removeprefix(os.path.join(os.getcwd(), ""))


def parts_of(source: str) -> tuple[str, ...]:
    return tuple(source.removeprefix(UNKNOWN_START).split("/"))


def is_ending(short: str, source: str) -> bool:
    return f"/{source}".endswith(f"/{short.removeprefix(UNKNOWN_START)}")


class _Matching:
    """Pairs off two sets of identities, rule by rule. Each is in at most one pair."""

    def __init__(self, old: Iterable[Identity], new: Iterable[Identity]) -> None:
        self._old, self._new = dict.fromkeys(old), dict.fromkeys(new)
        #: The old identity of each new one.
        self.pairs: dict[Identity, Identity] = {}
        self._pair(lambda each: each, self._old, self._new)
        is_open = self._old and self._new
        self._places = {each: _place_of(each.source) for each in (*self._old, *self._new)} if is_open else {}

    def same_file(self, same_contents: bool) -> None:
        def contents(each: Identity) -> str:
            return each.fingerprint if same_contents else ""

        self._pair(lambda each: (each.source, contents(each)), self._old, self._new)
        self._pair(lambda each: (self._places.get(each) or each.source, contents(each)), self._old, self._new)

    def moved(self) -> None:
        """Equal contents, where one of the two files is gone."""
        self.copied(self._gone(self._old), self._new)
        self.copied(self._old, self._gone(self._new))

    def copied(self, old: Iterable[Identity] | None = None, new: Iterable[Identity] | None = None) -> None:
        """Equal contents. Among several, the paths that end most alike go together."""
        old, new = list(self._old if old is None else old), list(self._new if new is None else new)
        for depth in range(max((len(parts_of(each.source)) for each in old), default=0), -1, -1):
            self._pair(lambda each: (each.fingerprint, parts_of(each.source)[::-1][:depth]), old, new)  # noqa: B023

    def moved_and_changed(self) -> None:
        """The same file name, where one of the two files is gone, and the other is where it may have gone to."""
        moves = {(_folder(old), _folder(new)) for new, old in self.pairs.items()}
        by_name: dict[str, list[Identity]] = {}
        for old in self._old:
            by_name.setdefault(parts_of(old.source)[-1], []).append(old)
        for new in list(self._new):
            for old in by_name.get(parts_of(new.source)[-1], []):
                is_near = is_ending(old.source, new.source) or is_ending(new.source, old.source)
                is_one_gone = not (self._places.get(old) and self._places.get(new))
                if is_one_gone and (is_near or (_folder(old), _folder(new)) in moves):
                    self._pair(lambda _: None, [old], [new])

    def _gone(self, identities: Iterable[Identity]) -> list[Identity]:
        return [each for each in identities if not self._places.get(each)]

    def _pair(self, key: Callable[[Identity], Hashable], old: Iterable[Identity], new: Iterable[Identity]) -> None:
        waiting: dict[Hashable, deque[Identity]] = {}
        for each in filter(self._old.__contains__, old):
            waiting.setdefault(key(each), deque()).append(each)
        for each in list(filter(self._new.__contains__, new)):
            if found := waiting.get(key(each)):
                self.pairs[each] = found.popleft()
                del self._old[self.pairs[each]], self._new[each]


def matched(old: Iterable[Identity], new: Iterable[Identity], with_copies: bool = False) -> dict[Identity, Identity]:
    """The old identity of each new one that has one. If their fingerprints differ, the file has changed.

    Two files that both exist are two instances, unless `with_copies` lets one stand in for the other.
    """
    matching = _Matching(old, new)
    matching.same_file(same_contents=True)
    matching.same_file(same_contents=False)
    matching.moved()
    if with_copies:
        matching.copied()
    matching.moved_and_changed()
    return matching.pairs


def unified(runs: Sequence[Mapping[Identity, Iterable[str]]]) -> dict[Identity, Identity]:
    """The first identity of each instance in several runs, each of which gives the algorithms run on its instances.

    Contents that differ are never one instance, and nor are two inputs of one run. A copy stands in for its original
    only if their algorithms differ, as when a co-author has run a new heuristic on a copy of the files.
    """
    algorithms: dict[Identity, set[str]] = {}
    seen_in: dict[Identity, set[int]] = {}
    for number, run in enumerate(runs):
        for identity, names in run.items():
            algorithms.setdefault(identity, set()).update(names)
            seen_in.setdefault(identity, set()).add(number)
    first: dict[Identity, Identity] = {}
    for number, run in enumerate(runs):
        new = [each for each in run if each not in first]
        matching = _Matching((each for each in first if first[each] == each and number not in seen_in[each]), new)
        matching.same_file(same_contents=True)
        matching.moved()
        originals = set(matching.pairs)
        matching.copied()
        for each in new:
            old = matching.pairs.get(each, each)
            is_same = (each in originals or algorithms[old] != algorithms[each]) and not seen_in[old] & seen_in[each]
            first[each] = old if is_same else each
            seen_in[first[each]] |= seen_in[each]
    return first


def _folder(identity: Identity) -> tuple[str, ...]:
    return parts_of(identity.source)[:-1]


def _place_of(source: str) -> tuple[str, str] | None:
    """The real path of the file that is there now, and the rest of the source, which is a place in that file."""
    path = source.removeprefix(UNKNOWN_START)
    for end in (len(path), *reversed([mark.start() for mark in re.finditer("[/:]", path)])):
        if os.path.isfile(path[:end]):
            return os.path.realpath(path[:end]), path[end:]
    return None
