"""Tables in which each row has a list, such as the tokens of a document, and the list's length is its weight."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.model.errors import OptionError
from binpack_cli.model.wording import option_label

#: What tokenizers call their result, the likeliest first. The last two may be other things outside a table.
NAMES = ("input_ids", "token_ids", "tokens", "ids")
#: It has a 0 for each token that is only padding.
_MASK = "attention_mask"


def mask_of(name: str, names: Collection[str]) -> str | None:
    """The column that may mark the padding in a column of lists. That of `chosen_input_ids` has its prefix."""
    own = name.removesuffix(NAMES[0]).removesuffix(NAMES[1]).removesuffix("labels") + _MASK
    return next((mask for mask in (own, _MASK) if mask in names), None)


def with_lists_chosen(holds: Mapping[str, str], request: ReadRequest) -> ReadRequest:
    """Add to the request which column of lists gives the weights, if one does.

    `holds` says of each column whether it holds 'numbers', 'lists' or something else.
    """
    lists = [name for name, kind in holds.items() if kind == "lists"]
    counts = [name for name in holds if vocabulary.means_count(name)]
    if lists and counts and all(map(vocabulary.counts_something_else, counts)):  # such as a count of the tokens
        request = replace(request, count_column=request.count_column or "none")
    if request.weight_column:
        return request

    sizes = [name for name, kind in holds.items() if kind == "numbers" and vocabulary.means_weight(name)]
    sizes = [name for name in sizes if not vocabulary.means_bins(name)]
    known = [name for name in (NAMES[:2] if sizes else NAMES) if name in lists]
    if known and not any(map(_may_count_tokens, sizes)):
        request.account.note(f"the weights are the lengths of the lists in column {known[0]!r}")
        return replace(request, lists_column=known[0])
    if len(lists) == 1 and not sizes:
        advice = request.advice("if so", weight_column=lists[0])
        request.account.warn(f"the weights are the lengths of the lists in column {lists[0]!r}{advice}")
        return replace(request, lists_column=lists[0])
    return request


def _may_count_tokens(name: str) -> bool:
    """A saved length beats the lists, which may be padded. Any other size, such as an image's width, does not."""
    words = vocabulary.words(name)
    is_plain = words in (["size"], ["weight"]) or bool(vocabulary.unit_in(name))
    return vocabulary.means_length(name) or "tokens" in words or "token" in words or is_plain


def doubt_padding(name: str, rows: int, shortest: int, longest: int, request: ReadRequest) -> None:
    """Warn if the lists of a column that has no mask may be padded."""
    if rows > 1 and shortest == longest and not request.weight_column:
        request.account.warn(
            f"all the lists in column {name!r} have one length; if they are padded, save their {_MASK} too"
            + request.advice("if they are not", weight_column=name)
        )


def doubt_nesting(name: str, request: ReadRequest) -> None:
    request.account.warn(
        f"column {name!r} holds lists of several lists, and each inner list was counted as 1; "
        "if their entries should count, save one flat list for each row"
    )


def lists_as_groups(column: str) -> OptionError:
    mend = f"give {option_label('group_by')} a column with one value in each row"
    return OptionError(f"column {column!r} holds lists, which cannot name groups; {mend}")


def account_for_mask(mask: str, name: str, is_applied: bool, request: ReadRequest) -> None:
    if is_applied:
        request.account.note(f"the padding that column {mask!r} marks was not counted")
        request.account.roles[f"column {mask!r}"] = "padding"
        request.account.masks.add(mask)
    else:
        request.account.warn(
            f"column {mask!r} does not have an entry for each token in {name!r}, so padding may have been counted; "
            "correct or remove it"
        )
