"""The layouts that binpack knows. Each is in the words of --layout, with any condition that those cannot say."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.roles.layouts import conditions
from binpack_cli.formats.roles.layouts.patterns import matches, raws_of
from binpack_cli.formats.roles.layouts.walker import Found
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.maxima import MAX_INSTANCES, MAX_ITEMS


class Layout(NamedTuple):
    name: str
    description: str
    #: The first that fits is taken. In these, b is the number of bins of the best known packing.
    forms: tuple[str, ...]
    #: Whether numbers that fit a form are really meant that way.
    condition: Callable[[Numbers, list[Found]], bool] = lambda _numbers, _found: True
    most_instances: int = MAX_ITEMS

    def read(self, numbers: Numbers, span: range) -> list[RawInstance]:
        """The raw instances in a span of the numbers, or none if it does not have this layout."""
        for form in self.forms:
            found = matches(form, numbers, span, self.most_instances)
            if (
                found
                and self.condition(numbers, found)
                and all(conditions.is_in_lines(numbers, each) for each in found)
            ):
                raws = raws_of(form, numbers, found)
                if "b" in found[0].letters:
                    bins = [numbers.whole(each.letters["b"]) or None for each in found]
                    raws = [replace(raw, best_known=best) for raw, best in zip(raws, bins, strict=True)]
                return raws
        return []


_DAT = "n capacity weight*n"
_CAPACITY_FIRST = "capacity n weight*n"
_K_N_BEST = "capacity n b weight*n"
_DEMANDS = "m capacity (weight count)*m"
_IN_A_ROW = tuple(
    form for block in (_DEMANDS, _K_N_BEST, _DAT, _CAPACITY_FIRST) for form in (f"[{block}]*", f"t [{block}]*t")
)
_NUMBERED = (
    "n capacity (i weight)*n",
    "capacity n (i weight)*n",
    "n (i weight)*n",
    "capacity (i weight)*",
    "(i weight)*",
)

DAT = Layout("dat", "n, K, the weights", (_DAT,))
CAPACITY_FIRST = Layout("capacity-first", "K, n, the weights", (_CAPACITY_FIRST,))
K_N_BEST = Layout("k-n-best", "K, n, the best known bins, the weights", (_K_N_BEST,))
DEMANDS = Layout("demands", "m, K, m lines of weight and demand", (_DEMANDS,), conditions.has_items)
VBP = Layout("vbp", "1, K, m, m lines of weight and demand", ("d capacity m (weight count)*m",), conditions.is_flat)
NUMBERED = Layout("numbered", "n, K, lines of item number and weight", _NUMBERED, conditions.numbers_its_items)
SEQUENCE = Layout("sequence", "instances one after another", _IN_A_ROW, conditions.are_blocks, MAX_INSTANCES)
CAPACITY_PAIRS = Layout(
    "capacity-pairs",
    "K, lines of weight and count",
    ("capacity m (weight count)*m", "capacity (weight count)*"),
    conditions.has_items,
)
CAPACITY_LIST = Layout("capacity-list", "K, the weights", ("capacity weight*",), conditions.has_items)
LIST = Layout("list", "a list of weights", ("weight*",), conditions.has_items)
COUNTED_LIST = Layout("counted-list", "a count, then the weights", ("n weight*n",))
PAIRS = Layout("pairs", "lines of weight and count", ("m (weight count)*m", "(weight count)*"), conditions.has_items)
#: Its names are no numbers, so `named.py` reads it, with one of the layouts above under each name.
NAMED = Layout("named", "instances under their names", ())

#: The layouts of the field's benchmark sets. Each has a capacity, and a count that accounts for all its numbers.
STANDARD = [
    DAT,
    CAPACITY_FIRST,
    K_N_BEST,
    Layout("n-k-best", "n, K, the best known bins, the weights", ("n capacity b weight*n",)),
    Layout("n-best-k", "n, the best known bins, K, the weights", ("n b capacity weight*n",)),
    DEMANDS,
    VBP,
    Layout("cases", "a count of cases, each K, n, the weights", (f"t [{_CAPACITY_FIRST}]*t",), conditions.has_items),
    Layout("dat-cases", "a count of cases, each n, K, the weights", (f"t [{_DAT}]*t",), conditions.has_items),
]
#: These are taken only where no standard one fits, and in this order.
RARER = [SEQUENCE, NUMBERED, CAPACITY_PAIRS]
#: These need --capacity.
BARE = [LIST, COUNTED_LIST, PAIRS]

LAYOUTS = {layout.name: layout for layout in (*STANDARD, *RARER, CAPACITY_LIST, NAMED, *BARE)}

#: What --input-format takes.
FORMAT_NAMES = [*LAYOUTS, "named-values", "csv", "tsv", "spaces", "sizes", "json"]
