"""Several saved runs as one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.bench.machine import same_machine
from binpack_cli.bench.records import Cell, InstanceSummary
from binpack_cli.bench.saving.reader import SavedInstance, SavedRun, read_saved
from binpack_cli.model.basis import NO_BASIS
from binpack_cli.model.errors import InputError
from binpack_cli.model.identity import Identity, is_one_path, unified
from binpack_cli.model.wording import option_label


class _ConflictError(InputError):
    """Two saved runs have different results for what should be one cell."""


def read_merged(paths: Sequence[str], note: Callable[[str], None] = lambda _: None) -> SavedRun:
    """Saves that were made without --seeds count as its runs if their different seeds gave different results."""
    runs = [read_saved(path) for path in paths]
    have_other_seeds = len({run.settings.seed for run in runs}) > 1
    are_repeats = any(run.settings.seeds or (run.settings.budget and have_other_seeds) for run in runs)
    if not are_repeats:
        try:
            return _merged(paths, runs, note)
        except _ConflictError:
            if not have_other_seeds:
                raise
        runs = [read_saved(path) for path in paths]
    for path, run in zip(paths, runs, strict=True):
        if not run.settings.seeds and run.settings.order != "shuffle":
            _add_run_seeds(run)
            if run.run_seeds:
                note(f"the runs in {path} count under their --seed, though only --seeds hands it to a heuristic")
    return _merged(paths, runs, note)


def _add_run_seeds(run: SavedRun) -> None:
    """Make each cell of a user's heuristic one of its seeded runs."""
    for each in run.instances.values():
        for cell in [cell for cell in each.cells.values() if cell.kind in USERS_KINDS]:
            seeded = replace(each.cells.pop(cell.key), run_seed=run.settings.seed)
            each.cells[seeded.key] = seeded


def _merged(paths: Sequence[str], runs: list[SavedRun], note: Callable[[str], None]) -> SavedRun:
    merged, *others = runs
    first = unified([(run.keys, run.algorithms) for run in runs])
    for number, (path, run) in enumerate(zip(paths[1:], others, strict=True), 2):
        try:
            _add(merged, run, number, first)
        except InputError as error:
            raise type(error)(f"cannot be merged: {error.problem}", path) from None
    for remark in _remarks(runs, first):
        note(remark)
    merged.tell_apart()
    if (seeds := merged.run_seeds) and len(seeds) > (merged.settings.seeds or 0):
        merged.settings = replace(merged.settings, seed=seeds[0], seeds=len(seeds))
    return merged


def _remarks(runs: Sequence[SavedRun], first: Mapping[Identity, Identity]) -> Iterator[str]:
    """Yield a remark wherever the merged number of instances may not be what the user expects."""
    joined = [(was, now) for now, was in first.items() if not is_one_path(now.source, was.source)]
    apart = []
    contents: dict[str, Identity] = {}
    versions: dict[str, Identity] = {}
    for now in dict.fromkeys(first.values()):
        was = contents.setdefault(now.fingerprint, now)
        if was != now and not any(was in run.keys and now in run.keys for run in runs):
            apart.append((was, now))
        if versions.setdefault(now.source, now) != now:
            yield f"{now.source}: its contents differ between the saved runs, so each version counts as an instance"
    for pairs, outcome in ((joined, "one instance"), (apart, "two instances")):
        if not pairs:
            continue
        was, now = pairs[0]
        remark = f"{was.source} and {now.source} have the same contents and count as {outcome}"
        if len(pairs) > 1:
            remark += f", and so do {len(pairs) - 1} more such pairs"
        yield remark


def _add(merged: SavedRun, run: SavedRun, number: int, first: Mapping[Identity, Identity]) -> None:
    _check_settings(merged, run)
    if not merged.has_timed_searches:
        merged.settings = replace(merged.settings, budget=run.settings.budget or merged.settings.budget)
    if not merged.has_priority_functions:
        merged.settings = replace(merged.settings, empty_bins=run.settings.empty_bins, item_type=run.settings.item_type)
    for name, fingerprint in run.algorithms.items():
        if merged.algorithms.setdefault(name, fingerprint) != fingerprint:
            raise InputError(f"its {name} is another heuristic than the earlier one; run it as NAME=file.py:function")
    merged.commands += run.commands
    merged.is_torn |= run.is_torn
    labels, last = merged.labels, max((each.position for each in merged.instances.values()), default=0)
    for (identity, shuffle), each in run.instances.items():
        key = first[identity], shuffle
        summary = each.relabelled(labels.get(first[identity], each.summary.label)).summary
        earlier = merged.instances.get(key) or SavedInstance(last + 1 + each.position, summary, {})
        merged.instances[key] = earlier._replace(summary=_strongest(earlier.summary, each.summary))
        for cell in each.cells.values():
            rival = earlier.cells.get(cell.key)
            if rival and run.settings.budget and cell.kind != "compiled":
                continue  # how far a run gets in its time differs each time, and to keep the better would flatter it
            earlier.cells[cell.key] = _agreed(rival, _located(cell, run, merged, number), summary.name)


def _check_settings(one: SavedRun, other: SavedRun) -> None:
    """Refuse runs whose algorithms were not shown the same things. How often they were timed does not matter."""
    names = ["shuffles", "order"]
    if one.has_timed_searches and other.has_timed_searches:
        names.append("budget")
    if one.settings.order == "shuffle":
        names.append("seed")
    if one.has_priority_functions and other.has_priority_functions:
        names += ["empty_bins", "item_type"]
    differences = [each for each in one.settings.differences(other.settings) if each.is_limit or each.name in names]
    if differences:
        # Shuffles come with an order of their own, so it is they that the user must hear of.
        name, was, now, _ = min(differences, key=lambda each: each.name != "shuffles")
        raise InputError(f"{option_label(name)} is {now} here and {was} before; run both with the same setting")


def _strongest(one: InstanceSummary, other: InstanceSummary) -> InstanceSummary:
    bounded = max(one, other, key=lambda summary: (summary.lp or 0, summary.lp_finished))
    is_vaguer = not one.family or other.family.startswith(f"{one.family}:")  # version 1.2 knew no named sets
    family = other.family if is_vaguer else one.family
    basis = other.basis if one.basis == NO_BASIS else one.basis  # nor did it save a basis
    return replace(one, lp=bounded.lp, lp_finished=bounded.lp_finished, family=family, basis=basis)


def _located(cell: Cell, run: SavedRun, merged: SavedRun, number: int) -> Cell:
    """The cell with a worker's name that stands for the right machine among the merged results."""
    if same_machine(run.machine_of(cell), merged.machine_of(cell)):
        return cell
    worker = f"{cell.worker} of file {number}"
    merged.workers[worker] = run.machine_of(cell)
    return replace(cell, worker=worker)


def _agreed(earlier: Cell | None, later: Cell, instance: str) -> Cell:
    """The later of two that agree. A cell that only ran out of time, or was skipped, contradicts nothing."""
    if earlier is None or earlier.status in ("timeout", "skipped"):
        return later
    if later.status in ("timeout", "skipped"):
        return earlier
    if (earlier.status, earlier.bins) != (later.status, later.bins):
        was, now = (cell.status if cell.bins is None else f"{cell.bins} bins" for cell in (earlier, later))
        seed = "" if later.run_seed is None else f" with seed {later.run_seed}"
        raise _ConflictError(
            f"its rows conflict, since {later.algorithm} on {instance}{seed} has {now} here and {was} before; "
            "leave that algorithm out of one run, or see what changed with `binpack diff`"
        )
    return replace(later, proven_bound=max(earlier.proven_bound, later.proven_bound))
