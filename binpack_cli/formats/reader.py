"""Read the instances of a file, in whatever format it is."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, cast

from binpack_cli.formats.building.expansion import expanded
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.options import Listener, ReadOptions
from binpack_cli.formats.context.request import ReadRequest, request_of
from binpack_cli.formats.roles.layouts.registry import FORMAT_NAMES
from binpack_cli.formats.roles.texts import is_json, read_text
from binpack_cli.formats.text.source import TooLargeError, as_text, decompressed
from binpack_cli.model.errors import InputError, NoCapacityError, NotAnInstanceError, OptionError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label, unique
from binpack_cli.model.units import Measure
from binpack_cli.model.wording import option_label

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
#: Parquet, Arrow's file, and Arrow's stream.
COLUMNAR_SIGNATURES = (b"PAR1\x15", b"ARROW1\0\0", b"\xff\xff\xff\xff")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_PICKLE_SIGNATURES = (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")

#: Each reads the whole file again.
_MOST_TRIALS = 6


class NestedArchiveError(NotAnInstanceError):
    """A folder's listing passes over it, since its files often lie unpacked beside it. An archive's does not."""


class ParsedFile(NamedTuple):
    """A file that has passed every check. Its counts are not expanded yet, so it may take far less memory."""

    reading: Reading
    request: ReadRequest

    def instances(self, label: Label, path: str, listener: Listener) -> list[Instance]:
        """Expand and name the file's instances, and tell the listener what was guessed.

        If there are several, each has `:its own name` added to the file's label. Their family is then the file, or the
        named set in it that holds them.
        """
        form, scaled = self.reading.form, self.reading.instances
        self.request.account.tell(listener, path)
        taken: Counter[str] = Counter()
        instances, names_matter = [], len({each.name for each in scaled}) > 1
        for each in scaled:
            name = each.name
            if each.group is not None:
                name = f"{each.name}/{each.group}" if names_matter else each.group
            own = unique(f":{name}", taken) if len(scaled) > 1 or each.group else ""
            each.account.tell(listener, path + own)
            family = label.name if own else label.family
            if each.set_name:
                family = f"{label.name}:{each.set_name}"
            own_label = Label(label.name + own, family, label.source + own)
            instances.append(expanded(each, self.request, own_label, form))
        return instances


def suffix_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def parse(data: bytes, path: str, options: ReadOptions) -> ParsedFile:
    request = _request(options, path)
    return _guessed(*_source(decompressed(data), request), request, options)


def parse_built_in(instance: Instance, options: ReadOptions) -> ParsedFile:
    """Apply the options to a built-in instance, except the capacity, the kerf and those that are about files."""
    request = request_of(options)
    request = replace(request, capacity=None, limits=replace(request.limits, kerf=None), places=None)
    raw = RawInstance(instance.weights, capacity=Measure(instance.capacity), lines=[])
    return _guessed(lambda _: Reading("a built-in instance", scale_all([raw], request)), False, request, options)


def parse_columns(paths: Sequence[str], options: ReadOptions) -> ParsedFile:
    """One table in Parquet or Arrow files. They stay on the disk, and only the columns that are needed are read."""
    return _guessed(_columns(paths), False, _request(options, ""), options)


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP_SIGNATURES):
        return data.startswith(_OLD_WORKBOOK)
    from binpack_cli.formats.sources.zip_file import ZipArchive

    return ZipArchive(data).is_workbook


def _request(options: ReadOptions, path: str) -> ReadRequest:
    if options.get("input_format") not in (None, *FORMAT_NAMES):
        raise UsageError(f"{options.get('input_format')!r} is no input format; choose from {', '.join(FORMAT_NAMES)}")
    return request_of(options, suffix_of(path))


#: Finds the instances in a file that has been opened.
_Guess = Callable[[ReadRequest], Reading]


def _guessed(guess: _Guess, has_rows: bool, request: ReadRequest, options: ReadOptions) -> ParsedFile:
    """Find the instances of an opened file. Any option that a message suggests is tried first."""

    @cache
    def is_sound(changes: tuple[tuple[str, str], ...]) -> bool:
        if is_sound.cache_info().misses > _MOST_TRIALS:
            return False
        try:
            trial = replace(
                request_of(cast(ReadOptions, {**options, **dict(changes)}), request.suffix), account=Account()
            )
            guess(trial)
        except InputError:
            return False
        return not trial.account.messages(Concern.WARNING)

    if request.skip_lines and not has_rows:
        request.account.note(f"{option_label('skip_lines')} applies only to a text or a sheet")
    try:
        reading = guess(replace(request, is_sound=is_sound))
        groups = request.limits.groups
        if groups and any(each.group is None and len(each.weights) for each in reading.instances):
            raise InputError(f"was read as {reading.form}, with no column {groups[0]!r} to group by")
        return ParsedFile(reading, request)
    except InputError as error:
        if not has_rows or isinstance(error, TooLargeError | NoCapacityError | OptionError):
            raise
        raise type(error)(error.problem, line=error.line, way_forward=_way_forward()) from None


def _way_forward() -> str:
    """The words that end the refusal of a text or a sheet."""
    options = f"{option_label('skip_lines')}, {option_label('weight_column')} and {option_label('count_column')}"
    return f". If it has one item to a row, say where with {options}; `binpack show` numbers its lines and columns"


def _source(data: bytes, request: ReadRequest) -> tuple[_Guess, bool]:
    """How to read it, and whether it has rows.

    A binary format is known by its first bytes. Its reader, and the library behind that, are imported on need.
    """
    if is_workbook(data):
        from binpack_cli.formats.roles import sheets
        from binpack_cli.formats.sources.workbook import sheets_of

        return partial(sheets.read, sheets_of(data)), True
    if data.startswith(COLUMNAR_SIGNATURES):
        return _columns([data]), False
    if data.startswith(ZIP_SIGNATURES):
        from binpack_cli.formats.sources import numpy_file, zip_file

        if not (archive := zip_file.ZipArchive(data)).is_npz or request.suffix == ".zip":
            raise NestedArchiveError("is a zip file, which is read only if it is named as an input itself")
        return partial(_read_tree, "npz", numpy_file.arrays_in(archive)), False
    if data.startswith(b"\x93NUMPY"):
        from binpack_cli.formats.sources.numpy_file import array_in

        return partial(_read_tree, "npy", array_in(data)), False
    if data.startswith(_PICKLE_SIGNATURES) or request.suffix in (".pkl", ".pickle"):
        from binpack_cli.formats.sources.pickle_file import value_in

        return partial(_read_tree, "pickle", value_in(data, request.account)), False
    text = as_text(data, request.encoding, request.account.note)
    return partial(read_text, text), bool(request.skip_lines) or not is_json(text, request)


def _columns(files: Sequence[str | bytes]) -> _Guess:
    from binpack_cli.formats.roles import columnar
    from binpack_cli.formats.sources.arrow_file import Columns

    return partial(columnar.read, Columns(files))


def _read_tree(form: str, value: Any, request: ReadRequest) -> Reading:
    from binpack_cli.formats.roles.trees.structure import instances_in

    return Reading(form, scale_all(instances_in(value, request), request))
