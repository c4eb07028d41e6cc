"""The errors that binpack raises on purpose. Each message is fit to show to a user as it is."""

from typing import Any, ClassVar, Self

from binpack_cli.model.failure import Failure, FailureKind, Mend
from binpack_cli.model.wording import option_label


class BinpackError(Exception):
    """The base of all our errors."""


class InputError(BinpackError, ValueError):
    """Bad input. The message names the file, the place and the mend."""

    def __init__(self, problem: str, source: str | None = None, line: int | None = None, way_forward: str = "") -> None:
        super().__init__(problem + way_forward, source, line)
        #: The problem without `way_forward`, which is general advice for someone who wants this very file read.
        self.cause = problem
        self.way_forward = way_forward
        self.problem = problem + way_forward
        self.source = source
        self.line = line

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}" if self.place else self.problem


class NotAnInstanceError(InputError):
    """A file that makes no claim to be an instance, such as a licence. A folder's listing passes over it."""


class NoCapacityError(NotAnInstanceError):
    """A file that would be an instance if --capacity were given."""


class NoRowsError(NotAnInstanceError):
    """A table that has only its header. Among files that are joined, it is an empty part."""


class OptionError(InputError):
    """A file that is understood, but does not go with an option."""


class NotAnIntegerError(InputError):
    """A weight or a capacity that would have to be scaled first."""


class UsageError(BinpackError, ValueError):
    """An unknown name, or options that do not go together."""


class FailedError(BinpackError):
    """The error for an algorithm that gave no packing. `failure` says why."""

    #: The kind of failure, if the error is made from words alone.
    kind: ClassVar[FailureKind]

    def __init__(self, failure: Failure | str = "") -> None:
        self.failure = Failure(self.kind, failure) if isinstance(failure, str) else failure
        super().__init__(self.failure.sentence())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.failure,)

    def within(self, context: str) -> Self:
        return type(self)(self.failure.within(context))


class InvalidPackingError(FailedError):
    """The error for an algorithm that returned something that is no packing of its instance."""

    kind = "invalid"


class AlgorithmError(FailedError):
    """The error for a user's heuristic that raised, crashed or could not be started."""

    kind = "unusable"


class UnsupportedError(FailedError):
    """The error for an algorithm that declines an instance, as when its table would not fit into memory."""

    kind = "unsupported"


class TimeLimitError(FailedError, TimeoutError):
    """The error for an algorithm that ran out of time."""

    kind = "timeout"


def invalid_packing(fault: str, detail: str, mend: str = "") -> InvalidPackingError:
    """The error for a packing that fails the check that is called `fault`."""
    return InvalidPackingError(Failure("invalid", detail, fault=fault, mend=Mend(mend) if mend else None))


def unsupported(detail: str, mend: str) -> UnsupportedError:
    return UnsupportedError(Failure("unsupported", detail, mend=Mend(mend)))


def strict_error(doubt: str) -> OptionError:
    return OptionError(f"a doubt is an error under {option_label('strict', True)}: {doubt}")
