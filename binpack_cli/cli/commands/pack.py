from contextlib import ExitStack
from functools import partial

import click

from binpack_cli.algorithms.base import Algorithm, ItemType, OwnOptions
from binpack_cli.algorithms.selection import select_one
from binpack_cli.bench.packer import pack_in_order
from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import SORTED_NOTE, Messages, say
from binpack_cli.cli.one_instance import group_columns, inputs_of_one, instance_option
from binpack_cli.cli.plans import announce, open_plan
from binpack_cli.cli.progress import Progress
from binpack_cli.cli.reading import reading_options_with_limits
from binpack_cli.datasets.choosing import groups_of_one
from binpack_cli.datasets.ordering import reordered
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.atomic_file import atomic_file
from binpack_cli.model.errors import UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part
from binpack_cli.model.weights import is_sorted
from binpack_cli.report.plans.rows import describe_packing
from binpack_cli.report.views import packings


@click.command("pack", cls=GroupedCommand)
@options.input_argument
@options.algorithm(multiple=True, help="The algorithm to pack with. OPT finds the fewest bins.  [default: FFD-fast]")
@options.priority
@options.empty_bins
@options.item_type
@instance_option
@options.timeout("The time limit. When it is reached, OPT gives the best packing that it has.")
@options.bound
@options.order
@options.destination_of_plan
@options.plot
@click.option(
    "--certificate",
    type=click.Path(dir_okay=False),
    callback=options.refuse_binary_name,
    metavar="FILE",
    help="Write the packing and a proof of its lower bound, which anyone can check. The default algorithm is then OPT.",
)
@options.stock(
    "Find the cheapest plan from this stock: a table with a length, and perhaps a price, a number available and a "
    "name. Lengths alone may be given as in 2.4m,3m,4.8m. It takes the place of --capacity."
)
@click.option(
    "--offcuts",
    type=click.Path(dir_okay=False),
    callback=options.refuse_binary_name,
    metavar="FILE",
    help="Write the stock for the next job as CSV: the bars that remain, and the new offcuts at the price 0.",
)
@click.option("--min-offcut", metavar="SIZE", help="Keep only the new offcuts of at least this length.")
@reading_options_with_limits
def command(
    sources: tuple[str, ...],
    algo: tuple[str, ...],
    priority: tuple[str, ...],
    empty_bins: int | None,
    item_type: ItemType,
    name: str | None,
    timeout: float,
    bound: str,
    order: str,
    seed: int,
    destination: options.Destination,
    plot: str | None,
    certificate: str | None,
    stock: str | None,
    offcuts: str | None,
    min_offcut: str | None,
    reading: ReadOptions,
) -> None:
    """Pack one instance and show its bins.

    A bin lists its items in the order of placement for an online rule, and otherwise heaviest first. With
    --group-by, one plan has the bins of all groups. --plot plan.pdf draws a plan to print.

    \b
    Example:
      echo 3 3 3 3 4 4 | binpack pack - --capacity 10 --algo OPT
      echo 1200 900 900 500 | binpack pack - --stock 1500,2000
    """
    if min_offcut is not None and offcuts is None:
        raise UsageError("--min-offcut is for --offcuts; name a file for them, or leave it out")
    if stock is not None:
        from binpack_cli.cli import cutting

        other_algorithm = any(each.upper() != "OPT" for each in algo)
        cutting.refuse_beside_stock({"--algo": other_algorithm, "--priority": priority, "--certificate": certificate})
        cutting.pack_from_stock(sources, stock, name, reading, timeout, destination, plot, offcuts, min_offcut)
        return
    if offcuts is not None:
        raise UsageError("--offcuts writes a stock list; give --stock in place of --capacity, even for one length")
    if algo and priority:
        raise UsageError("--algo and --priority do not go together here; give one of them")
    if certificate in ("", "-"):
        raise UsageError("--certificate needs the name of a file, since the plan goes to standard output")
    wishes = priority or algo or ("OPT" if certificate else "FFD-fast",)
    algorithm = select_one(wishes[-1], OwnOptions(seed, empty_bins, item_type=item_type), bool(priority))
    if len(set(wishes)) > 1:
        flag = "--priority" if priority else "--algo"
        mend = "to compare several, use `binpack run` or `binpack explain`"
        say("warning", f"{flag} is given {len(wishes)} times, but pack takes one; using {wishes[-1]}; {mend}")
    inputs = inputs_of_one(sources, reading)
    inputs.leave_out(destination.path, plot, certificate)
    options.keep_apart([*sources, *inputs.files], destination.path, plot, certificate)
    # Every file is opened before the work starts, and each is complete before the next can fail.
    with ExitStack() as figure, ExitStack() as proof, ExitStack() as rows:
        canvas = figure.enter_context(options.open_plot(plot))
        file = proof.enter_context(atomic_file(certificate)) if certificate else None
        write = open_plan(destination, rows)
        groups = groups_of_one(inputs, name)
        if certificate:
            from binpack_cli.cli.certificates import only_instance, write_certificate

            only_instance(groups)
        parts = _packed(groups, algorithm, timeout, bound, order, seed, group_columns(groups, reading))
        reader_left = None
        try:
            with rows:
                write(parts, partial(describe_packing, parts, algorithm.name))
        except BrokenPipeError as error:  # the other files are still wanted
            reader_left = error
        announce(destination, packings.outcome(parts, algorithm.name))
        if certificate and file:
            with proof, Progress(None) as progress:
                progress.update(f"{groups[0].name} certificate", 0)
                certifies = write_certificate(file, certificate, groups[0], parts[0].packing, timeout)
            say("note", certifies)
        if canvas:
            from binpack_cli.report.plots.plan import draw

            draw(canvas, parts, algorithm.name, Messages())
    if reader_left:
        raise reader_left


def _packed(
    groups: list[Instance], algorithm: Algorithm, timeout: float, bound: str, order: str, seed: int, columns: str
) -> list[Part]:
    parts, messages, bins = list[Part](), Messages(), 0
    with Progress(len(groups) if groups[1:] else None) as progress:
        messages.make_way = progress.hidden
        for instance in groups:
            progress.update(f"{instance.name} {algorithm.name}", len(parts))
            packing = pack_in_order(instance, algorithm, timeout, bound, order, seed, messages)
            may_be_swayed = order == "file" and (algorithm.online is not False or instance.window)
            if may_be_swayed and len(instance.weights) > 2 and is_sorted(instance.weights):
                messages.note(SORTED_NOTE, instance.name)
            arrivals = reordered(instance, order, seed)[1] if algorithm.online else None
            parts.append(Part(instance, packing, arrivals, bins, columns))
            bins += packing.bins
    return parts
