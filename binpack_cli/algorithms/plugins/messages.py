"""What we and the child process of a user's Python function say to each other."""

import struct
from typing import NamedTuple

from binpack_cli.algorithms.base import Clock
from binpack_cli.algorithms.plugins.signatures import CallForm, Keywords
from binpack_cli.model.failure import Failure, Mend
from binpack_cli.model.instance import Instance
from binpack_cli.model.scheduling import Delay, total_delay

#: A request to the spawner, and its answer. The request is START, or a pid to end, negated if no answer is wanted.
PID, START = struct.Struct("q"), 0


class Description(NamedTuple):
    """The answer to a `Setup`: the function has been loaded."""

    keywords: Keywords
    forms: list[CallForm]
    name: str
    #: What to do if its signature cannot be served.
    advice: Mend | None
    warning: str
    remark: str
    takes_item_limit: bool
    #: What the process has that a copy of it would lack or share, in words; empty if it can be copied.
    obstacle: str = ""
    is_sealed: bool = False
    #: Whether it has a parameter called seed that gets no value.
    misses_seed: bool = False


class Preparation(NamedTuple):
    """Work that a call did and that leaves no state behind, so that the loaded process may do it once for all.

    The answer is what keeps that process from being copied, in words, or else empty.
    """

    libraries: tuple[str, ...] = ()
    #: For Numba: the number of a function, and the pickled types of its arguments.
    signatures: tuple[tuple[int, bytes], ...] = ()


class Call(NamedTuple):
    """One call, which meets the code as it was just after loading."""

    #: It is taken out before the call is sent to a priority function's process.
    instance: Instance | None
    form: CallForm
    seed: int
    empty_bins: int | None
    clock: Clock
    #: In seconds of `time.monotonic`, which all processes share.
    deadline: float
    watch: bool = False
    #: With a budget, its packings are sent as `reports`, and its answer has none.
    budget: float | None = None


class Repeat(NamedTuple):
    """The latest call again, in the same process."""

    clock: Clock
    loops: int
    watch: bool
    deadline: float


class Envelope(NamedTuple):
    #: `Preparation`, `Call` or `Repeat`.
    kind: type
    #: It is opened only where it is carried out.
    pickled: bytes
    #: For a priority function, the number of weights that follow as raw bytes, the capacity, and the items per bin.
    hidden: tuple[int, int, int | None] | None = None
    #: No call will follow, so this one needs no copy of the process.
    is_last: bool = False


class Packed(NamedTuple):
    #: 32-bit integers, checked.
    bin_of: bytes
    bins: int
    elapsed_ns: int
    peak_bytes: int | None
    delay: Delay | None
    remarks: list[str]
    #: Whether the call changed anything that the function can reach, or may have.
    has_state: bool = False


def in_a_row(calls: list[Packed]) -> Packed:
    """The last call's packing, with the time of all the calls."""
    elapsed = sum(each.elapsed_ns for each in calls)
    return calls[-1]._replace(elapsed_ns=elapsed, delay=total_delay(each.delay for each in calls))


class Raised(NamedTuple):
    """The report of an exception that the function raised, which another form of the call may avoid."""

    failure: Failure
    #: Whether it is what a function raises at once if it gets an argument of the wrong kind.
    is_mismatch: bool


class Unfinished(NamedTuple):
    """The report that the deadline passed between two calls of a priority function."""

    placed: int


class Died(NamedTuple):
    #: As `Popen.returncode` has it.
    status: int


CallOutcome = Packed | Raised | Unfinished | Died | Exception


class Answer(NamedTuple):
    """The answer to a `Call` or a `Repeat`."""

    outcome: CallOutcome
    preparation: Preparation = Preparation()
    #: The loaded process has made the call itself, and is no longer as it was.
    is_spent: bool = False
