"""The user's options, checked and parsed, as the readers get them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast, get_args

from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.layout_words import steps_of
from binpack_cli.formats.context.options import Oversize, ReadOptions
from binpack_cli.formats.text.cells import measure_of
from binpack_cli.formats.text.numbers import Comma
from binpack_cli.formats.text.units import nearest_unit, unit_named
from binpack_cli.model.errors import InputError, UsageError
from binpack_cli.model.limits import SIZES, Limits, limits_among
from binpack_cli.model.maxima import MAX_DECIMALS
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import is_for_api, option_label

if TYPE_CHECKING:
    from binpack_cli.formats.context.stock_list import StockList

#: The kinds of part that --ignore-other-columns is about.
OTHER_COLUMNS = ("column", "key", "the end of line", "the end of row")

_EXAMPLES = {"kerf": "3, 3.2mm or 1/8in", "trim": "10, 10mm or 1/2in", "round_to": "8 or 4KiB"}


@dataclass(frozen=True, eq=False, repr=False)
class ReadRequest:
    """The options of a reading, parsed, with its account."""

    capacity: Measure | None
    limits: Limits
    oversize: Oversize
    #: Weights are rounded up to so many decimal places.
    places: int | None
    input_format: str | None
    weight_column: str | None
    count_column: str | None
    name_columns: tuple[str, ...]
    comma: Comma | None
    encoding: str | None
    #: The ending of the file's name, in lower case and without .gz.
    suffix: str
    account: Account
    skip_lines: int | None
    #: Whether --kerf is given, even as 0.
    has_kerf: bool
    #: Whether --group-by is given, even as none.
    has_group_by: bool
    layout: str | None
    #: The sheets of a workbook that are wanted, by name or by number. All visible ones if it is empty.
    sheets: tuple[str, ...]
    #: Whether the user has said that the columns and keys without a role do not matter.
    ignores_others: bool
    skips_bad_rows: bool
    is_strict: bool
    #: Whether only the weights are wanted, so that an input needs no capacity and any that it has is ignored.
    is_open: bool = False
    #: The bars that the items are to be cut from. The longest is then the capacity.
    stock: "StockList | None" = None
    #: On a sheet: the column, from 0, in which its cells begin.
    first_column: int | None = None
    #: The column of lists whose lengths were guessed to be the weights.
    lists_column: str | None = None
    #: The lines of a list that were blanked, since they cannot be read.
    bad_lines: tuple[int, ...] = ()
    #: Whether the file is read without a doubt if these options are added.
    is_sound: Callable[[tuple[tuple[str, str], ...]], bool] = lambda _: False

    def advice(self, condition: str, **options: str) -> str:
        """Words such as '; if so, give --input-format list', or nothing if the file would still be in doubt then."""
        if not self.is_sound(tuple(options.items())):
            return ""
        return f"; {condition}, give {' '.join(option_label(name, value) for name, value in options.items())}"

    def leave_out_unused(self, kind: str, name: object, why: str, concern: Concern) -> None:
        """Account for a part that got no role. The user can settle any doubt about a column or a key."""
        if concern is Concern.WARNING and kind in OTHER_COLUMNS:
            if self.ignores_others:
                why, concern = f"{option_label('ignore_other_columns')} says so", Concern.NONE
            else:
                why += f"; if it does not matter, give {option_label('ignore_other_columns', True)}"
        self.account.leave_out(kind, name, why, concern)

    @property
    def settles_capacity(self) -> bool:
        """Whether the input need not give a capacity."""
        return self.is_open or self.capacity is not None

    @property
    def is_sheet(self) -> bool:
        return self.first_column is not None

    @property
    def line_word(self) -> str:
        return "row" if self.is_sheet else "line"

    @property
    def rounds_up(self) -> bool:
        return self.places is not None


def request_of(options: ReadOptions, suffix: str = "") -> ReadRequest:
    comma, places, oversize = options.get("comma"), options.get("round"), options.get("oversize") or "error"
    if oversize not in get_args(Oversize):
        raise UsageError(f"oversize is {oversize!r}; choose from {', '.join(get_args(Oversize))}")
    if comma and comma not in get_args(Comma):
        raise UsageError(f"comma is {comma!r}; choose from {', '.join(get_args(Comma))}")
    if places is not None and not (isinstance(places, int) and 0 <= places <= MAX_DECIMALS):
        raise UsageError(f"round is {places!r}; give a number of decimal places from 0 to {MAX_DECIMALS}")
    skip_lines = options.get("skip_lines")
    if skip_lines is not None and not (isinstance(skip_lines, int) and skip_lines >= 0):
        raise UsageError(f"skip_lines is {skip_lines!r}; give a number of lines, from 0")
    _flag(options, "join")
    account, is_open = Account(), _flag(options, "is_open")
    stock = cast("StockList | None", options.get("stock"))
    return ReadRequest(
        capacity=stock.longest().length if stock else _capacity(options.get("capacity"), comma, account),
        limits=limits_of(options),
        oversize=oversize,
        places=places,
        input_format=options.get("input_format"),
        weight_column=_column(options.get("weight_column")),
        count_column=_column(options.get("count_column")),
        name_columns=_texts(options.get("name_column")),
        comma=comma,
        encoding=options.get("encoding"),
        suffix=suffix,
        account=account,
        skip_lines=skip_lines,
        has_kerf=is_open or options.get("kerf") is not None,
        has_group_by=is_open or bool(_listed(options.get("group_by"))),
        layout=_layout(options),
        sheets=_texts(options.get("sheet")),
        ignores_others=_flag(options, "ignore_other_columns"),
        skips_bad_rows=_flag(options, "skip_bad_rows"),
        is_strict=_flag(options, "strict"),
        is_open=is_open,
        stock=stock,
    )


def _flag(options: ReadOptions, name: str) -> bool:
    value = options.get(name)
    if value not in (None, True, False):
        raise UsageError(f"{name} is {repr(value)[:40]}; give True or False")
    return bool(value)


def _layout(options: ReadOptions) -> str | None:
    """The user's layout, checked."""
    layout = options.get("layout")
    if layout is None:
        return None
    if not isinstance(layout, str):
        raise UsageError(f"layout is {repr(layout)[:40]}; give a text, such as 'n capacity weight*n'")
    for other in ("input_format", "weight_column", "count_column", "name_column"):
        if _listed(options.get(other)):
            raise UsageError(f"{option_label('layout')} and {option_label(other)} do not go together; give one of them")
    layout = " ".join(layout.split())
    steps_of(layout)
    return layout


