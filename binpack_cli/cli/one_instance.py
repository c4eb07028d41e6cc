"""For `pack`, `explain` and `verify`, which work on a single instance."""

import click

from binpack_cli.cli.messages import Messages
from binpack_cli.datasets.inputs import Inputs, refuse
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.errors import InputError
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import whole_name

instance_option = click.option(
    "--instance", "name", metavar="NAME", help="Which instance to use, if the file holds several."
)


def one_instance(source: str, name: str | None, reading: ReadOptions) -> Instance:
    instances = list(Inputs([source], reading, Messages(), refuse))
    names = [each.name for each in instances]
    return instances[names.index(chosen_among(names, name, source))]


def groups_of_one(source: str, name: str | None, reading: ReadOptions) -> list[Instance]:
    """One instance, or all the groups that it was parted into. `name` may also be that of a single group."""
    instances = list(Inputs([source], reading, Messages(), refuse))
    wholes = list(dict.fromkeys(map(whole_name, instances)))
    groups = [each.name for each in instances if each.group and name is not None]
    chosen = chosen_among(wholes + groups, name, source)
    return [each for each in instances if chosen in (whole_name(each), each.name)]


def chosen_among(names: list[str], name: str | None, source: str) -> str:
    found = [each for each in names if name in (None, each) or each.endswith((f":{name}", f"/{name}"))]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(each.rpartition(":")[2] for each in names[:6])
    if len(names) > 6:
        listed += ", ..."
    problem = f"has no one instance called {name}" if name else f"holds {len(names)} instances"
    if listed:
        problem += f"; choose with --instance from {listed}"
    raise InputError(problem, source)
