"""Which kind of text a file is. The kinds that show most of their structure are tried first.

The readers of anything but bare numbers are imported only when they are needed, to keep start-up short.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.layouts.commas import read_either_way
from binpack_cli.formats.roles.layouts.recognise import recognise
from binpack_cli.formats.roles.layouts.registry import LAYOUTS, LIST, PAIRS
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.roles.titles import kerf_in
from binpack_cli.formats.text.lines import FAILED_FORMULA, SPREADSHEET_ERROR, without_first_lines
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.errors import InputError
from binpack_cli.model.wording import option_label

if TYPE_CHECKING:
    from binpack_cli.formats.sources.grid import Grid, RowsAfter

_BLANK = rb"(?:\s|(?:#|//)[^\n]*\n)*+"
_JSON_START = rb'%b(?:\{%b["}]|\[%b[-\d\]\[{"])' % (_BLANK, _BLANK, _BLANK)
#: A dictionary, or a statement that computes. Plain assignments are read as named values, whatever their language.
_PYTHON = (
    rb"""(?m)\{\s*["'][^\n]*["']\s*:|^(?:for|while|if) .*:|^del |^\w+(?:\.\w+\(|\[\d+\] *=| *[-+*]=)|\A\s*\[\s*[('"]"""
)
_HEAD_BYTES = 1 << 14
_WORDS = rb"(?m)^[^#\n]*[^-+\d\s.,;\"#]|^#,"
#: To the scanner a quote only parts numbers, but one that closes nothing means inches.
_INCH_MARK = rb'(?m)^[^"#\n]*\d"|\d"""'

# Spaces and the minus sign of word processors. A space inside a number, as in 1 200, must not part it in two.
_GROUPING_SPACE = r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))"
_TYPOGRAPHY = str.maketrans("\u00a0\u2009\u202f\u3000\u2212\u2018\u2019", "    -''")


def is_json(data: bytes, request: ReadRequest) -> bool:
    forced = request.input_format or request.layout
    return forced == "json" or (forced is None and not data[:1].isdigit() and bool(re.match(_JSON_START, data)))


def read_text(data: bytes, request: ReadRequest) -> Reading:
    rest = without_first_lines(data, request.skip_lines or 0)
    if is_json(rest, request):
        from binpack_cli.formats.roles.trees.json_text import read_json

        _account_for_comments(_skip(data, request), request)
        return read_json(rest, request)
    if not (request.input_format or request.layout) and (
        request.suffix == ".py" or (b"[" in rest and re.search(_PYTHON, rest)) or rest[:1] == b"{"
    ):
        from binpack_cli.formats.roles import python_text

        if reading := python_text.read(rest, request):
            _account_for_comments(_skip(data, request), request)
            return reading
    return read_cells(data, request)


def read_cells(data: bytes, request: ReadRequest, sheet: "RowsAfter | None" = None) -> Reading:
    """Read lines of words and numbers. If they show a sheet, a table is taken from its typed rows instead."""
    if request.skip_lines is not None and request.weight_column and request.input_format is None:
        from binpack_cli.formats.roles.grids import finding

        if table := finding.as_told(data, request, sheet):
            rest = _skip(data, request)
            _account_for_comments(b"" if table.delimiter else rest, request)
            return _read_table(table, request)
    data, delimiter = _skip(data, request), ""
    if stated := re.match(rb'"?sep=([^\n"])"?\n', data):  # Excel's way to name the delimiter
        data, delimiter = data[stated.end() - 1 :], stated[1].decode("latin-1")
        request.account.roles["line 1"] = "delimiter"
    if data.startswith((b"(", b"{")) and (bracketed := re.fullmatch(rb"[({]([-+\d\s.,]*)[)}];?\s*", data)):
        data = bracketed[1]
    forced, head = request.input_format, data[:_HEAD_BYTES]
    has_words = head.translate(None, b"0123456789 \t\n.") and re.search(_WORDS, head)
    may_be_worded = forced not in (*LAYOUTS, "sizes") and (forced or has_words or request.weight_column)
    if may_be_worded and not request.layout and (reading := _read_worded(data, request, delimiter, sheet)):
        return reading
    if request.skips_bad_rows and (reading := _read_without_bad_lines(data, request)):
        return reading
    _account_for_comments(data, request)
    return _read_numbers(data, request)


