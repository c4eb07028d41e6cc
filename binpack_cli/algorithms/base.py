"""What the benchmark needs of an algorithm, whoever wrote it."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, get_args

from binpack_cli.model.errors import UnsupportedError, UsageError, unsupported
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Assignment
from binpack_cli.model.scheduling import Delay
from binpack_cli.model.wording import option_label

#: Nanoseconds, like `time.perf_counter_ns`.
Clock = Callable[[], int]

#: What runs: one of our compiled heuristics, our exact solver, a user's Python function, or a user's program.
Kind = Literal["compiled", "solver", "python", "process"]
USERS_KINDS = ("python", "process")

ItemType = Literal["int", "int64", "float"]
ITEM_TYPES = get_args(ItemType)

#: Begins the fingerprint of a priority function in saved results.
PRIORITY_MARK = "priority:"


class Trial(NamedTuple):
    """One or more calls in a row, timed together."""

    #: The last call's result, not yet checked.
    assignment: Assignment
    elapsed_ns: int
    peak_bytes: int | None = None
    #: Something that the user should know, such as what the heuristic printed.
    remark: str = ""
    #: A reason to doubt the result.
    warning: str = ""
    #: The part of `elapsed_ns` that was noise; None if that is unknown.
    delay: Delay | None = None
    #: The seconds that went into loading a user's code on the way. They do not count towards the time-out.
    loading: float = 0.0
    #: Under a budget: the nanoseconds and the bins of each packing that was better than all before it.
    trace: tuple[tuple[int, int], ...] = ()


class OwnOptions(NamedTuple):
    """How users' own heuristics are called."""

    seed: int = 0
    #: How many empty bins a priority function sees; None for all of them.
    empty_bins: int | None = None
    #: Each is NAME=V1,V2,… as `--param` takes it.
    params: Sequence[str] = ()
    #: The type in which a priority function gets its item.
    item_type: ItemType = "int"
    #: Whether --seeds and --budget are given. Only then is a heuristic handed its seed, or `report` and its budget.
    has_seeds: bool = False
    has_budget: bool = False


@dataclass(kw_only=True)
class Algorithm(ABC):
    """A way to pack an instance."""

    kind: ClassVar[Kind]

    name: str
    rule: str = ""
    method: str = ""
    complexity: str = ""
    #: Whether it places each item before it sees the next; None if we cannot know.
    online: bool | None = None
    #: Whether an online rule must be told the number of items in advance.
    needs_n: bool = False

    def prepare(self, timeout: float) -> None:
        """Do what is needed once only, such as an import, so that no instance pays for it. It may be called again."""
        import binpack_cli.model.memory  # noqa: F401

    def reseed(self, seed: int) -> None:  # noqa: B027
        """Set the seed that a user's function gets from now on."""

    def setup_allowance(self) -> float | None:
        """The seconds that the next call may take to set itself up, even if the time-out is shorter.

        It is None unless that call is the first of a user's code, which may set itself up as a JIT compiler does. That
        call may then take this many seconds, even if the time-out is shorter.
        """
        return None

    @abstractmethod
    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        """Pack `loops` times, or once while watching the memory. `deadline` is in seconds of `time.monotonic`."""

    def within_budget(self, instance: Instance, budget: float) -> Trial:
        """Make one run of at most so many seconds, and return its best packing, checked, with its trace."""
        raise unsupported("it has no packing to show before its end", "time it in the usual way")

    def pack(self, instance: Instance, deadline: float) -> Trial:
        """One packing, for the caller to keep. Its time means nothing."""
        return self.trial(instance, deadline, time.perf_counter_ns)

    @property
    def keywords_set(self) -> list[str]:
        """The keywords that --param has given a value."""
        return []

    def fingerprint(self) -> str:
        """A checksum that changes whenever a user's heuristic does. Ours are told apart by the tool's version."""
        return ""

    def rest(self) -> None:  # noqa: B027
        """Free what it holds for its next call, which then has to wait for that again."""

    def close(self) -> None:  # noqa: B027
        """End any process that `trial` left running for the next call."""


def checked_item_type(item_type: ItemType) -> ItemType:
    if item_type not in ITEM_TYPES:
        raise UsageError(f"{option_label('item_type')} is {repr(item_type)[:40]}; choose from {', '.join(ITEM_TYPES)}")
    return item_type


def no_item_limit(mend: str) -> UnsupportedError:
    return unsupported(f"it cannot keep to {option_label('items_per_bin')}", mend)


class Entrant(NamedTuple):
    """An algorithm that was asked for, before clashes of names are settled."""

    algorithm: Algorithm
    #: For when another in the run has the same name. Ours have none, and keep theirs.
    longer_name: str = ""
    #: Whether the user chose the name.
    is_named: bool = False
