"""The groups in which a long table lists its algorithms, and the key to their names."""

from collections.abc import Sequence

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.algorithms.registry import GROUPS
from binpack_cli.bench.comparison import Measurement

NAMES_KEY = (
    "+ and ++ mark the paper's quicker forms of a rule, and -fast our tuned one; all give the same bins. "
    "D, as in FFD, sorts the items in decreasing order first. `binpack algos NAME` explains a rule."
)

_PAPER, _TUNED, _OTHER, _OWN = "The paper's variants", "Their tuned forms", "Other rules", "Your own"
#: A table with no more built-in algorithms than this keeps the order in which they were asked for.
_FEW_ALGORITHMS = 10


def grouped(rows: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    """The rows of one instance, by heading. A short table has one group, whose heading is empty."""
    groups: dict[str, list[Measurement]] = {_PAPER: [], _TUNED: [], _OTHER: [], _OWN: []}
    for row in rows:
        groups[_heading_of(row)].append(row)
    filled = {heading: own for heading, own in groups.items() if own}
    if len(filled) == 1 or len(rows) - len(groups[_OWN]) <= _FEW_ALGORITHMS:
        return {"": list(rows)}
    return filled


def _heading_of(row: Measurement) -> str:
    if row.kind in USERS_KINDS:
        return _OWN
    if row.algorithm in GROUPS["paper"]:
        return _PAPER
    if row.algorithm in GROUPS["fast"]:
        return _TUNED
    return _OTHER


def needs_key(rows: Sequence[Measurement]) -> bool:
    """Whether several of our names have an ending that a newcomer would not know."""
    names = {row.algorithm for row in rows if row.kind not in USERS_KINDS}
    return sum(name.endswith(("+", "-fast")) for name in names) > 1
