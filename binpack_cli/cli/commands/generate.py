import os
from dataclasses import replace
from pathlib import Path

import click

from binpack_cli.cli import options, recipes
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import say
from binpack_cli.datasets.families import FAMILIES
from binpack_cli.datasets.files import write_instance
from binpack_cli.datasets.generators import Recipe
from binpack_cli.formats.roles.layouts.dat import dat_text
from binpack_cli.model.errors import UsageError
from binpack_cli.report.output import open_stream, write_all
from binpack_cli.report.text import counted


@click.command("generate", cls=GroupedCommand)
@click.option("--items", "-n", type=recipes.ITEMS, metavar="N", help="The number of items.  [default: about 1000]")
@recipes.recipe(click.argument("distribution", type=recipes.DISTRIBUTION, metavar="DISTRIBUTION"))
@click.option("--count", type=click.IntRange(1), metavar="N", help="Write N instances, with seeds from --seed on.")
@click.option(
    "--output", "-o", callback=options.refuse_binary_name, metavar="PATH", help="The file, or with --count the folder."
)
def command(recipe: Recipe, items: int | None, count: int | None, output: str | None) -> None:
    """Make random instances from a seed, as .dat files.

    DISTRIBUTION is uniform, normal, lognormal or weibull, whose weights are rounded and kept between --min and --max.
    It may also be triplets, where three items fill each bin exactly, or one of ff-worst, ffd-worst and nf-worst, on
    which that rule does as badly as it can.

    \b
    Example:
      binpack generate uniform -n 5000 -K 150 --min 20 --max 100 | binpack run -
    """
    if count is not None and output in (None, "-"):
        raise UsageError("--count writes several files; give their folder with --output")
    if count is None and output and os.path.isdir(output):
        raise UsageError(f"{output} is a folder; name a file, or give --count")
    if (count or 1) > 1 and recipe.distribution in FAMILIES:
        raise UsageError(f"{recipe.distribution} is not random, so all its instances are the same; leave out --count")
    size = 1000 if items is None else items
    if items is not None and items % recipe.step:
        say(
            "note",
            f"{recipe.distribution} comes in steps of {recipe.step} items, so there are {size - size % recipe.step}",
        )
    if count is None or output is None:
        instance = recipe.make(size)
        with open_stream(output) as (stream, name):
            for piece in dat_text(instance):
                write_all(stream, piece.encode(), name)
        return
    for seed in range(recipe.seed, recipe.seed + count):
        instance = replace(recipe, seed=seed).make(size)
        write_instance(instance, Path(output, f"{instance.name}-seed{seed}.dat"))
    say("wrote", f"{counted(count, 'instance')} in {output}")
