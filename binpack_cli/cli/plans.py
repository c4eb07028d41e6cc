"""The file of a plan, for `pack`, `balance` and `verify`."""

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack

from binpack_cli.cli.messages import say
from binpack_cli.cli.options import Destination
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.atomic_file import write_error
from binpack_cli.model.audit import other_weight
from binpack_cli.model.errors import strict_error
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part
from binpack_cli.report.output import FORMATS, Output, open_stream
from binpack_cli.report.plans.rows import write_rows

#: Writes the rows of a plan. It is also given what adds the tables and the summary, for the formats that have those.
PlanWriter = Callable[[list[Part], Callable[[Output], None]], None]


def open_plan(destination: Destination, stack: ExitStack) -> PlanWriter:
    """The file is complete when the stack is closed."""
    if destination.form in FORMATS:
        output = stack.enter_context(destination.open())

        def write_text(parts: list[Part], describe: Callable[[Output], None]) -> None:
            describe(output)
            write_rows(output, parts)

        return write_text
    from binpack_cli.report.plans.arrays import check_writable, write_arrays

    check_writable(destination.form)
    file, path = stack.enter_context(open_stream(destination.path))

    def write(parts: list[Part], _describe: Callable[[Output], None]) -> None:
        try:
            write_arrays(file, destination.form, parts)
        except OSError as error:
            raise write_error(error, path) from None

    return write


def announce(destination: Destination, outcome: str) -> None:
    """Say what a plan's file holds, if a person is watching or could not read that from the file."""
    if destination.path and (destination.form not in FORMATS or (sys.stderr and sys.stderr.isatty())):
        say("wrote", f"{destination.path}: {outcome}")


def doubt_other_weights(groups: Sequence[Instance], listed: Mapping[int, str], reading: ReadOptions) -> None:
    """Warn if a plan that is to be checked lists an item with another weight than its instance has."""
    if doubt := other_weight(groups, listed):
        if reading.get("strict"):
            raise strict_error(doubt)
        say("warning", doubt)
