"""What is known of each built-in rule. A new rule is one record here, and a new variant one line in its record."""

from collections.abc import Callable
from typing import NamedTuple

from binpack_cli.heuristics import (
    best_fit,
    capped,
    djang_finch,
    fill_weighted,
    first_fit,
    harmonic,
    max_rest,
    minimum_bin_slack,
    modified_first_fit,
    next_fit,
    rollout,
    sum_of_squares,
)
from binpack_cli.heuristics.job import Job


class Variant(NamedTuple):
    """One implementation of a rule."""

    name: str
    method: str
    complexity: str
    #: None for the exact solver.
    run: Callable[[Job], int] | None = None
    #: What runs in its place under a limit on the items in a bin.
    capped: Callable[[Job], int] | None = None
    in_paper: bool = False
    #: What the user should know of its result at a given capacity.
    remark: Callable[[int], str] | None = None


class Rule(NamedTuple):
    name: str
    #: Names that select its fastest variant, which is the last.
    words: tuple[str, ...]
    variants: tuple[Variant, ...]
    #: What it does. It must be enough to follow the steps that `explain` shows.
    summary: str
    #: The capacity and the weights of an instance on which the rule shows its character.
    example: tuple[int, tuple[int, ...]]
    #: OPT stands for the fewest bins possible.
    guarantee: str
    online: bool = False
    #: Whether an online rule must be told the number of items in advance.
    needs_n: bool = False
    source: str = ""
    #: The most bins that it can use at a given optimum, if the guarantee holds for small optima too.
    most_bins: Callable[[int], int] | None = None

    @property
    def fastest(self) -> str:
        return self.variants[-1].name


def _under_twice(optimum: int) -> int:
    """The most bins that a rule can use if any two bins that it opens in a row hold more than one capacity."""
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

