"""The paper's format, n and K and then the weights: how to tell a damaged file, and how to write one."""

from collections.abc import Iterator

from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.errors import InputError
from binpack_cli.model.instance import Instance
from binpack_cli.model.units import in_units


def is_dat_but_for_count(numbers: Numbers) -> bool:
    """Whether the first number could be a count, and the second is a capacity that holds all the others."""
    if numbers.count < 2 or numbers.whole(0) < 0:
        return False
    capacity, weights = numbers.number(1), range(2, numbers.count)
    places = max(capacity.places, numbers.most_places(weights))
    limit = capacity.digits * 10 ** (places - capacity.places)
    return limit < 2**63 and not numbers.scaled(weights, places, max(limit, 0))[1]


def mismatch(numbers: Numbers, hint: str = "") -> InputError:
    """Why these numbers are no .dat file."""
    count, found = numbers.whole(0), numbers.count - 2
    if count < 0:
        problem = f"{in_units(*numbers.number(0))} cannot be the number of items; start with n, then K"
    elif found < 0:
        problem = "the capacity is missing; start with n, then K"
    else:
        problem = (
            f"promises {count:,} items, but {found:,} follow, up to line {numbers.line(numbers.count)}; correct n"
            f"{' or restore the end of the file' if found < count else ''}"
        )
    return InputError(problem + hint, line=numbers.line(0))


def dat_text(instance: Instance) -> Iterator[str]:
    """The instance as a .dat file of its scaled integers, in pieces."""
    yield f"{len(instance.weights)}\n{instance.capacity}\n"
    for start in range(0, len(instance.weights), 1 << 16):
        yield "\n".join(map(str, instance.weights[start : start + (1 << 16)].tolist())) + "\n"
