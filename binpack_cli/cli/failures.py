"""Tell what went wrong with users' heuristics, without filling the screen."""

import re
from collections import Counter

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.bench.records import Cell
from binpack_cli.cli.messages import Messages
from binpack_cli.model.errors import CANNOT_LOAD, CODE_FOLLOWS
from binpack_cli.report.text import counted, some_of

#: For one algorithm. A single bug would otherwise fill the screen.
_MOST_ERRORS = 5
#: With more of the user's own heuristics than this, their troubles are summed up at the end.
_FEW_HEURISTICS = 5
_MOST_CAUSES = 6


class Failures:
    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._shown, self._hidden = Counter[str](), Counter[str]()
        #: The algorithms that have had a warning, or could not be loaded. Once is enough for each.
        self._told: set[tuple[str, str]] = set()
        #: By level and cause: the first message of each algorithm.
        self._causes: dict[tuple[str, str], dict[str, str]] = {}

    def add(self, cells: list[Cell], place: str) -> None:
        """`place` names their instance."""
        is_summed = sum(cell.kind in USERS_KINDS for cell in cells) > _FEW_HEURISTICS
        for cell in cells:
            if is_summed and cell.kind in USERS_KINDS:
                self._keep(cell, place)
            else:
                self._tell(cell, place)

    def _tell(self, cell: Cell, place: str) -> None:
        messages, name, reason = self._messages, cell.algorithm, cell.reason
        if reason.startswith(CANNOT_LOAD):
            if self._is_new(name, "load"):
                (messages.error if cell.status == "error" else messages.note)(f"{name}: {reason}")
        elif cell.status in ("invalid", "error"):
            is_shown = self._shown[name] < (1 if CODE_FOLLOWS in reason else _MOST_ERRORS)
            (self._shown if is_shown else self._hidden)[name] += 1
            if is_shown:
                messages.error(f"{name} on {place}: {'invalid packing: ' * (cell.status == 'invalid')}{reason}")
        elif reason and ((cell.kind, cell.status) != ("compiled", "ok") or self._is_new(name, reason)):
            mend = "; raise --timeout" * (cell.status == "timeout" and "it was then in" not in reason)
            messages.note(f"{name} on {place}: {f'{cell.status}: ' * (cell.status != 'ok')}{reason}{mend}")
        if cell.warning and self._is_new(name, "warning"):
            messages.warn(f"{name} on {place}: {cell.warning}")

    def _is_new(self, name: str, trouble: str) -> bool:
        is_new = (name, trouble) not in self._told
        self._told.add((name, trouble))
        return is_new

    def _keep(self, cell: Cell, place: str) -> None:
        self._messages.failed |= cell.status in ("invalid", "error")
        reason = cell.reason.partition(CODE_FOLLOWS)[0].removesuffix(", or").removeprefix(CANNOT_LOAD)
        where = "" if cell.reason.startswith(CANNOT_LOAD) else f" on {place}"
        level = "error" if cell.status in ("invalid", "error") else "note"
        for key, text in (((level, _cause_of(cell)), reason), (("warning", "had a warning"), cell.warning)):
            if text:
                self._causes.setdefault(key, {}).setdefault(cell.algorithm, f"{cell.algorithm}{where}: {text}")

    def finish(self) -> None:
        messages = self._messages
        for name, count in self._hidden.items():
            messages.error(f"{name} failed {counted(count, 'more time')}; --format json has every reason")
        tell = {"error": messages.error, "warning": messages.warn, "note": messages.note}
        for level in tell:
            causes = sorted(
                ((cause, own) for (each, cause), own in self._causes.items() if each == level),
                key=lambda pair: -len(pair[1]),
            )
            for cause, own in causes[:_MOST_CAUSES]:
                names = f" ({some_of(list(own))})" * (len(own) > 1)
                tell[level](f"{counted(len(own), 'heuristic')} {cause}{names}; {next(iter(own.values()))[:200]}")
            if rest := list({name: 0 for _, own in causes[_MOST_CAUSES:] for name in own}):
                who = f"{counted(len(rest), 'heuristic')} failed in other ways ({some_of(rest)})"
                tell[level](f"{who}; --format json has every reason")


def _cause_of(cell: Cell) -> str:
    """As a verb phrase."""
    exception = re.search(r"(?:^|: )(?:\w+\.)*(\w+(?:Error|Exception|Exit|Interrupt))\b", cell.reason)
    if cell.reason.startswith(CANNOT_LOAD):
        return "could not be loaded" + (f" because of {exception[1]}" if exception else "")
    if cell.status == "error":
        return f"raised {exception[1]}" if exception and not cell.reason.startswith("its process") else "crashed"
    return {"invalid": "gave an invalid packing", "timeout": "ran out of time", "skipped": "had to be skipped"}.get(
        cell.status, "had a remark"
    )
