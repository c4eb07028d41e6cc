"""Text in which names introduce the numbers: `capacity = 100`, MiniZinc's data, or headings on lines of their own."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.layouts.recognise import has_standard_layout
from binpack_cli.formats.roles.trees.objects import Object
from binpack_cli.formats.roles.trees.values import COLLECTIONS, ValueKind, kind_of
from binpack_cli.formats.sources import ampl
from binpack_cli.formats.sources.json_file import DECODER
from binpack_cli.formats.sources.tree import Members, as_literal
from binpack_cli.formats.text.cells import ambiguous_comma, is_one_size
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.formats.text.units import SIZE
from binpack_cli.model.errors import InputError, NotAnInstanceError

#: No file of this kind has more names, so a table of a million rows is turned down after a few.
_MOST_NAMES = 60

_COMMENT = r"(?m)/\*(?s:.*?)\*/|(?:^|(?<=[\s;]))(?:[%#]|//).*"
_BLANK = r"[\s;,]*"
_NUMBERS = r"(?:- +)?[-+]?\.?\d[^\n]*"
#: A name, and what stands between it and its value.
_ASSIGNMENT = r"([^\W\d][^\n=;]{0,200}?)[ \t]*(:?=|<-)"
_LABEL = r"([^\W\d][^\n=:]{0,200}?)[ \t]*(:|(?<=[\s,;])(?=[-+]?\.?\d|[\[{])|$)"
_OPENING = r"\s*(?:[\w.]+\((?:[^\[\]()\n]*,\s*)?(?=\[)|c(?=\())?[\[{(]"
_NEXT_NAME = r"[;,\s]\s*[^\W\d][\w ]{0,40}?[ \t]*[=:]|;\s*[^\W\d]|;?[ \t]*$"


@dataclass
class _NamedValue:
    name: str
    line: int
    #: Whether '=', ':' or brackets tie the value to the name.
    is_marked: bool
    #: Its value if that is in brackets, and else its lines.
    value: Any = None
    lines: list[str] = field(default_factory=list)


def read(data: bytes, request: ReadRequest) -> list[RawInstance]:
    """Read the instances of a text of named values. There are none if the text is of another kind."""
    head = data[: 1 << 12].decode("utf-8", "ignore")
    if re.search(ampl.PARAMETER, head):
        parameters = ampl.members_of(_without_comments(data), request.account)
        raws = _instances([parameters], request)
        _doubt_indices(parameters, request)
        return raws
    if record := re.search(r"(?m)^ *- +\w+: *\S", head):
        line = head.count("\n", 0, record.start()) + 1
        raise NotAnInstanceError(
            "has records in YAML, which binpack does not read; save them as JSON or CSV", line=line
        )
    if len(re.findall(r"(?m)^[ \t]*[^\W\d]", head)) > _MOST_NAMES or _is_table(head):
        return []
    numbers = Numbers(data)
    if not request.input_format and (_is_only_titled(numbers) or has_standard_layout(numbers, request)):
        return []
    entries = _entries(_without_comments(data))
    groups = _groups([entry for entry in entries if entry.lines or entry.value is not None])
    members = [Members((entry.name, _value(entry, request)) for entry in group) for group in groups]
    if not (request.input_format or any(map(_are_named_values, groups, members))):
        return []
    for group in groups:
        if [entry.name for entry in group] != [entry.name for entry in groups[0]]:
            problem = f"{group[0].name!r} comes again before the other names do; give each name once for each instance"
            raise InputError(problem, line=group[0].line)
    for entry in (entry for entry in entries if not entry.lines and entry.value is None):
        request.account.leave_out(request.line_word, entry.line, f"{entry.name[:40]!r} was taken for a title")
    return _instances(members, request)


def _doubt_indices(parameters: Members, request: ReadRequest) -> None:
    """In AMPL's cutting-stock model, the widths are the indices of their orders."""
    if request.weight_column or request.ignores_others:
        return
    for name, cells in parameters:
        if name == ampl.INDEX and all(is_one_size(str(cell)) for cell in cells):
            counting = [list(map(str, range(start, start + len(cells)))) for start in (0, 1)]
            if list(map(str, cells)) not in counting:
                values = "".join(request.account.columns_of("weight")[:1])
                advice = request.advice("if so", weight_column=name, count_column=values)
                doubt = f"the indices of {values!r} do not count up, so they may be the weights, and it their counts"
                return request.account.warn(doubt + advice)


def _without_comments(data: bytes) -> str:
    return re.sub(_COMMENT, lambda found: "\n" * found[0].count("\n"), data.decode())


