"""What a reading made of a file: the role of each part, its guesses, and all that it left unused.

Notes, warnings and `binpack show` are all made from this.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from binpack_cli.formats.context.options import Listener

_MOST_NAMED = 8


class Concern(IntEnum):
    #: Only `binpack show` lists it.
    NONE = 0
    NOTE = 1
    #: It could be items, counts or a kerf.
    WARNING = 2


class Unused(NamedTuple):
    #: As in "sheet 'Oak': ", or empty.
    within: str
    #: A noun such as 'line', 'column' or 'key'.
    kind: str
    why: str
    concern: Concern


@dataclass
class Account:
    #: As in {"column 'Qty'": "count"}.
    roles: dict[str, str] = field(default_factory=dict)
    guesses: dict[str, Concern] = field(default_factory=dict)
    #: The names of the parts that were left out for each reason.
    unused: dict[Unused, dict[object, None]] = field(default_factory=dict)

    def note(self, message: str) -> None:
        self.guesses[message] = Concern.NOTE

    def warn(self, message: str) -> None:
        self.guesses[message] = Concern.WARNING

    def leave_out(self, kind: str, name: object, why: str, concern: Concern = Concern.NONE) -> None:
        self.unused.setdefault(Unused("", kind, why, concern), {})[name] = None

    def add(self, other: "Account", within: str = "") -> None:
        """Take over the account of one part of the file, or of the one of several readings that stands."""
        self.roles |= {within + part: role for part, role in other.roles.items()}
        self.guesses |= {within + message: concern for message, concern in other.guesses.items()}
        for each, names in other.unused.items():
            self.unused.setdefault(each._replace(within=within + each.within), {}).update(names)

    def parts(self, unused: Unused) -> str:
        """Name the parts that were left out for one reason, as in 'lines 3, 4 and 2 more'."""
        names = self.unused[unused]
        listed = ", ".join(map(str, islice(names, _MOST_NAMED)))
        if len(names) > _MOST_NAMED:
            listed += f" and {len(names) - _MOST_NAMED:,} more"
        kind = unused.kind
        if len(names) > 1:
            kind = "entries" if kind == "entry" else f"{kind}s"
        return f"{unused.within}{kind} {listed}"

    def why(self, unused: Unused) -> str:
        """The reason for which some parts were left out. For several, its 'it' becomes 'each'."""
        is_plural = len(self.unused[unused]) > 1 and unused.why.startswith("it ")
        return f"each {unused.why.removeprefix('it ')}" if is_plural else unused.why

    def messages(self, concern: Concern) -> list[str]:
        return [message for message, own in self.guesses.items() if own is concern] + [
            f"{self.parts(each)} {'was' if len(names) == 1 else 'were'} left out: {self.why(each)}"
            for each, names in self.unused.items()
            if each.concern is concern
        ]

    def tell(self, listener: Listener, about: str = "") -> None:
        for message in self.messages(Concern.NOTE):
            listener.note(message, about)
        for message in self.messages(Concern.WARNING):
            listener.warn(f"{about}: {message}" if about else message)
