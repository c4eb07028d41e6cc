"""The tables that sum up many instances: by family, overall, and against a baseline."""

from collections.abc import Iterator

from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import DAGGER, counted, percent, significant, some_of, with_dagger
from binpack_cli.report.views.findings import NO_FAMILY, differences, needed, p_value, same_packings, unproven
from binpack_cli.report.views.measurements import code_column
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.paired import LEVEL, Paired
from binpack_cli.studies.ranking import Standing
from binpack_cli.studies.scores import Scores

_ONLINE = {True: "yes", False: "no", None: "?"}

#: A column and its cells.
FilledColumn = tuple[Column, list[str]]


def _bins(standing: Standing) -> str:
    return f"{standing.bins:.2f}" if isinstance(standing.bins, float) else str(standing.bins)


def _bound(scores: Scores) -> str:
    return "optimum" if scores.are_optima_proven else "lower bound"


def shuffles_note(scores: Scores) -> list[str]:
    if scores.orders > 1:
        return [f"An instance's bins are the mean over its {scores.orders} orders"]
    if scores.seeds > 1:
        fewest = min(scores.seed_counts)
        count = f"{fewest} to {scores.seeds}" if fewest < scores.seeds else str(fewest)
        return [f"A heuristic's bins on an instance are the mean over its {count} seeds"]
    return []


def copies_note(scores: Scores) -> list[str]:
    if not scores.copies:
        return []
    note = f"Not counted: {counted(len(scores.copies), 'instance')} with the same contents as another"
    if emptied := [family or NO_FAMILY for family in scores.sizes if family not in scores.families]:
        note += f". That leaves none in {some_of(emptied)}"
    return [note]


def _online(standing: Standing) -> str:
    return "yes*" if standing.needs_n else _ONLINE[standing.online]


def _shows_given_optima(scores: Scores) -> bool:
    return bool(scores.given.optima) and not scores.are_optima_proven


def family_tables(conclusions: Conclusions, width: int | None, is_each_apart: bool) -> Iterator[Table]:
    """Families by algorithms. With a `width` in characters, they are spread over as many tables as it takes.

    The last has the legend, or all do if each may end up on a page of its own.
    """
    scores, families = conclusions.scores, conclusions.families
    bound = "Optimum" if scores.are_optima_proven else "Bound"
    cells = {
        "Family": [family or NO_FAMILY for family in families],
        "Count": [str(len(scores.families[family])) for family in families],
        bound: [str(sum(scores.bounds[each] for each in scores.families[family])) for family in families],
    }
    heads = [Column("Family", "name"), Column("Count", minor=True), Column(bound, minor=True)]
    fixed = [(column, cells[column.header]) for column in heads]
    by_name = [{each.algorithm: each for each in standings} for standings in families.values()]
    columns = [
        (
            Column(name),
            [
                _family_cell(each[name], len(scores.families[family]))
                for family, each in zip(families, by_name, strict=True)
            ],
        )
        for name in (standing.algorithm for standing in conclusions.ranking)
    ]
    parts = side_by_side(fixed, columns, width)
    notes = [
        f"Count: the family's instances. {bound}: their total {_bound(scores)}",
        f"{DAGGER} marks the fewest bins in the family",
    ]
    if any(each.rank is None for standings in families.values() for each in standings):
        notes.append("(a/b): it finished only a of the family's b instances, so it has no total")
    for number, part in enumerate(parts, 1):
        headers, values = zip(*part, strict=True)
        title = "Total bins by family"
        if len(parts) > 1:
            title += f", part {number} of {len(parts)}"
        below = [*notes, *shuffles_note(scores)] if number == len(parts) or is_each_apart else []
        yield Table(list(headers), [list(row) for row in zip(*values, strict=True)], title, below=below)


def _family_cell(standing: Standing, instances: int) -> str:
    if standing.instances < instances:
        return f"({standing.instances}/{instances})"
    return with_dagger(_bins(standing), standing.rank == 1)


def _width(column: Column, cells: list[str]) -> int:
    return 3 + max(len(column.header), *(len(cell.removesuffix(DAGGER)) for cell in cells))


def side_by_side(fixed: list[FilledColumn], columns: list[FilledColumn], width: int | None) -> list[list[FilledColumn]]:
    """Spread the columns over as many parts as it takes to fit `width`.

    The first part starts with all the fixed columns, and the others with only the first.
    """
    parts = [[*fixed, *columns[:1]]]
    for column in columns[1:]:
        if width is not None and sum(min(_width(*each), 27) for each in (*parts[-1], column)) > width + 2:
            parts.append(fixed[:1])
        parts[-1].append(column)
    return parts


def ranking_table(conclusions: Conclusions) -> Table:
    scores, standings = conclusions.scores, conclusions.ranking
    code = code_column(each.kind for each in standings)
    is_uneven = any(each.instances < len(scores) for each in standings)
    columns = [Column("Rank"), Column("Algorithm", "name"), Column("Code", "name", True)]
    columns += [Column("Finished", optional=not is_uneven), Column("Total bins")]
    columns += [Column("Excess (optimum)" if scores.are_optima_proven else "Excess (bound)")]
    if _shows_given_optima(scores):
        columns.append(Column("Excess (optimum)"))
    columns += [Column("Best", minor=True), Column("Optimal", minor=True)]
    columns += [Column("Rel. time", optional=not scores.times_compare), Column("Online", minor=True)]
    table = Table(
        columns, title=f"Ranking over {counted(len(scores), 'instance')}", below=list(_ranking_notes(conclusions))
    )
    for index, each in enumerate(standings):
        if index and each.rank is None and standings[index - 1].rank is not None:
            table.rows.append(None)
        finished = f"{each.instances}/{len(scores)}" if is_uneven else ""
        totals = [_bins(each), percent(each.excess_pct)]
        if _shows_given_optima(scores):
            totals.append(percent(each.optimum_excess_pct))
        if not each.rank:
            totals = [""] * len(totals)
        relative = f"{significant(each.relative_time)}×" if each.relative_time and each.rank else ""
        counts = [str(each.wins), str(each.optimal)]
        names = [str(each.rank or "-"), each.algorithm, code[index]]
        table.rows.append([*names, finished, *totals, *counts, relative, _online(each)])
    return table


