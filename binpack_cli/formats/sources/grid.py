"""A grid of cells, as each source gives it: CSV, columns parted by spaces, a workbook's sheet, or JSON records."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple


class Row(NamedTuple):
    #: 0 if the source has no lines.
    line: int
    #: Trimmed, and without the empty ones at the end. Those of a sheet or a tree are typed, as `typed_cells` has it.
    cells: list[str]
    #: It starts with a `#` that is not quoted, so it may be a comment.
    marked: bool = False
    #: How many empty cells were dropped from its end.
    padding: int = 0
    #: How many line ends its quoted cells hold.
    inner_lines: int = 0
    #: Why it could not be cut into the table's columns, if that is so.
    fault: str = ""

    @property
    def last_line(self) -> int:
        return self.line + self.inner_lines

    @property
    def is_rule(self) -> bool:
        """Whether it is a line of dashes, such as stands below a header."""
        return "--" in self.cells[-1] and not "".join(self.cells).strip("-=+:| ")


#: Gives the rows that come after a line.
RowsAfter = Callable[[int], Iterator[Row]]


class Grid(NamedTuple):
    #: None if the columns have only numbers.
    header: Row | None
    #: How many columns have a place in the header, or in each row if there is none.
    width: int
    #: Starts anew at the first row below the header.
    rows: Callable[[], Iterator[Row]]
    #: The format, in words.
    form: str
    #: The rows above the header, or above the first item.
    titles: Sequence[Row] = ()
    #: What parts its cells, if it is delimited text. A sheet's count as parted by tabs.
    delimiter: str = ""
    #: Each row is a size and a name, even where the name is a number.
    is_listing: bool = False
    #: The options have said where its items are, so its rows need not be alike.
    is_as_told: bool = False
    #: Whether its source says which cells are numbers.
    is_typed: bool = False

    @property
    def names(self) -> list[str]:
        return self.header.cells if self.header else [str(column + 1) for column in range(self.width)]


def column_letters(number: int) -> str:
    """The letters of a sheet's column: 1 is A, and 27 is AA."""
    return column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


def column_number(letters: str) -> int:
    return 26 * column_number(letters[:-1]) + ord(letters[-1].upper()) - ord("A") + 1 if letters else 0
