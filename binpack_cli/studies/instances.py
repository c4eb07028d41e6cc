"""Which rows belong to one instance, when they come from several calls of the Python API."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

from binpack_cli.bench.comparison import Measurement, stated_limits
from binpack_cli.model.errors import UsageError
from binpack_cli.model.identity import UNKNOWN_START, Identity, is_one_path, unified
from binpack_cli.model.labels import Label, told_apart, without_number
from binpack_cli.model.limits import Limits


def by_instance(rows: Sequence[Measurement]) -> list[list[Measurement]]:
    """Group the rows by instance, each with a family that tells it from others of the same name."""
    _check_limits(rows)
    identities = [_identity_of(row) for row in rows]
    runs: dict[tuple[str, bool], dict[Identity, None]] = {}
    for row, identity in zip(rows, identities, strict=True):
        if identity:
            runs.setdefault((row.algorithm, row.source.startswith(UNKNOWN_START)), {})[identity] = None
    first = unified([(own, [algorithm]) for (algorithm, _), own in runs.items()])

    instances: dict[Hashable, list[Measurement]] = {}
    seen: Counter[Hashable] = Counter()
    for row, identity in zip(rows, identities, strict=True):
        if identity:
            instances.setdefault(first[identity], []).append(row)
        else:  # rows of one name are of one instance, until an algorithm comes again in the same order
            name = (row.family, row.instance, row.items, row.capacity)
            own_seed = row.seed if row.order == "shuffle" or row.seeded else None
            seen[cell := (name, row.algorithm, row.order, own_seed)] += 1
            instances.setdefault((name, seen[cell]), []).append(row)
    labels = told_apart([Label(each[0].instance, each[0].family, each[0].source) for each in instances.values()])
    templates = _templates(list(instances.values()))
    found = []
    for own, label in zip(instances.values(), labels, strict=True):
        own = _once_each(own)
        if any(row.family != label.family for row in own):
            own = [replace(row, family=label.family) for row in own]
        if Identity(own[0].source, own[0].fingerprint) in templates:
            own = [replace(row, fingerprint="") for row in own]
        found.append(own)
    return found


def _templates(instances: list[list[Measurement]]) -> set[Identity]:
    """The identities that stand under several names, of which none is their own.

    A caller who brings in other results fills one row in again and again. Its fingerprint says nothing of those.
    """
    renamed, original = Counter[Identity](), set()
    for first, *_ in instances:
        identity = Identity(first.source, first.fingerprint)
        if _identity_of(first):
            original.add(identity)
        else:
            renamed[identity] += 1
    return {identity for identity, count in renamed.items() if count > 1 and identity not in original}


def _check_limits(rows: Sequence[Measurement]) -> None:
    first: dict[str, Limits] = {}
    for row in rows:
        limits = stated_limits(row)
        earlier = first.setdefault(without_number(row.source or row.instance), limits)
        if earlier != limits:
            one, other = (each.in_words() or "no limits" for each in (earlier, limits))
            raise UsageError(f"{row.instance} has rows with {one}, and rows with {other}; make a Study of each")


def _once_each(rows: list[Measurement]) -> list[Measurement]:
    """Keep one row for each algorithm and order.

    Of rows that were measured again, it is the last that has a packing. They must agree on the bins.
    """
    kept: dict[Hashable, Measurement] = {}
    for row in rows:
        earlier = kept.setdefault(cell := (row.algorithm, row.order, row.seed), row)
        if None not in (earlier.bins, row.bins) and earlier.bins != row.bins:
            raise UsageError(
                f"the rows conflict, since {row.algorithm} on {row.instance} has both {earlier.bins} and {row.bins} "
                "bins; give each heuristic, and each of its settings, a name of its own, as in {'mine': f}"
            )
        kept[cell] = earlier if row.bins is None else row
    return list(kept.values())


def _identity_of(row: Measurement) -> Identity | None:
    """The row's identity, or None if the caller has made or renamed the row, so that only its name can be trusted."""
    name, source = without_number(row.instance), without_number(row.source)
    return Identity(row.source, row.fingerprint) if row.fingerprint and is_one_path(name, source) else None
