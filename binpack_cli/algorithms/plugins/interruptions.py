"""Tell an exception of the caller's from a failure of the heuristic that it was waiting for."""

import sys
from traceback import walk_tb

from binpack_cli.model.errors import FailedError

#: All the code that runs in our process while it waits for a heuristic.
_OUR_PACKAGES = {*sys.stdlib_module_names, "binpack_cli", "cloudpickle", "numpy", "psutil"}


def is_the_callers(error: BaseException) -> bool:
    """Whether a signal handler raised it, as one does that puts a time limit on a call. It must then get through."""
    if isinstance(error, FailedError):
        return False
    modules = (str(frame.f_globals.get("__name__")) for frame, _ in walk_tb(error.__traceback__))
    has_other_code = any(module.partition(".")[0] not in _OUR_PACKAGES for module in modules)
    return has_other_code or isinstance(error, TimeoutError)  # none of our sockets has a time-out
