"""What to tell the author of a function whose call failed, or worked only in another form."""

import re

from binpack_cli.algorithms.plugins.signatures import CallForm
from binpack_cli.model.errors import CODE_FOLLOWS
from binpack_cli.model.wording import option_label


def _given(form: CallForm) -> str:
    return "a list" if form.as_list else "a NumPy array"


def retry_remark(form: CallForm, first: CallForm, failure: str) -> str:
    if form.is_swapped:
        return f"it failed in the standard order ({failure}), so its two arguments were swapped"
    if form.positional != first.positional or form.named != first.named:
        return f"it failed with its parameters matched by name ({failure}), so it was called in the standard order"
    return f"it failed on {_given(first)} ({failure}), so it was given {_given(form)}"


def summary(failures: list[str], forms: list[CallForm]) -> str:
    """The first failure, and the second if it says more than that the function has no use for the other type."""
    first, *others = failures
    if not others or others[0] == first or ("list" if forms[1].as_list else "ndarray") in others[0].split("Error")[-1]:
        return first
    return f"{first}; given {_given(forms[1])} instead: {others[0]}"


def hint(failure: str, name: str, is_priority: bool) -> str:
    """For the errors that come from taking one kind of function for another."""
    if re.search(r"'int' (object is not (iterable|subscriptable)|has no len)", failure):
        if is_priority:
            return "; if it packs all the items, give it as an algorithm and not as a priority function"
        return f"; if it scores the bins for one item, give it with {option_label('priority')}"
    if is_priority and "truth value of an array" in failure:
        wrapper = (
            f"def wrapper(item, bins):\n    rooms = bins.tolist()\n    return [{name}(item, room) for room in rooms]"
        )
        return f"; bins is an array, so return one score for each bin. If it scores one bin,{CODE_FOLLOWS}{wrapper}"
    return ""
