"""Where the items of an instance come from, if they are not simply the rows of its input."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Origins(NamedTuple):
    """How the rows of an input became the items of an instance.

    Each sequence has an entry for each row that the instance was made from, and is None if it would say nothing. A row
    becomes `counts` copies, each of which becomes `pieces` items: none if dropped, and several if split.
    """

    #: Its place in the input, from 0.
    rows: Any = None
    counts: Any = None
    pieces: Any = None
    #: The size of every piece of a split item but the last.
    piece_size: int = 0
    #: How many items the rows became.
    items: int = 0


def rows_of(origins: Origins | None, items: int) -> "NDArray[Any]":
    """The row of each item, from 0."""
    import numpy as np

    if origins is None:
        return np.arange(items, dtype=np.int32)
    repeats = items_per_row(origins)
    rows = np.arange(len(repeats), dtype=np.int32) if origins.rows is None else np.asarray(origins.rows, np.int32)
    return np.repeat(rows, repeats)


def starts_of(origins: Origins | None, items: int) -> "NDArray[Any]":
    """The place at which each item starts in the one that it was split from, or 0 if it was not split."""
    import numpy as np

    if origins is None or origins.pieces is None:
        return np.zeros(items, np.int64)
    repeats = items_per_row(origins)
    within_row = np.arange(items) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    return within_row % np.repeat(np.asarray(origins.pieces), repeats) * origins.piece_size


def items_per_row(origins: Origins) -> "NDArray[Any]":
    import numpy as np

    known = [np.asarray(each, np.int64) for each in (origins.counts, origins.pieces) if each is not None]
    return np.prod(known, axis=0) if known else np.ones(len(origins.rows), np.int64)
