# cython: language_level=3, infer_types=True
"""Split CSV into rows. Ordinary rows can be copied out column by column, without an object for each cell."""

from collections.abc import Callable

import cython
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_GET_SIZE, PyByteArray_Resize
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy

from binpack_cli.formats.sources.grid import Row
from binpack_cli.formats.text.lines import SPREADSHEET_ERROR
from binpack_cli.model.errors import InputError

#: A cell's text without its quotes and blanks. It is `is_plain` unless it holds a quote or a line end.
CsvCell = cython.struct(start=cython.p_const_uchar, size=cython.Py_ssize_t, is_quoted=cython.bint, is_plain=cython.bint)


@cython.final
@cython.cclass
class CsvRows:
    """The rows that are not blank. Quotes are those of RFC 4180, and blanks may stand around them."""

    _data: bytes
    _here: cython.p_const_uchar  # a bytes object ends with a NUL, which the text itself never holds
    _delimiter: cython.uchar
    _line: int32_t

    def __init__(self, data: bytes, delimiter: str, after_line: int32_t = 0) -> None:
        self._data, self._delimiter, self._line = data, ord(delimiter), 1
        self._here = self._data
        while self._line <= after_line and self._here[0]:
            self._line += self._here[0] == ord("\n")
            self._here += 1

    def __iter__(self) -> "CsvRows":
        return self

    def __next__(self) -> Row:
        cell = cython.declare(CsvCell)
        while self._here[0]:
            line, marked = self._line, self._is_marked()
            cells: list[str] = []
            while True:
                if not self._read_cell(cython.address(cell), self._heeds_quotes(marked, cells)):
                    raise InputError(
                        "is damaged CSV, since a quote does not close its cell; check the quotes", line=line
                    )
                text = cell.start[: cell.size].decode("utf-8", "replace")
                cells.append((text.replace('""', '"') if cell.is_quoted else text).strip())
                last = self._line
                if not self._step_past_cell():
                    break
            padding = 0
            while cells and not cells[-1]:
                cells.pop()
                padding += 1
            if cells:
                return Row(line, cells, marked, padding, last - line)
        raise StopIteration

    def copy_plain(
        self,
        width: cython.Py_ssize_t,
        columns: list[int],
        needed: cython.Py_ssize_t,
        targets: list[bytearray],
        lines: bytearray,
        is_total: Callable[[str], bool],
    ) -> None:
        """Append the cells of these columns, each with a NUL after it, until a row needs a closer look.

        Such a row is blank or marked, has a cell past the `width`, or a cell that reads 'Total', or lacks a cell in one
        of the first `needed` of the `columns`, or does not start the first of them with a digit.
        """
        cells = cython.declare(CsvCell[256])
        wanted = cython.declare(cython.Py_ssize_t[256])
        count: cython.Py_ssize_t = len(columns)
        if count > 255 or max(columns) >= 255:
            return
        for index in range(count):
            wanted[index] = columns[index]
        while self._here[0] and not self._is_marked():
            start: cython.p_const_uchar = self._here
            line: int32_t = self._line
            found = self._read_plain(cells, width, is_total)
            is_plain: cython.bint = found > 0
            for index in range(min(needed, count)):
                is_plain = is_plain and wanted[index] < found and cells[wanted[index]].size > 0
            if not (is_plain and ord("0") <= cells[wanted[0]].start[0] <= ord("9")):
                self._here, self._line = start, line
                return
            for index in range(count):
                if wanted[index] < found:
                    _append(targets[index], cells[wanted[index]].start, cells[wanted[index]].size, 1)
                else:
                    _append(targets[index], start, 0, 1)
            _append(lines, cython.cast(cython.p_const_uchar, cython.address(line)), 4, 0)

    @cython.cfunc
    def _read_plain(
        self, cells: cython.pointer[CsvCell], width: cython.Py_ssize_t, is_total: Callable[[str], bool]
    ) -> cython.Py_ssize_t:
        """Read a row into `cells`, whose last place takes all from there on. Returns their number, or 0."""
        found: cython.Py_ssize_t = 0
        while True:
            cell: cython.pointer[CsvCell] = cells + min(found, 255)
            if not (self._read_cell(cell, True) and cell.is_plain) or (found >= width and cell.size):
                return 0
            if (
                cell.size >= 3
                and _may_be_total(cell.start)
                and is_total(cell.start[: min(cell.size, 30)].decode("utf-8", "replace"))
            ):
                return 0
            found += 1
            if not self._step_past_cell():
                return found

    @cython.cfunc
    def _is_marked(self) -> cython.bint:
        here: cython.p_const_uchar = self._here
        while here[0] == ord(" "):
            here += 1
        start: cython.p_const_uchar = self._data
        return here[0] == ord("#") and not SPREADSHEET_ERROR.match(self._data, here - start)

    @cython.cfunc
    def _heeds_quotes(self, marked: cython.bint, cells: list[str]) -> cython.bint:
        """Whether quotes count in the next cell. A lone one in a comment must not swallow the next lines."""
        if not marked:
            return True
        quotes: cython.Py_ssize_t = 0
        here: cython.p_const_uchar = self._here
        while here[0] and here[0] != ord("\n"):
            quotes += here[0] == ord('"')
            here += 1
        return quotes % 2 == 0 and not (cells and cells[0].startswith(("# ", "##")))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _read_cell(self, cell: cython.pointer[CsvCell], heeds_quotes: cython.bint) -> cython.bint:
        """Move to the delimiter or the line end after a cell. Returns whether the cell is well formed."""
        here: cython.p_const_uchar = self._here
        delimiter = self._delimiter
        while here[0] == ord(" "):
            here += 1
        cell.is_quoted, cell.is_plain = heeds_quotes and here[0] == ord('"'), True
        here += cell.is_quoted
        start: cython.p_const_uchar = here
        if cell.is_quoted:
            while here[0] and (here[0] != ord('"') or here[1] == ord('"')):
                cell.is_plain &= here[0] != ord('"') and here[0] != ord("\n")
                self._line += here[0] == ord("\n")
                here += 2 if here[0] == ord('"') else 1
            if not here[0]:
                return False
        else:
            while here[0] != delimiter and here[0] != ord("\n") and here[0]:
                here += 1
        end: cython.p_const_uchar = here
        here += cell.is_quoted
        while here[0] == ord(" "):
            here += 1
        while start < end and start[0] in b" \t":
            start += 1
        while start < end and (end - 1)[0] in b" \t":
            end -= 1
        cell.start, cell.size, self._here = start, end - start, here
        return here[0] == delimiter or here[0] == ord("\n") or not here[0]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _step_past_cell(self) -> cython.bint:
        """Returns whether the row goes on."""
        byte = self._here[0]
        self._here += byte != 0
        self._line += byte == ord("\n")
        return byte == self._delimiter


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _may_be_total(start: cython.p_const_uchar) -> cython.bint:
    """A quick look at the first two letters spares most cells the exact test."""
    return start[0] > 127 or start[0] == ord("*") or ((start[0] | 32) in b"gist" and (start[1] | 32) in b"enoru")


@cython.cfunc
@cython.inline
def _append(target: bytearray, start: cython.p_const_uchar, size: cython.Py_ssize_t, nuls: cython.int) -> cython.int:
    before = PyByteArray_GET_SIZE(target)
    PyByteArray_Resize(target, before + size + nuls)
    memcpy(PyByteArray_AS_STRING(target) + before, start, size)
    if nuls:
        PyByteArray_AS_STRING(target)[before + size] = 0
    return 0
