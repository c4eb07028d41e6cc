"""Names that are short enough for a figure."""

import re
from collections.abc import Iterable, Sequence

from binpack_cli.report.text import visible

_LONGEST = 28
#: So much of a function's name is kept, however many keywords it has.
_SHORTEST_START = 7


def label(text: str, longest: int = _LONGEST) -> str:
    """The text, without its middle if it is too long. For names that must be told apart, use `distinct_labels`."""
    text = visible(text)
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2 - 1]}…{text[-(longest // 2) :]}"


def distinct_labels(names: Iterable[str], longest: int = _LONGEST) -> dict[str, str]:
    """A different label for each name, of about the same length at most. What tells names apart is kept first."""
    by_function: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        by_function.setdefault(name.partition("(")[0], []).append(name)
    labels: dict[str, str] = {}
    for function, variants in by_function.items():
        are_calls = len(variants) > 1 and all("(" in name and name.endswith(")") for name in variants)
        if are_calls and max(map(len, variants)) > longest:
            labels |= _by_keywords(function, variants, longest)
        else:
            labels |= {name: label(name, longest) for name in variants}
    for group in _clashes(labels):
        labels |= {name: label(_without_shared_parts(name, group, longest), longest) for name in group}
    while clashes := _clashes(labels):
        labels |= {name: f"{labels[name]} #{number}" for number, name in enumerate(clashes[0], 1)}
    return labels


def _clashes(labels: dict[str, str]) -> list[list[str]]:
    """The groups of names that have the same label."""
    alike: dict[str, list[str]] = {}
    for name, text in labels.items():
        alike.setdefault(text, []).append(name)
    return [group for group in alike.values() if len(group) > 1]


def _by_keywords(function: str, variants: Sequence[str], longest: int) -> dict[str, str]:
    """Labels such as 'avoid_sm…(st=10, pw=0.5)' for one function under several values of `--param`."""
    arguments = {name: re.split(r", ?", visible(name[len(function) + 1 : -1])) for name in variants}
    shared = set.intersection(*map(set, arguments.values()))
    differing = {name: [each for each in own if each not in shared] for name, own in arguments.items()}
    room = longest - _SHORTEST_START - len("()")
    texts = {name: ", ".join(own) for name, own in differing.items()}
    if max(map(len, texts.values())) > room:
        texts = {name: ", ".join(map(_by_initials, own)) for name, own in differing.items()}
    start, width = visible(function), max(_SHORTEST_START, longest - len("()") - max(map(len, texts.values())))
    if len(start) > width:
        start = f"{start[: width - 1]}…"
    return {name: f"{start}({label(text, longest)})" for name, text in texts.items()}


def _by_initials(argument: str) -> str:
    """Shorten 'sliver_threshold=10' to 'st=10'."""
    keyword, sign, value = argument.partition("=")
    return "".join(word[:1] for word in keyword.split("_")) + sign + value if sign else argument


def _parts(name: str) -> list[str]:
    """The folders and words of a name such as 'rules/mine.py:first', each with the sign that ends it."""
    return re.findall(r"[^/:_(,\s]*[/:_(,\s]|[^/:_(,\s]+", visible(name))


def _without_shared_parts(name: str, group: Sequence[str], longest: int) -> str:
    """The start of the name, and then only the parts that some other name of the group lacks."""
    shared = set.intersection(*(set(_parts(each)) for each in group))
    first, *others = _parts(name) or [""]
    text = first
    if first in shared and len(first) > longest // 2:
        text = f"{first[: longest // 2 - 1]}…"
    for part in others:
        if part not in shared:
            text += part
        elif not text.endswith("…"):
            text += "…"
    return text
