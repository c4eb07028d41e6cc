"""Choose one among the instances of an input."""

from collections.abc import Sequence

from binpack_cli.datasets.inputs import Inputs
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.errors import InputError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import whole_name
from binpack_cli.model.wording import option_label


def refuse_several_inputs(paths: Sequence[str], options: ReadOptions) -> None:
    if paths[1:] and not options.get("join"):
        mend = f"give one, or {option_label('join', True)} to make one instance of them"
        raise UsageError(f"{len(paths)} inputs are given; {mend}")


def one_instance(inputs: Inputs, name: str | None) -> Instance:
    instances = list(inputs)
    names, are_groups = [each.name for each in instances], any(each.group for each in instances)
    return instances[names.index(chosen_among(names, name, inputs.arguments[0], may_join=not are_groups))]


def groups_of_one(inputs: Inputs, name: str | None) -> list[Instance]:
    """One instance, or all the groups that it was parted into. `name` may also be that of a single group."""
    instances = list(inputs)
    wholes = list(dict.fromkeys(map(whole_name, instances)))
    groups = [each.name for each in instances if each.group and name is not None]
    chosen = chosen_among(wholes + groups, name, inputs.arguments[0])
    return [each for each in instances if chosen in (whole_name(each), each.name)]


def chosen_among(names: list[str], name: str | None, source: str, may_join: bool = True) -> str:
    found = [each for each in names if name in (None, each) or each.endswith((f":{name}", f"/{name}"))]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(each.rpartition(":")[2] for each in names[:6])
    if len(names) > 6:
        listed += ", ..."
    problem = f"has no one instance called {name}" if name else f"holds {len(names)} instances"
    if listed:
        problem += f"; choose with {option_label('instance')} from {listed}"
    if listed and may_join and not name:
        problem += f", or make one of them all with {option_label('join', True)}"
    raise InputError(problem, source)
