"""JSON, and JSON Lines."""

import json
import re
from typing import Any

from binpack_cli.formats.sources.tree import Members
from binpack_cli.formats.text.typed_cells import NumberCell
from binpack_cli.model.errors import InputError, NotAnInstanceError

#: A number with a fraction keeps its digits, which a float would round.
DECODER = json.JSONDecoder(parse_float=NumberCell, parse_constant=str, object_pairs_hook=Members)


def documents_in(data: bytes) -> list[Any]:
    text = data.decode()
    text = re.sub(r"(?m)^[^\S\n]*(#|//).*", "", text) if "#" in text or "/" in text else text
    documents, end, start_of_value = [], 0, re.compile(r"\S")
    try:
        while start := start_of_value.search(text, end):
            document, end = DECODER.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        problem = f"is damaged JSON at column {error.colno}: {error.msg}; correct it"
        raise InputError(problem, line=error.lineno) from None
    except ValueError:
        raise InputError("has a number with thousands of digits; correct it") from None
    except RecursionError:
        raise NotAnInstanceError("is nested too deeply to be an instance") from None
    if not documents:
        raise NotAnInstanceError("is empty, so it holds no weights", line=1)
    return documents
