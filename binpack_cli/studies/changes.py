"""What changed between two saved runs."""

from collections.abc import Iterator
from typing import NamedTuple

from binpack_cli.bench.machine import same_machine
from binpack_cli.bench.records import Cell, in_order
from binpack_cli.bench.saving.reader import SavedInstance, SavedRun
from binpack_cli.model.identity import matched
from binpack_cli.model.labels import told_apart
from binpack_cli.model.wording import option_label

#: With fewer samples than this on either side, only a change by `_GROSS_FACTOR` counts.
_ENOUGH_RUNS = 3
_GROSS_FACTOR = 3.0
_GROSS_NS = 1e6
#: The allowance for drift that no calibration shows.
_UNKNOWN_DRIFT = 1.15
#: A call shorter than this also drifts with the caches and the branch predictor, which the loop hardly uses.
_SHORT_NS = 1e6


class Change(NamedTuple):
    instance: str
    algorithm: str
    change: str
    regression: bool
    old_bins: int | None
    new_bins: int | None
    old_time_ns: int | None
    new_time_ns: int | None


class _TimeRule(NamedTuple):
    """The rule that decides whether a time counts as changed. docs/long-runs.md says it in words."""

    factor: float
    #: The calibration loop is interpreted, so its times compare only within one version of Python.
    is_same_python: bool

    def is_slower(self, one: Cell, other: Cell) -> bool:
        slow, quick = one.timing, other.timing
        if slow is None or quick is None:
            return False
        ratio = slow.least / quick.quiet
        if min(slow.runs, quick.runs) < _ENOUGH_RUNS:
            return ratio > max(self.factor, _GROSS_FACTOR) and slow.least > _GROSS_NS
        if not (self.is_same_python and _is_calibrated(one) and _is_calibrated(other)):
            return ratio > self.factor * _UNKNOWN_DRIFT
        allowance = _UNKNOWN_DRIFT if quick.quiet < _SHORT_NS else 1
        # Some algorithms feel a slow spell of the machine as the loop does, and some not at all. So both must agree.
        return ratio > self.factor and _calibrated_ratio(one, other) > self.factor * allowance

    def may_be_slower(self, one: Cell, other: Cell) -> bool:
        """Whether it looks slower, by no more than other programs could have added unseen."""
        slow, quick = one.timing, other.timing
        if slow is None or quick is None or not slow.has_hidden_delay:
            return False
        return slow.quiet > self.factor * quick.quiet


def _calibrated_ratio(slow: Cell, quick: Cell) -> float:
    """One cell's shortest time over the other's, each in units of the calibration loop's time."""
    ratio = (min(slow.samples_ns) / slow.loops) / (min(quick.samples_ns) / quick.loops)
    if slow.measured_delays_ns:
        return ratio * min(quick.calibration_ns) / min(slow.calibration_ns)
    # Without delays, only the calibration shows that the machine was busy. The busiest moment counts.
    return ratio * min(quick.calibration_ns) / max(slow.calibration_ns)


def _is_calibrated(cell: Cell) -> bool:
    return len(cell.calibration_ns) == len(cell.samples_ns)


def cautions(old: SavedRun, new: SavedRun, bins_only: bool = False) -> Iterator[str]:
    """Why the two runs may not compare."""
    if not bins_only and not all(same_machine(one, other) for one in old.machines for other in new.machines):
        yield "the machines differ, so a change of time may not be the algorithm's"
    if new.settings.budget and new.has_timed_searches:
        yield "under a budget, the bins depend on how fast the machine was, so a change may be chance"
    for name, was, now, _ in old.settings.differences(new.settings):
        yield f"{option_label(name)} differs: it was {was} and is {now}"


def _side_by_side(old: SavedRun, new: SavedRun) -> Iterator[tuple[str, SavedInstance | None, SavedInstance | None]]:
    """Yield each order of each instance: its name, and what the old and the new run have of it.

    A copy has the same results, so it may stand in for its original.
    """
    was = matched(old.labels, new.labels, are_inputs=False)
    after = {(was.get(identity, identity), shuffle): each for (identity, shuffle), each in new.instances.items()}
    labels = old.labels | {was.get(identity, identity): label for identity, label in new.labels.items()}
    names = {identity: label.name for identity, label in zip(labels, told_apart(list(labels.values())), strict=True)}
    for identity, shuffle in old.instances | after:
        name = names[identity] + ("" if shuffle is None else f" (seed {shuffle})")
        yield name, old.instances.get((identity, shuffle)), after.get((identity, shuffle))


def compared(old: SavedRun, new: SavedRun) -> int:
    """How many cells have a packing of the same instance in both runs."""
    return sum(
        cell.status == "ok" and key in now.cells and now.cells[key].status == "ok"
        for _, was, now in _side_by_side(old, new)
        if was and now and now.summary.fingerprint == was.summary.fingerprint
        for key, cell in was.cells.items()
    )


def changes(old: SavedRun, new: SavedRun, threshold_pct: float | None) -> tuple[list[Change], int]:
    """The cells that changed, and how many did not. Without a threshold, times are ignored."""
    pythons = {machine.python.rpartition(".")[0] for machine in (*old.machines, *new.machines)}
    rule = None if threshold_pct is None else _TimeRule(1 + threshold_pct / 100, len(pythons) == 1)
    found, unchanged = [], 0
    for name, was, now in _side_by_side(old, new):
        before, after = was.cells if was else {}, now.cells if now else {}
        for each in in_order((before | after).values(), old.algorithms | new.algorithms):
            cells = before.get(each.key), after.get(each.key)
            place = name if each.run_seed is None else f"{name} (seed {each.run_seed})"
            if was and now and was.summary.fingerprint != now.summary.fingerprint and any(cells):
                verdicts = [("instance changed", False)]
            else:
                verdicts = list(_verdicts(*cells, rule))
            if verdicts:
                bins = [cell.bins if cell else None for cell in cells]
                times = [round(cell.timing.median) if cell and cell.timing else None for cell in cells]
                words, is_worse = ", ".join(words for words, _ in verdicts), any(worse for _, worse in verdicts)
                found.append(Change(place, each.algorithm, words, is_worse, bins[0], bins[1], times[0], times[1]))
            else:
                unchanged += all(cells)
    return found, unchanged


def _verdicts(old: Cell | None, new: Cell | None, rule: _TimeRule | None) -> Iterator[tuple[str, bool]]:
    """Yield each change of a cell in words, and whether it is for the worse."""
    if old is None or new is None:
        if old:
            yield "missing", old.status == "ok"
        elif new:
            yield "new", new.status in ("invalid", "error")
    elif old.status != new.status:
        yield f"{old.status} to {new.status}", old.status == "ok" or new.status in ("invalid", "error")
    elif old.bins is not None and new.bins is not None:
        if old.bins != new.bins:
            yield "more bins" if new.bins > old.bins else "fewer bins", new.bins > old.bins
        if rule and rule.is_slower(new, old):
            yield "slower", True
        elif rule and rule.may_be_slower(new, old):
            yield "slower, or disturbed", False
        elif rule and rule.is_slower(old, new):
            yield "faster", False
