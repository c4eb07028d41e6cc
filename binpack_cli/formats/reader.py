"""Read the instances of a file, in whatever format it is."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

from binpack_cli.formats.building.expansion import expanded
from binpack_cli.formats.building.raw_instance import RawInstance
from binpack_cli.formats.building.scaled_instance import ScaledInstance, oversize_note
from binpack_cli.formats.building.scaling import Reading, scale_all
from binpack_cli.formats.context import advice
from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.context.options import Listener, ReadOptions
from binpack_cli.formats.context.request import ReadRequest, request_of
from binpack_cli.formats.roles.layouts.registry import FORMAT_NAMES
from binpack_cli.formats.roles.texts import is_json, read_text
from binpack_cli.formats.text.source import TooLargeError, as_text, decompressed
from binpack_cli.model.basis import Basis
from binpack_cli.model.errors import (
    InputError,
    NoCapacityError,
    NotAnInstanceError,
    OptionError,
    UsageError,
    strict_error,
)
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
_MOST_DOUBTS_LISTED = 10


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
        if self.request.is_strict:
            self.refuse_doubts()
        self.request.account.tell(listener, path)
        bases = self._bases()
        taken: Counter[str] = Counter()
        instances, names_matter = [], len({each.name for each in scaled}) > 1
        for each, basis in zip(scaled, bases, strict=True):
            name = each.name
            if each.group is not None:
                name = f"{each.name}/{each.group}" if names_matter else each.group
            own = unique(f":{name}", taken) if len(scaled) > 1 or each.group else ""
            each.account.tell(listener, path + own)
            if note := oversize_note(each):
                listener.note(note, path + own)
            family = label.name if own else label.family
            if each.set_name:
                family = f"{label.name}:{each.set_name}"
            own_label = Label(label.name + own, family, label.source + own)
            instances.append(expanded(each, self.request, own_label, form, basis))
        return instances

    def refuse_doubts(self) -> None:
        """Raise the error of --strict if there is a doubt."""
        accounts = [self.request.account, *(each.account for each in self.reading.instances)]
        doubts = list(dict.fromkeys(doubt for account in accounts for doubt in account.messages(Concern.WARNING)))
        if doubts:
            raise strict_error(". Also, ".join(doubts[:_MOST_DOUBTS_LISTED]))

    def _bases(self) -> list[Basis]:
        """The basis of each instance. Thousands of instances may share one."""
        common = self.reading.common_account or self.request.account
        known: dict[tuple[object, ...], Basis] = {}

        def basis_of(scaled: ScaledInstance) -> Basis:
            key = (id(scaled.sheet_account), id(scaled.shared_account), *scaled.account.messages(Concern.WARNING))
            if key not in known:
                whole = Account()
                for account in filter(None, (common, scaled.sheet_account, scaled.shared_account, scaled.account)):
                    whole.add(account)
                known[key] = whole.basis()
            return known[key]

        return list(map(basis_of, self.reading.instances))


def suffix_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def parse(data: bytes, path: str, options: ReadOptions) -> ParsedFile:
    request = _request(options, path)
    return _guessed(*_source(decompressed(data), request), request, options)


def parse_built_in(instance: Instance, options: ReadOptions) -> ParsedFile:
    """Apply the options to a built-in instance, except the capacity, the kerf and those that are about files."""
    request = request_of(options)
    limits = replace(request.limits, kerf=None)
    request = replace(request, capacity=None, limits=limits, places=None, layout=None, sheets=())
    return parse_weights(instance, request, options)


def parse_weights(instance: Instance, request: ReadRequest, options: ReadOptions) -> ParsedFile:
    """Apply a request to an instance that has no file, and whose weights are its true sizes."""
    capacity = None if request.capacity else Measure(instance.capacity)
    raw = RawInstance(instance.weights, capacity=capacity, lines=[], unit=instance.unit)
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

    def account_with(changes: dict[str, Any]) -> Account | None:
        """The account of a reading with other options, or None if it fails."""
        try:
            trial = replace(request_of(cast(ReadOptions, {**options, **changes}), request.suffix), account=Account())
            guess(trial)
        except (InputError, UsageError):
            return None
        return trial.account

    verdicts: dict[tuple[tuple[str, str], ...], bool] = {}

    def is_sound(changes: tuple[tuple[str, str], ...]) -> bool:
        if changes not in verdicts and len(verdicts) < _MOST_TRIALS:
            # A doubt about another column comes with advice of its own.
            account = account_with({"ignore_other_columns": True, **dict(changes)})
            verdicts[changes] = account is not None and not account.messages(Concern.WARNING)
        return verdicts.get(changes, False)

    if request.skip_lines and not has_rows:
        request.account.note(f"{option_label('skip_lines')} applies only to a text or a sheet")
    try:
        reading = guess(replace(request, is_sound=is_sound))
    except (TooLargeError, NoCapacityError):
        raise
    except InputError as error:
        account = None if request.skips_bad_rows else account_with({"skip_bad_rows": True})
        if account is None or not account.skipped_numbers:
            raise
        raise type(error)(error.cause, line=error.line, way_forward=advice.skip_rows()) from None
    groups = request.limits.groups
    if groups and any(each.group is None and len(each.weights) for each in reading.instances):
        raise InputError(f"was read as {reading.form}, with no column {groups[0]!r} to group by")
    if request.layout and not request.account.layouts:
        raise OptionError(f"was read as {reading.form}; leave out {option_label('layout')}, which is for bare numbers")
    if request.sheets and reading.common_account is None:
        request.account.note(f"{option_label('sheet')} applies only to a workbook")
    return ParsedFile(reading, request)


def _source(data: bytes, request: ReadRequest) -> tuple[_Guess, bool]:
    """How to read it, and whether it has rows.

    A binary format is known by its first bytes. Its reader, and the library behind that, are imported on need.
    """
    if is_workbook(data):
        from binpack_cli.formats.roles import sheets
        from binpack_cli.formats.sources.workbook import sheets_of

        return partial(sheets.read, sheets_of(data, request.sheets)), True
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
