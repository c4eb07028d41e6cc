"""What makes an instance the one that it is, and how it is recognised when two sets of results meet.

An instance's name is only a label, which is as short as the other inputs allow. Nothing may be looked up by it.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

from binpack_cli.model.instance import Instance
from binpack_cli.model.intake import wide_chunks

#: Begins a source of which only the end is known, as in results that were saved before version 1.2.
UNKNOWN_START = ".../"


class Identity(NamedTuple):
    #: The path of its file, and `:name` if that holds several instances.
    source: str
    #: A checksum of its contents.
    fingerprint: str


def fingerprint_of(instance: Instance) -> str:
    """SHA-256 of 'K,decimals,', the weights as 64-bit little-endian integers, and any limits. It ignores the format."""
    import hashlib

    digest = hashlib.sha256(f"{instance.capacity},{instance.decimals},".encode())
    for chunk in wide_chunks(instance.weights):
        digest.update(chunk)
    digest.update(instance.limits.for_fingerprint(instance.decimals))
    return digest.hexdigest()


def source_of(path: str) -> str:
    """The path by which a file is known in results.

    It is relative if the file is under the working directory, so that a project can be moved with its results.
    """
    whole = os.path.abspath(path)
    return whole.removeprefix(os.path.join(os.getcwd(), ""))


def parts_of(source: str) -> tuple[str, ...]:
    return tuple(source.removeprefix(UNKNOWN_START).split("/"))


def is_ending(short: str, source: str) -> bool:
    return f"/{source}".endswith(f"/{short.removeprefix(UNKNOWN_START)}")


def is_one_path(one: str, other: str) -> bool:
    """Whether one path is the end of the other, as when a file was named from two working directories."""
    return is_ending(one, other) or is_ending(other, one)


class _Matching:
    """Pairs off two sets of identities, rule by rule. Each is in at most one pair."""

    def __init__(self, old: Iterable[Identity], new: Iterable[Identity]) -> None:
        #: Those that have no partner yet.
        self.old, self.new = dict.fromkeys(old), dict.fromkeys(new)
        #: The old identity of each new one.
        self.pairs: dict[Identity, Identity] = {}

    def pair(self, key: Callable[[Identity], Hashable], old: Iterable[Identity] | None = None) -> None:
        """Pair off the old and the new identities that have equal keys. `old` narrows the choice."""
        waiting: dict[Hashable, deque[Identity]] = {}
        for each in filter(self.old.__contains__, self.old if old is None else old):
            waiting.setdefault(key(each), deque()).append(each)
        for each in list(self.new) if waiting else []:
            if found := waiting.get(key(each)):
                self.pairs[each] = found.popleft()
                del self.old[self.pairs[each]], self.new[each]

    def pair_nearest(self, key: Callable[[Identity], Hashable], old: Collection[Identity]) -> None:
        """Pair off identities with equal keys, so that the paths that end most alike go together."""
        for depth in range(max((len(parts_of(each.source)) for each in old), default=0), -1, -1):
            self.pair(lambda each: (key(each), parts_of(each.source)[::-1][:depth]), old)  # noqa: B023


def matched(old: Iterable[Identity], new: Collection[Identity], are_inputs: bool) -> dict[Identity, Identity]:
    """The earlier identity of each new one that has one. If their fingerprints differ, the file has changed.

    If the new ones `are_inputs` of this process, the files can be looked at. An earlier file that is still there, and
    is not among them, has then not been moved, and is another instance whatever it holds.
    """
    matching = _Matching(old, new)
    matching.pair(lambda each: each)
    matching.pair(lambda each: each.source)
    moved = list(matching.old)
    if are_inputs and moved and matching.new:
        places = {each: _place_of(each.source) for each in (*moved, *new)}
        matching.pair(lambda each: places[each] or each)
        read = {place[0] for each in new if (place := places[each])}
        moved = [each for each in matching.old if not (place := places[each]) or place[0] in read]
    matching.pair_nearest(lambda each: each.fingerprint, moved)
    matching.pair_nearest(lambda each: parts_of(each.source)[-1], moved)
    return matching.pairs


def unified(runs: Sequence[tuple[Collection[Identity], Collection[str]]]) -> dict[Identity, Identity]:
    """The first identity of each instance in several runs, each of which has its instances and its algorithms.

    Contents that differ are never one instance, and nor are two inputs of one run. Under another path, equal contents
    are the same instance only if they were run with other algorithms, as when a co-author adds one on a copy.
    """
    algorithms: dict[Identity, set[str]] = {}
    seen_in: dict[Identity, set[int]] = {}
    for number, (identities, names) in enumerate(runs):
        for identity in identities:
            algorithms.setdefault(identity, set()).update(names)
            seen_in.setdefault(identity, set()).add(number)
    first: dict[Identity, Identity] = {}
    for number, (identities, _) in enumerate(runs):
        new = [each for each in identities if each not in first]
        old = [each for each in first if first[each] == each and number not in seen_in[each]] if new else []
        matching = _Matching(old, new)
        matching.pair_nearest(lambda each: each.fingerprint, old)
        for each in new:
            was = matching.pairs.get(each, each)
            is_same = is_one_path(was.source, each.source) or algorithms[was] != algorithms[each]
            first[each] = was if is_same and not seen_in[was] & seen_in[each] else each
            seen_in[first[each]] |= seen_in[each]
    return first


def _place_of(source: str) -> tuple[str, str] | None:
    """The real path of the file that is there now, and the rest of the source, which is a place in that file."""
    path = source.removeprefix(UNKNOWN_START)
    for end in (len(path), *reversed([mark.start() for mark in re.finditer("[/:]", path)])):
        if os.path.isfile(path[:end]) or (end == len(path) and os.path.isdir(path)):
            return os.path.realpath(path[:end]), path[end:]
    return None
