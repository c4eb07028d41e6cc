"""The table of layouts. A new layout of bare numbers is one function and one row here."""

from collections.abc import Callable
from typing import NamedTuple

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.roles.layouts import (
    bare,
    capacity_only,
    cases,
    dat,
    demands,
    named,
    numbered,
    sequence,
    three_numbers,
)
from binpack_cli.formats.text.numbers import Numbers


class Layout(NamedTuple):
    name: str
    description: str
    read: Callable[[Numbers, range], list[RawInstance]]


DAT = Layout("dat", "n, K, the weights", dat.count_first)
CAPACITY_FIRST = Layout("capacity-first", "K, n, the weights", dat.capacity_first)
NAMED = Layout("named", "instances under their names", named.read)
NUMBERED = Layout("numbered", "n, K, lines of item number and weight", numbered.read)
SEQUENCE = Layout("sequence", "instances one after another", sequence.read)
CAPACITY_PAIRS = Layout("capacity-pairs", "K, lines of weight and count", capacity_only.pairs)
CAPACITY_LIST = Layout("capacity-list", "K, the weights", capacity_only.weights)
LIST = Layout("list", "a list of weights", bare.weights)
COUNTED_LIST = Layout("counted-list", "a count, then the weights", bare.counted)
PAIRS = Layout("pairs", "lines of weight and count", bare.pairs)

#: The layouts of the field's benchmark sets. Each has a capacity, and a count that accounts for all its numbers.
STANDARD = [
    DAT,
    CAPACITY_FIRST,
    Layout("k-n-best", "K, n, the best known bins, the weights", three_numbers.capacity_count_best),
    Layout("n-k-best", "n, K, the best known bins, the weights", three_numbers.count_capacity_best),
    Layout("n-best-k", "n, the best known bins, K, the weights", three_numbers.count_best_capacity),
    Layout("demands", "m, K, m lines of weight and demand", demands.bpplib),
    Layout("vbp", "1, K, m, m lines of weight and demand", demands.vbp),
    Layout("cases", "a count of cases, each K, n, the weights", cases.capacity_first),
    Layout("dat-cases", "a count of cases, each n, K, the weights", cases.count_first),
]
#: These are taken only where no standard one fits, and in this order.
RARER = [SEQUENCE, NUMBERED, CAPACITY_PAIRS]
#: These need --capacity.
BARE = [LIST, COUNTED_LIST, PAIRS]

LAYOUTS = {layout.name: layout for layout in (*STANDARD, *RARER, CAPACITY_LIST, NAMED, *BARE)}

#: What --input-format takes.
FORMAT_NAMES = [*LAYOUTS, "named-values", "csv", "tsv", "spaces", "sizes", "json"]
