from typing import Any

import click

from binpack_cli.cli import options
from binpack_cli.cli.benchmarking import benchmark, shared_options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.studying import study_options
from binpack_cli.datasets.catalogue import PROBLEMS


@click.command("compare", cls=GroupedCommand)
@options.inputs(required=False)
@click.option("--table", is_flag=True, help="Also list every result, as the paper's Table 1 does.")
@study_options
@shared_options
def command(inputs: tuple[str, ...], table: bool, **values: Any) -> None:
    """Rank algorithms over many instances.

    INPUT is a file, a folder, - for standard input, or one of the built-in instances bp1 to bp11. With no INPUT, all
    eleven are run.

    INPUT may also be online-v1, the built-in test set for online rules. By default, that set runs FF-fast, BF-fast and
    FWSS, and times each only once.

    \b
    Example:
      binpack compare bp1 bp2 bp3 --table
    """
    benchmark("table1" if table else "ranking", inputs or list(PROBLEMS), **values)
