"""The table for a paper: each algorithm's excess over the proven optimum, on the families of an online set."""

from collections.abc import Iterator

from binpack_cli.datasets.online import members
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import DAGGER, counted, some_of
from binpack_cli.report.views.findings import LEVEL
from binpack_cli.report.views.summaries import shuffles_note, side_by_side
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.paired import Paired
from binpack_cli.studies.ranking import Standing


def excess_tables(conclusions: Conclusions, width: int | None, notes: list[str]) -> Iterator[Table]:
    """With a `width` in characters, the algorithms are spread over as many tables as it takes."""
    scores = conclusions.scores
    groups: dict[str | None, list[Standing]] = dict(conclusions.families.items())
    if len(groups) > 1:
        groups[None] = conclusions.ranking
    sizes = [_sizes(conclusions, family) for family in groups]
    fixed = [
        (Column("Family", "name"), ["All" if family is None else family for family in groups]),
        (Column("n", minor=True), [items for items, _ in sizes]),
        (Column("K", minor=True), [capacity for _, capacity in sizes]),
    ]
    pairs = {(pair.family, pair.algorithm): pair for pair in conclusions.paired}
    columns: dict[str, list[str]] = {each.algorithm: [] for each in conclusions.ranking}
    for family, standings in groups.items():
        count = len(scores) if family is None else len(scores.families[family])
        for each in standings:
            pair = pairs.get((family if len(groups) > 1 else None, each.algorithm))
            columns[each.algorithm].append(_cell(each, count, pair))
    parts = side_by_side(fixed, [(Column(name), cells) for name, cells in columns.items()], width)
    for number, part in enumerate(parts, 1):
        headers, values = zip(*part, strict=True)
        rows: list[list[str] | None] = [list(row) for row in zip(*values, strict=True)]
        if len(groups) > 1:
            rows.insert(-1, None)
        title = f"Excess over the optimum on {' and '.join(_sets(conclusions))}, in %"
        title += f", part {number} of {len(parts)}" * (len(parts) > 1)
        yield Table(list(headers), rows, title, below=[*_legend(conclusions), *notes])


def _sets(conclusions: Conclusions) -> list[str]:
    return list(dict.fromkeys(member.set_name for member in conclusions.scores.members.values()))


def _sizes(conclusions: Conclusions, family: str | None) -> tuple[str, str]:
    """Empty unless all its instances have the same."""
    scores = conclusions.scores
    sizes = set() if family is None else {scores.members[each].sizes for each in scores.families[family]}
    return (str(min(sizes)[0]), str(min(sizes)[1])) if len(sizes) == 1 else ("", "")


def _cell(standing: Standing, instances: int, pair: Paired | None) -> str:
    if standing.instances < instances or standing.excess_pct is None:
        return f"({standing.instances}/{instances})"
    sign = f" {_sign(pair)}" if pair and pair.pairs == instances else ""
    return f"{standing.excess_pct:.3f}{sign}" + DAGGER * (standing.rank == 1)


def _sign(pair: Paired) -> str:
    """The test goes by ranks and the cell by totals, so the two can disagree."""
    if pair.p >= LEVEL:
        return "·"
    mean = pair.mean_difference or 0
    return "↓" if mean < 0 and pair.direction == "fewer" else "↑" if mean > 0 and pair.direction == "more" else "?"


def _legend(conclusions: Conclusions) -> Iterator[str]:
    scores, standings = conclusions.scores, conclusions.ranking
    whole = sum(len(members(name)) for name in _sets(conclusions))
    count = counted(len(scores), "instance")
    distinct = len(set(scores.members.values()))
    count += f", of which only {distinct} differ" * (distinct < len(scores))
    count += f", where the whole set has {whole}" * (distinct < whole)
    yield f"Total bins above the total of the proven optima, over {count}"
    yield f"{DAGGER} fewest bins in the row"
    if conclusions.paired:
        yield (
            f"↓ fewer bins than {conclusions.baseline}, ↑ more, · no difference shown (Wilcoxon's signed-rank test, "
            f"p < {LEVEL} by Holm's method within the row)"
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
