from operator import attrgetter

import click

from binpack_cli.algorithms.base import USERS_KINDS, Algorithm
from binpack_cli.algorithms.registry import ALIASES, BUILT_IN, GROUPS
from binpack_cli.algorithms.selection import called, installed, known_names
from binpack_cli.cli import options
from binpack_cli.report.output import Output
from binpack_cli.report.views.catalogue import algorithms_table, catalogue_notes

_COLUMNS = ["name", "rule", "method", "complexity", "online", "needs_n"]


def _complete(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[str]:
    return [name for name in known_names() if name.lower().startswith(typed.lower())]


@click.command("algos")
@click.argument("name", required=False, shell_complete=_complete)
@options.destination
def command(name: str | None, destination: options.Destination) -> None:
    """List the algorithms, or describe one.

    The first 14 are the variants in the paper's Table 2. An online algorithm places each item before it sees the next.

    With a NAME, such as FFD or first-fit, it shows what that rule does, a worked example, its guarantee and its
    variants. With the name of a group, it lists the members. To try a rule on your own items, use `binpack explain`.

    \b
    Example:
      binpack algos first-fit
    """
    algorithms = [*BUILT_IN.values(), *installed().values()] if name is None else called(name)
    with destination.open() as output:
        if len(algorithms) == 1 and algorithms[0].kind not in USERS_KINDS:
            _describe(algorithms[0], output)
        else:
            output.rows(_COLUMNS, map(attrgetter(*_COLUMNS), algorithms))
            output.table(lambda: algorithms_table(algorithms, catalogue_notes(GROUPS, ALIASES) if name is None else []))


def _describe(algorithm: Algorithm, output: Output) -> None:
    from binpack_cli.report.views import rules

    variants = [each for each in BUILT_IN.values() if each.rule == algorithm.rule]
    output.rows(_COLUMNS, map(attrgetter(*_COLUMNS), variants))
    output.table(lambda: rules.introduction(algorithm))
    output.table(lambda: rules.worked_example(algorithm))
    output.table(lambda: rules.guarantee(algorithm))
    output.table(lambda: rules.variants_table(variants))
    if output.form == "json":
        output.summary = rules.summary(algorithm)
