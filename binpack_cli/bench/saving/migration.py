"""Values from what binpack 1.2 and earlier saved only as words.

The patterns here are the wording of those releases, and do not change when a message does.
"""

import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any

from binpack_cli.bench.records import Status
from binpack_cli.formats.text.cells import measure_of
from binpack_cli.formats.text.units import as_option
from binpack_cli.model.failure import CodePlace, Example, Failure, FailureKind, Mend
from binpack_cli.model.limits import Limits
from binpack_cli.model.units import Measure

_CANNOT_LOAD = "it cannot be loaded: "
_LOST = ("its worker process died", "it killed every worker that tried it")
_LEAD_TO_CODE = r"(, or|\. If it scores one bin,) call it through a wrapper such as:(?=\n)"
_DEATH = r"(?:^|: )(?:its process|it) (?:exited with status|was killed by signal) "
_EXCEPTION_AT_LINE = r", line \w+: (?:[\w<>]+\.)*(\w+)(?:$|[:,;])"
_EXCEPTION_ALONE = r"(?:^|: )(?:\w+\.)*(\w+(?:Error|Exception|Exit|Interrupt))\b"


def failure_in(reason: str, status: Status) -> Failure:
    """The failure that a saved cell's reason describes."""
    is_at_loading = reason.startswith(_CANNOT_LOAD)
    detail, mend, place = reason.removeprefix(_CANNOT_LOAD), None, None
    if lead := re.search(_LEAD_TO_CODE, detail):
        example = Example(lead[0], tuple(detail[lead.end() + 1 :].split("\n")))
        detail, _, words = detail[: lead.start()].rpartition("; ")
        mend = Mend(words, example)
    if status == "timeout" and (found := re.fullmatch(r"(.*); it was then in (.*), line ([1-9]\d*)", detail)):
        detail, place = found[1], CodePlace(found[2], int(found[3]))
    kind, exception = _cause_in(detail, status)
    return Failure(kind, detail, exception, place, mend, is_at_loading=is_at_loading)


def _cause_in(detail: str, status: Status) -> tuple[FailureKind, str]:
    """The kind of a failure, and the name of its exception if it has one."""
    if status == "timeout" or status == "invalid":
        return status, ""
    if status == "skipped":
        return "unsupported", ""
    if detail in _LOST:
        return "lost", ""
    if detail == "it ran out of memory":
        return "memory", ""
    if re.search(_DEATH, detail):
        return "died", ""
    if found := re.search(_EXCEPTION_AT_LINE, detail) or re.search(_EXCEPTION_ALONE, detail):
        return "raised", found[1]
    return "unusable", ""


def limits_in(words: str) -> Limits:
    """The limits that the field `limits` of an instance or of a row states."""

    def count(pattern: str) -> int | None:
        found = re.search(pattern, words)
        return int(found[1]) if found else None

    def size(pattern: str) -> Measure | None:
        found = re.search(pattern, words)
        return Measure(Fraction(found[1]), found[2] or "") if found else None

    return Limits(
        trim=size(r"([\d.]+)(?: ([^,]+))? trimmed from each end"),
        round_to=size(r"multiples of ([\d.]+)(?: ([^,]+))?"),
        items_per_bin=count(r"at most (\d+) item"),
        window=count(r"windows of (\d+)"),
    )


def with_plain_sizes(settings: Mapping[str, Any], command: str) -> dict[str, Any]:
    """Saved settings whose sizes can be read without the rest of the command.

    A size was saved as it was typed, but without its spaces and without --comma. So '1 1/2in' became '11/2in'.
    """
    typed: dict[str, str] = {}
    with suppress(ValueError):
        typed = dict(pairwise(part for word in shlex.split(command) for part in word.split("=", 1)))
    comma: Any = typed.get("--comma")
    plain = dict(settings)
    for name, flag in (("trim", "--trim"), ("round_to", "--round-to")):
        if saved := settings.get(name):
            is_as_typed = "".join(typed.get(flag, "").split()) == saved
            text = typed[flag] if is_as_typed else saved
            plain[name] = as_option(measure_of(text.replace("_", ""), comma))
    return plain
