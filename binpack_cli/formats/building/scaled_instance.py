"""An instance in integers, before its counts are expanded."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from binpack_cli.formats.context.account import Account
from binpack_cli.model.allowances import largest_item
from binpack_cli.model.basis import Oversized
from binpack_cli.model.limits import NO_LIMITS, Limits
from binpack_cli.model.spellings import NO_SPELLINGS, Spellings
from binpack_cli.model.units import with_unit


class ScaledInstance(NamedTuple):
    """Sizes are the user's numbers times 10 ** `decimals`, without the kerf, the trim or any rounding to multiples."""

    name: str
    weights: memoryview
    counts: memoryview | None
    capacity: int
    decimals: int
    item_names: Sequence[str] | None
    account: Account
    #: Its sizes are in `unit`.
    limits: Limits = NO_LIMITS
    unit: str = ""
    best_known: int | None = None
    #: After counts are expanded and oversize items are dealt with.
    items: int = 0
    oversize: Oversized | None = None
    #: Where its first and its last few weights stand in the file, by their positions among `weights`.
    places: Mapping[int, str] = {}
    #: If it is one group of a file, that group.
    group: str | None = None
    #: Which of the input's rows it has, or None for all, and how many rows the input has.
    rows: memoryview | None = None
    input_rows: int = 0
    set_name: str = ""
    spellings: Spellings = NO_SPELLINGS
    #: The account that it shares with the other groups of its table, and that of its sheet. Both are told elsewhere.
    shared_account: Account | None = None
    sheet_account: Account | None = None

    @property
    def largest(self) -> int:
        """The most that an item may weigh."""
        return largest_item(self.capacity, self.limits, self.decimals)


def oversize_note(scaled: ScaledInstance) -> str:
    """What was done to the items that do not fit, or nothing if there are none."""
    found = scaled.oversize
    if not (found and found.items):
        return ""
    limit = "the capacity"
    if scaled.largest != scaled.capacity:
        limit = f"{with_unit(scaled.largest, scaled.decimals, scaled.unit)}, the most that fits"
    done = {"drop": "left out", "clip": "cut down to it", "split": f"split into {found.pieces:,} pieces"}[found.action]
    if found.items == 1:
        return f"1 item is above {limit}, and was {done}"
    return f"{found.items:,} items are above {limit}, and were {done}"
