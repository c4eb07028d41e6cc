"""Lines of words above the items. Every one is accounted for: it states the capacity, or it is a title."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.text.cells import measure_of
from binpack_cli.formats.text.units import SIZE, WITH_UNIT, unit_named
from binpack_cli.model.errors import InputError
from binpack_cli.model.units import Measure

_ALONE = rf"(?<![^\s,;:=(\[])(?:{SIZE})(?![^\s,;)\]])"
_NAMED_SIZE = rf"(\D+?)[\s:=,;|]+({SIZE})[\s,;|]*(\w*)"


class Title(NamedTuple):
    line: int
    text: str


def states_capacity(text: str) -> bool:
    """Whether a line states the capacity, as 'Stock length: 6 m' does."""
    found = re.fullmatch(_NAMED_SIZE, text)
    is_letter = re.match(r"[CK] *[=:]|[ck] *=", text) is not None
    return found is not None and (is_letter or vocabulary.means_capacity(found[1])) and "/" not in found[1]


def capacity_in(text: str, request: ReadRequest) -> Measure | None:
    if states_capacity(text) and (found := re.fullmatch(_NAMED_SIZE, text)):
        with suppress(InputError):
            value, unit = measure_of(found[2], request.comma)
            return Measure(value, unit or unit_named(found[3]) or vocabulary.unit_in(found[1]))
    return None


def stated_capacity(titles: Sequence[Title], request: ReadRequest) -> Measure | None:
    capacities = {capacity_in(title.text, request) for title in titles} - {None}
    return capacities.pop() if len(capacities) == 1 else None


def kerf_in(text: str) -> str:
    """The size in 'Kerf: 3 mm', or else empty."""
    named = re.finditer(_NAMED_SIZE, text[:200]) if vocabulary.means_kerf(text) else ()
    return next((found[2] for found in named if vocabulary.means_kerf(found[1])), "")


def note_titles(titles: Sequence[Title], request: ReadRequest) -> None:
    for line, text in titles:
        if kerf := kerf_in(text):
            leave_out_kerf(request.line_word, line, kerf, request)
        elif capacity_in(text, request):
            request.account.roles[f"{request.line_word} {line}"] = "capacity"
            request.account.note(f"{request.line_word} {line} was taken for the capacity: {text[:40]!r}")
        else:
            concern = Concern.NOTE if line >= titles[-3:][0].line else Concern.NONE
            request.account.leave_out(request.line_word, line, f"{text[:40]!r} was taken for a title", concern)


def check_titles(titles: Sequence[Title], request: ReadRequest, items: int, capacity: Measure | None) -> None:
    """Refuse or doubt a title that could hold a weight.

    It would be lost without a trace where no header counts the items or sets them apart.
    """
    plain = list(titles)
    for line, text in titles:
        sizes = [found for found in re.finditer(_ALONE, text) if _could_be_weight(found[0], items, capacity)]
        if not sizes or capacity_in(text, request) or vocabulary.means_kerf(text):
            continue
        if sizes[0].start() == 0 or len(sizes) > 3 or re.fullmatch(WITH_UNIT, text):
            problem = f"{text[:40]!r} could be an item or a title; write it like the others, or start the line with #"
            raise InputError(problem, line=line)
        why = f"it was taken for a title, though it holds {sizes[0][0]}; if that is an item, write it like the others"
        request.account.leave_out(request.line_word, line, why, Concern.WARNING)
        plain.remove(Title(line, text))
    note_titles(plain, request)


def _could_be_weight(text: str, items: int, capacity: Measure | None) -> bool:
    """Whether a size in a title could be an item. A bare number cannot, if it counts the items or does not fit."""
    try:
        value, unit = measure_of(text, None)
    except InputError:
        return True
    fits = capacity is None or bool(capacity.unit) or value <= capacity.value
    return bool(unit) or (fits and value != items)
