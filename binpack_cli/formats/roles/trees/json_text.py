"""The instances in a text that is a tree of values: JSON, or Python's literals."""

import re

from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles.trees.structure import instances_in
from binpack_cli.formats.sources import json_file, python_file
from binpack_cli.model.errors import InputError


def read_json(data: bytes, request: ReadRequest) -> Reading:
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
