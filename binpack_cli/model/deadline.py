"""A deadline is a moment in the seconds of `time.monotonic`."""

from time import monotonic

from binpack_cli.model.errors import TimeLimitError


def check_deadline(deadline: float) -> None:
    if monotonic() > deadline:
        raise TimeLimitError
