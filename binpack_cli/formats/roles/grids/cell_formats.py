"""Units that only the formats of a sheet's cells show. They count for sizes, where nothing speaks against them."""

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.grids.collecting import Collected
from binpack_cli.formats.roles.series import Roles, Series
from binpack_cli.formats.text.cells import without_format
from binpack_cli.formats.text.typed_cells import SizeCell
from binpack_cli.formats.text.units import quantity_of


def settle_formats(found: Collected, roles: Roles, header_unit: str, request: ReadRequest) -> None:
    """Take the units off the cells where they do not count. `header_unit` is that of the column of weights."""
    for series in roles.used if request.is_sheet and found.typed else ():
        cells = found.typed[series.position]
        units = {cell.partition(" ")[2] for cell in cells if type(cell) is SizeCell}
        if series is roles.weight:
            do_count = roles.unit is None and _are_in_agreement(series, units, header_unit, request)
        else:
            do_count = series is roles.capacity
        if units and not do_count:
            found.typed[series.position] = list(map(without_format, cells))


def _are_in_agreement(series: Series, units: set[str], header_unit: str, request: ReadRequest) -> bool:
    """Whether the formats' units go with the header and the capacity. If not, that is a doubt."""
    wanted = request.capacity.unit if request.capacity else ""
    for unit in sorted(units):
        if header_unit and unit != header_unit:
            conflict = f"its header says {header_unit}"
        elif wanted and quantity_of(unit) != quantity_of(wanted):
            conflict = f"the capacity is in {wanted}"
        else:
            continue
        request.account.warn(
            f"cells of column {series.title} are shown in {unit}, but {conflict}, which was taken; correct one of them"
        )
        return False
    return True
