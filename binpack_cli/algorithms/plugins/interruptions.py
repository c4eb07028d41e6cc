"""Tell an exception of the caller's from a failure of the heuristic that it was waiting for."""

import signal
from traceback import walk_tb

from binpack_cli.model.errors import FailedError


def is_the_callers(error: BaseException) -> bool:
    """Whether a signal handler raised it, as one does that puts a time limit on a call. It must then get through."""
    if isinstance(error, FailedError):
        return False
    handlers = (signal.getsignal(number) for number in signal.valid_signals())
    codes = {getattr(getattr(handler, "func", handler), "__code__", None) for handler in handlers}
    is_from_handler = any(frame.f_code in codes for frame, _ in walk_tb(error.__traceback__))
    return is_from_handler or isinstance(error, TimeoutError)  # none of our sockets has a time-out
