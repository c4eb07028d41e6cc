"""A point that may part thousands, in a text that stands among whole numbers."""

import re
from collections.abc import Callable, Sequence

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.wording import option_label

_MAY_BE_THOUSANDS = r"([1-9]\d{0,2}\.\d{3})(?: ?[^\W\d]+)?"
_WHOLE = r"\d+(?:\.0)?(?: ?[^\W\d]+)?"


def doubt_points(cells: Sequence[str], place_of: Callable[[int], str], request: ReadRequest) -> bool:
    """Whether a text such as '1.150' stands among typed cells whose other sizes are whole.

    If so, there is a warning that it is read as 1.15, unless the user has said what a comma means.
    """
    doubtful: dict[int, str] = {}
    has_whole = False
    for position, cell in enumerate(cells):
        if not cell[:1].isdecimal():
            continue
        if cell.isdecimal() or re.fullmatch(_WHOLE, cell):
            has_whole = True
        elif not isinstance(cell, NumberCell) and (found := re.fullmatch(_MAY_BE_THOUSANDS, cell)):
            doubtful[position] = found[1]
        elif re.match(r"\d+[.,]\d", cell):
            return False
    if not doubtful or not has_whole:
        return False
    if request.comma:
        return True
    position, digits = next(iter(doubtful.items()))
    others = f", and so are {len(doubtful) - 1:,} more like it" if len(doubtful) > 1 else ""
    request.account.warn(
        f"{place_of(position)} is the text {cells[position]!r} among whole numbers{others}. It was read as "
        f"{float(digits):g}; if it means {digits.replace('.', '')}, give {option_label('comma', 'decimal')}, "
        "or else make it a number"
    )
    return True