def _read_without_bad_lines(data: bytes, request: ReadRequest) -> Reading | None:
    """Read a list without its damaged lines. None if it has none, or if it has a header, whose count must hold."""
    from binpack_cli.formats.roles import size_list

    if not data.translate(None, b"0123456789. \t\n"):
        return None
    with suppress(InputError):  # a line of words may be the name of an instance
        _read_numbers(data, replace(request, account=Account()))
        if b"#" not in data:
            return None
    if not (bad := size_list.bad_lines(data)):
        return None
    lines = data.split(b"\n")
    trial = replace(request, account=Account(), bad_lines=tuple(line.number for line in bad))
    for line in bad:
        lines[line.number - 1] = b""
        trial.account.skip(request.line_word, line.number, line.text, "it cannot be read as a weight")
    rest = b"\n".join(lines)
    _account_for_comments(rest, trial)
    try:
        reading = _read_numbers(rest, trial)
    except InputError:
        return None
    if not trial.account.layouts.keys() <= {*LIST.forms, *PAIRS.forms}:
        return None
    request.account.add(trial.account)
    return reading


def _skip(data: bytes, request: ReadRequest) -> bytes:
    if request.skip_lines:
        lines = f"1 to {request.skip_lines}" if request.skip_lines > 1 else 1
        request.account.leave_out(request.line_word, lines, f"{option_label('skip_lines')} says so")
    return without_first_lines(data, request.skip_lines or 0)


def _read_worded(data: bytes, request: ReadRequest, delimiter: str, sheet: "RowsAfter | None") -> Reading | None:
    """Read named values or a table. None if the text is neither, and the user has not said that it is."""
    from binpack_cli.formats.roles import named_values, size_list
    from binpack_cli.formats.roles.grids import finding

    forced = request.input_format
    if forced in (None, "named-values") and (raws := named_values.read(data, request)):
        _account_for_comments(data, request)
        return Reading("named values", scale_all(raws, request))
    if forced == "named-values":
        raise InputError("has no named list of weights; write it as in: weights = [60, 45, 7]", line=1)
    if (forced or delimiter or not size_list.is_plainly_one(data, request.weight_column)) and (
        table := finding.table_in(data, request, delimiter, sheet)
    ):
        above = max((row.line for row in (*table.titles, table.header) if row), default=0)
        # The rows of a delimited table are looked at one by one, since '#8 screw' may be a name there.
        _account_for_comments(
            b"\n".join(data.split(b"\n", above)[: max(0, above - 1)]) if table.delimiter else data, request
        )
        return _read_table(table, request)
    if forced:
        raise InputError("has no header with numbers under it; add a row that names the columns", line=1)
    return None


def _read_table(table: "Grid", request: ReadRequest) -> Reading:
    from binpack_cli.formats.roles.grids.items import items_of

    return Reading(table.form, scale_all([items_of(table, request)], request), table.is_typed)


def _read_numbers(data: bytes, request: ReadRequest) -> Reading:
    plain = data if data.isascii() else re.sub(_GROUPING_SPACE, "_", data.decode()).translate(_TYPOGRAPHY).encode()
    if b"#" in plain and (failed := SPREADSHEET_ERROR.search(plain)):
        problem = f"{failed[0].decode()} is a spreadsheet's error; mend its formula and save again"
        raise InputError(problem, line=plain.count(b"\n", 0, failed.start()) + 1)
    numbers = Numbers(plain, request.comma or "separator", request.rounds_up)
    has_inches = b'"' in data and re.search(_INCH_MARK, data) is not None
    is_open = not (request.input_format or request.layout)
    if request.input_format == "sizes" or (is_open and (numbers.labels or has_inches)):
        from binpack_cli.formats.roles import size_list

        first_mark = next((label.line for label in numbers.labels if label.text[:1].isdigit()), 1)
        if raw := size_list.read(data, request, first_mark):
            return Reading("a list of sizes", scale_all([raw], request))
    if numbers.comma_line and not request.comma:
        return read_either_way(plain, numbers, request)
    return recognise(numbers, request)


def _account_for_comments(data: bytes, request: ReadRequest) -> None:
    """Put the comments into the account. A spreadsheet's error starts like one, but stands for a missing number."""
    line, position = 1, 0
    for found in re.finditer(rb'(?m)(?:^|(?<=[\s,;]))"?#[^\n]*', data) if b"#" in data else ():
        line, position = line + data.count(b"\n", position, found.start()), found.start()
        text = found[0].decode("utf-8", "replace").lstrip('"')
        if failed := re.match(FAILED_FORMULA, text):
            request.account.leave_out(
                request.line_word, line, f"{failed[0]} is a failed formula; mend it and save again", Concern.WARNING
            )
        elif re.search(r"\t[\d.,]+(\t|$)" if request.is_sheet else r"^#\d+\s+\d", text):
            why = "it was taken for a comment, but could hold items"
            request.account.leave_out(request.line_word, line, why, Concern.WARNING)
        elif kerf := kerf_in(text):
            leave_out_kerf(request.line_word, line, kerf, request)
        else:
            request.account.leave_out(f"comment in {request.line_word}", line, "it starts with #")
