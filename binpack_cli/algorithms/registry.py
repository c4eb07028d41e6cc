"""The built-in algorithms, their aliases and their groups. A new heuristic is one row here."""

from collections.abc import Callable

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.compiled import Compiled
from binpack_cli.algorithms.exact import Exact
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

_Row = tuple[str, str, str, str, Callable[[Job], int]]

# fmt: off
_PAPER: list[_Row] = [
    ("MR",    "Max-Rest",             "scan the open bins",        "O(n²)",      max_rest.scan_open),
    ("MR+",   "Max-Rest",             "priority queue",            "O(n log n)", max_rest.priority_queue),
    ("FF",    "First-Fit",            "scan all bins",             "O(n²)",      first_fit.scan_all),
    ("FF+",   "First-Fit",            "scan the open bins",        "O(n²)",      first_fit.scan_open),
    ("FF++",  "First-Fit",            "last bin of each weight",   "O(n²)",      first_fit.scan_from_last),
    ("FFD",   "First-Fit Decreasing", "heapsort, FF",              "O(n²)",      first_fit.decreasing_scan_all),
    ("FFD+",  "First-Fit Decreasing", "counting sort, FF+",        "O(n²)",      first_fit.decreasing_scan_open),
    ("FFD++", "First-Fit Decreasing", "counting sort, FF++",       "O(n²)",      first_fit.decreasing_scan_from_last),
    ("NF",    "Next-Fit",             "one pass",                  "Θ(n)",       next_fit.one_pass),
    ("NFD",   "Next-Fit Decreasing",  "heapsort, NF",              "O(n log n)", next_fit.decreasing_by_heapsort),
    ("NFD+",  "Next-Fit Decreasing",  "counting sort, NF",         "O(n + K)",   next_fit.decreasing_by_counting),
    ("BF",    "Best-Fit",             "scan the open bins",        "O(n²)",      best_fit.scan_open),
    ("BF+",   "Best-Fit",             "search a heap by load",     "O(n²)",      best_fit.search_heap),
    ("BF++",  "Best-Fit",             "table of bins by room",     "O(nK)",      best_fit.probe_table),
]
_TUNED: list[_Row] = [
    ("MR-fast",  "Max-Rest",             "buckets, or a heap",      "O(n log n)", max_rest.fast),
    ("FF-fast",  "First-Fit",            "vectors, or a tree",      "O(n log n)", first_fit.fast),
    ("FFD-fast", "First-Fit Decreasing", "repeat bin patterns",     "O(n log n)", first_fit.decreasing_fast),
    ("NFD-fast", "Next-Fit Decreasing",  "runs of equal weights",   "O(n)",       next_fit.decreasing_fast),
    ("BF-fast",  "Best-Fit",             "buckets, or a B+ tree",   "O(n log n)", best_fit.fast),
    ("BFD",      "Best-Fit Decreasing",  "blocks of equal bins",    "O(n log n)", best_fit.decreasing),
    ("MRD",      "Max-Rest Decreasing",  "blocks of equal bins",    "O(n log n)", max_rest.decreasing),
    ("MFFD",     "Modified FFD",         "blocks of equal bins",    "O(n log n)", modified_first_fit.decreasing),
    ("HARMONIC", "Harmonic",             "NF in 12 classes",        "Θ(n)",       harmonic.by_class),
    ("SS",       "Sum of Squares",       "table of bins by room",   "O(nK)",      sum_of_squares.least_squares),
    ("FWSS",     "Fill-weighted SS",     "table of bins by room",   "O(nK)",      fill_weighted.least_weighted_squares),
    ("ROLLOUT",  "Rollout",              "prices from simulation",  "O(nK)",      rollout.look_ahead),
    ("MBS",      "Minimum Bin Slack",    "search, subset sums",     "O(2ⁿ)",      minimum_bin_slack.fullest_sets),
    ("MBSP",     "Minimum Bin Slack'",   "search, subset sums",     "O(2ⁿ)",      minimum_bin_slack.heaviest_first),
    ("DJD",      "Djang and Finch",      "search up to 3 items",    "O(n³ log n)", djang_finch.up_to_three),
]
# fmt: on

#: What runs in a variant's place under a limit on the items in a bin.
_CAPPED = {
    "NF": capped.next_fit,
    "FF-fast": capped.first_fit,
    "BF-fast": capped.best_fit,
    "MR-fast": capped.max_rest,
    "NFD-fast": capped.next_fit_decreasing,
    "FFD-fast": capped.first_fit_decreasing,
    "BFD": capped.best_fit_decreasing,
    "MRD": capped.max_rest_decreasing,
}

_RULES_THAT_NEED_N = {"Fill-weighted SS", "Rollout"}
_ONLINE_RULES = {"Max-Rest", "First-Fit", "Next-Fit", "Best-Fit", "Harmonic", "Sum of Squares", *_RULES_THAT_NEED_N}

HEURISTICS: dict[str, Algorithm] = {
    name: Compiled(
        name=name,
        rule=rule,
        method=method,
        complexity=complexity,
        online=rule in _ONLINE_RULES,
        needs_n=rule in _RULES_THAT_NEED_N,
        variant=variant,
        capped=_CAPPED.get(name),
    )
    for name, rule, method, complexity, variant in _PAPER + _TUNED
}

BUILT_IN: dict[str, Algorithm] = {
    **HEURISTICS,
    "OPT": Exact(name="OPT", rule="Optimum", method="branch and price", complexity="exponential", online=False),
}

ALIASES = {"WF": "MR", "WFD": "MRD", "MBS'": "MBSP"}

GROUPS = {
    "table1": ["MR+", "FF++", "FFD++", "NF", "NFD+", "BF++"],
    "paper": [row[0] for row in _PAPER],
    "fast": ["MR-fast", "FF-fast", "FFD-fast", "NF", "NFD-fast", "BF-fast"],
    "online": [name for name, algorithm in HEURISTICS.items() if algorithm.online],
    "all": list(HEURISTICS),
}
