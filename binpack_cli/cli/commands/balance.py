from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import chain, islice

import click

from binpack_cli.algorithms.balancers import USUAL_SECONDS, select_balancers
from binpack_cli.algorithms.base import Algorithm
from binpack_cli.balancing.problem import problem_of
from binpack_cli.bench.balancing import balanced, comparison_of, timed_cells
from binpack_cli.bench.records import Cell, Settings
from binpack_cli.cli import options
from binpack_cli.cli.failures import Failures
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import Messages
from binpack_cli.cli.one_instance import instance_option
from binpack_cli.cli.plans import announce, open_plan
from binpack_cli.cli.progress import Progress
from binpack_cli.cli.reading import reading_options_without_capacity
from binpack_cli.cli.shares import check_names, lines_of_bin
from binpack_cli.datasets.choosing import one_instance
from binpack_cli.datasets.inputs import Inputs, refuse
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.allocator import reset_allocator
from binpack_cli.model.errors import InputError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.report.output import FORMATS, Output, open_stream, write_all
from binpack_cli.report.table import Table
from binpack_cli.report.text import machine_note
from binpack_cli.report.views import balancing as views


@click.command("balance", cls=GroupedCommand)
@options.inputs(required=True)
@options.bins("The number of bins.", required=True)
@click.option(
    "--algo",
    "-a",
    multiple=True,
    metavar="NAME",
    help="LS, LPT, KK, MULTIFIT, OPT, all, or your own FILE.py:FUNCTION, which gets the weights and the number of "
    "bins. To compare several, use commas.  [default: OPT]",
)
@click.option(
    "--only",
    type=click.IntRange(1),
    metavar="N",
    help="Print only the names of the items in bin N, one to a line. Our rules then give the same plan on any machine.",
)
@click.option(
    "--timeout",
    type=options.Positive(),
    metavar="SECONDS",
    help="The time limit. When it is reached, OPT gives the best plan that it has.  "
    f"[default: {USUAL_SECONDS:g}, or 1 once the gap is below 0.001 %]",
)
@options.seed
@instance_option
@options.destination_of_plan
@options.plot
@reading_options_without_capacity
def command(
    inputs: tuple[str, ...],
    bins: int,
    algo: tuple[str, ...],
    only: int | None,
    timeout: float | None,
    seed: int,
    name: str | None,
    destination: options.Destination,
    plot: str | None,
    reading: ReadOptions,
) -> None:
    """Spread items evenly over a fixed number of bins.

    It makes the largest load as small as it can, and says whether that is proven optimal. INPUT needs no capacity.
    With several algorithms or several instances, it compares the algorithms instead of showing a plan.

    \b
    Example:
      echo 8 7 6 5 4 | binpack balance - --bins 2
    """
    if only is not None and only > bins:
        raise UsageError(f"--only {only} is no bin, since they are numbered from 1 to {bins}")
    if only is not None and destination.form != "table":
        raise UsageError("--only writes names, one to a line; leave out the format, or choose another ending")
    algorithms = select_balancers(algo or ["OPT"], bins, timeout, only is not None, seed)
    needs_plan = only is not None or bool(plot) or destination.form not in FORMATS
    messages = Messages()
    found = Inputs(inputs, reading, messages, refuse if needs_plan or name else messages.error)
    found.leave_out(destination.path, plot)
    options.keep_apart(found.files, destination.path, plot)

    instances = iter([one_instance(found, name)] if name else found)
    first = list(islice(instances, 2))
    is_one_input = bool(name) or len(found.entries) == 1
    if len(algorithms) == len(first) == 1 and is_one_input:
        if only is not None:
            check_names(first[0], bool(reading.get("strict")), messages)
        _plan(first[0], bins, algorithms[0], timeout or USUAL_SECONDS, only, destination, plot, messages)
    elif needs_plan:
        raise UsageError(
            "--only, --plot, .npy and .parquet are for one plan; give one algorithm and one instance, "
            "with --instance or --join if need be"
        )
    elif first:
        if len(algorithms) == 1 and len(first) > 1 and destination.form == "table":
            messages.note("each instance is timed on its own; for one plan, give --instance or --join")
        settings = Settings(timeout=timeout or USUAL_SECONDS, seed=seed)
        _compare(chain(first, instances), found, bins, algorithms, settings, destination, messages)
    messages.exit()


def _plan(
    instance: Instance,
    bins: int,
    algorithm: Algorithm,
    timeout: float,
    only: int | None,
    destination: options.Destination,
    plot: str | None,
    messages: Messages,
) -> None:
    problem = problem_of(instance, bins)

    def describe(output: Output) -> None:
        output.table(lambda: views.plan_table(plan, algorithm.name))
        output.recap(lambda: views.recap(plan, algorithm.name))
        output.summary = views.plan_fields(plan, algorithm.name)

    # Every file is opened before the work starts, and each is complete before the next can fail.
    with ExitStack() as figure, ExitStack() as rows:
        canvas = figure.enter_context(options.open_plot(plot))
        if only is None:
            write = open_plan(destination, rows)
        else:
            stream, stream_name = rows.enter_context(open_stream(destination.path))
        with Progress(None) as progress:
            progress.update(f"{instance.name} {algorithm.name}", 0)
            messages.make_way = progress.hidden
            plan = balanced(problem, algorithm, timeout, messages, is_reproducible=only is not None)
        reader_left = None
        try:
            with rows:
                if only is None:
                    write([plan.part], describe)
                else:
                    write_all(stream, "".join(lines_of_bin(plan, only, messages)).encode(), stream_name)
        except BrokenPipeError as error:  # the figure is still wanted
            reader_left = error
        announce(destination, views.verdict(plan, algorithm.name))
        if canvas:
            from binpack_cli.report.plots.balancing import draw

            draw(canvas, plan, algorithm.name, messages)
    if reader_left:
        raise reader_left


def _compare(
    instances: Iterable[Instance],
    inputs: Inputs,
    bins: int,
    algorithms: Sequence[Algorithm],
    settings: Settings,
    destination: options.Destination,
    messages: Messages,
) -> None:
    from binpack_cli.bench.machine import this_machine

    reset_allocator()
    failures = Failures(messages)

    def compare_on(instance: Instance, output: Output) -> None:
        problem, cells = problem_of(instance, bins), list[Cell]()
        try:
            for cell in timed_cells(problem, algorithms, settings):
                cells.append(cell)
        finally:
            if cells:
                comparison = comparison_of(problem, algorithms, cells)
                with messages.make_way():
                    output.rows(views.COMPARISON_COLUMNS, views.comparison_rows(comparison, bins))
                    output.table(lambda: views.comparison_table(comparison, bins))
                failures.add(comparison.cells, instance.name)

    with ExitStack() as stack:
        output = stack.enter_context(destination.open(keep_partial=True))
        stack.callback(failures.finish)
        for algorithm in algorithms:
            stack.callback(algorithm.close)
        with Progress(len(inputs.entries)) as progress:
            messages.make_way = progress.hidden
            for instance in instances:
                progress.update(instance.name, inputs.position)
                try:
                    compare_on(instance, output)
                except InputError as error:
                    messages.error(error)
        output.table(lambda: Table([], below=[views.LEGEND, machine_note([this_machine()])]))
