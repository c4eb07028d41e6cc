# cython: language_level=3, infer_types=True
"""The scanner behind every format: text to exact numbers, with the line of each."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

import cython
from cython.cimports.binpack_cli.formats.text.numeral import NO_GROUPING, Numeral, is_digit, parts_numbers, read_numeral
from cython.cimports.binpack_cli.model.buffers import address_of, at, integers_of, new_integers, store
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from cython.cimports.cpython.unicode import PyUnicode_AsUTF8
from cython.cimports.libc.stdint import INT32_MAX, int8_t, int32_t, int64_t, uint64_t
from cython.cimports.libc.string import memchr

from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_CAPACITY, MAX_DECIMALS, MAX_ITEMS
from binpack_cli.model.units import Exact
from binpack_cli.model.wording import option_label

#: After this many lines of words in a row, the text is taken for prose and not read further.
_PROSE_LINES = 200


Comma = Literal["decimal", "thousands", "separator"]


class Number(NamedTuple):
    """A decimal number, `digits` / 10 ** `places`, with no more places than it needs."""

    digits: int
    places: int

    @property
    def value(self) -> Exact:
        return Fraction(self.digits, 10 ** cython.cast(object, self.places)) if self.places else self.digits


class WordLine(NamedTuple):
    """A line that holds something other than numbers. None of it counts as a number."""

    position: int  # how many numbers come before it
    line: int
    text: str
    word: str  # its first part that is no number
    out_of_range: bool  # the word is a number, but one that we cannot hold


def not_a_number(label: WordLine) -> str:
    if label.out_of_range:
        limits = f"{MAX_CAPACITY} and {MAX_DECIMALS} decimal places"
        return (
            f"{label.word} is past the limits of {limits}; "
            f"round the weights with {option_label('round')} PLACES, or use other units"
        )
    return f"{label.word!r} is not a number; correct it, or start the line with # to leave it out"


@cython.final
@cython.cclass
class Numbers:
    """The numbers of a text. Blanks, quotes, semicolons and `#` comments part them, and commas as `comma` says."""

    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    labels = cython.declare(list, visibility="readonly")
    #: The first line with a comma between two digits, or 0.
    comma_line = cython.declare(cython.Py_ssize_t, visibility="readonly")
    has_semicolon = cython.declare(cython.bint, visibility="readonly")
    _storage: object
    _digits: cython.pointer[int64_t]
    _lines: cython.pointer[int32_t]
    _places: cython.pointer[int8_t]

    def __init__(self, data: bytes, comma: Comma = "separator", rounds_up: bool = False) -> None:
        most: cython.Py_ssize_t = min(len(data) // 2 + 1, 2 * MAX_ITEMS + 2**20)
        self._reserve(most)
        self.labels = []
        numeral = cython.declare(Numeral)
        numeral.point = ord(",") if comma == "decimal" else ord(".")
        numeral.group = ord(".") if comma == "decimal" else ord(",") if comma == "thousands" else NO_GROUPING
        numeral.most_places = MAX_DECIMALS
        numeral.rounds_up = rounds_up
        self._scan(data, cython.address(numeral), most)

    @cython.cfunc
    def _reserve(self, most: cython.Py_ssize_t) -> cython.int:
        self._storage = new_integers(most * 13 // 8 + 1, True)
        self._digits = cython.cast(cython.pointer[int64_t], address_of(self._storage))
        self._lines = cython.cast(cython.pointer[int32_t], self._digits + most)
        self._places = cython.cast(cython.pointer[int8_t], self._lines + most)
        return 0

    @cython.cfunc
    def _scan(self, data: bytes, numeral: cython.pointer[Numeral], most: cython.Py_ssize_t) -> cython.int:
        here: cython.p_const_uchar = data  # a bytes object ends with a NUL, which stops every inner loop
        end: cython.p_const_uchar = here + len(data)
        line_start: cython.p_const_uchar = here
        digits, lines, places = self._digits, self._lines, self._places
        count: cython.Py_ssize_t = 0
        line: int32_t = 1
        while here < end:
            if is_digit(here[0]) or not parts_numbers(here[0]):
                if count == most:
                    raise InputError(f"holds more numbers than the limit of {MAX_ITEMS:,} items allows", line=line)
                # The usual case first: a short whole number at the end of its line.
                word: cython.p_const_uchar = here
                value: int64_t = 0
                while is_digit(here[0]) and here - word < 18:
                    value = 10 * value + (here[0] - 48)
                    here += 1
                if here[0] == ord("\n"):
                    digits[count], lines[count], places[count] = value, line, 0
                    count, line, here = count + 1, line + 1, here + 1
                    line_start = here
                    continue
                numeral.at = word
                if read_numeral(numeral):
                    digits[count], lines[count], places[count] = numeral.digits, line, numeral.places
                    count, here = count + 1, numeral.at
                    if not self.comma_line and here[0] == ord(",") and is_digit(here[1]):
                        self.comma_line = line
                    continue
                while count and lines[count - 1] == line:
                    count -= 1
                here = _line_end(word, end)
                if not self._label(
                    count, line, line_start[: here - line_start], word - line_start, numeral.out_of_range
                ):
                    break
            elif here[0] == ord("#"):
                here = _line_end(here, end)
            else:
                self.has_semicolon |= here[0] == ord(";")
                if here[0] == ord("\n"):
                    line, line_start = line + 1, here + 1
                here += 1
        self.count = count
        return 0

    def _label(self, position: int, line: int, raw: bytes, offset: int, out_of_range: bool) -> bool:
        """Record a line of words, and say whether to read on."""
        if self.comma_line == line:
            self.comma_line = 0
        text = raw[:500].decode("utf-8", "replace").split(" #")[0].strip(' \t,;"')
        word = raw[offset : offset + 40].split()[0].decode("utf-8", "replace").rstrip(',;"')
        self.labels.append(WordLine(position, line, text, word, out_of_range))
        return len(self.labels) < _PROSE_LINES or self.labels[-_PROSE_LINES].position < position

    def number(self, index: cython.Py_ssize_t) -> Number:
        self._check(range(cython.cast(object, index), index + 1))
        return Number(self._digits[index], self._places[index])

    def whole(self, index: cython.Py_ssize_t) -> int:
        """The number if there is one and it can be a count, else −1."""
        return max(self._digits[index], -1) if 0 <= index < self.count and self._places[index] == 0 else -1

    def line(self, index: cython.Py_ssize_t) -> int:
        """The line of a number, or of the last one if there are fewer."""
        return self._lines[max(0, min(index, self.count - 1))] if self.count else 1

    def in_rows(self, start: cython.Py_ssize_t, stop: cython.Py_ssize_t, width: cython.Py_ssize_t) -> bool:
        """Whether these numbers fill whole lines, `width` to a line."""
        if not (0 <= start <= stop <= self.count and width > 0 and (stop - start) % width == 0):
            return False
        while start < stop:
            if start and self._lines[start - 1] == self._lines[start]:
                return False
            if self._lines[start + width - 1] != self._lines[start]:
                return False
            start += width
        return stop == 0 or stop == self.count or self._lines[stop - 1] != self._lines[stop]

    def line_widths(self) -> list[tuple[int, int]]:
        """How many numbers a line has, and how many such lines follow one another."""
        runs = []
        start: cython.Py_ssize_t = 0
        width: cython.Py_ssize_t = 0
        lines: cython.Py_ssize_t = 0
        for end in range(1, self.count + 1):
            if end == self.count or self._lines[end] != self._lines[start]:
                if lines and end - start != width:
                    runs.append((width, lines))
                    lines = 0
                width, lines, start = end - start, lines + 1, end
        return [*runs, (width, lines)] if lines else []

    def counts_up(self, span: range) -> bool:
        """Whether these numbers are 1, 2, 3, … or 0, 1, 2, …, as the numbers of items are."""
        self._check(span)
        start: cython.Py_ssize_t = span.start
        step: cython.Py_ssize_t = span.step
        count: cython.Py_ssize_t = len(span)
        if not count or not 0 <= self._digits[start] <= 1:
            return False
        for offset in range(count):
            if (
                self._places[start + offset * step]
                or self._digits[start + offset * step] != self._digits[start] + offset
            ):
                return False
        return True

    def rounded_up(self, span: range, places: cython.int) -> tuple[Numbers, int]:
        """Round some numbers up to at most so many places. Returns them, and how many of them changed."""
        self._check(span)
        start: cython.Py_ssize_t = span.start
        step: cython.Py_ssize_t = span.step
        result: Numbers = _blank(len(span))
        changed: cython.Py_ssize_t = 0
        for offset in range(result.count):
            value, own = self._digits[start + offset * step], self._places[start + offset * step]
            if own > places and value > 0:  # a negative weight stays as it is, to be reported
                changed += 1
                while own > places or (own and value % 10 == 0):
                    value, own = (value - 1) // 10 + 1, own - 1
            result._digits[offset], result._places[offset] = value, own
            result._lines[offset] = self._lines[start + offset * step]
        return result, changed

    def picked(self, positions: memoryview) -> Numbers:
        """The numbers at these positions, with their lines."""
        wanted = integers_of(positions)
        result: Numbers = _blank(wanted.count)
        for offset in range(wanted.count):
            index: int64_t = at(wanted, offset)
            if not 0 <= index < self.count:
                raise IndexError(index)
            result._digits[offset], result._places[offset] = self._digits[index], self._places[index]
            result._lines[offset] = self._lines[index]
        return result

    def most_places(self, span: range) -> int:
        self._check(span)
        start: cython.Py_ssize_t = span.start
        step: cython.Py_ssize_t = span.step
        count: cython.Py_ssize_t = len(span)
        most: int8_t = 0
        places = self._places + start
        if step == 1:  # the compiler can then look at many numbers at once
            for offset in range(count):
                most = max(most, places[offset])
        else:
            for offset in range(count):
                most = max(most, places[offset * step])
        return most

    def scaled(self, span: range, places: cython.int, limit: int64_t) -> tuple[memoryview, list[int]]:
        """Multiply some numbers by 10 ** `places`.

        Returns them, and the offsets of the first few that are not whole, or not from 0 to `limit`.
        """
        self._check(span)
        start: cython.Py_ssize_t = span.start
        step: cython.Py_ssize_t = span.step
        count: cython.Py_ssize_t = len(span)
        wide: cython.bint = limit > INT32_MAX
        view = new_integers(count, wide)
        target = address_of(view)
        is_plain_copy = step == 1 and not wide and places == 0 and self.most_places(span) == 0
        if is_plain_copy and _copy_narrow(self._digits + start, count, target, limit):
            return view, []
        factors = cython.declare(int64_t[19])
        limits = cython.declare(int64_t[19])
        for own in range(19):
            factors[own] = 10 ** cython.cast(object, max(0, places - own))
            limits[own] = limit // factors[own] if own <= places else -1
        misfits = []
        for offset in range(count):
            value, own = self._digits[start + offset * step], self._places[start + offset * step]
            if value < 0 or value > limits[own]:
                misfits.append(offset)
                if len(misfits) > 5:
                    break
            else:
                store(target, wide, offset, value * factors[own])
        return view, misfits

    def _check(self, span: range) -> None:
        if span and not 0 <= span[0] <= span[-1] < self.count:
            raise IndexError(span)


class Span(NamedTuple):
    """Some of the numbers of a text."""

    numbers: Numbers
    positions: range

    def values(self) -> list[Exact]:
        return [self.numbers.number(index).value for index in self.positions]


def all_of(numbers: Numbers) -> Span:
    return Span(numbers, range(numbers.count))


@cython.cfunc
def _blank(count: cython.Py_ssize_t) -> Numbers:
    result: Numbers = Numbers(b"")
    result._reserve(count)
    result.count = count
    return result


def from_list(values: list[object], rounds_up: bool = False) -> Numbers | None:
    """Take a list of ints and number cells as it is. None if it holds anything else, or a number past the limits."""
    result: Numbers = _blank(len(values))
    overflow: cython.int = 0
    numeral = cython.declare(Numeral)
    numeral.point, numeral.group = ord("."), NO_GROUPING
    numeral.most_places, numeral.rounds_up = MAX_DECIMALS, rounds_up
    number_cell: type = NumberCell
    for index in range(result.count):
        value = values[index]
        result._lines[index] = 0
        if PyLong_CheckExact(value):
            result._digits[index] = PyLong_AsLongLongAndOverflow(value, cython.address(overflow))
            result._places[index] = 0
            if overflow:
                return None
        elif type(value) is number_cell:
            numeral.at = cython.cast(cython.p_const_uchar, PyUnicode_AsUTF8(value))
            if not read_numeral(cython.address(numeral)):
                return None
            result._digits[index], result._places[index] = numeral.digits, numeral.places
        else:
            return None
    return result


def from_buffer(values: memoryview) -> Numbers:
    """Aligned 64-bit integers, read in place. Their lines and places are all 0, in pages that are never written."""
    source = integers_of(values)
    if not source.wide:
        raise TypeError("expected 64-bit integers")
    result: Numbers = Numbers(b"")
    zeros = memoryview(bytes(4 * source.count))
    result._storage, result.count = (values, zeros), source.count
    result._digits = cython.cast(cython.pointer[int64_t], address_of(values))
    result._lines = cython.cast(cython.pointer[int32_t], address_of(zeros))
    result._places = cython.cast(cython.pointer[int8_t], address_of(zeros))
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _line_end(here: cython.p_const_uchar, end: cython.p_const_uchar) -> cython.p_const_uchar:
    found = cython.cast(cython.p_const_uchar, memchr(here, ord("\n"), end - here))
    return found if found else end


@cython.cfunc
@cython.exceptval(check=False)
def _copy_narrow(
    digits: cython.pointer[int64_t], count: cython.Py_ssize_t, target: cython.p_void, limit: uint64_t
) -> cython.bint:
    """Copy whole numbers into 32 bits, many at once, and say whether all are from 0 to `limit`."""
    signs: uint64_t = limit
    for offset in range(count):
        value: uint64_t = digits[offset]
        signs |= value | (limit - value)
        store(target, False, offset, value)
    return not signs >> 63
