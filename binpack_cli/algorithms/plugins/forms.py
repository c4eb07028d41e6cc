"""Find the form in which a user's function can be called, and advise its author if there is none."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from binpack_cli.algorithms.plugins.messages import Description, Packed, Raised
from binpack_cli.algorithms.plugins.signatures import PRIORITY, CallForm, wrapper_head
from binpack_cli.model.errors import AlgorithmError, InvalidPackingError
from binpack_cli.model.failure import Example, Failure, Mend
from binpack_cli.model.wording import option_label


class Worked(NamedTuple):
    form: CallForm
    packed: Packed
    #: Says so if another form failed first.
    remark: str


def first_that_works(
    forms: Sequence[CallForm], call: Callable[[CallForm], Packed | Raised], description: Description, is_priority: bool
) -> Worked:
    """Try the forms in turn. If none works, the error is that of the first, which is the likeliest."""
    failed: list[Raised] = []
    for form in forms:
        if form.is_swapped and not all(each.is_mismatch for each in failed):
            break
        try:
            outcome = call(form)
        except InvalidPackingError:
            if not (form.is_swapped and failed):
                raise
            break  # the guess was wrong, and the first failure is the true one
        if isinstance(outcome, Packed):
            return Worked(form, outcome, _retry_remark(form, forms[0], failed[0].failure) if failed else "")
        failed.append(outcome)
    first = failed[0].failure
    second_try = _second_try(first, failed[1].failure, forms[1]) if len(failed) > 1 else ""
    mend = description.advice or _hint(first, description.name, is_priority)
    raise AlgorithmError(first._replace(second_try=second_try, mend=mend))


def _given(form: CallForm) -> str:
    return "a list" if form.as_list else "a NumPy array"


def _retry_remark(form: CallForm, first: CallForm, failure: Failure) -> str:
    reason = failure.sentence()
    if form.is_swapped:
        return f"it failed in the standard order ({reason}), so its two arguments were swapped"
    if form.positional != first.positional or form.named != first.named:
        return f"it failed with its parameters matched by name ({reason}), so it was called in the standard order"
    return f"it failed on {_given(first)} ({reason}), so it was given {_given(form)}"


def _second_try(first: Failure, second: Failure, form: CallForm) -> str:
    """Words on the second failure, if it says more than that the function has no use for the other type."""
    other_type = "list" if form.as_list else "ndarray"
    if second == first or other_type in second.detail:
        return ""
    return f"given {_given(form)} instead: {second.sentence()}"


def _hint(failure: Failure, name: str, is_priority: bool) -> Mend | None:
    """The mend for the errors that Python and NumPy raise if one kind of function is taken for another."""
    if re.search(
        r"'(int|numpy.int64|numpy.float64)' (object is not (iterable|subscriptable)|has no len)", failure.detail
    ):
        if is_priority:
            return Mend("if it packs all the items, give it as an algorithm and not as a priority function")
        return Mend(f"if it scores the bins for one item, give it with {option_label('priority')}")
    if is_priority and "truth value of an array" in failure.detail:
        head, inner = wrapper_head(name, PRIORITY.roles, ("rooms", "room"))
        wrapper = (head, "    rooms = bins.tolist()", f"    return [{inner}(item, room) for room in rooms]")
        example = Example(". If it scores one bin, call it through a wrapper such as:", wrapper)
        return Mend("bins is an array, so return one score for each bin", example)
    return None
