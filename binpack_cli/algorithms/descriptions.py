"""Each built-in rule in words, by the name that it has in the registry."""

from collections.abc import Callable
from typing import NamedTuple


class Description(NamedTuple):
    #: Names that select `fastest`.
    words: tuple[str, ...]
    fastest: str
    #: What it does. It must be enough to follow the steps that `explain` shows.
    summary: str
    #: The capacity and the weights of an instance on which the rule shows its character.
    example: tuple[int, tuple[int, ...]]
    #: OPT stands for the fewest bins possible.
    guarantee: str
    source: str = ""
    #: The most bins that it can use at a given optimum, if the guarantee holds for small optima too.
    most_bins: Callable[[int], int] | None = None


def _under_twice(optimum: int) -> int:
    """Any two bins that were opened one after the other hold more than one capacity."""
    return 2 * optimum - 1


_SORTS = "It takes the items heaviest first. "
_NEXT_FIT = "Each item goes into the newest bin if it fits there, and otherwise into a new one."
_FIRST_FIT = "Each item goes into the lowest-numbered bin that it fits, or into a new bin if it fits none."
_BEST_FIT = "Each item goes into the bin that it leaves with the least room, or into a new bin if it fits none."
_MAX_REST = "Each item goes into the bin with the most room, or into a new bin if it does not fit there."
_HEAVIEST_SET = "Of equally full sets, it takes the one with the heaviest items."

_JOHNSON = 'Johnson, "Fast algorithms for bin packing", 1974'
_UNKNOWN = "We know of no proven bound on its bins."

_ARRIVALS = (10, (5, 7, 3, 2, 4, 1, 6))
_TO_SORT = (20, (4, 12, 1, 9, 15, 9, 3))
_SETS = (20, (6, 13, 9, 5, 8, 11, 6))

