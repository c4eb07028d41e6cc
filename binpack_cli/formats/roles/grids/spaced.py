"""Tables whose columns are parted by spaces, such as the output of `du`, `wc` and `find -printf`."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, islice

from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.titles import states_capacity
from binpack_cli.formats.sources.grid import Grid, Row
from binpack_cli.formats.text.cells import is_size
from binpack_cli.formats.text.lines import Line, lines_of
from binpack_cli.formats.text.units import SIZE

_HEAD_LINES = 100
_PATH = r"\S+\s+(?:\.{0,2}/|~/|\.$)"
_FROM_DU = r"[\d.,]+[kKMGTP]\t[^\t]+$"
_FROM_LS = r"[-dl][-rwxsStT]{9}\S*\s+\d+\s+\S+\s+\S+\s+(\S+)\s+(?:[-\d]{10}|\S+\s+\S+)\s+\S+\s+(.+)"
_NUMBERED_SENTENCE = r"\d+[.)] \D*$"

#: One way to cut a line into cells.
Splitter = Callable[[str], list[str]]


def _at_gaps(text: str) -> list[str]:
    return re.split(r"\s{2,}|\t", text)


def at_blanks(text: str) -> list[str]:
    """A number stays with its unit, and words in quotes stay together."""
    cells = re.findall(rf"""(?:{SIZE}|"[^"]*"|'[^']*')(?!\S)|\S+""", text)
    return [cell.strip('"') if cell[0] == '"' else cell for cell in cells]


def around_sizes(text: str) -> list[str]:
    groups = groupby(at_blanks(text), is_size)
    return [cell for are_sizes, cells in groups for cell in (cells if are_sizes else [" ".join(cells)])]


def _after_first_word(text: str) -> list[str]:
    return text.split(None, 1)


def _after_first_size(text: str) -> list[str]:
    size = at_blanks(text)[0]
    return list(filter(None, [size, text.removeprefix(size).strip()]))


def _as_ls_prints(text: str) -> list[str]:
    found = re.match(_FROM_LS, text)
    return list(found.groups()) if found else [text]


def _before_last_size(text: str) -> list[str]:
    size = at_blanks(text)[-1]
    return list(filter(None, [text.removesuffix(size).strip().rstrip(":= "), size]))


def find_table(data: bytes, wanted: str | None, insist: bool) -> Grid | None:
    """Find a table whose columns are parted by spaces. With `insist`, columns of bare numbers count as one."""
    head = list(islice(_lines(data), _HEAD_LINES))
    if 2 * sum(bool(re.match(_NUMBERED_SENTENCE, line.text)) for line in head) >= len(head) and not insist:
        return None
    for position in _possible_starts(head):
        titles, items = head[:position], head[position:]
        found = _fitting(items, titles[-1].text if titles else "", wanted, insist)
        if found is None:
            continue
        split, kinds, names = found
        header = Row(titles.pop().number, names) if names else None
        is_listing = split in (_after_first_word, _after_first_size, _as_ls_prints) and kinds[0] and not header
        rows = partial(_rows, data, items[0].number, split, len(kinds))
        form = "lines of size and name" if is_listing else "columns parted by spaces"
        return Grid(header, len(kinds), rows, form, [Row(each.number, [each.text]) for each in titles], "", is_listing)
    return None


def _lines(data: bytes) -> Iterator[Line]:
    """The lines of a text, without rules and without the total that `ls` prints first."""
    for line in lines_of(data):
        if not (
            Row(line.number, [line.text]).is_rule or (line.number == 1 and re.fullmatch(r"total [\d.,]+\w?", line.text))
        ):
            yield line


def _possible_starts(head: list[Line]) -> list[int]:
    """The items start below a header that names a weight, or else at the first line with a size."""
    sized = [any(map(is_size, at_blanks(line.text))) and not states_capacity(line.text) for line in head[:20]]
    starts = [
        position for position, is_sized in enumerate(sized) if is_sized and not (position and sized[position - 1])
    ]
    headed = [position for position in starts if position and vocabulary.means_weight(head[position - 1].text)]
    return list(dict.fromkeys([*headed[:1], *starts[:1]]))


def _fitting(
    items: list[Line], above: str, wanted: str | None, insist: bool
) -> tuple[Splitter, tuple[bool, ...], list[str]] | None:
    """The best way to split the items, which of its cells are sizes, and the header if the line above is one."""
    found = []
    for split in _splitters(items):
        kinds, alike = Counter(tuple(map(is_size, split(line.text))) for line in items).most_common(1)[0]
        if len(kinds) < 2 or True not in kinds or 2 * alike <= len(items):
            continue
        names = next((each for each in _ways_to_name(above) if len(each) == len(kinds)), [])
        is_known = any(vocabulary.means_weight(name) or name == wanted for name in names)
        if False in kinds or is_known or insist or re.match(_FROM_DU, items[0].text):
            found.append(((is_known, alike), split, kinds, names))
    return max(found, key=lambda each: each[0])[1:] if found else None


def _splitters(items: list[Line]) -> list[Splitter]:
    """Names may hold numbers, but a number in most of them is a column of its own."""
    texts = [line.text for line in items]
    if 2 * sum(bool(re.match(f"{_PATH}|{_FROM_DU}", text)) for text in texts) > len(texts):
        return [_after_first_word]
    if all(re.match(_FROM_LS, text) for text in texts):
        return [_as_ls_prints]
    columns: list[Splitter] = [_at_gaps, at_blanks, around_sizes]
    kinds = [list(map(is_size, at_blanks(text))) for text in texts]
    if 2 * sum(sum(each) > 1 or all(each) for each in kinds) > len(texts):
        return columns
    has_units = 2 * sum(" " in at_blanks(text)[0] for text in texts) >= len(texts)
    return [_after_first_size if has_units else _after_first_word, _before_last_size, *columns]


def _ways_to_name(header: str) -> list[list[str]]:
    return [_at_gaps(header), re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", header)] if header else []


def _rows(data: bytes, first_line: int, split: Splitter, width: int) -> Iterator[Row]:
    for number, text in _lines(data):
        if number >= first_line:
            cells = split(text)
            if len(cells) != width and cells[0].lower() not in vocabulary.TOTALS:
                problem = f"{text[:40]!r} does not have the {width} columns of the other lines; correct it"
                yield Row(number, cells, fault=problem)
            else:
                yield Row(number, cells)
