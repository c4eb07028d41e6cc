import sys
from contextlib import ExitStack, suppress
from typing import Any

import click

from binpack_cli.adversary.request import DEFAULT_BUDGET, DEFAULT_OPTIMA, DEFAULT_TIMEOUT, request_for
from binpack_cli.adversary.search import search
from binpack_cli.algorithms.base import OwnOptions
from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import say
from binpack_cli.cli.progress import Progress
from binpack_cli.formats.roles.layouts.dat import dat_text
from binpack_cli.model.atomic_file import atomic_file
from binpack_cli.model.errors import UsageError
from binpack_cli.report.views import worst_cases as report

_FUNCTION = "FILE.py:FUNCTION"


class _NothingToWriteError(Exception):
    """Raised when the search finds nothing, so that the files that would have held a find stay as they were."""


@click.command("worst", cls=GroupedCommand)
@options.algorithm(multiple=True, help=f"The rule, from `binpack algos`, or your own {_FUNCTION}.")
@click.option("--priority", metavar=_FUNCTION, help="Your priority function, which gives each bin a score for an item.")
@click.option(
    "--param", "params", multiple=True, metavar="NAME=VALUE", help="Set the parameter NAME of your functions."
)
@options.empty_bins
@options.item_type
@click.option("--against", metavar="NAME", help="Find the smallest input on which the rule loses to this algorithm.")
@click.option(
    "--against-priority",
    metavar=_FUNCTION,
    help="Find the smallest input on which the rule loses to this priority function.",
)
@click.option(
    "--optimum",
    type=int,
    metavar="M",
    help=f"Search only among instances that need M bins.  [default: {DEFAULT_OPTIMA[0]} to {DEFAULT_OPTIMA[-1]}]",
)
@click.option(
    "--budget",
    type=options.Positive(),
    metavar="SECONDS",
    help=f"How long to search.  [default: {DEFAULT_BUDGET:g}; no limit with --tries]",
)
@click.option(
    "--tries",
    type=int,
    metavar="N",
    help="Try N instances for each optimum, with no time limit. The same --seed then gives the same result.",
)
@click.option("--capacity", "-K", type=int, metavar="K", help="The capacity of a bin.  [default: any]")
@click.option("--min", "min_weight", type=int, metavar="W", help="The least weight. It needs --capacity.  [default: 1]")
@click.option(
    "--max", "max_weight", type=int, metavar="W", help="The greatest weight. It needs --capacity.  [default: K]"
)
@options.seed
@click.option("--jobs", "-j", type=int, default=1, show_default=True, metavar="N", help="Search on N cores.")
@click.option(
    "--timeout",
    type=options.Positive(),
    default=DEFAULT_TIMEOUT,
    show_default=True,
    metavar="SECONDS",
    help="Count it as a failure if your function needs longer than this for one instance.",
)
@options.destination
@options.plot
def command(algo: tuple[str, ...], destination: options.Destination, plot: str | None, **values: Any) -> None:
    """Search for the inputs on which a rule does worst.

    For each optimum, it looks for an instance on which the rule uses the most bins. If your function fails on some
    input, it shows that input instead. --output FILE.dat saves the instance with the highest ratio, and --plot draws
    its two packings.

    \b
    Example:
      binpack worst --algo FF --optimum 3
    """
    if algo[1:]:
        raise UsageError("--algo takes one rule here; to set it against another, give --against")
    rule = algo[0] if algo else None
    request = request_for(rule, **values)
    options.keep_apart([], destination.path, plot)
    saved = destination.path if (destination.path or "").lower().endswith(".dat") else None
    if saved:
        destination = destination._replace(path=None)
    with destination.open() as output, suppress(_NothingToWriteError), ExitStack() as files:
        canvas = files.enter_context(options.open_plot(plot))
        file = files.enter_context(atomic_file(saved)) if saved else None
        with Progress(1) as progress:
            outcome = search(request, progress.update)
        for warning in outcome.warnings:
            say("warning", warning)
        worst = report.worst_of(outcome.finds) if outcome.finds else None
        own = OwnOptions(request.seed, values["empty_bins"], values["params"], values["item_type"])
        replay = report.replay(outcome, request, _flags(rule, values), own) if worst else ""
        output.rows(report.COLUMNS, report.rows(outcome.finds))
        output.table(lambda: report.table(outcome, request, replay))
        output.summary = {"tries": outcome.tries, "error": worst and worst.error, "replay": replay or None}
        output.summary["bounds"] = [find.bound for find in outcome.finds]
        if not output.is_for_people and (missing := report.shortfall(outcome, request)):
            say("note", missing)
        if worst is None:
            for path in filter(None, [saved, plot]):
                say("note", f"{path} is not written, since nothing was found")
            raise _NothingToWriteError
        if file:
            file.write("".join(dat_text(worst.instance)).encode())
        if canvas:
            from binpack_cli.report.plots.worst_case import draw

            draw(canvas, worst, request.rules)
    if worst and outcome.failure and (not output.is_for_people or destination.path):
        say("error", outcome.failure.within(worst.algorithm))
    if outcome.is_interrupted:
        note = "interrupted"
        if worst:
            note += "; this is the worst that was found until then"
        say("note", note)
        sys.exit(130)
    if worst and worst.error:
        sys.exit(1)


def _flags(algo: str | None, values: dict[str, Any]) -> list[list[str]]:
    """How another command is told of the rule, and of its rival."""
    pairs = [(algo, values["priority"]), (values["against"], values["against_priority"])]
    return [
        ["--priority", priority] if priority else ["--algo", str(name)] for name, priority in pairs if name or priority
    ]