DESCRIPTIONS = {
    "Next-Fit": Description(
        ("next-fit",),
        "NF",
        _NEXT_FIT,
        _ARRIVALS,
        "It uses at most 2 × OPT − 1 bins, and on some instances it uses that many.",
        'Johnson, "Near-optimal bin packing algorithms", thesis, MIT, 1973',
        _under_twice,
    ),
    "First-Fit": Description(
        ("first-fit",),
        "FF-fast",
        _FIRST_FIT,
        _ARRIVALS,
        "It uses at most 1.7 × OPT bins, and on some instances it uses that many.",
        'Dósa and Sgall, "First Fit bin packing: a tight analysis", STACS 2013',
        lambda optimum: 17 * optimum // 10,
    ),
    "Best-Fit": Description(
        ("best-fit",),
        "BF-fast",
        _BEST_FIT,
        _ARRIVALS,
        "It uses at most 1.7 × OPT bins, and on some instances it uses that many.",
        'Dósa and Sgall, "Optimal analysis of Best Fit bin packing", ICALP 2014',
        lambda optimum: 17 * optimum // 10,
    ),
    "Max-Rest": Description(
        ("max-rest", "worst-fit"),
        "MR-fast",
        _MAX_REST,
        _ARRIVALS,
        "It uses at most 2 × OPT − 1 bins, and the factor 2 cannot be lowered.",
        _JOHNSON,
        _under_twice,
    ),
    "Next-Fit Decreasing": Description(
        ("next-fit-decreasing",),
        "NFD-fast",
        _SORTS + _NEXT_FIT,
        _TO_SORT,
        "It uses at most 2 × OPT − 1 bins, as Next-Fit does. As OPT grows, its worst case tends to about 1.691 × OPT.",
        'Baker and Coffman, "A tight asymptotic bound for next-fit-decreasing bin-packing", 1981',
        _under_twice,
    ),
    "First-Fit Decreasing": Description(
        ("first-fit-decreasing",),
        "FFD-fast",
        _SORTS + _FIRST_FIT,
        _TO_SORT,
        "It uses at most 11/9 × OPT + 6/9 bins, and on some instances it uses that many.",
        'Dósa, "The tight bound of First Fit Decreasing bin-packing algorithm is FFD(I) ≤ 11/9 OPT(I) + 6/9", 2007',
        lambda optimum: (11 * optimum + 6) // 9,
    ),
    "Best-Fit Decreasing": Description(
        ("best-fit-decreasing",),
        "BFD",
        _SORTS + _BEST_FIT,
        _TO_SORT,
        "It uses at most 11/9 × OPT + 4 bins, and at most 1.5 × OPT (Simchi-Levi, 1994).",
        'Johnson, Demers, Ullman, Garey and Graham, "Worst-case performance bounds for simple one-dimensional '
        'packing algorithms", 1974',
        lambda optimum: min(11 * optimum // 9 + 4, 3 * optimum // 2),
    ),
    "Max-Rest Decreasing": Description(
        ("max-rest-decreasing", "worst-fit-decreasing"),
        "MRD",
        _SORTS + _MAX_REST,
        _TO_SORT,
        "It uses at most 2 × OPT − 1 bins, as Max-Rest does in any order. With sorted items, that bound is not tight.",
        _JOHNSON,
        _under_twice,
    ),
    "Modified FFD": Description(
        ("modified-first-fit-decreasing",),
        "MFFD",
        "An item is large above 1/2 of the capacity, medium above 1/3, and small above 1/6. Each large item opens a "
        "bin. These bins then get a medium item each where one fits; from the last bin back, two small items where "
        "two fit; and then whatever still fits. First-Fit Decreasing packs the rest into new bins.",
        (60, (31, 20, 15, 36, 14, 22, 2, 19)),
        "As OPT grows, its worst case tends to 71/60 × OPT bins.",
        'Johnson and Garey, "A 71/60 theorem for bin packing", 1985',
    ),
    "Harmonic": Description(
        ("harmonic",),
        "HARMONIC",
        "An item that fits j times into a bin is of class j, or of class 12 if j is larger. Classes do not share "
        "bins. Each item goes into the newest bin of its class if it fits there, and otherwise into a new one.",
        (10, (5, 3, 4, 6, 3, 4, 3)),
        "With these 12 classes, as OPT grows, its worst case tends to at most 1.693 × OPT bins.",
        'Lee and Lee, "A simple on-line bin-packing algorithm", 1985',
    ),
    "Sum of Squares": Description(
        ("sum-of-squares",),
        "SS",
        "It counts the partly filled bins that have each room, and adds up the squares of these counts. Each item "
        "goes where it leaves the least sum, even if that is a new bin. The fuller bin wins a tie.",
        (10, (6, 6, 7, 2, 1, 4, 3)),
        "It uses at most 3 × OPT bins. Its strength is the average case: on integer weights drawn from a distribution "
        "that can be packed with sublinear expected waste, its own expected waste is sublinear too.",
        'Csirik, Johnson, Kenyon, Orlin, Shor and Weber, "On the Sum-of-Squares algorithm for bin packing", 2006',
        lambda optimum: 3 * optimum,
    ),
    "Fill-weighted SS": Description(
        ("fill-weighted-sum-of-squares",),
        "FWSS",
        "As in Sum of Squares, it counts the partly filled bins that have each room, but the square for a room weighs "
        "more if few of the items so far would fit there. Each item goes where it adds the least to the sum, which is "
        "its cost. Once the items to come should fill at most 1.5 times the open room, Best-Fit places the rest.",
        (10, (6, 3, 6, 4, 7, 6, 4, 2)),
        _UNKNOWN,
    ),
    "Rollout": Description(
        ("rollout",),
        "ROLLOUT",
        "It simulates the items still to come, drawn from those seen so far, and learns from that how much waste each "
        "open bin will add in the end. Each item goes where it adds the least to this expected waste. FWSS places the "
        "first nine items, and all but the last 1,000. It places every item if the capacity is above 511, and for as "
        "long as four items of the mean weight fit into a bin.",
        (10, (6, 3, 6, 4, 7, 6, 4, 2, 5, 3, 4, 7)),
        _UNKNOWN,
    ),
    "Minimum Bin Slack": Description(
        ("minimum-bin-slack",),
        "MBS",
        f"It fills one bin at a time, with the set of the items left that leaves the least room. {_HEAVIEST_SET}",
        _SETS,
        "As OPT grows, its worst case tends to between 1.606 × OPT and 1.622 × OPT bins.",
        'Caprara and Pferschy, "Worst-case analysis of the subset sum algorithm for bin packing", 2004',
    ),
    "Minimum Bin Slack'": Description(
        ("minimum-bin-slack-prime",),
        "MBSP",
        "It fills one bin at a time: first with the heaviest item left, and then with the set of items that leaves "
        f"the least room. {_HEAVIEST_SET}",
        _SETS,
        "As OPT grows, its worst case tends to at most 13/9 × OPT bins.",
        'Caprara and Pferschy, "Modified subset sum heuristics for bin packing", 2005',
    ),
    "Djang and Finch": Description(
        ("djang-finch", "djang-and-finch"),
        "DJD",
        "It fills one bin at a time: with the heaviest items left until it is a third full, and then with the set of "
        "up to three items that leaves the least room. Of equally full sets, it takes the one with the fewest items, "
        "and then the heaviest.",
        _SETS,
        _UNKNOWN,
    ),
    "Optimum": Description(
        ("optimum",),
        "OPT",
        "It searches for a packing with the fewest bins, and for a lower bound that proves it.",
        (10, (3, 3, 3, 3, 4, 4)),
        "If it finishes within --timeout, no packing has fewer bins. Otherwise it gives its best packing and bound.",
    ),
}
