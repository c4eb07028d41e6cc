"""What a reading made of a file: the role of each part, its guesses, and all that it left unused.

Notes, warnings, `binpack show` and the basis of a result are all made from this.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice
from typing import Literal, NamedTuple

from binpack_cli.formats.context.options import Listener
from binpack_cli.model.basis import MOST_NAMED, Basis

_MOST_NAMED, _MOST_SKIPPED_NAMED = 8, 50

Role = Literal["weight", "count", "name", "unit", "capacity", "group"]


class Concern(IntEnum):
    #: Only `binpack show` lists it.
    NONE = 0
    NOTE = 1
    #: A doubt: it could change the result.
    WARNING = 2


class Unused(NamedTuple):
    #: As in "sheet 'Oak': ", or empty.
    within: str
    #: A noun such as 'line', 'column' or 'key'.
    kind: str
    why: str
    concern: Concern
    #: Whether these are rows that --skip-bad-rows left out.
    is_skipped: bool = False


class Choice(NamedTuple):
    """A column or a key that has a role."""

    role: Role
    name: str
    #: From 0.
    position: int
    #: Whether an option named it.
    is_given: bool


@dataclass(repr=False)
class Account:
    #: As in {"column 'Qty'": "count"}.
    roles: dict[str, str] = field(default_factory=dict)
    guesses: dict[str, Concern] = field(default_factory=dict)
    #: The names of the parts that were left out for each reason.
    unused: dict[Unused, dict[object, None]] = field(default_factory=dict)
    # The next three are sets that keep their order.
    choices: dict[Choice, None] = field(default_factory=dict)
    unused_columns: dict[str, None] = field(default_factory=dict)
    layouts: dict[str, None] = field(default_factory=dict)
    #: The value of each unused column that was excused for having only one.
    constants: dict[str, str] = field(default_factory=dict)
    #: The columns that mark padding. They have no role, and are used all the same.
    masks: set[str] = field(default_factory=set)
    #: The numbers of the rows that --skip-bad-rows left out.
    skipped_numbers: set[int] = field(default_factory=set)

    def note(self, message: str) -> None:
        self.guesses[message] = Concern.NOTE

    def warn(self, message: str) -> None:
        self.guesses[message] = Concern.WARNING

    def leave_out(self, kind: str, name: object, why: str, concern: Concern = Concern.NONE) -> None:
        self.unused.setdefault(Unused("", kind, why, concern), {})[name] = None

    def skip(self, kind: str, number: int, label: str, why: str) -> None:
        """Account for a row that --skip-bad-rows leaves out. `label` is its name, or else what is wrong in it."""
        name = f"{number} ({label[:30]!r})" if label else number
        self.unused.setdefault(Unused("", kind, why, Concern.NOTE, is_skipped=True), {})[name] = None
        self.skipped_numbers.add(number)

    def numbers_left_out(self, kind: str) -> set[int]:
        names = (name for unused, names in self.unused.items() if unused.kind == kind for name in names)
        return {name for name in names if isinstance(name, int)}

    def columns_of(self, role: Role) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.name for each in self.choices if each.role == role))

    def add(self, other: "Account", within: str = "") -> None:
        """Take over the account of one part of the file, or of the one of several readings that stands."""
        self.roles |= {within + part: role for part, role in other.roles.items()}
        self.guesses |= {within + message: concern for message, concern in other.guesses.items()}
        for each, names in other.unused.items():
            self.unused.setdefault(each._replace(within=within + each.within), {}).update(names)
        self.choices |= other.choices
        self.unused_columns |= other.unused_columns
        self.layouts |= other.layouts
        self.constants |= other.constants
        self.masks |= other.masks
        self.skipped_numbers |= other.skipped_numbers

    def basis(self) -> Basis:
        skipped = [(each, names) for each, names in self.unused.items() if each.is_skipped]
        places = (f"{each.within}{each.kind} {name}" for each, names in skipped for name in names)
        return Basis(
            weight=self.columns_of("weight"),
            count=self.columns_of("count"),
            name=self.columns_of("name"),
            unused=tuple(islice((name for name in self.unused_columns if name not in self.masks), MOST_NAMED)),
            layout=tuple(self.layouts),
            skipped=tuple(islice(places, MOST_NAMED)),
            skipped_rows=sum(len(names) for _, names in skipped),
            doubts=tuple(self.messages(Concern.WARNING)[:MOST_NAMED]),
        )

    def parts(self, unused: Unused) -> str:
        """Name the parts that were left out for one reason, as in 'lines 3, 4 and 2 more'."""
        names = self.unused[unused]
        most = _MOST_SKIPPED_NAMED if unused.is_skipped else _MOST_NAMED
        listed = ", ".join(map(str, islice(names, most)))
        if len(names) > most:
            listed += f" and {len(names) - most:,} more"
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
