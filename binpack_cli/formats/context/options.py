"""What a user can say about an input that the input does not say itself."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, Protocol, TypedDict, cast

from binpack_cli.formats.text.numbers import Comma

if TYPE_CHECKING:
    from decimal import Decimal

    from binpack_cli.formats.context.stock_list import StockList

Oversize = Literal["error", "drop", "clip", "split"]


class Listener(Protocol):
    """Is told what a reader guessed (a note), and where it may have guessed wrong (a warning)."""

    def note(self, message: str, about: str = "") -> None: ...

    def warn(self, message: str) -> None: ...


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `load`. Each matches a command-line option, and None means to work it out."""

    capacity: "int | str | Decimal | None"
    input_format: str | None
    weight_column: str | None
    count_column: str | None
    name_column: str | Sequence[str] | None
    comma: Comma | None
    encoding: str | None
    kerf: "int | str | Decimal | None"
    oversize: Oversize | None
    round: int | None
    skip_lines: int | None
    trim: "int | str | Decimal | None"
    round_to: "int | str | Decimal | None"
    group_by: str | Sequence[str] | None
    items_per_bin: int | None
    window: int | None
    layout: str | None
    sheet: str | int | Sequence[str | int] | None
    ignore_other_columns: bool | None
    skip_bad_rows: bool | None
    join: bool | None
    strict: bool | None


#: The options that mean nothing where bins have no capacity.
ABOUT_THE_CAPACITY = ("capacity", "kerf", "trim", "round_to", "oversize", "window", "group_by")


def needing_no_capacity(options: ReadOptions) -> ReadOptions:
    """Options under which only the weights are wanted. An instance then has its heaviest item as its capacity."""
    return cast(ReadOptions, {**options, "is_open": True})


def beside_stock(options: ReadOptions, stock: "StockList") -> ReadOptions:
    """Options under which each instance has the longest bar that serves it as its capacity."""
    return cast(ReadOptions, {**options, "stock": stock})
