"""Notes, warnings and errors, on standard error."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

from binpack_cli.model.errors import CODE_FOLLOWS

#: Of notes that are alike, only so many are shown.
_MOST_ALIKE = 3

SORTED_NOTE = "the weights are sorted, which changes the results of online rules; try --order shuffle"

_levels_said: set[str] = set()


def say(level: str, message: str) -> None:
    from binpack_cli.report.text import encodable, visible

    _levels_said.add(level)
    words, lead, code = message.partition(CODE_FOLLOWS)
    if sys.stderr is not None:
        lines = [
            wrapped(f"{level}: {visible(words + lead.rstrip())}"),
            *(f"    {visible(line)}" for line in code.splitlines()),
        ]
        with suppress(OSError):
            print(encodable("\n".join(lines), sys.stderr.encoding), file=sys.stderr, flush=True)


def has_said_error() -> bool:
    return "error" in _levels_said


def wrapped(message: str) -> str:
    """Broken between words, since a terminal would break it within one. In a log it stays one line."""
    try:
        width = os.get_terminal_size(sys.stderr.fileno()).columns
    except (OSError, AttributeError):
        return message
    from rich.cells import cell_len

    first, *words = message.split(" ")
    lines = [first]
    for word in words:
        if 0 < width < cell_len(f"{lines[-1]} {word}"):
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

    def note(self, message: str) -> None:
        """Notes are alike if they are the same after their first colon, which follows the file or the cell."""
        gist = message.partition(": ")[2] or message
        self._seen[gist] += 1
        if self._seen[gist] <= (_MOST_ALIKE if gist != message else 1):
            self._say("note", message + " (more like this are not shown)" * (self._seen[gist] == _MOST_ALIKE))

    def warn(self, message: str) -> None:
        self._say("warning", message)

    def error(self, error: object) -> None:
        self.failed = True
        self._say("error", str(error))

    def exit(self) -> None:
        if self.failed:
            sys.exit(1)

    def _say(self, level: str, message: str) -> None:
        with self.make_way():
            say(level, message)
