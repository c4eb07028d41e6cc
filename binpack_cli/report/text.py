"""Numbers and users' text, made ready to show."""

import re
from collections.abc import Sequence

from binpack_cli.bench.records import Machine
from binpack_cli.model.limits import Limits

EIGHTHS = "▏▎▍▌▋▊▉"
DAGGER = "†"
DAGGER_NOTE = f"{DAGGER} marks the fewest bins and the shortest time. Ties are all marked."

# Control characters, line separators, overrides of direction, and bytes of a file name that are not text.
_UNSAFE = "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_PLAIN = {"†": "*", "µ": "u", "±": "+-", "×": "x", "²": "^2", "Θ": "Theta", "█": "#", "░": ".", "−": "-", "⁶³": "^63"}
_PLAIN |= {"↓": "v", "↑": "^", "·": ".", **dict(zip(EIGHTHS, "--::==+", strict=True))}


def visible(text: str) -> str:
    r"""The text, with escapes such as \x1b for the characters that would act instead of showing."""
    if text.isprintable():
        return text
    return re.sub(_UNSAFE, lambda found: ascii(found[0])[1:-1], text)


def encodable(text: str, encoding: str) -> str:
    """The text with stand-ins for what a terminal cannot show."""
    if text.isascii() or encoding.lower().startswith("utf"):
        return text
    for sign, stand_in in _PLAIN.items():
        if sign in EIGHTHS or not sign.encode(encoding, "ignore"):
            text = text.replace(sign, stand_in)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def significant(value: float) -> str:
    """The value to three digits, but with all those before the point."""
    if value >= 99.95:
        return f"{value:.0f}"
    if value >= 9.995:
        return f"{value:.1f}"
    return f"{value:.2f}"


def _in_largest_unit(value: float, units: dict[str, float]) -> str | None:
    """The value in the largest unit that it reaches, or None if it is below the smallest."""
    fitting = (f"{significant(value / scale)} {unit}" for unit, scale in units.items() if value >= 0.9995 * scale)
    return next(fitting, None)


def duration(nanoseconds: float | None) -> str:
    if nanoseconds is None:
        return ""
    return _in_largest_unit(nanoseconds, {"s": 1e9, "ms": 1e6, "µs": 1e3}) or f"{significant(nanoseconds)} ns"


def size(count: int | None) -> str:
    if count is None:
        return ""
    return _in_largest_unit(count, {"GB": 1e9, "MB": 1e6, "kB": 1e3}) or f"{count} B"


def percent(value: float | None) -> str:
    """A percentage to two places. What is above 0 never reads as 0."""
    if value is None:
        return ""
    return "<0.01 %" if 0 < value < 0.005 else f"{value:.2f} %"


def with_dagger(text: str, is_best: bool | None) -> str:
    return text + DAGGER if is_best else text


def instance_title(name: str, regenerated: bool) -> str:
    """An instance's name, with a remark if it is regenerated and so not the paper's original."""
    return f"{name} (regenerated)" if regenerated else name


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 3) -> str:
    """List the names, or the first few and a count of the rest, as in 'a, b, c and 9 more'."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def reading_note(read_as: str, total: str, kerf: str | None) -> str:
    """A note by which a person can check at a glance that a file was read as they meant it."""
    note = f"Total weight {total}"
    if kerf:
        note += f", kerf {kerf}"
    if read_as:
        note += f"; read as {read_as}"
    return note


def limits_notes(limits: Limits) -> list[str]:
    """The note that states the limits, if there are any."""
    words = limits.in_words()
    if not words:
        return []
    if limits.window:
        return [f"Limits: {words}; the lower bound is that without windows"]
    return [f"Limits: {words}"]


def machine_in_words(machine: Machine) -> str:
    memory = f"{machine.memory_bytes / 2**30:.0f} GiB"
    return f"{machine.cpu}, {counted(machine.cores, 'core')}, {memory}, {machine.system}, Python {machine.python}"


def machine_note(machines: Sequence[Machine]) -> str:
    return "Measured on " + "; and on ".join(map(machine_in_words, machines))
