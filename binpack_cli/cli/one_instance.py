"""For `pack`, `explain` and `verify`, which work on a single instance."""

from collections.abc import Sequence

import click

from binpack_cli.cli.messages import Messages
from binpack_cli.datasets.choosing import refuse_several_inputs
from binpack_cli.datasets.inputs import Inputs, refuse
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.instance import Instance

instance_option = click.option(
    "--instance", "name", metavar="NAME", help="Which instance to use, if the file holds several."
)


def inputs_of_one(sources: Sequence[str], reading: ReadOptions, messages: Messages | None = None) -> Inputs:
    """A bad file stops the command, unless `messages` is there to take its error."""
    refuse_several_inputs(sources, reading)
    return Inputs(sources, reading, messages or Messages(), messages.error if messages else refuse)


def group_columns(groups: Sequence[Instance], reading: ReadOptions) -> str:
    """The columns that made the groups, for their headings. One that was named as C or 3 would say nothing."""
    if not groups[0].group:
        return ""
    return ", ".join(each for each in reading.get("group_by") or () if len(each) > 2)
