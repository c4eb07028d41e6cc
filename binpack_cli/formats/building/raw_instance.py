"""What a reader finds in a file: where an instance's numbers are, before they are checked and scaled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from binpack_cli.formats.text.cells import Sizes
from binpack_cli.formats.text.numbers import Span
from binpack_cli.model.units import Measure


@dataclass(frozen=True, repr=False)
class RawInstance:
    """One instance, in the file's own numbers."""

    #: A memoryview holds 32- or 64-bit integers, and spares millions of them the scanner's form.
    weights: Sizes | memoryview
    #: How often each weight occurs; None for once.
    counts: Span | None = None
    #: None if the file has none.
    capacity: Measure | None = None
    #: Two readings that differ only in this are the same, as when n and K are equal.
    capacity_line: int | None = field(default=None, compare=False)
    name: str = ""
    #: The named set that it belongs to, if its file holds several.
    set_name: str = ""
    #: One for each of `weights`, before counts repeat them.
    item_names: Sequence[str] | None = None
    best_known: int | None = None
    #: The file's line of each of `weights`. None if the numbers know their own, and empty if there are no lines.
    lines: Sequence[int] | None = None
    #: The unit that a header gives to the bare numbers among `weights`.
    unit: str = ""
    #: Words that begin a message about a weight or a count, such as "in the column 'Length', ".
    weights_place: str = ""
    counts_place: str = ""
    #: On a sheet, the letter of the column of weights.
    column: str = ""
    #: The group of each of `weights`, and the capacity of each group if they have their own.
    groups: Sequence[str] | None = None
    capacities: Mapping[str, Measure] | None = None
    #: The positions among the input's rows of those that --skip-bad-rows left out. They are not among `weights`.
    skipped: Sequence[int] = ()
    #: For bare numbers, their layout in the words of --layout. Two layouts may give the same reading.
    layout: str = field(default="", compare=False)

    @property
    def rows(self) -> int:
        return len(self.weights.positions if isinstance(self.weights, Span) else self.weights)

    def line_of(self, row: int) -> int | None:
        if self.lines is None and isinstance(self.weights, Span):
            return self.weights.numbers.line(self.weights.positions[row])
        return self.lines[row] if self.lines else None

    def place_of(self, row: int, line_word: str) -> str:
        if line := self.line_of(row):
            return f"cell {self.column}{line}" if self.column else f"{line_word} {line}"
        return f"entry {row + 1} {self.weights_place}".rstrip(", ")
