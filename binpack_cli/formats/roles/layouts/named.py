"""Files of many instances, each under a line with its name: OR-Library's, and Wäscher's, Schwerin's and Hard28."""

from dataclasses import replace

from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.context import advice
from binpack_cli.formats.roles.layouts.registry import DAT, DEMANDS, K_N_BEST
from binpack_cli.formats.text.numbers import Numbers, WordLine, not_a_number
from binpack_cli.model.errors import InputError


def _is_counted(numbers: Numbers) -> bool:
    return any(label.position == 1 for label in numbers.labels)


def titles(numbers: Numbers) -> list[WordLine]:
    """The lines of words above all numbers, without the first instance's name."""
    above = [label for label in numbers.labels if not label.position]
    return above if _is_counted(numbers) else above[:-1]


def read(numbers: Numbers) -> list[RawInstance]:
    """OR-Library's files start with the number of instances; in the others that is left out."""
    first_section, names = int(_is_counted(numbers)), numbers.labels[len(titles(numbers)) :]
    if not names:
        return []
    if names[0].position != first_section:
        raise _stray_word(numbers, names[0])

    raws = []
    for label, after in zip(names, [*names[1:], None], strict=True):
        span = range(label.position, after.position if after else numbers.count)
        found = K_N_BEST.read(numbers, span) or DEMANDS.read(numbers, span) or DAT.read(numbers, span)
        if not found:
            raise _damaged(numbers, label, span, after)
        raws.append(replace(found[0], name=" ".join(label.text.strip("'").split())))
    if first_section and numbers.whole(0) != len(raws):
        problem = f"promises {numbers.whole(0)} instances, but {len(raws)} follow; correct it or restore the file"
        raise InputError(problem, line=numbers.line(0))
    return raws


def _stray_word(numbers: Numbers, label: WordLine) -> InputError:
    """Words on many lines may be the names in a table that was not recognised."""
    may_be_table = len(numbers.labels) > 1 and label.text != label.word
    return InputError(not_a_number(label), line=label.line, way_forward=advice.describe_rows() if may_be_table else "")


def _looks_like_name(numbers: Numbers, label: WordLine) -> bool:
    return label.text.startswith("'") or numbers.in_rows(label.position, label.position + 3, 3)


def _damaged(numbers: Numbers, label: WordLine, span: range, after: WordLine | None) -> InputError:
    for suspect in (after, label):
        if suspect and not _looks_like_name(numbers, suspect):
            return _stray_word(numbers, suspect)
    problem = (
        f"the numbers under {label.text}, up to line {numbers.line(span.stop - 1)}, are not as many as its header "
        "says; correct the header or restore the missing lines"
    )
    return InputError(problem, line=label.line)
