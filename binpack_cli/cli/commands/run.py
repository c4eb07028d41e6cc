from typing import Any

import click

from binpack_cli.cli import options
from binpack_cli.cli.benchmarking import benchmark, shared_options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.studying import StudyOptions, plot_kind_option


@click.command("run", cls=GroupedCommand)
@options.inputs(required=True)
@plot_kind_option
@shared_options
def command(plot_kind: str | None, **values: Any) -> None:
    """Time algorithms, with a table for each instance.

    INPUT is a file, a folder, - for standard input, or one of the built-in instances bp1 to bp11.

    \b
    Example:
      binpack run bp8.dat --algo fast,BFD,OPT
    """
    benchmark("each", study=StudyOptions(plot_kind=plot_kind), **values)
