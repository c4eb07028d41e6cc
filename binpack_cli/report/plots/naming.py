"""Names that are short enough for a figure."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from binpack_cli.report.text import visible

_LONGEST = 28


def label(text: str, longest: int = _LONGEST) -> str:
    """The text, without its middle if it is too long. For names that must be told apart, use `distinct_labels`."""
    text = visible(text)
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2 - 1]}…{text[-(longest // 2) :]}"


def distinct_labels(names: Iterable[str], longest: int = _LONGEST) -> dict[str, str]:
    """A label for each name. Names that would be shortened alike keep the parts in which they differ."""
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        alike.setdefault(label(name, longest), []).append(name)
    labels = {}
    for short, group in alike.items():
        if len(group) == 1:
            labels[group[0]] = short
        else:
            labels |= {name: _without_shared_parts(name, group, longest) for name in group}
    uses = Counter(labels.values())
    return {name: text if uses[text] == 1 else visible(name) for name, text in labels.items()}


def _parts(name: str) -> list[str]:
    """The folders, words and keywords of a name such as 'rules/mine(a=1,b=2)', each with the sign that ends it."""
    return re.findall(r"[^/:(,\s]*[/:(,\s]|[^/:(,\s]+", visible(name))


def _without_shared_parts(name: str, group: Sequence[str], longest: int) -> str:
    """The start of the name, and then only the parts that some other name of the group lacks."""
    shared = set.intersection(*(set(_parts(each)) for each in group))
    first, *others = _parts(name)
    text = first
    if first in shared and len(first) > longest // 2:
        text = f"{first[: longest // 2 - 1]}…"
    for part in others:
        if part not in shared:
            text += part
        elif not text.endswith("…"):
            text += "…"
    return text
