"""What we and the child process of a user's Python function say to each other."""

from typing import NamedTuple

from binpack_cli.algorithms.base import Clock
from binpack_cli.algorithms.plugins.signatures import CallForm, Keywords
from binpack_cli.model.instance import Instance


class Description(NamedTuple):
    """The answer to a `Setup`: the function has been loaded."""

    keywords: Keywords
    forms: list[CallForm]
    #: The parameters that need a value and get none.
    unfilled: list[str]
    warning: str


class Preparation(NamedTuple):
    """Work that a call did and that leaves no state behind, so that the loaded process may do it once for all.

    The answer is what keeps that process from being copied, in words, or else empty.
    """

    libraries: tuple[str, ...] = ()
    #: For Numba: the number of a function, and the pickled types of its arguments.
    signatures: tuple[tuple[int, bytes], ...] = ()


class Call(NamedTuple):
    """One call, which meets the code as it was just after loading."""

    instance: Instance
    form: CallForm
    seed: int
    empty_bins: int | None
    clock: Clock
    watch: bool = False


class Repeat(NamedTuple):
    """The latest call again, in the same process."""

    clock: Clock
    loops: int
    watch: bool


class Packed(NamedTuple):
    #: 32-bit integers, checked.
    bin_of: bytes
    bins: int
    elapsed_ns: int
    peak_bytes: int | None
    waiting_ns: int
    has_seen_nan: bool
    #: Whether the call changed anything that the function can reach, or may have.
    has_state: bool = False


class Raised(NamedTuple):
    """The function raised an exception, which another form of the call may avoid."""

    reason: str


class Died(NamedTuple):
    #: As `Popen.returncode` has it.
    status: int


class Answer(NamedTuple):
    """The answer to a `Call` or a `Repeat`."""

    outcome: Packed | Raised | Died | Exception
    preparation: Preparation = Preparation()
