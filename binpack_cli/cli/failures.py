"""Tell what went wrong with users' heuristics, without filling the screen."""

from collections import Counter

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.bench.records import Cell
from binpack_cli.cli.messages import Messages
from binpack_cli.model.failure import Failure, FailureKind
from binpack_cli.report.text import counted, some_of

#: For one algorithm. A single bug would otherwise fill the screen.
_MOST_ERRORS = 5
#: With more of the user's own heuristics than this, their troubles are summed up at the end.
_FEW_HEURISTICS = 5
_MOST_CAUSES = 6

_CAUSES: dict[FailureKind, str] = {
    "died": "crashed",
    "lost": "crashed",
    "unusable": "could not be run",
    "memory": "ran out of memory",
    "timeout": "ran out of time",
    "invalid": "gave an invalid packing",
    "unsupported": "had to be skipped",
}


class Failures:
    def __init__(self, messages: Messages, has_budget: bool = False) -> None:
        self._messages, self._has_budget = messages, has_budget
        self._shown, self._hidden = Counter[str](), Counter[str]()
        #: The algorithms that have had a warning, or could not be loaded. Once is enough for each.
        self._told: set[tuple[str, str]] = set()
        #: By level and cause: the first message of each algorithm.
        self._causes: dict[str, dict[str, dict[str, str]]] = {"error": {}, "warning": {}, "note": {}}

    def add(self, cells: list[Cell], instance: str) -> None:
        """Tell of the troubles on one instance now, or keep them for the summary."""
        is_summed = len({cell.algorithm for cell in cells if cell.kind in USERS_KINDS}) > _FEW_HEURISTICS
        for cell in cells:
            place = instance if cell.run_seed is None else f"{instance} with seed {cell.run_seed}"
            if is_summed and cell.kind in USERS_KINDS:
                self._keep(cell, place)
            else:
                self._tell(cell, place)

    def _tell(self, cell: Cell, instance: str) -> None:
        name, about = cell.algorithm, f"{cell.algorithm} on {instance}"
        if cell.failure and cell.failure.is_at_loading:
            self._tell_of_loading(cell, cell.failure)
        elif cell.failure and _is_error(cell):
            self._tell_of_error(name, cell.failure, about)
        elif cell.failure:
            words = f"{cell.status}: {cell.failure.sentence()}"
            if cell.status == "timeout" and cell.failure.place is None and not self._has_budget:
                words += "; raise --timeout"
            self._messages.note(words, about)
        elif cell.remark and (cell.kind != "compiled" or self._is_new(name, cell.remark)):
            self._messages.note(cell.remark, about)
        if cell.warning and self._is_new(name, "warning"):
            self._messages.warn(f"{about}: {cell.warning}")

    def _tell_of_loading(self, cell: Cell, failure: Failure) -> None:
        if not self._is_new(cell.algorithm, "load"):
            return
        if _is_error(cell):
            self._messages.error(failure.within(cell.algorithm))
        else:
            self._messages.note(failure.sentence(), cell.algorithm)

    def _tell_of_error(self, name: str, failure: Failure, about: str) -> None:
        most = 1 if failure.example else _MOST_ERRORS
        if self._shown[name] >= most:
            self._hidden[name] += 1
            return
        self._shown[name] += 1
        if failure.kind == "invalid":
            failure = failure.within("invalid packing")
        self._messages.error(failure.within(about))

    def _is_new(self, name: str, trouble: str) -> bool:
        is_new = (name, trouble) not in self._told
        self._told.add((name, trouble))
        return is_new

    def _keep(self, cell: Cell, instance: str) -> None:
        def keep(level: str, cause: str, message: str) -> None:
            self._causes[level].setdefault(cause, {}).setdefault(cell.algorithm, message)

        self._messages.failed |= _is_error(cell)
        failure, about = cell.failure, f"{cell.algorithm} on {instance}"
        if failure:
            # The cause says so if it could not be loaded.
            brief = failure.without_example()._replace(is_at_loading=False)
            brief = brief.within(cell.algorithm if failure.is_at_loading else about)
            keep("error" if _is_error(cell) else "note", _cause_of(failure), brief.sentence())
        elif cell.remark:
            keep("note", "had a remark", f"{about}: {cell.remark}")
        if cell.warning:
            keep("warning", "had a warning", f"{about}: {cell.warning}")

    def finish(self) -> None:
        messages = self._messages
        for name, count in self._hidden.items():
            messages.error(f"{name} failed {counted(count, 'more time')}; --format json has every reason")
        for level, tell in (("error", messages.error), ("warning", messages.warn), ("note", messages.note)):
            for line in _summary(self._causes[level]):
                tell(line)


def _is_error(cell: Cell) -> bool:
    return cell.status in ("invalid", "error")


def _summary(causes: dict[str, dict[str, str]]) -> list[str]:
    """A line for each of the commonest causes, with one example of it, and a line for the rest."""
    commonest = sorted(causes, key=lambda cause: -len(causes[cause]))
    lines = []
    for cause in commonest[:_MOST_CAUSES]:
        names = list(causes[cause])
        listed = f" ({some_of(names)})" if len(names) > 1 else ""
        example = causes[cause][names[0]]
        lines.append(f"{counted(len(names), 'heuristic')} {cause}{listed}; {example[:200]}")
    rest = list(dict.fromkeys(name for cause in commonest[_MOST_CAUSES:] for name in causes[cause]))
    if rest:
        who = f"{counted(len(rest), 'heuristic')} failed in other ways ({some_of(rest)})"
        lines.append(f"{who}; --format json has every reason")
    return lines


def _cause_of(failure: Failure) -> str:
    """The failure as a verb phrase, by which heuristics that failed alike are counted together."""
    if failure.is_at_loading:
        return f"could not be loaded because of {failure.exception}" if failure.exception else "could not be loaded"
    if failure.kind == "raised":
        return f"raised {failure.exception}"
    return _CAUSES[failure.kind]