def limits_of(options: ReadOptions) -> Limits:
    """Parse and check the options that are limits."""
    comma = options.get("comma")
    sizes = {name: size_option(name, options.get(name), comma) for name in SIZES}
    columns = [str(each) for each in _listed(options.get("group_by"))]
    groups = tuple(dict.fromkeys(column for column in columns if column.lower() != "none"))
    return limits_among(options, sizes, groups)


def _column(value: object) -> str | None:
    """A column's name or number as text, since a caller of the Python API may give an int."""
    return None if value is None else str(value)


def _texts(value: object) -> tuple[str, ...]:
    """The different values of an option that may be repeated."""
    return tuple(dict.fromkeys(map(str, _listed(value))))


def _listed(value: object) -> list[object]:
    """The values of an option that may be given any number of times."""
    if isinstance(value, list | tuple):
        return list(value)
    return [] if value is None else [value]


def _measure(value: object, comma: Comma | None) -> Measure | None:
    try:
        return measure_of(str(value).replace("_", ""), comma)
    except InputError:
        return None


def _refuse_unknown_unit(flag: str, text: str) -> None:
    found = re.fullmatch(r"([\d.,/ ]{1,30}?) *([^\W\d_]{1,20})", text)
    if found is None or unit_named(found[2]):
        return
    amount, word = found.groups()
    if nearest := nearest_unit(word):
        mend = f"Did you mean `{amount}{nearest}`?"
    else:
        mend = "Leave it out, or give a unit of length or of bytes, such as mm, ft or GiB"
    raise InputError(f"{flag} {text} cannot be read. The unit `{word}` is not known. {mend}")


def _capacity(value: object, comma: Comma | None, account: Account) -> Measure | None:
    if value is None:
        return None
    text = str(value).strip()
    capacity = _measure(text, comma)
    if capacity is None:
        _refuse_unknown_unit(option_label("capacity"), text)
    are_several = capacity is None and re.search(r"\d\D*[,; ] *\d", text)
    if are_several or (not comma and re.fullmatch(r"[1-9]\d{2,},[1-9]\d{2,}\D*", text)):
        raise InputError(
            f"{option_label('capacity')} {text[:40]} must be one capacity. Make one run for each that you want to try, "
            f"or cut from several lengths with {'`cut`' if is_for_api() else '`binpack pack --stock`'}"
        )
    if capacity is None or capacity.value <= 0:
        raise InputError(
            f"{option_label('capacity')} {text[:40]} must be a size above 0 and below 2⁶³, such as 6000, 2.4m or 8ft"
        )
    if not comma and re.fullmatch(r"[1-9]\d,[1-9]\d+\D*", text):
        account.warn(
            f"{option_label('capacity')} {text} was read as {text.replace(',', '.')}, since all bins have the "
            "same capacity"
        )
    return capacity


def size_option(name: str, value: object, comma: Comma | None) -> Measure | None:
    if value is None:
        return None
    size = _measure(value, comma)
    if size is None:
        _refuse_unknown_unit(option_label(name), str(value).strip())
    if size is None or size.value < 0:
        raise InputError(
            f"{option_label(name)} {str(value)[:40]} must be a size of 0 or more, such as "
            f"{_EXAMPLES.get(name, '10 or 10mm')}"
        )
    return size