_RULES = [
    Rule(
        "Max-Rest",
        words=("max-rest", "worst-fit"),
        online=True,
        variants=(
            Variant("MR", "scan the open bins", "O(n²)", max_rest.scan_open, in_paper=True),
            Variant("MR+", "priority queue", "O(n log n)", max_rest.priority_queue, in_paper=True),
            Variant("MR-fast", "buckets, or a heap", "O(n log n)", max_rest.fast, capped.max_rest),
        ),
        summary=_MAX_REST,
        example=_ARRIVALS,
        guarantee="It uses at most 2 × OPT − 1 bins, and the factor 2 cannot be lowered.",
        source=_JOHNSON,
        most_bins=_under_twice,
    ),
    Rule(
        "First-Fit",
        words=("first-fit",),
        online=True,
        variants=(
            Variant("FF", "scan all bins", "O(n²)", first_fit.scan_all, in_paper=True),
            Variant("FF+", "scan the open bins", "O(n²)", first_fit.scan_open, in_paper=True),
            Variant("FF++", "last bin of each weight", "O(n²)", first_fit.scan_from_last, in_paper=True),
            Variant("FF-fast", "vectors, or a tree", "O(n log n)", first_fit.fast, capped.first_fit),
        ),
        summary=_FIRST_FIT,
        example=_ARRIVALS,
        guarantee="It uses at most 1.7 × OPT bins, and on some instances it uses that many.",
        source='Dósa and Sgall, "First Fit bin packing: a tight analysis", STACS 2013',
        most_bins=lambda optimum: 17 * optimum // 10,
    ),
    Rule(
        "First-Fit Decreasing",
        words=("first-fit-decreasing",),
        variants=(
            Variant("FFD", "heapsort, FF", "O(n²)", first_fit.decreasing_scan_all, in_paper=True),
            Variant("FFD+", "counting sort, FF+", "O(n²)", first_fit.decreasing_scan_open, in_paper=True),
            Variant("FFD++", "counting sort, FF++", "O(n²)", first_fit.decreasing_scan_from_last, in_paper=True),
            Variant(
                "FFD-fast", "repeat bin patterns", "O(n log n)", first_fit.decreasing_fast, capped.first_fit_decreasing
            ),
        ),
        summary=_SORTS + _FIRST_FIT,
        example=_TO_SORT,
        guarantee="It uses at most 11/9 × OPT + 6/9 bins, and on some instances it uses that many.",
        source='Dósa, "The tight bound of First Fit Decreasing bin-packing algorithm is FFD(I) ≤ 11/9 OPT(I) + 6/9", '
        "2007",
        most_bins=lambda optimum: (11 * optimum + 6) // 9,
    ),
    Rule(
        "Next-Fit",
        words=("next-fit",),
        online=True,
        variants=(Variant("NF", "one pass", "Θ(n)", next_fit.one_pass, capped.next_fit, in_paper=True),),
        summary=_NEXT_FIT,
        example=_ARRIVALS,
        guarantee="It uses at most 2 × OPT − 1 bins, and on some instances it uses that many.",
        source='Johnson, "Near-optimal bin packing algorithms", thesis, MIT, 1973',
        most_bins=_under_twice,
    ),
    Rule(
        "Next-Fit Decreasing",
        words=("next-fit-decreasing",),
        variants=(
            Variant("NFD", "heapsort, NF", "O(n log n)", next_fit.decreasing_by_heapsort, in_paper=True),
            Variant("NFD+", "counting sort, NF", "O(n + K)", next_fit.decreasing_by_counting, in_paper=True),
            Variant("NFD-fast", "runs of equal weights", "O(n)", next_fit.decreasing_fast, capped.next_fit_decreasing),
        ),
        summary=_SORTS + _NEXT_FIT,
        example=_TO_SORT,
        guarantee="It uses at most 2 × OPT − 1 bins, as Next-Fit does. As OPT grows, its worst case tends to about "
        "1.691 × OPT.",
        source='Baker and Coffman, "A tight asymptotic bound for next-fit-decreasing bin-packing", 1981',
        most_bins=_under_twice,
    ),
    Rule(
        "Best-Fit",
        words=("best-fit",),
        online=True,
        variants=(
            Variant("BF", "scan the open bins", "O(n²)", best_fit.scan_open, in_paper=True),
            Variant("BF+", "search a heap by load", "O(n²)", best_fit.search_heap, in_paper=True),
            Variant("BF++", "table of bins by room", "O(nK)", best_fit.probe_table, in_paper=True),
            Variant("BF-fast", "buckets, or a B+ tree", "O(n log n)", best_fit.fast, capped.best_fit),
        ),
        summary=_BEST_FIT,
        example=_ARRIVALS,
        guarantee="It uses at most 1.7 × OPT bins, and on some instances it uses that many.",
        source='Dósa and Sgall, "Optimal analysis of Best Fit bin packing", ICALP 2014',
        most_bins=lambda optimum: 17 * optimum // 10,
    ),
    Rule(
        "Best-Fit Decreasing",
        words=("best-fit-decreasing",),
        variants=(
            Variant("BFD", "blocks of equal bins", "O(n log n)", best_fit.decreasing, capped.best_fit_decreasing),
        ),
        summary=_SORTS + _BEST_FIT,
        example=_TO_SORT,
        guarantee="It uses at most 11/9 × OPT + 4 bins, and at most 1.5 × OPT (Simchi-Levi, 1994).",
        source='Johnson, Demers, Ullman, Garey and Graham, "Worst-case performance bounds for simple one-dimensional '
        'packing algorithms", 1974',
        most_bins=lambda optimum: min(11 * optimum // 9 + 4, 3 * optimum // 2),
    ),
    Rule(
        "Max-Rest Decreasing",
        words=("max-rest-decreasing", "worst-fit-decreasing"),
        variants=(
            Variant("MRD", "blocks of equal bins", "O(n log n)", max_rest.decreasing, capped.max_rest_decreasing),
        ),
        summary=_SORTS + _MAX_REST,
        example=_TO_SORT,
        guarantee="It uses at most 2 × OPT − 1 bins, as Max-Rest does in any order. With sorted items, that bound is "
        "not tight.",
        source=_JOHNSON,
        most_bins=_under_twice,
    ),
    Rule(
        "Modified FFD",
        words=("modified-first-fit-decreasing",),
        variants=(Variant("MFFD", "blocks of equal bins", "O(n log n)", modified_first_fit.decreasing),),
        summary="An item is large above 1/2 of the capacity, medium above 1/3, and small above 1/6. Each large item "
        "opens a bin. These bins then get a medium item each where one fits; from the last bin back, two small items "
        "where two fit; and then whatever still fits. First-Fit Decreasing packs the rest into new bins.",
        example=(60, (31, 20, 15, 36, 14, 22, 2, 19)),
        guarantee="As OPT grows, its worst case tends to 71/60 × OPT bins.",
        source='Johnson and Garey, "A 71/60 theorem for bin packing", 1985',
    ),
    Rule(
        "Harmonic",
        words=("harmonic",),
        online=True,
        variants=(Variant("HARMONIC", "NF in 12 classes", "Θ(n)", harmonic.by_class),),
        summary="An item that fits j times into a bin is of class j, or of class 12 if j is larger. Classes do not "
        "share bins. Each item goes into the newest bin of its class if it fits there, and otherwise into a new one.",
        example=(10, (5, 3, 4, 6, 3, 4, 3)),
        guarantee="With these 12 classes, as OPT grows, its worst case tends to at most 1.693 × OPT bins.",
        source='Lee and Lee, "A simple on-line bin-packing algorithm", 1985',
    ),
    Rule(
        "Sum of Squares",
        words=("sum-of-squares",),
        online=True,
        variants=(Variant("SS", "table of bins by room", "O(nK)", sum_of_squares.least_squares),),
        summary="It counts the partly filled bins that have each room, and adds up the squares of these counts. Each "
        "item goes where it leaves the least sum, even if that is a new bin. The fuller bin wins a tie.",
        example=(10, (6, 6, 7, 2, 1, 4, 3)),
        guarantee="It uses at most 3 × OPT bins. Its strength is the average case: on integer weights drawn from a "
        "distribution that can be packed with sublinear expected waste, its own expected waste is sublinear too.",
        source='Csirik, Johnson, Kenyon, Orlin, Shor and Weber, "On the Sum-of-Squares algorithm for bin packing", '
        "2006",
        most_bins=lambda optimum: 3 * optimum,
    ),
    Rule(
        "Fill-weighted SS",
        words=("fill-weighted-sum-of-squares",),
        online=True,
        needs_n=True,
        variants=(Variant("FWSS", "table of bins by room", "O(nK)", fill_weighted.least_weighted_squares),),
        summary="As in Sum of Squares, it counts the partly filled bins that have each room, but the square for a room "
        "weighs more if few of the items so far would fit there. Each item goes where it adds the least to the sum, "
        "which is its cost. Once the items to come should fill at most 1.5 times the open room, Best-Fit places the "
        "rest.",
        example=(10, (6, 3, 6, 4, 7, 6, 4, 2)),
        guarantee=_UNKNOWN,
    ),
    Rule(
        "Rollout",
        words=("rollout",),
        online=True,
        needs_n=True,
        variants=(Variant("ROLLOUT", "prices from simulation", "O(nK)", rollout.look_ahead, remark=rollout.remark_on),),
        summary="It simulates the items still to come, drawn from those seen so far, and learns from that how much "
        "waste each open bin will add in the end. Each item goes where it adds the least to this expected waste. FWSS "
        "places the first nine items, and all but the last 1,000. It places every item if the capacity is above 511, "
        "and for as long as four items of the mean weight fit into a bin.",
        example=(10, (6, 3, 6, 4, 7, 6, 4, 2, 5, 3, 4, 7)),
        guarantee=_UNKNOWN,
    ),
    Rule(
        "Minimum Bin Slack",
        words=("minimum-bin-slack",),
        variants=(Variant("MBS", "search, subset sums", "O(2ⁿ)", minimum_bin_slack.fullest_sets),),
        summary="It fills one bin at a time, with the set of the items left that leaves the least room. "
        f"{_HEAVIEST_SET}",
        example=_SETS,
        guarantee="As OPT grows, its worst case tends to between 1.606 × OPT and 1.622 × OPT bins.",
        source='Caprara and Pferschy, "Worst-case analysis of the subset sum algorithm for bin packing", 2004',
    ),
    Rule(
        "Minimum Bin Slack'",
        words=("minimum-bin-slack-prime",),
        variants=(Variant("MBSP", "search, subset sums", "O(2ⁿ)", minimum_bin_slack.heaviest_first),),
        summary="It fills one bin at a time: first with the heaviest item left, and then with the set of items that "
        f"leaves the least room. {_HEAVIEST_SET}",
        example=_SETS,
        guarantee="As OPT grows, its worst case tends to at most 13/9 × OPT bins.",
        source='Caprara and Pferschy, "Modified subset sum heuristics for bin packing", 2005',
    ),
    Rule(
        "Djang and Finch",
        words=("djang-finch", "djang-and-finch"),
        variants=(Variant("DJD", "search up to 3 items", "O(n³ log n)", djang_finch.up_to_three),),
        summary="It fills one bin at a time: with the heaviest items left until it is a third full, and then with the "
        "set of up to three items that leaves the least room. Of equally full sets, it takes the one with the fewest "
        "items, and then the heaviest.",
        example=_SETS,
        guarantee=_UNKNOWN,
    ),
    Rule(
        "Optimum",
        words=("optimum",),
        variants=(Variant("OPT", "branch and price", "exponential"),),
        summary="It searches for a packing with the fewest bins, and for a lower bound that proves it.",
        example=(10, (3, 3, 3, 3, 4, 4)),
        guarantee="If it finishes within --timeout, no packing has fewer bins. Otherwise it gives its best packing and "
        "bound.",
    ),
]

RULES = {rule.name: rule for rule in _RULES}
