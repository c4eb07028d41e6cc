"""What the data support, in sentences."""

import itertools
import math
from collections.abc import Iterator, Sequence

from binpack_cli.report.text import counted, some_of
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.paired import LEVEL, Paired, largest_losses
from binpack_cli.studies.scores import Scores, Twin

NO_FAMILY = "(none)"

_LOSSES_NAMED = 3
_COPIES_NAMED = 20


def p_value(p: float) -> str:
    """The p-value as text. A finding gets a fourth place where it would otherwise read as 0.050."""
    if p < 0.001:
        return "<0.001"
    if 0.0495 <= p < LEVEL:
        return f"{math.floor(p * 1e4) / 1e4:.4f}"
    return f"{p:.3f}"


def _with_p(p: float) -> str:
    return "p<0.001" if p < 0.001 else f"p={p_value(p)}"


def differences(conclusions: Conclusions) -> Iterator[str]:
    """A few sentences for each algorithm against the baseline."""
    for pair in (pair for pair in conclusions.paired if pair.family is None):
        families = [each for each in conclusions.paired if each.family is not None and each.algorithm == pair.algorithm]
        if pair.p < LEVEL:
            sentences = _difference(pair) + _exceptions(pair, families)
        else:
            sentences = _disagreement(pair, families) or _no_difference(pair, needed(pair, conclusions))
        if left_out := len(conclusions.scores) - pair.pairs:
            sentences += f" Left out: {counted(left_out, 'instance')} on which one of them has no valid packing."
        yield sentences + _losses(pair, conclusions.scores)


def _losses(pair: Paired, scores: Scores) -> str:
    named = [f"{name} (+{round(bins, 3):.15g})" for name, bins in largest_losses(scores, pair, _LOSSES_NAMED)]
    if not named:
        return ""
    loses = "loses most" if pair.losses > len(named) else "loses"
    return f" {pair.algorithm} {loses} on {some_of(named)}."


def needed(pair: Paired, conclusions: Conclusions) -> int:
    """The fewest instances on which the two must differ for a finding, even if one of them wins on all.

    Holm's method multiplies p by the number of comparisons that are not findings already.
    """
    others = [
        each for each in conclusions.all_paired if each.family == pair.family and each.algorithm != pair.algorithm
    ]
    factor = 1 + sum(each.p >= LEVEL for each in others)
    return next(count for count in itertools.count(1) if 2 * factor / 2**count < LEVEL)


def _difference(pair: Paired) -> str:
    claim, mean = f"{pair.algorithm} uses {pair.direction} bins than {pair.baseline}", pair.mean_difference or 0
    if mean and (mean < 0) == (pair.direction == "fewer"):
        return f"{claim}, by {abs(mean):.4g} per instance on average ({_with_p(pair.p)})."
    cause = "losses" if pair.direction == "fewer" else "wins"
    return f"{claim} by the test ({_with_p(pair.p)}), but the mean disagrees: its largest {cause} make that {mean:.4g}."


def _no_difference(pair: Paired, needed: int) -> str:
    name, baseline, untied = pair.algorithm, pair.baseline, pair.wins + pair.losses
    if not pair.pairs:
        return f"{name} cannot be compared with {baseline}, since no instance has a valid packing from both."
    if pair.pairs < needed:
        return f"There are too few instances to tell {name} from {baseline}: it takes at least {needed}."
    if not untied:
        return f"{name} and {baseline} tie on all {pair.pairs} instances."
    if untied < needed:
        return (
            f"{name} and {baseline} differ on only {counted(untied, 'instance')}, which is too few to tell them apart: "
            f"it takes at least {needed}."
        )
    return f"The data do not show a difference between {name} and {baseline} ({_with_p(pair.p)})."


def _leaning(families: list[Paired], direction: str, tries: int) -> str:
    """The families with a finding in that direction, by a test that allows for so many tries."""
    found = [each for each in families if each.direction == direction and each.p * tries < LEVEL]
    return ", ".join(each.family or NO_FAMILY for each in found)


def _exceptions(overall: Paired, families: list[Paired]) -> str:
    others = _leaning(families, "more" if overall.direction == "fewer" else "fewer", len(families))
    return f" It is the other way round in {others}." if others else ""


def _disagreement(overall: Paired, families: list[Paired]) -> str:
    """A sentence on families with findings in opposite directions, or nothing if there are none.

    The test allows for one try fewer than there are families: one family is taken by the one direction, so only the
    others can show the second by chance.
    """
    fewer, more = (_leaning(families, direction, len(families) - 1) for direction in ("fewer", "more"))
    if not (fewer and more):
        return ""
    return (
        f"The families disagree: {overall.algorithm} uses fewer bins than {overall.baseline} in {fewer}, "
        f"and more in {more}. Over all instances these cancel out ({_with_p(overall.p)})."
    )


def same_packings(conclusions: Conclusions, most: int | None = None) -> Iterator[str]:
    """Yield a sentence for each group of algorithms that gave the same packings throughout.

    With `most`, only that many groups are named, and only some members of each.
    """
    shown = {each.algorithm for each in conclusions.ranking}
    groups = [group for group in conclusions.alike if not shown.isdisjoint(group)]
    for first, *others in groups[:most]:
        yield f"{some_of(others, most or len(others))} gave the same packings as {first} throughout"
    if most and len(groups) > most:
        yield f"The same holds within {counted(len(groups) - most, 'more group')}, which --format json names"


def copies_warning(copies: Sequence[Twin]) -> str:
    names = some_of([f"{copy.instance} = {copy.same_as}" for copy in copies], _COPIES_NAMED)
    if len(copies) == 1:
        return f"two instances have the same contents, and count once in every statistic: {names}"
    return f"{len(copies)} instances have the same contents as earlier ones, and count once in every statistic: {names}"


def unproven(scores: Scores) -> Iterator[str]:
    for name, count in scores.unproven.items():
        if count:
            yield (
                f"{name} did not finish its proof on {count} of {counted(len(scores), 'instance')}, "
                "so there its bins may be above the optimum"
            )
