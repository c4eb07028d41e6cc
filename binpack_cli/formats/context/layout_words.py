"""The language of --layout, in which a user says what each number of a file is. docs/formats.md describes it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple, NoReturn

from binpack_cli.model.errors import UsageError
from binpack_cli.model.wording import option_label

#: No real layout comes near this. It bounds the depth of the brackets, and the work for each number.
_MOST_CHARACTERS = 200
_MOST_DIGITS = 18
_TOKEN = r"\w+|\S"
_EXAMPLE = "'n capacity weight*n'"

#: A `lone count` applies to all the weights of an instance.
Kind = Literal["capacity", "weight", "count", "lone count", "_", "letter", "group", "instance"]
_WORDS: dict[str, Kind] = {"capacity": "capacity", "weight": "weight", "count": "count", "_": "_"}

#: As the `times` of a step, it repeats to the end of the numbers.
TO_THE_END = "*"


class Step(NamedTuple):
    """A word of a layout, or a pair of brackets, and how often it repeats."""

    kind: Kind
    #: As the user wrote it, with its repetition.
    text: str
    #: A number, a letter, or `TO_THE_END`.
    times: int | str = 1
    #: The letter under which its number is remembered.
    letter: str = ""
    inner: tuple["Step", ...] = ()
    #: If it repeats to the end: how many numbers it must leave for the steps after it.
    leaves: int = 0


@cache
def steps_of(layout: str) -> tuple[Step, ...]:
    """Parse and check a layout."""
    parser = _Parser(layout)
    steps = parser.steps_until("")
    if any(step.kind == "instance" for step in every_step(steps)):
        parser.check_outside_instances(steps)
        steps = parser.with_lone_counts_outside(steps)
    else:
        steps = parser.as_instance(steps)
    return parser.with_ends(steps, 0)


def every_step(steps: tuple[Step, ...]) -> Iterator[Step]:
    for step in steps:
        yield step
        yield from every_step(step.inner)


def _fixed_width(steps: tuple[Step, ...]) -> int | None:
    """How many numbers the steps take, or None if that depends on the file."""
    total = 0
    for step in steps:
        width = _fixed_width(step.inner) if step.inner else 1
        if width is None or isinstance(step.times, str):
            return None
        total += width * step.times
    return total


def _words_in(steps: tuple[Step, ...], is_repeated: bool = False) -> Iterator[tuple[Kind, bool]]:
    """The kind of each word, and whether it may come more than once. An instance counts as one word."""
    for step in steps:
        repeats = is_repeated or step.times != 1
        if step.kind == "group":
            yield from _words_in(step.inner, repeats)
        else:
            yield step.kind, repeats


def _with_lone_counts(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """Make each count a lone one, except inside an instance."""
    changed = []
    for step in steps:
        if step.kind == "count":
            step = step._replace(kind="lone count")
        elif step.kind == "group":
            step = step._replace(inner=_with_lone_counts(step.inner))
        changed.append(step)
    return tuple(changed)


class _Parser:
    def __init__(self, layout: str) -> None:
        self._layout = layout
        if len(layout) > _MOST_CHARACTERS:
            self._refuse(f"it has over {_MOST_CHARACTERS} characters; use * to repeat a word")
        self._tokens = list(re.finditer(_TOKEN, layout))
        self._taken = 0
        self._letters: set[str] = set()

    def _refuse(self, problem: str) -> NoReturn:
        raise UsageError(f"{option_label('layout', self._layout[:60])} cannot be used, since {problem}")

    def _peek(self) -> str:
        return self._tokens[self._taken][0] if self._taken < len(self._tokens) else ""

    def _take(self) -> str:
        token = self._peek()
        self._taken += 1
        return token

    def steps_until(self, closing: str) -> tuple[Step, ...]:
        steps = []
        while self._peek() != closing:
            if not self._peek():
                self._refuse(f"a {closing} is missing; add it")
            steps.append(self._step())
        self._take()
        if not steps:
            self._refuse(f"it or a pair of its brackets is empty; write it as in {_EXAMPLE}")
        return tuple(steps)

    def _step(self) -> Step:
        start = self._tokens[self._taken].start()
        token = self._take()
        if token in _WORDS:
            step = Step(_WORDS[token], token)
        elif token == "(":
            step = Step("group", token, inner=self.steps_until(")"))
        elif token == "[":
            step = Step("instance", token, inner=self.as_instance(self.steps_until("]")))
        elif _is_letter(token):
            step = Step("letter", token, letter=token)
        else:
            self._refuse(
                f"{token!r} at character {start + 1} is out of place or unknown; the words are capacity, weight, "
                f"count, _ and single letters, as in {_EXAMPLE}"
            )
        times = self._times()
        self._letters.add(step.letter)
        return step._replace(text=self._layout[start : self._tokens[self._taken - 1].end()], times=times)

    def _times(self) -> int | str:
        if self._peek() != "*":
            return 1
        star = self._tokens[self._taken]
        self._take()
        token = self._peek()
        if token.isascii() and token.isdecimal():
            if len(token) > _MOST_DIGITS:
                self._refuse(f"no file has {token} numbers; use a smaller number")
            return int(self._take())
        if token and token in self._letters:
            return self._take()
        if re.match(r"\w", self._layout[star.end() :]):
            self._refuse(
                f"{token!r} after a * is neither a number nor a letter that comes before it; write it as in {_EXAMPLE}"
            )
        return TO_THE_END

    def as_instance(self, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        """Check the steps of one instance, and mark its count as lone if it is."""
        words = list(_words_in(steps))
        kinds = [kind for kind, _ in words]
        if "instance" in kinds:
            self._refuse("one [...] lies inside another; use (...) to group words")
        if "weight" not in kinds:
            self._refuse(f"an instance in it has no weight; write it as in {_EXAMPLE}")
        if kinds.count("capacity") > 1 or ("capacity", True) in words:
            self._refuse("an instance in it has several capacities; put each instance into [...], or write _ for one")
        is_single = kinds.count("count") == 1 and ("count", False) in words
        if is_single and kinds.index("count") < kinds.index("weight"):
            return _with_lone_counts(steps)
        return steps

    def check_outside_instances(self, steps: tuple[Step, ...]) -> None:
        if any(kind == "weight" for kind, _ in _words_in(steps)):
            self._refuse("a weight stands outside [...], and so belongs to no instance; move it inside")
        words = [word for word in _words_in(steps) if word[0] in ("capacity", "instance")]
        are_several = [kind for kind, _ in words].count("capacity") > 1 or ("capacity", True) in words
        if are_several and words[0][0] == "instance":
            self._refuse("it is unclear which instances its capacities belong to; move each inside its [...]")

    def with_lone_counts_outside(self, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        """A count outside the instances applies to all the weights of those that follow it."""
        kinds = [kind for kind, _ in _words_in(steps)]
        has_own = any(step.kind == "instance" and _has_count(step.inner) for step in every_step(steps))
        is_first = kinds.count("count") == 1 and kinds.index("count") < kinds.index("instance")
        is_repeated = any(step.kind == "count" and step.times != 1 for step in every_step(steps))
        if "count" in kinds and (has_own or is_repeated or not is_first):
            self._refuse("a count outside [...] must be the only one, and come before it; move it inside")
        return _with_lone_counts(steps)

    def with_ends(self, steps: tuple[Step, ...], following: int | None) -> tuple[Step, ...]:
        """Work out where each step that repeats to the end must stop.

        `following` is how many numbers come after these steps, or None if that depends on the file.
        """
        changed = []
        for position, step in enumerate(steps):
            width = _fixed_width(steps[position + 1 :])
            after = None if following is None or width is None else following + width
            if step.times == TO_THE_END:
                if after is None:
                    self._refuse(
                        f"{step.text} repeats to the end, so it cannot be repeated itself or be followed by a list; "
                        "say how often it repeats, as in weight*n"
                    )
                step = step._replace(leaves=after)
            changed.append(step._replace(inner=self.with_ends(step.inner, after if step.times == 1 else None)))
        return tuple(changed)


def _is_letter(token: str) -> bool:
    return len(token) == 1 and token.isascii() and token.isalpha()


def _has_count(steps: tuple[Step, ...]) -> bool:
    return any(step.kind in ("count", "lone count") for step in every_step(steps))