def _instances(members: list[Members], request: ReadRequest) -> list[RawInstance]:
    raws = []
    for number, each in enumerate(members, 1):
        keys = Object(each, request)
        found = keys.instances(keys.named_capacity(), all_matter=True)
        raws += [replace(raw, name=f"{number}/{raw.name}".rstrip("/")) for raw in found] if members[1:] else found
    return raws


def _is_only_titled(numbers: Numbers) -> bool:
    """Whether the text is only lines of numbers, below lines that have none."""
    has_values = any(label.position or re.search(r"[\d=\[{]", label.text) for label in numbers.labels)
    return not has_values and numbers.line(0) != numbers.line(numbers.count - 1)


def _groups(entries: list[_NamedValue]) -> list[list[_NamedValue]]:
    """Part the named values into instances. A name that comes again starts the next."""
    groups: list[list[_NamedValue]] = []
    for entry in entries:
        if not groups or entry.name in (other.name for other in groups[-1]):
            groups.append([])
        groups[-1].append(entry)
    return groups


def _is_table(head: str) -> bool:
    """Whether the text has a line of several headers and no value, such as 'name,length' or 'length qty'."""
    for line in head.splitlines()[:20]:
        names = re.split(r"\s*[,;|\t]\s*|\s{2,}", line.strip())
        words = line.split()
        has_columns = len(names) > 1 and any(map(vocabulary.is_header, names)) and all(names)
        has_columns |= len(words) > 1 and any(map(vocabulary.means_count, words[1:])) and vocabulary.means_weight(line)
        if has_columns and not re.search(r"[\d=:#%]", line):
            return True
    return False


def _entries(text: str) -> list[_NamedValue]:
    """Cut a text into names and their values. The list is empty if some of the text belongs to no name."""
    entries: list[_NamedValue] = []
    blank, numbers = re.compile(_BLANK), re.compile(_NUMBERS)
    assignment, label = re.compile(_ASSIGNMENT), re.compile(_LABEL, re.MULTILINE)
    position, line, counted = 0, 1, 0
    while (position := _end(blank, text, position)) < len(text):
        line, counted = line + text.count("\n", counted, position), position
        if found := numbers.match(text, position):
            if not entries or entries[-1].value is not None:  # one number beside a name is a whole value
                return []
            entries[-1].lines.append(found[0].removeprefix("- ").strip())
            position = found.end()
        elif (found := _name_at(text, position, assignment, label)) and len(entries) < _MOST_NAMES:
            entries.append(_NamedValue(_name(found[1]), line, bool(found[2])))
            position = _read_value(text, found.end(), entries[-1])
        else:
            return []
    return entries


