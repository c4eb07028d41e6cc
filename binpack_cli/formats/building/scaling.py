"""From the raw instances of a file to scaled ones, with one for each group."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from binpack_cli.formats.building.integers import in_integers, misfit_error
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaled_instance import ScaledInstance
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.options import Oversize
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.text.numbers import all_of, from_buffer
from binpack_cli.formats.text.source import check_items
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_INSTANCES
from binpack_cli.model.weights import extremes, total
from binpack_cli.model.wording import option_label

_ROWS_PLACED = 3


class Reading(NamedTuple):
    """The instances of a file, and its format in words."""

    form: str
    instances: list[ScaledInstance]
    #: Whether they are from a table of typed cells.
    is_from_typed_table: bool = False
    #: In a workbook, the account without its sheets' own. Otherwise the request's account is about every instance.
    common_account: Account | None = None


def scale_all(raws: Sequence[RawInstance], request: ReadRequest) -> list[ScaledInstance]:
    """The instances of one file. The request's capacity replaces their own."""
    scaled, items = list[ScaledInstance](), 0
    for raw in raws:
        if request.bad_lines:
            raw = replace(raw, skipped=_positions_of(request.bad_lines, raw))
        if request.stock and raw.groups:
            longest = {group: request.stock.longest(group).length for group in dict.fromkeys(raw.groups)}
            raw = replace(raw, capacities=longest)
        try:
            own = list(_scale_groups(raw, request)) if raw.groups else [_scale(raw, request)]
        except InputError as error:
            if not raw.name:
                raise
            raise type(error)(f"in {raw.name}, {error.problem}", line=error.line) from None
        scaled += own
        items += sum(each.items for each in own)
        check_items(items, raw.line_of(raw.rows - 1) if raw.rows else None)
    return scaled


def _positions_of(bad_lines: Sequence[int], raw: RawInstance) -> list[int]:
    """Where these lines stand among the rows of a list, if each counts as one."""
    rows_above = (bisect_left(range(raw.rows), line, key=lambda row: raw.line_of(row) or 0) for line in bad_lines)
    return [above + earlier for earlier, above in enumerate(rows_above)]


def _scale(raw: RawInstance, request: ReadRequest) -> ScaledInstance:
    if isinstance(raw.weights, memoryview) and not (raw.counts or raw.skipped):
        # If the smallest and the largest weight come through unchanged, so do all.
        import numpy as np

        weights = raw.weights
        ends = np.array([np.min(weights, initial=2**31 - 1), np.max(weights, initial=0)], np.int64).data
        with suppress(InputError):
            found = _scale(replace(raw, weights=all_of(from_buffer(ends)), item_names=None), request)
            if found.weights == ends and ends[1] and not found.oversize:
                places = _places(raw, range(raw.rows), request)
                found = found._replace(item_names=raw.item_names or None)
                return found._replace(weights=weights, items=len(weights), places=places, input_rows=len(weights))
    scaled, *_ = in_integers(raw, request, may_exceed=request.oversize != "error")
    rows = _input_rows(raw).data if raw.skipped else None
    return _counted(scaled._replace(places=_places(raw, range(raw.rows), request), rows=rows), request.oversize)


def _counted(scaled: ScaledInstance, oversize: Oversize) -> ScaledInstance:
    """Add the number of items to an instance. It may have oversize weights only if `oversize` allows them."""
    items = len(scaled.weights) if scaled.counts is None else total(scaled.counts)
    if oversize == "error" or extremes(scaled.weights)[1] <= scaled.largest:
        return scaled._replace(items=items)
    from binpack_cli.formats.building.oversize import oversized

    found = oversized(scaled, oversize)
    return scaled._replace(items=items - found.items + found.pieces, oversize=found, best_known=None)


def _input_rows(raw: RawInstance) -> Any:
    """The position of each weight among the rows of the input, as an array."""
    import numpy as np

    return np.delete(np.arange(raw.rows + len(raw.skipped), dtype=np.int32), list(raw.skipped))


def _scale_groups(raw: RawInstance, request: ReadRequest) -> Iterator[ScaledInstance]:
    """Make an instance of each group, in the order of their first rows.

    The whole file is scaled at once, so that all its rows decide what its units are.
    """
    import numpy as np

    groups: dict[str, array[int]] = defaultdict(lambda: array("i"))
    for row, group in enumerate(raw.groups or ()):
        groups[group].append(row)
    if len(groups) > MAX_INSTANCES:
        raise InputError(
            f"has {len(groups):,} groups, above the limit of {MAX_INSTANCES:,}; check {option_label('group_by')}"
        )
    whole, span, capacities = in_integers(raw, request, may_exceed=True)
    account, input_rows = whole.account, _input_rows(raw)
    for group, rows in groups.items():
        whole = whole._replace(capacity=capacities[(raw.capacities or {}).get(group)])
        weights = np.asarray(whole.weights)[rows]
        if request.oversize == "error" and (misfits := np.asarray(rows)[weights > whole.largest].tolist()):
            raise misfit_error(raw, span, misfits, whole, request)
        part = whole._replace(
            weights=weights.data,
            counts=whole.counts and np.asarray(whole.counts)[rows].data,
            item_names=whole.item_names and [whole.item_names[row] for row in rows],
            account=account,
            places=_places(raw, rows, request),
            group=group,
            rows=input_rows[rows].data,
            shared_account=whole.account,
        )
        yield _counted(part, request.oversize)
        account = Account()


def _places(raw: RawInstance, rows: Sequence[int], request: ReadRequest) -> dict[int, str]:
    positions = range(len(rows))
    ends = (*positions[:_ROWS_PLACED], *positions[-_ROWS_PLACED:])
    return {position: raw.place_of(rows[position], request.line_word) for position in ends}
