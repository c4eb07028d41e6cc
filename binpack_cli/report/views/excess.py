"""The table for a paper: each algorithm's excess on each family, in per cent."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from binpack_cli.datasets.online import members
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import DAGGER, counted, some_of, with_dagger
from binpack_cli.report.views.findings import NO_FAMILY
from binpack_cli.report.views.summaries import FilledColumn, copies_note, shuffles_note, side_by_side
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.paired import LEVEL, Paired
from binpack_cli.studies.ranking import Standing
from binpack_cli.studies.scores import Scores

#: With more families than this, and more than there are algorithms, the families are the rows.
_MOST_FAMILIES_ACROSS = 8


class _Group(NamedTuple):
    """A family, or all instances together."""

    heading: str
    #: Each is empty unless all its instances have the same.
    items: str
    capacity: str
    #: As in '3 of 10', if some of its instances count in another family. Otherwise it is empty.
    share: str
    is_over_optima: bool
    #: One for each algorithm, in the order of the ranking.
    cells: list[str]


def excess_tables(conclusions: Conclusions, width: int | None, notes: list[str]) -> Iterator[Table]:
    """Yield the table of each algorithm's excess on each family.

    With a `width` in characters, the columns are spread over as many tables as it takes.
    """
    scores = conclusions.scores
    file = _shared_file(list(scores.families))
    groups = [_group(conclusions, family, file) for family in scores.families]
    has_total = len(groups) > 1
    if has_total:
        groups.append(_group(conclusions, None, file))
    names = [f"{each.algorithm}*" if each.needs_n else each.algorithm for each in conclusions.ranking]
    facts = _facts(groups)
    if len(scores.families) > max(_MOST_FAMILIES_ACROSS, len(names)):
        fixed, columns = _families_down(groups, facts, names)
        gap_before = len(groups) - 1
    else:
        fixed, columns = _families_across(groups, facts, names)
        gap_before = len(facts)

    parts = side_by_side(fixed, columns, width)
    legend = [*_legend(conclusions, groups), *notes]
    for number, part in enumerate(parts, 1):
        headers, values = zip(*part, strict=True)
        rows: list[list[str] | None] = [list(row) for row in zip(*values, strict=True)]
        if gap_before:
            rows.insert(gap_before, None)
        title = _title(scores, groups, file)
        if len(parts) > 1:
            title += f", part {number} of {len(parts)}"
        yield Table(list(headers), rows, title, below=list(legend))


def _shared_file(families: Sequence[str]) -> str:
    """The file of which all these families are named sets, as in 'sets.json:OR3'. Empty if there is none."""
    file = families[0].partition(":")[0]
    return file if all(family.startswith(f"{file}:") for family in families) else ""


def _group(conclusions: Conclusions, family: str | None, file: str) -> _Group:
    scores = conclusions.scores
    if family is None:
        instances: Sequence[int] = range(len(scores))
        standings = conclusions.ranking
        heading = "All together" if "All" in scores.families else "All"
        items, capacity, share = "", "", ""
    else:
        instances = scores.families[family]
        standings = conclusions.families[family]
        heading = family.removeprefix(f"{file}:") or NO_FAMILY
        items, capacity = ("" if size is None else str(size) for size in scores.sizes[family])
        listed = scores.listed_in(family)
        share = f"{len(instances)} of {listed}" if len(instances) < listed else ""
    is_over_optima = all(scores.optimum(instance) is not None for instance in instances)
    tested_in = family if len(scores.families) > 1 else None
    pairs = {pair.algorithm: pair for pair in conclusions.paired if pair.family == tested_in}
    cells = {
        each.algorithm: _cell(each, len(instances), is_over_optima, pairs.get(each.algorithm)) for each in standings
    }
    ordered = [cells[each.algorithm] for each in conclusions.ranking]
    return _Group(heading, items, capacity, share, is_over_optima, ordered)


def _facts(groups: list[_Group]) -> dict[str, list[str]]:
    """What the table says of each group before its results, by heading."""
    facts = {"n": [group.items for group in groups], "K": [group.capacity for group in groups]}
    facts["Counted"] = [group.share for group in groups]
    if len({group.is_over_optima for group in groups}) > 1:
        facts["Excess over"] = ["optimum" if group.is_over_optima else "bound" for group in groups]
    return {heading: cells for heading, cells in facts.items() if any(cells)}


def _families_across(
    groups: list[_Group], facts: dict[str, list[str]], names: list[str]
) -> tuple[list[FilledColumn], list[FilledColumn]]:
    """The columns that every part repeats, and the others."""
    columns = []
    for index, group in enumerate(groups):
        own_facts = [cells[index] for cells in facts.values()]
        columns.append((Column(group.heading), own_facts + group.cells))
    return [(Column("Algorithm", "name"), [*facts, *names])], columns


def _families_down(
    groups: list[_Group], facts: dict[str, list[str]], names: list[str]
) -> tuple[list[FilledColumn], list[FilledColumn]]:
    """The columns that describe the families, and one for each algorithm."""
    fixed = [(Column("Family", "name"), [group.heading for group in groups])]
    fixed += [(Column(heading, minor=True), cells) for heading, cells in facts.items()]
    return fixed, [(Column(name), [group.cells[index] for group in groups]) for index, name in enumerate(names)]


def _title(scores: Scores, groups: list[_Group], file: str) -> str:
    if all(group.is_over_optima for group in groups):
        reference = "the optimum"
    elif any(group.is_over_optima for group in groups):
        reference = "the optimum or the lower bound"
    else:
        reference = "the lower bound"
    subject = " and ".join(_sets(scores)) if scores.are_optima_proven else file
    return f"Excess over {reference} on {subject}, in %" if subject else f"Excess over {reference}, in %"


def _sets(scores: Scores) -> list[str]:
    return list(dict.fromkeys(member.set_name for member in scores.members.values()))


def _cell(standing: Standing, instances: int, is_over_optima: bool, pair: Paired | None) -> str:
    excess = standing.optimum_excess_pct if is_over_optima else standing.excess_pct
    if standing.instances < instances or excess is None:
        return f"({standing.instances}/{instances})"
    sign = f"{_sign(pair)} " if pair and pair.pairs == instances else ""
    return with_dagger(f"{sign}{excess:.3f}", standing.rank == 1)


def _sign(pair: Paired) -> str:
    """The sign for the outcome of the test against the baseline.

    The test goes by ranks and the cell by totals, so the two can disagree, which '?' marks.
    """
    if pair.p >= LEVEL:
        return "·"
    mean = pair.mean_difference or 0
    if mean < 0 and pair.direction == "fewer":
        return "↓"
    if mean > 0 and pair.direction == "more":
        return "↑"
    return "?"


def _meaning(scores: Scores, groups: list[_Group]) -> str:
    count = counted(len(scores), "instance")
    if scores.are_optima_proven:
        whole = sum(len(members(name)) for name in _sets(scores))
        if len(scores) < whole:
            count += f", where the whole set has {whole}"
        return f"Total bins above the total of the proven optima, over {count}"
    references = []
    if any(group.is_over_optima for group in groups):
        references.append("the given optima" if scores.given.optima else "the proven optima")
    if not all(group.is_over_optima for group in groups):
        references.append("the lower bounds (L2 or stronger)")
    return f"Total bins above the total of {' or of '.join(references)}, over {count}"


def _legend(conclusions: Conclusions, groups: list[_Group]) -> Iterator[str]:
    scores, standings = conclusions.scores, conclusions.ranking
    yield _meaning(scores, groups)
    yield f"{DAGGER} marks the fewest bins in the family"
    if any(each.needs_n for each in standings):
        yield "* It is told the number of items in advance, and most published rules are not"
    if conclusions.paired:
        yield (
            f"↓ fewer bins than {conclusions.baseline}, ↑ more, · no difference shown (Wilcoxon's signed-rank test, "
            f"p < {LEVEL} by Holm's method within the family)"
        )
    if any(_sign(pair) == "?" for pair in conclusions.paired):
        yield "? the test finds a difference, but the totals do not point the same way"
    if len(standings) < len(scores.series):
        yield f"Shown: {len(standings)} of {len(scores.series)} algorithms"
    if any(each.instances < len(scores) for each in standings):
        yield "(a/b): it finished only a of the b instances"
    if offline := [each.algorithm for each in standings if each.online is False]:
        yield f"Not online: {some_of(offline, len(offline))}"
    if unknown := [each.algorithm for each in standings if each.online is None]:
        yield f"Given all items at once, so not known to be online: {some_of(unknown, len(unknown))}"
    yield from shuffles_note(scores)
    yield from copies_note(scores)
