# cython: language_level=3
"""The cells of a source that knows their types, as a workbook and JSON do.

A cell is a number, a size, an error, a list, or a plain `str`, which is a text or is empty. Each is also the text that
it shows, so headers and names are found in the same way in every source.
"""

import cython


# It is compiled, since JSON's decoder may make millions.
@cython.final
@cython.no_gc
@cython.cclass
class NumberCell(str):
    """A number, with all its digits. A point in it is a decimal point, whatever the user says of commas."""


class SizeCell(str):
    """A number, and after a space the unit in which a sheet shows it. Its point is a decimal point too."""


class ListCell(str):
    """A list or an object inside a record."""


class ErrorCell(str):
    """A formula that failed, or was never calculated."""