def _end(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position


def _name_at(text: str, position: int, assignment: re.Pattern[str], label: re.Pattern[str]) -> re.Match[str] | None:
    """Match the name that starts here. In 'int: c = 9' it runs to the '=', but in 'c: 9, n = 4' it does not."""
    found = assignment.match(text, position)
    return found if found and not re.search(r":\s*\d", found[1]) else label.match(text, position)


def _name(text: str) -> str:
    """The bare name in a declaration. 'array[1..n] of int: w', 'int w[]' and 'data["w"]' all name w."""
    if key := re.search(r"""\[["'](.+)["']\]$""", text):
        return key[1]
    text = re.sub(r"\[[\w.]*\]$", "", text.rpartition(":")[2].strip(" \t,;\"'"))
    return re.sub(r"^((const|let|var|param|int|long|float|double|static|final)(\[\])? +)+(?=\w)", "", text)


def _read_value(text: str, position: int, entry: _NamedValue) -> int:
    if opening := re.compile(_OPENING).match(text, position):
        end = _closing(text, opening.end(), entry)
        entry.value, entry.is_marked = _nested(text[opening.end() - 1 : end]), True
        return _end(re.compile(r"[^\n;\[=]*\)"), text, end) if "(" in opening[0][:-1] else end
    found = re.compile(_NEXT_NAME, re.MULTILINE).search(text, position)
    end = found.start() if found else len(text)
    value = re.sub(r"^[\s,;]+|\s*,[\s,]+$", "", text[position:end].rstrip())
    # Under a name such as 'weights', 222 341 is two numbers and not one with its thousands set apart.
    is_list = vocabulary.means_several(entry.name) and re.fullmatch(r"\d+( [1-9]\d+)+", value)
    if (is_one_size(value.rstrip(".,")) and not is_list) or (value and not re.match(rf"(?:{SIZE})(?:[\s,;]|$)", value)):
        entry.value = value.rstrip(".,")
    elif value:
        entry.lines.append(value)
    return end


def _closing(text: str, position: int, entry: _NamedValue) -> int:
    depth = 1
    for bracket in re.compile(r"[\[\]{}()]").finditer(text, position):
        depth += 1 if bracket[0] in "[{(" else -1
        if not depth:
            return bracket.end()
    if re.search(r"\d[\s,]+\d", text[position : position + 200]) or entry.is_marked:
        raise InputError(f"the list {entry.name!r} is not closed; restore its end", line=entry.line)
    return len(text)


def _nested(text: str) -> Any:
    """Read a value in brackets, which may be of any kind. MiniZinc's [| 1, 2 | 3, 4 |] is a list of rows."""
    with suppress(ValueError, RecursionError):
        return DECODER.decode(text.replace("'", '"') if text[0] == "{" else text)
    text = f"[[{text[2:-2].replace('|', '][')}]]" if text.startswith("[|") else text
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[\[\]{}()]|[^\[\]{}(),;\n]+", text):
        if token in "[{(":
            stack.append([])
        elif token in "]})":
            closed = stack.pop()
            stack[-1].append(closed)
        elif re.match(r"""\s*["']""", token):
            stack[-1].append(token.strip(" \t")[1:-1])
        else:
            stack[-1] += map(as_literal, _cells(token))
    return stack[0][0] if stack[0] else None


def _cells(text: str) -> list[str]:
    """Cut a text at its blanks, but keep each unit beside its number."""
    return re.findall(rf"{SIZE}(?!\S)|\S+", text) if re.search(r"[^\d\s.,]", text) else text.split()


def _value(entry: _NamedValue, request: ReadRequest) -> Any:
    if not entry.lines:
        return entry.value
    rows = [_row(line, entry, request) for line in entry.lines]
    if len(rows) == 1 and len(rows[0]) == 1:
        return rows[0][0]
    is_numbered = len(rows) > 2 and all(row[1:] and row[0] == str(number) for number, row in enumerate(rows, 1))
    if is_numbered or (len(rows) > 1 and all(len(row) == 2 for row in rows)):
        return rows
    widths = list(map(len, rows))
    if len(rows) > 2 and widths[0] < min(max(widths), 4) and entry.lines[0][-1] != ",":
        return None  # a header above rows, which is no list
    return [cell for row in rows for cell in row]


def _row(line: str, entry: _NamedValue, request: ReadRequest) -> list[str]:
    """Cut a line into numbers. A comma parts them if a blank follows it, or if it cannot belong to a number."""
    if line.isdecimal():
        return [line]
    cells = []
    for word in _cells(re.sub(r",(?=\s|$)|;", " ", line.removesuffix("."))):
        is_parted = request.comma == "separator" or (not request.comma and (not is_one_size(word) or line[-1] == ","))
        if "," in word and not (is_parted or request.comma) and len(entry.lines) > 1 and entry.is_marked:
            raise InputError(ambiguous_comma(word, ["decimal", "separator"]), line=entry.line)
        cells += word.split(",") if is_parted else [word]
    return cells


def _are_named_values(entries: list[_NamedValue], members: Members) -> bool:
    """Whether the text says so, and is not a title over bare numbers or a table with a damaged row."""
    kinds = [kind_of(value) for _, value in members]
    lists = [entry for entry, kind in zip(entries, kinds, strict=True) if kind in COLLECTIONS]
    numbers = [entry for entry, kind in zip(entries, kinds, strict=True) if kind is ValueKind.NUMBER]
    has_lost_numbers = any(entry.lines for entry, kind in zip(entries, kinds, strict=True) if kind is ValueKind.OTHER)
    if not lists or has_lost_numbers:
        return False
    if any(entry.value is not None for entry in lists):
        return True
    if any(
        entry.lines and vocabulary.means_weight(entry.name) and not vocabulary.means_bins(entry.name)
        for entry in numbers
    ):
        return len(lists) == 1 and vocabulary.means_items(lists[0].name)
    is_known = any(vocabulary.means_weight(entry.name) or vocabulary.means_items(entry.name) for entry in lists)
    if not numbers:
        return is_known and (len(lists) > 1 or len(lists[0].lines) == 1)
    is_set_apart = all(entry.is_marked or entry.lines for entry in numbers)
    return is_known or is_set_apart or any(vocabulary.means_capacity(entry.name) for entry in numbers)
