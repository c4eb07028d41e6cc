"""Notes, warnings and errors, on standard error."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

from binpack_cli.model.failure import Failure

#: Of notes that are alike, only so many are shown.
_MOST_ALIKE = 3

SORTED_NOTE = "the weights are sorted, which changes the results of online rules; try --order shuffle"

_levels_said: set[str] = set()


def say(level: str, message: str | Failure) -> None:
    from binpack_cli.report.text import encodable, visible

    _levels_said.add(level)
    if sys.stderr is None:
        return
    words = message if isinstance(message, str) else message.words()
    lines = [wrapped(f"{level}: {visible(words)}")]
    if isinstance(message, Failure) and message.example:
        lines += [f"    {visible(line)}" for line in message.example.lines]
    with suppress(OSError):
        print(encodable("\n".join(lines), sys.stderr.encoding), file=sys.stderr, flush=True)


def has_said_error() -> bool:
    return "error" in _levels_said


def wrapped(message: str, indent: int = 0) -> str:
    """Break a message between words to fit the terminal. In a log it stays one line.

    `indent` is the width of what someone else prints before its first line.
    """
    try:
        width = os.get_terminal_size(sys.stderr.fileno()).columns
    except (OSError, AttributeError):
        return message
    from rich.cells import cell_len

    first, *words = message.split(" ")
    lines = [first]
    for word in words:
        taken = indent if len(lines) == 1 else 0
        if 0 < width < taken + cell_len(f"{lines[-1]} {word}"):
            lines.append(f"  {word}")
        else:
            lines[-1] += f" {word}"
    return "\n".join(lines)


class Messages:
    """Remembers whether there was an error, and keeps thousands of files from saying the same thing."""

    def __init__(self) -> None:
        self.failed = False
        #: Clears the terminal's last line while a message is printed.
        self.make_way: Callable[[], AbstractContextManager[None]] = nullcontext
        self._seen: Counter[str] = Counter()

    def note(self, message: str, about: str = "") -> None:
        """Show a note, but the same one only once, or about only a few files or cells."""
        self._seen[message] += 1
        times = self._seen[message]
        text = f"{about}: {message}" if about else message
        if times == 1 or (about and times < _MOST_ALIKE):
            self._say("note", text)
        elif about and times == _MOST_ALIKE:
            self._say("note", f"{text} (more like this are not shown)")

    def warn(self, message: str) -> None:
        self._say("warning", message)

    def error(self, error: object) -> None:
        self.failed = True
        self._say("error", error if isinstance(error, Failure) else str(error))

    def exit(self) -> None:
        if self.failed:
            sys.exit(1)

    def _say(self, level: str, message: str | Failure) -> None:
        with self.make_way():
            say(level, message)
