"""The rows of a form that nobody filled in. They may still hold a row number, a default, or a formula's 0."""

from collections import Counter
from collections.abc import Sequence

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.grids.collecting import Collected
from binpack_cli.formats.roles.series import Roles, Series
from binpack_cli.formats.roles.unused import needs_cells


def remove_template_rows(found: Collected, roles: Roles, request: ReadRequest) -> None:
    """Leave out the rows that have no weight, no count and nothing else of their own."""
    if not found.has_empty_cell(roles.weight.position):
        return
    weights = found.texts(roles.weight.position)
    blank = [position for position, weight in enumerate(weights) if not weight]
    for series in dict.fromkeys((*roles.used, *filter(needs_cells, roles.unused))):
        blank = _without_entries(blank, series, found.texts(series.position), roles)
    if roles.repeat is None:  # with only one cell missing, a row between others is rather a damaged item
        blank = [position for offset, position in enumerate(reversed(blank), 1) if position == len(weights) - offset]
    concern = Concern.WARNING if roles.repeat is None and len(blank) == 1 else Concern.NOTE
    for position in sorted(blank):
        request.account.leave_out(*found.place_of(position, request.line_word), "it is not filled in", concern)
    found.remove(set(blank))


def _without_entries(positions: list[int], series: Series, cells: Sequence[str], roles: Roles) -> list[int]:
    """Those of the rows in which this column has nothing that somebody entered."""
    if series is roles.repeat:
        return [position for position in positions if cells[position] in ("", "0")]
    is_name = series in roles.names and not series.is_numeric
    numbers_rows = series.is_numeric and (series.position == 0 or vocabulary.means_identifier(series.name))
    occurrences = Counter(cells)

    def is_untouched(cell: str) -> bool:
        is_default = occurrences[cell] > 1 and not is_name
        return not cell.strip("0.,") or is_default or (numbers_rows and cell.isdecimal())

    return [position for position in positions if is_untouched(cells[position])]
