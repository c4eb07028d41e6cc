from collections.abc import Callable
from pathlib import Path

import click

from binpack_cli.cli import options
from binpack_cli.cli.messages import Messages, say
from binpack_cli.datasets import online
from binpack_cli.datasets.catalogue import PROBLEMS, built_in_names
from binpack_cli.datasets.files import ORIGINALS_URL, fetch_original, write_built_in, write_instance
from binpack_cli.model.errors import InputError, UsageError
from binpack_cli.report.views.catalogue import datasets_table, online_sets_table

_target = options.together(
    click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path)),
    click.argument("names", nargs=-1, metavar="[NAME...]"),
    click.option("--force", is_flag=True, help="Replace files that have other contents."),
)


@click.group("datasets")
def command() -> None:
    """List, write or fetch the built-in instances.

    \b
    Example:
      binpack datasets list
    """


@command.command("list")
@click.option("--online", "is_online", is_flag=True, help="List the families of the sets for online rules.")
@options.destination
def list_built_in(is_online: bool, destination: options.Destination) -> None:
    """List the built-in instances.

    \b
    Example:
      binpack datasets list --csv
    """
    rows = [(name, each.items, each.capacity, each.description) for name, each in PROBLEMS.items()]
    families = [
        (f"{name}/{family}", each.items, each.capacity, each.description)
        for name, members in online.SETS.items()
        for family, each in members.items()
    ]
    with destination.open() as output:
        output.rows(["instance", "items", "capacity", "weights"], families if is_online else rows)
        output.table(lambda: online_sets_table(families) if is_online else datasets_table(rows))


@command.command()
@_target
def write(folder: Path, names: tuple[str, ...], force: bool) -> None:
    """Write the built-in, regenerated instances as files.

    NAME is one of bp1 to bp11, or online-v1 or online-v1-train. With no NAME, bp1 to bp11 are written.

    \b
    Example:
      binpack datasets write regenerated bp1 bp2
    """
    members = {f"{member.path}.dat": member for name in names for member in online.members(name)}
    others = [name for name in names if not online.members(name)]
    for name in filter(online.advice_on, others):
        raise UsageError(f"{name!r} {online.advice_on(name)}")

    def provide(name: str) -> bool:
        if name in members:
            return write_instance(members[name].instance(), folder / name, force)
        return write_built_in(name, folder, force)

    _provide(folder, [*(built_in_names(others) if others or not names else []), *members], provide)


@command.command()
@_target
@click.option(
    "--base-url",
    default=ORIGINALS_URL,
    metavar="URL",
    help="Download from this folder of a mirror, which holds bp1 to bp11.",
)
def fetch(folder: Path, names: tuple[str, ...], force: bool, base_url: str) -> None:
    """Download the paper's originals, and check each.

    \b
    Example:
      binpack datasets fetch originals
    """
    _provide(folder, built_in_names(names), lambda name: fetch_original(name, folder, force, base_url))


def _provide(folder: Path, names: list[str], provide: Callable[[str], bool]) -> None:
    messages = Messages()
    for name in names:
        try:
            say("wrote" if provide(name) else "up to date", str(folder / name))
        except InputError as error:
            messages.error(error)
    messages.exit()
