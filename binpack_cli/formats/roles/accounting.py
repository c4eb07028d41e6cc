"""Put the chosen roles into the account, with the doubts about them."""

from binpack_cli.formats.context.account import Choice
from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.series import Roles
from binpack_cli.model.wording import option_label


def account_for(roles: Roles, request: ReadRequest, all_matter: bool) -> None:
    account, weight = request.account, roles.weight
    given = {"weight": request.weight_column, "count": request.count_column}
    named: dict[str, list[str]] = {}
    for role, series in roles.by_role:
        holds_table = series.shape == "table"
        named.setdefault(f"{series.kind} {series.title}", []).append("items" if holds_table else role)
        if not holds_table:
            account.choices[Choice(role, series.address, series.position, bool(given.get(role)))] = None
    account.unused_columns |= dict.fromkeys(each.address for each in roles.unused if each.name or each.sample)
    account.roles |= {part: ", and ".join(own) for part, own in named.items()}
    is_guessed = not (request.weight_column or request.lists_column)
    is_obvious = not is_guessed or not (roles.repeat or (weight.kind == "column" and _is_a_choice(roles)))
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


def _is_a_choice(roles: Roles) -> bool:
    """Whether another column could have been taken. Without a header, text is no rival."""
    has_header = roles.weight.name not in roles.weight.addresses
    return any(each.is_numeric for each in roles.unused) or (has_header and bool(roles.unused or roles.used[1:]))
