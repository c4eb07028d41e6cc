"""The tables of `pack`."""

from collections.abc import Sequence
from itertools import islice

from binpack_cli.model.basis import Basis
from binpack_cli.model.inches import bare_size, size_with_unit
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part, basis_of, whole_name
from binpack_cli.model.sizes import total_padding, true_capacity, true_total
from binpack_cli.model.stock import StockRow
from binpack_cli.report.table import Column, Table, bar
from binpack_cli.report.text import counted, instance_title, limits_notes, percent, reading_note, some_of
from binpack_cli.report.views.bases import caveats, columns_notes
from binpack_cli.report.views.bin_patterns import BinPattern, patterns_of

#: A table lists no more; CSV and JSON have everything.
MOST_PATTERNS = 1000
_MOST_KINDS = 200


def headline(part: Part, algorithm: str) -> str:
    instance = part.instance
    name = part.title or instance_title(instance.name, instance.regenerated)
    capacity = size_with_unit(instance, true_capacity(instance))
    items, bins = counted(len(instance.weights), "item"), counted(part.packing.bins, "bin")
    return f"{name}: {items} in {bins} of {capacity}, by {algorithm}"


def verdict(parts: Sequence[Part], algorithm: str) -> str:
    bound = sum(part.packing.lower_bound for part in parts)
    if all(part.packing.optimal for part in parts):
        return f"Lower bound {bound}: {proven_optimal(parts)}"
    if any((part.instance.window or len(part.instance.weights)) < len(part.instance.weights) for part in parts):
        return f"Lower bound {bound}: not proven optimal; a larger --window may find fewer bins"
    if algorithm == "OPT":
        return f"Lower bound {bound}: not proven optimal; a longer --timeout may find fewer bins"
    return f"Lower bound {bound}: not proven optimal, but it may still be; --algo OPT finds out"


def proven_optimal(parts: Sequence[Part]) -> str:
    """The words for a proof, with what it rests on."""
    if any(part.instance.basis.has_lost_items for part in parts):
        return "proven optimal for what was kept"
    if parts[0].instance.basis.doubts:
        return "proven optimal if the file was read rightly"
    return "proven optimal"


def outcome(parts: Sequence[Part], algorithm: str) -> str:
    items, bins = sum(len(part.instance.weights) for part in parts), sum(part.packing.bins for part in parts)
    return f"{counted(items, 'item')} in {counted(bins, 'bin')}. {verdict(parts, algorithm)}"


def _waste(part: Part) -> str:
    instance = part.instance
    space = sum(each.length for each in part.bars) if part.bars else part.packing.bins * true_capacity(instance)
    waste = space - true_total(instance)
    return f"{size_with_unit(instance, waste)} ({percent(100 * waste / (space or 1))})"


def _waste_note(part: Part) -> str:
    losses = []
    if part.instance.kerf:
        losses.append("the cuts")
    if part.instance.trim:
        losses.append("the trim")
    if padding := total_padding(part.instance):
        losses.append(f"{size_with_unit(part.instance, padding)} of padding")
    note = f"Waste {_waste(part)}"
    if losses:
        note += f", with {some_of(losses)}"
    return note


def groups_headline(parts: Sequence[Part]) -> str:
    bins = counted(sum(part.packing.bins for part in parts), "bin")
    return f"{whole_name(parts[0].instance)}: {bins} in {counted(len(parts), 'group')}"


def basis_notes(parts: Sequence[Part], most: int = 8) -> list[str]:
    basis = basis_of(parts)
    return [*columns_notes(basis), *caveats(basis, most, parts[0].instance.spellings)]


def groups_table(parts: Sequence[Part], algorithm: str) -> Table:
    columns = [Column("Group", "text"), Column("Items"), Column("Capacity"), Column("Bins"), Column("Bound")]
    table = Table([*columns, Column("Waste", optional=True)], above=[verdict(parts, algorithm)])
    for part in parts:
        instance, packing = part.instance, part.packing
        sizes = [str(len(instance.weights)), size_with_unit(instance, true_capacity(instance))]
        table.rows.append([instance.group, *sizes, str(packing.bins), str(packing.lower_bound), _waste(part)])
    table.title = groups_headline(parts)
    table.above += basis_notes(parts)
    return table


def _items_header(patterns: Sequence[BinPattern]) -> str:
    """The header of the column of items. It says which number in '2 × 5' is the count, if any item is shown so."""
    for pattern in patterns:
        for (_, name), times in islice(pattern.runs(), _MOST_KINDS):
            if times > 1:
                return "Items, as count × name (weight)" if name else "Items, as count × weight"
    return "Items"


def bar_length(instance: Instance, row: StockRow) -> str:
    return row.written or size_with_unit(instance, row.length)


def table(part: Part, algorithm: str) -> Table:
    result = bins_table(part)
    result.title = headline(part, algorithm)
    result.above.insert(0, verdict([part], algorithm))
    return result


def bins_table(part: Part) -> Table:
    """The bins of one group, with the notes on its waste and its reading, but without a title."""
    instance = part.instance
    patterns = patterns_of(part, MOST_PATTERNS)
    is_folded = any(pattern.times > 1 for pattern in patterns)
    is_sawn = bool(instance.kerf or instance.trim or part.bars)

    columns = [Column("Bins", "text"), Column("Times", optional=not is_folded)]
    if part.bars:
        columns += [Column("Stock"), Column("Length")]
    else:
        columns += [Column("Fill", "bar"), Column("Load"), Column("Waste")]
    if instance.padding is not None:
        columns.append(Column("Padding"))
    if is_sawn:
        columns.append(Column("Offcut"))
    columns.append(Column(_items_header(patterns), "text"))
    result = Table(columns)
    for pattern in patterns:
        times = f"{pattern.times}×" if is_folded else ""
        if pattern.bar:
            start = [str(pattern.bar.number), pattern.bar.written or bare_size(instance, pattern.length)]
            sizes = []
        else:
            start = [bar(pattern.load / pattern.length, 10, "░")]
            sizes = [pattern.load, pattern.length - pattern.load]
        if instance.padding is not None:
            sizes.append(pattern.padding)
        if is_sawn:
            sizes.append(pattern.offcut)
        shown = [bare_size(instance, size) for size in sizes]
        result.rows.append([pattern.label(), times, *start, *shown, ", ".join(pattern.pieces(_MOST_KINDS))])

    total = size_with_unit(instance, true_total(instance))
    kerf = size_with_unit(instance, instance.kerf) if instance.kerf else None
    result.above = [_waste_note(part), reading_note(instance.read_as, total, kerf)]
    result.above += limits_notes(instance.limits)
    if instance.group:  # the rest of the basis stands once, in the table of the whole job
        result.above += caveats(Basis(oversize=instance.basis.oversize), spellings=instance.spellings)
    elif part.bars is None:
        result.above += basis_notes([part])
    if instance.padding is not None:
        result.above.append("Each item is listed with its padding, which counts as waste")
    if part.arrivals is not None:
        result.above.append("Each bin lists its items in the order of placement")
    result.below += not_shown_notes(part, patterns)
    return result


def not_shown_notes(part: Part, shown: Sequence[BinPattern]) -> list[str]:
    rest = part.packing.bins - sum(pattern.times for pattern in shown)
    return [f"{counted(rest, 'more bin')} not shown; --csv lists every item"] if rest else []


def recap(part: Part, algorithm: str) -> Table:
    return Table([], title=headline(part, algorithm), above=[verdict([part], algorithm), _waste_note(part)])
