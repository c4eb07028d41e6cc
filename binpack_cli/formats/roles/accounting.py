"""Put the chosen roles into the account, with the doubts about them and about each series that got none."""

from collections.abc import Sequence

from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.series import WRITTEN_COUNT, Roles, Series, could_count, is_called_count, plain_lists
from binpack_cli.formats.roles.settings import leave_out_kerf
from binpack_cli.formats.text.lines import is_failed_formula
from binpack_cli.formats.text.units import unit_named
from binpack_cli.model.wording import option_label


def account_for(every: Sequence[Series], roles: Roles, request: ReadRequest, all_matter: bool) -> None:
    account, weight = request.account, roles.weight
    labels = ("items" if weight.shape == "table" else "weight", "count", "name", "unit", "capacity")
    named = [*zip(roles[: len(labels)], labels, strict=True), *((each, "group") for each in roles.groups)]
    for each, role in ((each, role) for each, role in named if isinstance(each, Series)):
        part = f"{each.kind} {each.title}"
        account.roles[part] = f"{account.roles[part]}, and group" if role == "group" and each in roles[:5] else role
    others = [each for each in every if each not in roles.used]
    is_guessed = request.weight_column is None
    is_obvious = not is_guessed or not (
        roles.repeat or (weight.kind == "column" and _is_a_choice(weight, others, roles))
    )
    guesses = []
    if not is_obvious:
        guesses.append(f"the weight is {weight.title}")
    if roles.repeat and request.count_column is None:
        guesses.append(f"the count is {roles.repeat.title}")
    if guesses:
        account.note(f"{weight.kind}s: {', '.join(guesses)}")
    if (
        is_guessed
        and vocabulary.hints_at_count(weight.name)
        and (roles.repeat or (all_matter and not vocabulary.means_items(weight.name)))
    ):
        account.warn(
            f"{weight.title} was taken for the weight, though its name suggests counts; "
            f"check {option_label('weight_column')}"
        )
    if roles.repeat and request.count_column is None and vocabulary.counts_something_else(roles.repeat.name):
        advice = request.advice("if it counts something else", count_column="none")
        account.warn(f"{roles.repeat.title} was taken for how often each item occurs{advice}")
    for each in others:
        _leave_out(each, every, roles, request)


def _leave_out(series: Series, every: Sequence[Series], roles: Roles, request: ReadRequest) -> None:
    weight = roles.weight
    why, concern = "it was given no role", Concern.NONE
    if series.is_numeric and vocabulary.means_kerf(series.name) and series.sample:
        return leave_out_kerf(series.kind, series.title, series.sample[0], request)
    if series.kind == "column" and any(map(is_failed_formula, series.sample)):
        why, concern = "it holds failed formulas; mend them and save again", Concern.WARNING
    elif not series.is_numeric:
        if series.holds_only(WRITTEN_COUNT):
            why, concern = "it could count the items", Concern.NOTE if request.count_column else Concern.WARNING
    elif _is_apart(series, weight, every) or (series.name and series.name == weight.name):
        why, concern = "it could be part of a second table", Concern.WARNING
    elif series.length != weight.length or weight.shape == "table":
        is_like_items = plain_lists([series]) or (series.shape == weight.shape and not vocabulary.is_aside(series.name))
        if is_like_items and series.length and not series.counts_up:
            is_declined = request.count_column if is_called_count(series) else request.weight_column
            why, concern = "it could be more items", Concern.NOTE if is_declined else Concern.WARNING
            why += request.advice("if it holds the weights", weight_column=series.name)
    elif unit_named(series.name) and unit_named(weight.name):
        why, concern = "it could be the rest of the weight; write both in one cell, as in 5' 3\"", Concern.WARNING
    elif request.weight_column is None and vocabulary.words(series.name) in (["l"], ["cut"]):
        why, concern = (
            "it could be the weight" + request.advice("if so", weight_column=series.name),
            Concern.WARNING,
        )
    elif roles.repeat is None and request.count_column is None and could_count(series, weight):
        advice = request.advice("if it does", count_column=series.name or series.title)
        why, concern = f"it could count the items{advice}", Concern.WARNING
    elif not (series.counts_up or vocabulary.is_aside(series.name) or vocabulary.means_identifier(series.name)):
        concern = Concern.NOTE
    request.account.leave_out(series.kind, series.title, why, concern)


def _is_apart(series: Series, weight: Series, every: Sequence[Series]) -> bool:
    start, end = sorted((series.position, weight.position))
    return series.kind == "column" and any(
        not (each.name or each.sample) for each in every if start < each.position < end
    )


def _is_a_choice(weight: Series, others: list[Series], roles: Roles) -> bool:
    """Whether another column could have been taken. Without a header, text is no rival."""
    has_header = weight.name not in weight.addresses
    return any(each.is_numeric for each in others) or (has_header and (bool(others) or any(roles.used[1:])))
