"""Rows that add up other rows, and so are no items: a spreadsheet's total, and those of `wc` and `du`."""

import os
from collections.abc import Iterator
from operator import mul

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.grids.collecting import Collected
from binpack_cli.formats.roles.series import Roles
from binpack_cli.formats.text.cells import sizes_if_any
from binpack_cli.formats.text.numbers import Span
from binpack_cli.formats.text.units import LETTERS, factor
from binpack_cli.model.maxima import MAX_CAPACITY
from binpack_cli.model.weights import total


def remove_totals(found: Collected, roles: Roles, request: ReadRequest) -> None:
    """Leave out each row called Total that adds up the rows above it, or those since the last such row."""
    if not found.totals:
        return
    texts = found.texts(roles.weight.position)
    weights, slack = _roughly(texts, request)
    counts = [1.0] * len(texts) if roles.repeat is None else _roughly(found.texts(roles.repeat.position), request)[0]
    sums: set[int] = set()
    overall, start, marked = (0.0, 0.0), 0, set(found.totals)
    for position, is_sure in found.totals.items():
        rows = range(start, position)
        part = sum(weights[row] for row in rows), sum(weights[row] * counts[row] for row in rows)
        overall, start = (overall[0] + part[0], overall[1] + part[1]), position + 1
        adds_up = any(abs(weights[position] - each) <= slack * each for each in (*part, *overall))
        kind, number = found.place_of(position, request.line_word)
        if position and ((adds_up and (is_sure or position > 1)) or texts[position] in ("", "0")):
            sums.add(position)
            request.account.leave_out(kind, number, "it was taken for a total", Concern.NOTE)
            continue
        overall = (overall[0] + weights[position], overall[1] + weights[position] * counts[position])
        if (position and position == len(found) - 1) or (is_sure and len(marked) > 1):
            request.account.warn(
                f"{kind} {number} is called a total, but does not add up the others, so it was taken for "
                "an item; if it is none, remove it"
            )
    found.remove(sums)


def _roughly(texts: list[str], request: ReadRequest) -> tuple[list[float], float]:
    """The sizes in one unit, and by what share a sum of them may be off. `du -h` rounds each up to two digits."""
    sizes = sizes_if_any([text or "0" for text in texts], request.comma)
    if sizes is None:  # it is reported with its place when the column is read
        return [0.0] * len(texts), 0.0
    if isinstance(sizes, Span):
        return list(map(float, sizes.values())), 1e-9
    is_rounded = any(size.unit in LETTERS for size in sizes)
    return [float(size.value * factor(size.unit)) for size in sizes], 0.12 if is_rounded else 1e-9


def doubt_last_row(raw: RawInstance, request: ReadRequest) -> None:
    """Warn if the last row is the sum of three or more others. A total may have any label, or none."""
    if not isinstance(raw.weights, Span) or raw.rows <= 3:
        return
    numbers, positions = raw.weights
    values, misfits = numbers.scaled(positions, numbers.most_places(positions), MAX_CAPACITY)
    above, last = values[:-1], values[-1]
    if misfits or not last or last < total(above) // 2:
        return
    sums = [total(above)]
    if raw.counts:
        counts, _ = raw.counts.numbers.scaled(raw.counts.positions, 0, MAX_CAPACITY)
        sums.append(sum(map(mul, above, counts)))
    if last in sums:
        request.account.warn(
            "its last row is the sum of the others, but was taken for an item; if it is none, call it Total"
        )


def remove_enclosing_folder(found: Collected, roles: Roles, request: ReadRequest) -> None:
    """Leave out the folder with which `du` ends, since it holds all the others. Warn of any other nested folder."""
    if not roles.names or not found.has_slash(roles.names[0].position) or len(found) < 2:
        return
    paths = [path.rstrip("/") for path in found.texts(roles.names[0].position)]
    if all(path.startswith(f"{paths[-1]}/") for path in paths[:-1]):
        *inside, whole = _roughly(found.texts(roles.weight.position), request)[0]
        if whole < max(inside):  # `du -S` gives each folder without those inside it
            return
        kind, number = found.place_of(len(found) - 1, request.line_word)
        request.account.leave_out(kind, number, "it is the folder that holds the others", Concern.NOTE)
        found.remove({len(paths) - 1})
        paths.pop()
    for inner, outer in _nested(paths):
        request.account.warn(
            f"{inner!r} lies inside {outer!r}, so its size may be counted twice; list one level, as `du -s *` does"
        )
        break


def _nested(paths: list[str]) -> Iterator[tuple[str, str]]:
    listed = set(paths)
    return ((path, folder) for path in paths if (folder := os.path.dirname(path)) in listed and folder)
