"""A point that may part thousands, in a text of a source that also has real numbers."""

import re
from collections.abc import Callable, Sequence

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.text.cells import has_decimal_comma
from binpack_cli.formats.text.typed_cells import NumberCell, SizeCell
from binpack_cli.model.wording import option_label

_WITH_POINT = r"(\d+(?:\.\d+)+)(?: ?[^\W\d]+)?"
_IN_THOUSANDS = r"[1-9]\d{0,2}(\.\d{3})+"


def points_of_thousands(cells: Sequence[str]) -> dict[int, str]:
    """The digits of texts such as '1.150', by position. There are none if another text has a plain decimal point."""
    found = {}
    for position, cell in enumerate(cells):
        if "." in cell and not isinstance(cell, NumberCell | SizeCell) and (size := re.fullmatch(_WITH_POINT, cell)):
            if not re.fullmatch(_IN_THOUSANDS, size[1]):
                return {}
            found[position] = size[1]
    return found


def doubt_points(cells: Sequence[str], place_of: Callable[[int], str], request: ReadRequest) -> None:
    """Warn of a text such as '1.150' among typed cells, unless the user has said what its marks mean."""
    doubtful = {} if request.comma else points_of_thousands(cells)
    if not doubtful or not (request.is_sheet or _has_bare_numbers(cells)):  # JSON may have all its decimals as texts
        return
    position, digits = next(iter(doubtful.items()))
    cell = f"{place_of(position)} is the text {cells[position]!r}"
    if len(doubtful) > 1:
        cell += f", one of {len(doubtful):,} like it"
    whole, decimal = digits.replace(".", ""), digits.rstrip("0").removesuffix(".")
    option = option_label("comma", "decimal")
    if has_decimal_comma(cells):
        mend = f"It was read as {whole}; if that is right, give {option}, and otherwise make it a number"
    else:
        mend = f"It was read as {decimal}; if it means {whole}, give {option}, and otherwise make it a number"
    request.account.warn(f"{cell}. {mend}")


def _has_bare_numbers(cells: Sequence[str]) -> bool:
    return any(cell.isdecimal() or isinstance(cell, NumberCell) for cell in cells)
