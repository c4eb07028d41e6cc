"""Which of the first rows of a table is its header."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.titles import states_capacity
from binpack_cli.formats.sources.grid import Row
from binpack_cli.formats.text.cells import is_one_size, is_size


class Start(NamedTuple):
    """One way in which a table could start. They compare by how likely they are."""

    has_header: bool
    has_columns: bool
    known_names: int
    width: int
    #: Of two headers that are as likely the upper wins: the lower may be an item with a damaged weight.
    minus_position: int

    @property
    def position(self) -> int:
        """The position of the header, or else of the first item."""
        return -self.minus_position


def has_size(row: Row) -> bool:
    return any(map(is_size, row.cells))


def likeliest_start(rows: Sequence[Row], wanted: str | None, insist: bool) -> Start | None:
    """Find where a table starts among its first rows, and whether it has a header.

    `wanted` is a column's name that the user gave. With `insist`, columns of bare numbers count as a table.
    """
    return max([*_with_header(rows, wanted or "", insist), *_without_header(rows, insist)], default=None)


def _with_header(rows: Sequence[Row], wanted: str, insist: bool) -> Iterator[Start]:
    sized = [position for position, row in enumerate(rows) if has_size(row)]
    for position, row in enumerate(rows):
        names = [cell for cell in row.cells if cell]
        if position in sized or _holds_weight(names[0]):
            continue
        known = sum(vocabulary.is_header(name) + 2 * (name.casefold() == wanted.casefold()) for name in names)
        first = next((each for each in sized if each > position), len(rows))
        data = rows[first].cells if rows[first:] else []
        below = [len(each.cells) for each in rows[position + 1 : first + 1]]
        if sized and sized[0] < position:
            fits = len(names) > 1 and len(data) > 1 and any(map(vocabulary.means_weight, names))
        elif len(names) == 1:
            is_one_column = set(below) <= {len(row.cells)} and (
                is_one_size(data[-1]) if data else bool(known) and not below
            )
            fits = bool(known or insist) and is_one_column
        elif known:
            fits = len(data) > 1 or known > 1 or insist
        else:
            fits = len(data) == len(row.cells) and min(below) > 1
        if fits:
            yield Start(True, len(names) > 1, known, len(names), -position)


def _holds_weight(cell: str) -> bool:
    """Whether a cell begins with a size, as '60 file' and '1.2G ./part' do."""
    return is_size(cell.split()[0]) and not re.fullmatch(r"(19|20)\d\d", cell.split()[0])


def _could_be_item(row: Row) -> bool:
    return len(row.cells) > 1 and has_size(row) and not states_capacity(" ".join(row.cells))


def _without_header(rows: Sequence[Row], insist: bool) -> Iterator[Start]:
    """Rows that are all alike, each with a name and a size, below any titles."""
    first = next((position for position, row in enumerate(rows) if _could_be_item(row)), 0)
    items = rows[first:] if any(map(_could_be_item, rows)) or insist else []
    kinds = [set(map(is_size, filter(None, row.cells))) for row in items]
    is_even = len({len(row.cells) for row in items}) == 1 and len(items) > first
    is_torn_list = any(re.fullmatch(r"[(\[{][\d.]+|[\d.]+[)\]}];?", cell) for row in items for cell in row.cells)
    if is_even and not is_torn_list and all(True in kind and (insist or False in kind) for kind in kinds):
        yield Start(False, len(items[0].cells) > 1, 0, len(items[0].cells), -first)
