"""How each built-in rule's steps are told. This is kept apart from the rules, so that only `explain` imports it."""

from binpack_cli.algorithms.explaining import any_fit, modified_first_fit, rollout, squares, whole_bins
from binpack_cli.algorithms.explaining.methods import ByBin, ByItem, heaviest_first

STEPS: dict[str, ByItem | ByBin] = {
    "Max-Rest": ByItem(any_fit.max_rest),
    "First-Fit": ByItem(any_fit.first_fit),
    "First-Fit Decreasing": ByItem(any_fit.first_fit, heaviest_first),
    "Next-Fit": ByItem(any_fit.next_fit),
    "Next-Fit Decreasing": ByItem(any_fit.next_fit, heaviest_first),
    "Best-Fit": ByItem(any_fit.best_fit),
    "Best-Fit Decreasing": ByItem(any_fit.best_fit, heaviest_first),
    "Max-Rest Decreasing": ByItem(any_fit.max_rest, heaviest_first),
    "Modified FFD": ByItem(modified_first_fit.reason, modified_first_fit.order),
    "Harmonic": ByItem(any_fit.harmonic),
    "Sum of Squares": ByItem(squares.sum_of_squares),
    "Fill-weighted SS": ByItem(squares.fill_weighted),
    "Rollout": ByItem(rollout.reason),
    "Minimum Bin Slack": ByBin(whole_bins.minimum_bin_slack),
    "Minimum Bin Slack'": ByBin(whole_bins.heaviest_then_least_slack),
    "Djang and Finch": ByBin(whole_bins.djang_finch),
}
