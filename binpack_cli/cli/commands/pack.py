import click

from binpack_cli.algorithms.base import OwnOptions
from binpack_cli.algorithms.selection import select_one
from binpack_cli.bench.packer import pack_in_order
from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import SORTED_NOTE, Messages, say
from binpack_cli.cli.one_instance import instance_option, one_instance
from binpack_cli.cli.progress import Progress
from binpack_cli.cli.reading import reading_options
from binpack_cli.datasets.ordering import reordered
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.errors import UsageError
from binpack_cli.model.weights import is_sorted
from binpack_cli.report import packings


@click.command("pack", cls=GroupedCommand)
@options.file_argument("source", "INPUT")
@options.algorithm(multiple=True, help="One algorithm; OPT finds the fewest bins.  [default: FFD-fast]")
@options.priority
@options.empty_bins
@instance_option
@options.timeout("The time limit. When it is reached, OPT gives the best packing that it has.")
@options.bound
@options.order
@options.destination
@options.plot
@reading_options
def command(
    source: str,
    algo: tuple[str, ...],
    priority: tuple[str, ...],
    empty_bins: int | None,
    name: str | None,
    timeout: float,
    bound: str,
    order: str,
    seed: int,
    destination: options.Destination,
    plot: str | None,
    reading: ReadOptions,
) -> None:
    """Pack one instance and show its bins.

    A bin lists its items in the order of placement for an online rule, and otherwise heaviest first.

    \b
    Example:
      echo 3 3 3 3 4 4 | binpack pack - --capacity 10 --algo OPT
    """
    if algo and priority:
        raise UsageError("--algo and --priority do not go together here; give one of them")
    wishes = priority or algo or ("FFD-fast",)
    algorithm = select_one(wishes[-1], OwnOptions(seed, empty_bins), bool(priority))
    if len(set(wishes)) > 1:
        flag = "--priority" if priority else "--algo"
        mend = "to compare several, use `binpack run` or `binpack explain`"
        say("warning", f"{flag} is given {len(wishes)} times, but pack takes one; using {wishes[-1]}; {mend}")
    options.keep_apart([source], destination.path, plot)
    with options.open_plot(plot) as canvas, destination.open() as output:
        instance = one_instance(source, name, reading)
        with Progress(None) as progress:
            messages = Messages()
            messages.make_way = progress.hidden
            progress.update(f"{instance.name} {algorithm.name}", 0)
            packing = pack_in_order(instance, algorithm, timeout, bound, order, seed, messages)
        may_be_swayed = order == "file" and algorithm.online is not False
        if may_be_swayed and len(instance.weights) > 2 and is_sorted(instance.weights):
            say("note", f"{instance.name}: {SORTED_NOTE}")
        arrivals = reordered(instance, order, seed)[1] if algorithm.online else None
        output.rows(packings.COLUMNS, packings.rows(instance, packing))
        output.table(lambda: packings.table(instance, packing, algorithm.name, arrivals))
        output.summary = packings.summary(instance, packing, algorithm.name)
        if canvas:
            from binpack_cli.report.plots import bins

            bins.draw(canvas, instance, packing, algorithm.name, arrivals)
