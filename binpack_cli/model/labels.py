"""The names under which instances and families are shown: as much of the end of a path as tells it from the others."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from binpack_cli.model.identity import UNKNOWN_START, is_ending, parts_of


class Label(NamedTuple):
    name: str
    family: str
    source: str


def unique(name: str, taken: Counter[str]) -> str:
    """Make a name unique by adding #2, #3, … when it occurs again."""
    taken[name] += 1
    return name if taken[name] == 1 else unique(f"{name}#{taken[name]}", taken)


def without_number(name: str) -> str:
    """A name as it was before `unique`."""
    return re.sub(r"#\d+$", "", name)


def natural_order(path: str) -> tuple[list[str | int], str]:
    """A key that sorts the numbers in a path by their value, so that bp2 comes before bp10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", path.lower()))], path


def endings(paths: Iterable[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    depth, paths = 0, set(paths)
    while unnamed := paths - names.keys():
        depth += 1
        found = {path: "/".join(path.split("/")[-depth:]) for path in unnamed}
        uses = Counter(found.values())
        names |= {path: ending for path, ending in found.items() if uses[ending] == 1 or ending == path}
    return names


def told_apart(labels: Sequence[Label]) -> list[Label]:
    """Lengthen or number the labels, so that each instance has a name of its own.

    They are of different instances that were named in different runs, each of which knew nothing of the others.
    """
    files = [_file_of(each) for each in labels]
    folders = [_folder_of(each) for each in labels]
    longer_files, longer_folders, taken = _lengthened(files), _lengthened(folders), Counter[str]()
    return [
        Label(
            unique(longer_files[file] + each.name.removeprefix(file[0]), taken),
            longer_folders[folder] if file[0] == each.name else longer_files[file],
            each.source,
        )
        for each, file, folder in zip(labels, files, folders, strict=True)
    ]


def _file_of(label: Label) -> tuple[str, str]:
    """The name and the path of an instance's file. A file of several instances is their family."""
    if not label.name.startswith(f"{label.family}:"):
        return label.name, label.source
    return label.family, label.source.removesuffix(label.name.removeprefix(label.family))


def _folder_of(label: Label) -> tuple[str, str]:
    """The name and the path of its folder, or of its named set. A set of one instance has that instance's path."""
    is_set_of_one = label.name == label.family and ":" in label.name
    return label.family, label.source if is_set_of_one else label.source.rpartition("/")[0]


def _lengthened(named_paths: Iterable[tuple[str, str]]) -> dict[tuple[str, str], str]:
    longer = {(name, path): name for name, path in named_paths}
    alike: dict[str, dict[str, str]] = {}
    for name, path in longer:
        if is_ending(name, path):
            names = alike.setdefault(parts_of(path)[-1], {})
            known = path.removeprefix(UNKNOWN_START)
            names[known] = max(names.get(known, ""), name, key=len)
    for names in alike.values():
        tails = {"/".join(parts[start:]) for parts in map(parts_of, names) for start in range(1, len(parts))}
        if tails.isdisjoint(names):  # or else too little of some path is known to tell it from the others
            names |= {path: max(names[path], ending, key=len) for path, ending in endings(names).items()}
    for name, path in longer:
        if is_ending(name, path):
            longer[name, path] = alike[parts_of(path)[-1]][path.removeprefix(UNKNOWN_START)]
    return longer
