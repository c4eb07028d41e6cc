"""The marks of one sheet. Rows count from 1, and columns from 0."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from binpack_cli.formats.text.units import LETTERS, unit_named

_UNCALCULATED = "#(a formula that was never calculated)"


class Merge(NamedTuple):
    """A block of cells that is shown as one. Its last row and column belong to it."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


@dataclass
class Marks:
    #: By row and column: what a failed formula shows.
    failed: dict[int, dict[int, str]] = field(default_factory=dict)
    #: By row and column: the unit that a cell's format shows after its number.
    units: dict[int, dict[int, str]] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    #: The first and the last column of each hidden run.
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    #: The row and the column of each formula whose saved result is 0, and whether any formula has another.
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    is_calculated: bool = False

    def add_units(self, row: int, units: dict[int, str]) -> None:
        """Rows that are alike share one dictionary, since there may be a million."""
        if units:
            above = self.units.get(row - 1)
            self.units[row] = above if above == units else units

    def add_formula(self, row: int, column: int, result: str) -> None:
        if result == "0":
            self.zero_formulas.append((row, column))
        else:
            self.is_calculated = True


def shown_error(error: str | None) -> str:
    return "#" + re.sub(r'^#|[\s"]', "", error) if error else _UNCALCULATED


def unit_shown(word: str) -> str:
    """The unit that a format's text names, or ''. K and M there stand for thousands and millions."""
    unit = unit_named(word)
    return "" if unit in LETTERS else unit


def unit_in_format(code: str) -> str:
    """The unit in one of Excel's number formats, such as `#,##0 "mm"`.

    There is none if the format has conditions, or divides the number by 1,000, as a comma after its digits does.
    """
    code = re.sub(r"\[[A-Za-z$][^\]]*\]", "", code)  # a colour or a locale
    found = re.match(r'(?:General|[#0?,. /]*[#0?]\.?)((?:"[^"]*"|[\\_*].|[^;"\\_*,%\[\d#?]){1,40})(?:;|$)', code)
    if found is None:
        return ""
    parts = re.findall(r'"([^"]*)"|\\(.)|[_*].|(.)', found[1])
    return unit_shown("".join(text for part in parts for text in part))
