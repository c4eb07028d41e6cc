"""A tokenizer's output in a tree. Its numbers are no weights: each list is one item, and its length is the weight."""

from typing import Any

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import tokens, vocabulary
from binpack_cli.formats.sources.tree import Members, is_array
from binpack_cli.model.errors import InputError


def _is_list(value: Any) -> bool:
    return isinstance(value, list) or (is_array(value) and value.ndim > 0)


def _is_nested(value: Any) -> bool:
    return _is_list(value) and len(value) > 0 and _is_list(value[0])


def _key_of_tokens(record: Any) -> str | None:
    """A key called 'tokens' may hold weights, so it counts only if it holds words."""
    lists = {key: value for key, value in record if _is_list(value)} if isinstance(record, Members) else {}
    if any(key != "tokens" and (vocabulary.means_several(key) or vocabulary.means_items(key)) for key in lists):
        return None  # it is an instance that has tokens beside it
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
        _remark_on(lists[position], records, lists, request)
    return lengths, request


def _unwrapped(value: Any) -> Any:
    """A tokenizer may return each list as a batch of one."""
    while _is_nested(value) and len(value) == 1:
        value = value[0]
    return value


def _lists_of(record: Members) -> dict[str, Any]:
    return {key: _unwrapped(value) for key, value in record if _is_list(value)}


def _fitting_mask(key: str, lists: dict[str, Any]) -> Any:
    """The mask that has an entry for each token under this key, or None."""
    mask = lists.get(tokens.mask_of(key, lists) or "")
    return mask if mask is not None and not _is_nested(mask) and len(mask) == len(lists[key]) else None


def _with_lengths(record: Members) -> Members:
    lists, lengths = _lists_of(record), {}
    for key, value in lists.items():
        mask = _fitting_mask(key, lists)
        lengths[key] = len(value) if mask is None else sum(1 for each in mask if each and each not in ("0", "0.0"))
    return Members((dict(record) | lengths).items())


def _remark_on(key: str, records: list[Members], names: list[str], request: ReadRequest) -> None:
    """Account for the padding and the nesting under the key of the weights. `names` are all the keys of lists."""
    having = [lists for lists in map(_lists_of, records) if key in lists]
    if any(_is_nested(lists[key]) for lists in having):
        tokens.doubt_nesting(key, request)
    elif mask := tokens.mask_of(key, names):
        tokens.account_for_mask(mask, key, all(_fitting_mask(key, lists) is not None for lists in having), request)
    else:
        lengths = [len(lists[key]) for lists in having]
        tokens.doubt_padding(key, len(lengths), min(lengths), max(lengths), request)
