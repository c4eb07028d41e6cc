"""The instances in a text that is a tree of values: JSON, or Python's literals."""

import re
from dataclasses import replace

from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.request import Request
from binpack_cli.formats.roles.trees.objects import Object
from binpack_cli.formats.roles.trees.structure import instances_in
from binpack_cli.formats.roles.trees.values import Kind, kind_of
from binpack_cli.formats.sources import json_file, python_file
from binpack_cli.formats.sources.tree import Members
from binpack_cli.model.errors import InputError, NotAnInstanceError


def read_json(data: bytes, request: Request) -> Reading:
    try:
        documents = json_file.documents_in(data)
    except InputError as error:
        # Python prints True, tuples and trailing commas, in what otherwise looks like JSON.
        literals = None if request.input_format or len(data) > python_file.MOST_BYTES else python_file.literals_in(data)
        if literals is None or literals.value is None or literals.computing:
            raise
        if request.suffix != ".py" and not re.search(rb"['(]|True|False|None", data):
            request.account.warn(f"is no valid JSON in line {error.line}, so a part may be lost; it was read as Python")
        return Reading("Python literals", scale_all(instances_in(literals.value, request), request))
    form, document = ("json", documents[0]) if len(documents) == 1 else ("JSON Lines", documents)
    return Reading(form, scale_all(instances_in(document, request), request))


def read_python(data: bytes, request: Request) -> Reading | None:
    """None if it is no Python, or its literals hold no instance. Its text may still be named values."""
    if len(data) > python_file.MOST_BYTES and request.suffix != ".py":
        return None
    literals = python_file.literals_in(data)
    if literals is None:
        return None
    for line in literals.computing:
        why = "it would have to be run, and may compute or change the data; save the result as JSON"
        request.account.leave_out("line", line, why, Concern.WARNING)
    value, trial = literals.value, replace(request, account=Account())
    is_flat = isinstance(value, Members) and all(kind_of(each) is not Kind.NESTED for _, each in value)
    try:
        if is_flat and (variables := Object(value, trial)).is_instance(capacity := variables.named_capacity()):
            raws = variables.instances(capacity, all_matter=True)
        else:
            raws = instances_in(value, trial)
    except NotAnInstanceError as error:
        if "--capacity" in error.problem:
            raise
        return None
    request.account.add(trial.account)
    return Reading("Python literals", scale_all(raws, request))
