"""A tokenizer's output in a tree. Its numbers are no weights: each list is one item, and its length is the weight."""

from typing import Any

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import tokens, vocabulary
from binpack_cli.formats.sources.tree import Members, is_array
from binpack_cli.model.errors import InputError


def _is_list(value: Any) -> bool:
    return isinstance(value, list) or is_array(value)


def _is_nested(value: Any) -> bool:
    return _is_list(value) and len(value) > 0 and _is_list(value[0])


def _key_of_tokens(record: Any) -> str | None:
    """A key called 'tokens' may hold weights, so it counts only if it holds words."""
    lists = {key: value for key, value in record if _is_list(value)} if isinstance(record, Members) else {}
    for key, value in lists.items():
        is_words = key == "tokens" and any(isinstance(each, str) and each.isalpha() for each in value[:20])
        if key.endswith(tokens.NAMES[:2]) or is_words:
            return key
    return None


def records_in(document: Any) -> list[Members]:
    """The records of a tokenizer's output, which may be one batch with a row for each. Empty for any other tree."""
    if isinstance(document, list):
        return document if any(map(_key_of_tokens, document[:20])) else []
    key = _key_of_tokens(document)
    if key is None:
        return []
    batch = dict(document)[key]
    if not _is_nested(batch):
        return [document]
    columns = [(name, value) for name, value in document if _is_list(value) and len(value) == len(batch)]
    shared = [(name, value) for name, value in document if not _is_list(value)]
    return [Members([*((name, value[row]) for name, value in columns), *shared]) for row in range(len(batch))]


def measured(records: list[Members], request: ReadRequest) -> tuple[list[Members], ReadRequest]:
    """The records with a length in place of each list, and the request that reads them."""
    holds: dict[str, str] = {}
    for number, record in enumerate(records, 1):
        if not isinstance(record, Members):
            raise InputError(f"entry {number} is not an object like the others; correct it")
        for key, value in record:
            if _is_list(value):
                holds[key] = "lists"
            else:
                holds.setdefault(key, "numbers" if type(value) is int else "other")
    lists = [key for key, kind in holds.items() if kind == "lists"]
    for group in request.limits.groups:
        if any(vocabulary.same_name(each, lists) for each in group.split(",")):
            raise tokens.lists_as_groups(group)

    request = tokens.with_lists_chosen(holds, request)
    lengths = [_with_lengths(record) for record in records]
    wanted = request.weight_column or request.lists_column or ""
    for position in vocabulary.same_name(wanted, lists):
        _remark_on(lists[position], records, request)
    return lengths, request


def _unwrapped(value: Any) -> Any:
    """A tokenizer may return each list as a batch of one."""
    while _is_nested(value) and len(value) == 1:
        value = value[0]
    return value


def _with_lengths(record: Members) -> Members:
    fields = {key: _unwrapped(value) for key, value in record}
    mask = fields.get(tokens.MASK)
    if mask is None or not _is_list(mask) or _is_nested(mask):
        mask = []
    unpadded = sum(1 for each in mask if each)
    lengths = {key: len(value) for key, value in fields.items() if _is_list(value)}
    lengths = {key: unpadded if length == len(mask) else length for key, length in lengths.items()}
    return Members((fields | lengths).items())


def _remark_on(key: str, records: list[Members], request: ReadRequest) -> None:
    lists = [_unwrapped(value) for record in records for name, value in record if name == key and _is_list(value)]
    if any(map(_is_nested, lists)):
        tokens.doubt_nesting(key, request)
    elif any(name == tokens.MASK for name, _ in records[0]):
        tokens.note_mask(request)
    else:
        tokens.doubt_padding(key, len(lists), min(map(len, lists)), max(map(len, lists)), request)
