"""Turn an exception of a user's code into a `Failure`, with the line that the user should look at."""

import traceback
from pathlib import Path

from binpack_cli.algorithms.plugins.child.state import is_library
from binpack_cli.algorithms.plugins.python_source import TEXT_NAME
from binpack_cli.model.failure import CodePlace, Failure

#: Our own files, by their full paths and as compiled modules name them, and the import machinery.
_NOT_THE_USERS = (str(Path(__file__).parents[3]), "binpack_cli/", "<frozen")


def failure_of(error: BaseException) -> Failure:
    name = type(error).__name__
    if isinstance(error, SyntaxError):
        # One that is about a whole file has no line. One from `eval`, or from a `raise`, is in no file of the user's.
        file = error.filename or "<unknown>"
        is_in_file = file == TEXT_NAME or not file.startswith("<")
        place = CodePlace(file, error.lineno or None) if is_in_file else _innermost_place(error)
        return Failure("raised", f"{name}: {error.msg}", name, place)
    detail = " ".join(traceback.format_exception_only(error)[0].split())[:300]
    return Failure("raised", detail, name, _innermost_place(error))


def _innermost_place(error: BaseException) -> CodePlace | None:
    """The last line of the user's own code that the exception passed through."""
    frames = [
        each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith(_NOT_THE_USERS)
    ]
    own = [frame for frame in frames if not is_library(frame.filename)] or frames[:1]
    if not own:
        return None
    frame = own[-1]
    text = frame.line[:120] if frame.filename == TEXT_NAME and frame.line else ""
    return CodePlace(frame.filename, frame.lineno or None, text)
