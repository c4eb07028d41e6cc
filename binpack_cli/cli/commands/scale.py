import click

from binpack_cli.algorithms.base import ItemType, OwnOptions
from binpack_cli.algorithms.selection import select
from binpack_cli.bench.machine import LoadWatch, this_machine
from binpack_cli.cli import options, recipes
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import Messages
from binpack_cli.cli.progress import Progress
from binpack_cli.datasets.generators import Recipe
from binpack_cli.model.allocator import reset_allocator
from binpack_cli.model.maxima import MAX_ITEMS
from binpack_cli.report.text import machine_note
from binpack_cli.report.views.growth import GROWTH_COLUMNS, growth_rows, growth_table
from binpack_cli.report.views.measurements import priority_notes
from binpack_cli.studies.growth import FIRST_ITEMS, FITTED_SIZES, Curve, grow


@click.command("scale", cls=GroupedCommand)
@options.algorithms
@options.empty_bins
@options.item_type
@click.option(
    "--budget",
    type=options.Positive(),
    default=3.0,
    show_default=True,
    metavar="SECONDS",
    help="The time that each algorithm may spend.",
)
@click.option(
    "--max-items",
    type=click.IntRange(FIRST_ITEMS, MAX_ITEMS),
    default=FIRST_ITEMS << 12,
    show_default=True,
    metavar="N",
    help="The most items that an instance may have.",
)
@recipes.recipe(
    click.option(
        "--distribution",
        type=recipes.DISTRIBUTION,
        default="uniform",
        show_default=True,
        metavar="NAME",
        help="The distribution of the weights. `binpack generate --help` lists the choices.",
    )
)
@options.destination
@options.plot
def command(
    algo: tuple[str, ...],
    priority: tuple[str, ...],
    commands: tuple[str, ...],
    params: tuple[str, ...],
    empty_bins: int | None,
    item_type: ItemType,
    budget: float,
    max_items: int,
    recipe: Recipe,
    destination: options.Destination,
    plot: str | None,
) -> None:
    """Measure how time grows with the number of items.

    The number of items doubles from 1,000 until an algorithm has spent its budget. An exponent is then fitted to its
    times: 1 means that twice the items take twice as long, and 2 that they take four times as long.

    \b
    Example:
      binpack scale --algo FF,FF-fast,NF --budget 0.5
    """
    reset_allocator()
    algorithms = select(algo, priority, commands, OwnOptions(recipe.seed, empty_bins, params, item_type))
    curves, messages = [Curve(algorithm) for algorithm in algorithms], Messages()
    options.keep_apart([], destination.path, plot)
    title, notes = f"Time against n: {recipe}", [*priority_notes(empty_bins, item_type), machine_note([this_machine()])]
    with options.open_plot(plot, for_papers=True) as canvas, destination.open(keep_partial=True) as output:
        load = LoadWatch()
        try:
            with Progress(1) as progress:
                grow(curves, recipe, budget, max_items, progress.update)
        finally:
            if any(curve.points or curve.failure for curve in curves):
                output.rows(GROWTH_COLUMNS, growth_rows(curves))
                output.table(lambda: growth_table(curves, title, FITTED_SIZES, notes))
        for cell in (curve.failure for curve in curves if curve.failure):
            report = messages.error if cell.status in ("invalid", "error") else messages.note
            report(f"{cell.algorithm}: {cell.status}: {cell.reason}")
        for curve in (curve for curve in curves if curve.warning):
            messages.warn(f"{curve.algorithm.name}: {curve.warning}")
        for curve in (curve for curve in curves if curve.doubt):
            messages.warn(f"{curve.algorithm.name}: the exponent {curve.exponent:.2f} may be off: {curve.doubt}")
        if busy := load.warning():
            messages.warn(f"{busy}, so times and exponents may be off")
        if canvas:
            from binpack_cli.report.plots import growth

            growth.draw(canvas, curves, title, notes)
    messages.exit()
