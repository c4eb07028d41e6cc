"""For `pack`, `explain` and `verify`, which work on a single instance."""

import click

from binpack_cli.cli.messages import Messages
from binpack_cli.datasets.inputs import Inputs, refuse
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.errors import InputError
from binpack_cli.model.instance import Instance

instance_option = click.option(
    "--instance", "name", metavar="NAME", help="Which instance to use, if the file holds several."
)


def one_instance(source: str, name: str | None, reading: ReadOptions) -> Instance:
    instances = list(Inputs([source], reading, Messages(), refuse))
    names = [each.name for each in instances]
    return instances[names.index(chosen_among(names, name, source))]


def chosen_among(names: list[str], name: str | None, source: str) -> str:
    found = [each for each in names if name in (None, each) or each.endswith((f":{name}", f"/{name}"))]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(each.rpartition(":")[2] for each in names[:6]) + ", ..." * (len(names) > 6)
    problem = f"has no one instance called {name}" if name else f"holds {len(names)} instances"
    raise InputError(f"{problem}; choose with --instance from {listed}" if listed else problem, source)