def _ranking_notes(conclusions: Conclusions) -> Iterator[str]:
    scores, standings = conclusions.scores, conclusions.ranking
    if standings and standings[0].rank:
        yield from _excess_notes(scores, standings[0])
        yield "Best: the instances on which it used the fewest bins, ties included"
        given = " or a given optimum" if scores.given.are_asked_for else ""
        orders = f", in every one of the {scores.orders} orders" if scores.orders > 1 else ""
        if scores.seeds > 1:
            orders = ", with every seed"
        yield f"Optimal: the instances on which it met the {_bound(scores)}{given}{orders}"
    if not scores.times_compare:
        yield "Times are not compared, since the algorithms ran on different machines"
    elif standings and standings[0].rank:
        yield "Rel. time: its time over the quickest on each instance, as a geometric mean"
        if scores.slowed:
            yield f"Noise slowed most samples on {counted(scores.slowed, 'instance')}, so the quiet times count there"
    if any(each.rank is None for each in standings):
        yield "Not ranked (-): it did not finish the same instances, so its totals would not compare"
    online_note = "Online: it places each item before it sees the next"
    if any(each.online is None for each in standings):
        online_note += " (?: unknown)"
    yield online_note
    if any(each.needs_n for each in standings):
        yield "* It is told the number of items in advance"
    if len(standings) < len(scores.series):
        yield f"Shown: {len(standings)} of {len(scores.series)} algorithms. Ranks and tests are among all"
    if tied := conclusions.hidden_ties:
        yield f"--top leaves out {counted(tied, 'algorithm')} with the same rank as one that is shown"
    yield from same_packings(conclusions, 5)
    yield from shuffles_note(scores)
    yield from copies_note(scores)
    yield from unproven(scores)


def _excess_notes(scores: Scores, best: Standing) -> Iterator[str]:
    if scores.are_optima_proven:
        yield f"Excess (optimum): how far the total is above the total optimum, {best.lower_bound}"
    else:
        yield f"Excess (bound): how far the total is above the total lower bound, {best.lower_bound}"
    if _shows_given_optima(scores) and best.optimum is not None:
        finished = scores.series[best.algorithm].finished(range(len(scores)))
        known = sum(scores.optimum(instance) is not None for instance in finished)
        note = f"Excess (optimum): how far it is above the total of the given optima, {best.optimum}"
        if known < len(finished):
            note += f", on the {known} of {len(finished)} instances that have one"
        yield note


def paired_table(conclusions: Conclusions, by_family: bool) -> Table:
    pairs = [pair for pair in conclusions.paired if (pair.family is not None) == by_family]
    columns = [
        Column("Family", "name", not by_family),
        Column("Algorithm", "name"),
        Column("Wins"),
        Column("Ties", minor=True),
    ]
    columns += [Column("Losses"), Column("Mean"), Column("95 % interval", minor=True), Column("p")]
    table = Table(columns, title=f"Bins against {conclusions.baseline}")
    largest = max((abs(pair.mean_difference or 0) for pair in pairs), default=0)
    is_grouped = len(conclusions.ranking) > 2
    for index, pair in enumerate(pairs):
        begins_family = by_family and (index == 0 or pairs[index - 1].family != pair.family)
        family = ""
        if begins_family:
            family = pair.family or NO_FAMILY
            if is_grouped and index > 0:
                table.rows.append(None)
        table.rows.append([family, pair.algorithm, *_paired_cells(pair, largest)])
    if by_family:
        table.title += ", by family"
        table.below = ["p is adjusted within each family, so with many families some are small by chance"]
        hopeless = [pair for pair in pairs if 0 < pair.wins + pair.losses < needed(pair, conclusions)]
        if hopeless:
            families = ", ".join(dict.fromkeys(pair.family or NO_FAMILY for pair in hopeless))
            table.below.append(
                f"Too few wins and losses for p to fall below {LEVEL}: {counted(len(hopeless), 'row')}, in {families}"
            )
    else:
        table.above = list(differences(conclusions))
        table.below = [
            f"Wins: the instances with fewer bins than {conclusions.baseline}",
            f"Mean: its bins minus those of {conclusions.baseline}, with a bootstrap interval",
            "p: Wilcoxon's two-sided signed-rank test, adjusted by Holm's method",
        ]
        if any(pair.p >= LEVEL and pair.low and pair.high and pair.low * pair.high > 0 for pair in pairs):
            table.below.append("Go by p: an interval is not adjusted, and is too narrow for few instances")
    return table


def _paired_cells(pair: Paired, largest: float) -> list[str]:
    """The cells of one comparison with the baseline, from its wins to its p-value.

    A table with large means has fewer places, so that it fits 80 columns. Small values keep theirs.
    """

    def signed(value: float, places: int) -> str:
        fewer = places if largest < 10 or abs(value) < 0.1 else places // 2
        return f"{value:+.{fewer}f}" if value else "0"

    mean = "" if pair.mean_difference is None else signed(pair.mean_difference, 4)
    interval = "" if pair.low is None or pair.high is None else f"{signed(pair.low, 2)} to {signed(pair.high, 2)}"
    p = p_value(pair.p) if pair.pairs else ""
    return [str(pair.wins), str(pair.ties), str(pair.losses), mean, interval, p]
