# cython: language_level=3, infer_types=True
"""A plan's rows as CSV or TSV, where its items have no names and no groups, so that every cell is a number or empty."""

import cython
from cython.cimports.binpack_cli.model.buffers import Integers, at, integers_of
from cython.cimports.libc.stdint import uint64_t

from binpack_cli.model.plan import Part

#: Five numbers of up to 20 digits and a point, and seven separators.
_LONGEST_ROW = 112


def delimited_rows(
    part: Part,
    sources: tuple[memoryview, memoryview] | None,
    start: cython.Py_ssize_t,
    stop: cython.Py_ssize_t,
    delimiter: cython.char,
) -> bytes:
    """Some items' rows, in the columns of `rows.COLUMNS`. `sources` has the row and the offset of every item."""
    weights: Integers = integers_of(part.instance.weights)
    bin_of: Integers = integers_of(part.packing.bin_of)
    has_sources: cython.bint = sources is not None
    rows: Integers = integers_of(sources[0]) if sources else weights
    offsets: Integers = integers_of(sources[1]) if sources else weights
    kerf: uint64_t = part.instance.kerf
    decimals: cython.int = part.instance.decimals
    buffer = bytearray(_LONGEST_ROW * (stop - start))
    first: cython.p_char = buffer
    here = first
    for item in range(start, stop):
        here = _put(here, item + 1, 0, delimiter)
        here[0] = delimiter
        here = _put(here + 1, at(weights, item) - kerf, decimals, delimiter)
        here = _put(here, at(bin_of, item) + 1, 0, delimiter)
        here[0] = delimiter
        here = _put(here + 1, (at(rows, item) if has_sources else item) + 1, 0, delimiter)
        here = _put(here, at(offsets, item) if has_sources else 0, decimals, ord("\n"))
    return first[: here - first]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put(here: cython.p_char, value: uint64_t, decimals: cython.int, ending: cython.char) -> cython.p_char:
    """Write `value` / 10 ** `decimals` as `in_units` does, and then the ending. Returns the place after that."""
    digits = cython.declare(cython.char[24])
    count: cython.int = 0
    while decimals and value % 10 == 0:
        value, decimals = value // 10, decimals - 1
    while value or count <= decimals:
        digits[count] = 48 + value % 10
        value, count = value // 10, count + 1
    while count:
        if count == decimals:
            here[0] = ord(".")
            here += 1
        count -= 1
        here[0] = digits[count]
        here += 1
    here[0] = ending
    return here + 1
