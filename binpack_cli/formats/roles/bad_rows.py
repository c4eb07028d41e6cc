"""What --skip-bad-rows leaves out: the rows of a table whose weight or count cannot be read."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.series import Roles, Series
from binpack_cli.formats.text.cells import Cells, is_one_size, joined, scan_counts
from binpack_cli.formats.text.numbers import Comma
from binpack_cli.model.errors import InputError, NotAnInstanceError


def skip_bad_rows(
    roles: Roles,
    texts_of: Callable[[Series], Sequence[str]],
    place_of: Callable[[int], tuple[str, int]],
    request: ReadRequest,
) -> list[int]:
    """Account for the rows that cannot be read, and return their positions.

    `place_of` says where a row stands, as in ('line', 7).
    """
    checks: list[tuple[Series, Callable[[str], bool]]] = [(roles.weight, _is_weight)]
    if roles.repeat:
        checks.append((roles.repeat, _is_count))

    faults: dict[int, tuple[Series, str]] = {}
    for series, is_good in checks:
        cells = texts_of(series)
        if bad := {cell for cell in set(cells) if not is_good(cell)}:
            faults = {position: (series, cell) for position, cell in enumerate(cells) if cell in bad} | faults
    if not faults:
        return []
    if len(faults) == len(cells):
        raise NotAnInstanceError(f"has no row that can be read; check column {faults[0][0].title}")
    names = texts_of(roles.names[0]) if roles.names else None
    for position in sorted(faults):
        series, cell = faults[position]
        label = (names[position] if names else "") or cell
        request.account.skip(*place_of(position), label, f"it cannot be read in {series.kind} {series.title}")
    return sorted(faults)


def _is_weight(cell: str) -> bool:
    """A number that could mean two things is not bad. It is still asked about."""
    return cell.isdecimal() or (is_one_size(cell) and not cell.startswith(("-", "−")))


def _is_count(cell: str) -> bool:
    if cell.isdecimal():
        return True
    commas: tuple[Comma, ...] = ("thousands", "decimal")
    for comma in commas:
        with suppress(InputError):
            if scan_counts(Cells(joined([cell])), comma).numbers.whole(0) >= 0:
                return True
    return False
