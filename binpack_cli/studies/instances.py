"""Which rows belong to one instance, when they come from several calls of the Python API."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

from binpack_cli.bench.comparison import Measurement
from binpack_cli.model.identity import UNKNOWN_START, Identity, is_ending, unified
from binpack_cli.model.labels import Label, told_apart


def by_instance(rows: Sequence[Measurement]) -> list[list[Measurement]]:
    """Each instance's rows, with a name and a family that tell it from the others."""
    identities = [_identity_of(row) for row in rows]
    runs: dict[Hashable, dict[Identity, list[str]]] = {}
    for row, identity in zip(rows, identities, strict=True):
        if identity:
            runs.setdefault((row.algorithm, row.source.startswith(UNKNOWN_START)), {})[identity] = [row.algorithm]
    first = unified(list(runs.values()))

    instances: dict[Hashable, list[Measurement]] = {}
    seen: Counter[Hashable] = Counter()
    for row, identity in zip(rows, identities, strict=True):
        if identity:
            instances.setdefault(first[identity], []).append(row)
        else:  # rows of one name are of one instance, until an algorithm comes again in the same order
            name = (row.family, row.instance, row.items, row.capacity)
            seen[cell := (name, row.algorithm, row.order, row.seed if row.order == "shuffle" else None)] += 1
            instances.setdefault((name, seen[cell]), []).append(row)
    labels = told_apart([Label(each[0].instance, each[0].family, each[0].source) for each in instances.values()])
    return [
        [row if row.family == label.family else replace(row, family=label.family) for row in own]
        for own, label in zip(instances.values(), labels, strict=True)
    ]


def _identity_of(row: Measurement) -> Identity | None:
    """None for a row that the caller has made or renamed, of which only the name can be trusted."""
    name, source = (re.sub(r"#\d+$", "", each) for each in (row.instance, row.source))
    # A name may show more of the path than a source that starts at the working directory.
    is_named_after_it = is_ending(name, source) or is_ending(source, name)
    return Identity(row.source, row.fingerprint) if row.fingerprint and is_named_after_it else None
