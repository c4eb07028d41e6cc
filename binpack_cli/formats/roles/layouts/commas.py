"""Among bare numbers, a comma between digits may part two numbers, be a decimal mark, or group thousands."""

import re
from dataclasses import replace

from binpack_cli.formats.building.scaling import Reading
from binpack_cli.formats.context.account import Account
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.layouts.candidates import AmbiguousError
from binpack_cli.formats.roles.layouts.recognise import recognise
from binpack_cli.formats.text.cells import ambiguous_comma
from binpack_cli.formats.text.numbers import Comma, Numbers
from binpack_cli.model.errors import InputError


def read_either_way(data: bytes, parted: Numbers, request: ReadRequest) -> Reading:
    """Try each meaning, and ask unless only one gives an instance. In `parted`, commas part the numbers."""
    marks: list[Comma] = ["decimal", "thousands"]
    scans = {comma: Numbers(data, comma, request.rounds_up) for comma in marks}
    scans = {comma: scan for comma, scan in scans.items() if len(scan.labels) <= len(parted.labels)}
    if not (scans and parted.has_semicolon):
        scans["separator"] = parted
    possible: list[Comma] = []
    readings: list[tuple[Reading, Account]] = []
    errors: list[InputError] = []
    for comma, scan in scans.items():
        account = Account()
        try:
            readings.append((recognise(scan, replace(request, account=account)), account))
            possible.append(comma)
        except AmbiguousError as error:
            possible.append(comma)
            errors.insert(0, error)
        except InputError as error:
            errors.append(error)
    # That one of 1.2 and 1200 is too heavy does not show that the other was meant.
    either_number = set(marks) <= scans.keys() and set(marks) & set(possible)
    if len(possible) > 1 or either_number:
        line = data.split(b"\n", parted.comma_line)[parted.comma_line - 1].decode()
        example = re.search(r"\d*\d,\d[\d,.]*", line)
        raise InputError(ambiguous_comma((example[0] if example else line)[:30], list(scans)), line=parted.comma_line)
    if not readings:
        raise errors[0]
    reading, account = readings[0]
    request.account.add(account)
    return reading
