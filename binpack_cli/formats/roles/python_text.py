"""A text that is Python. Its plain assignments are named values, and its dictionaries a tree like that of JSON."""

from contextlib import suppress
from dataclasses import replace

from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import named_values
from binpack_cli.formats.roles.trees.objects import Object
from binpack_cli.formats.roles.trees.structure import instances_in
from binpack_cli.formats.sources.python_file import MOST_BYTES, literals_in
from binpack_cli.formats.sources.tree import Members
from binpack_cli.model.errors import InputError, NoCapacityError, NotAnInstanceError


def read(data: bytes, request: ReadRequest) -> Reading | None:
    """Read the instances in a Python file. None if it is no Python, or holds no instance."""
    literals = literals_in(data) if len(data) <= MOST_BYTES or request.suffix == ".py" else None
    if literals is None:
        return None
    for line in literals.computing:
        why = "it would have to be run, and may compute or change the data; save the result as JSON"
        request.account.leave_out("line", line, why, Concern.WARNING)
    value, trial = literals.value, replace(request, account=Account())
    variables = Object(value, trial) if isinstance(value, Members) else None
    is_flat = variables is not None and variables.is_instance(None)
    if value is None or (is_flat and not literals.is_bare):
        with suppress(InputError):  # these also see the assignments inside a function
            if raws := named_values.read(data, trial):
                reading = Reading("named values", scale_all(raws, request))
                request.account.add(trial.account)
                return reading
    for line in literals.functions_with_data:
        request.account.leave_out("line", line, "its function holds a list of numbers", Concern.WARNING)
    try:
        return Reading("Python literals", scale_all(instances_in(value, request), request))
    except NotAnInstanceError as error:
        if isinstance(error, NoCapacityError):
            raise
        return None
