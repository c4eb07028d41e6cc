"""From the INPUT arguments (files, folders, '-', built-in names) to uniquely named instances."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from binpack_cli.datasets import online
from binpack_cli.datasets.catalogue import built_in, built_in_name, is_regenerated
from binpack_cli.formats.context.account import Concern
from binpack_cli.formats.context.options import Listener, ReadOptions
from binpack_cli.formats.context.request import limits_of, request_of
from binpack_cli.formats.reader import (
    COLUMNAR_SIGNATURES,
    ZIP_SIGNATURES,
    ParsedFile,
    parse,
    parse_built_in,
    parse_columns,
    parse_weights,
    suffix_of,
)
from binpack_cli.formats.text.source import check_items, read_bytes
from binpack_cli.model.errors import InputError, NoCapacityError, NoRowsError, NotAnInstanceError
from binpack_cli.model.identity import source_of
from binpack_cli.model.instance import Instance
from binpack_cli.model.labels import Label, endings, natural_order, unique
from binpack_cli.model.wording import option_label

#: A file with one of these endings claims to be an instance, so in a folder too it is an error if it is none.
_INSTANCE_SUFFIXES = {".dat", ".bpp", ".vbp"}

_NO_INSTANCES = "holds no instance that can be read; name one of its files to see why"


class Entry(NamedTuple):
    path: str
    name: str
    is_built_in: bool = False
    #: The name of its folder.
    family: str = ""
    #: For a pipe, which cannot be read twice, and for a file in an archive.
    outcome: ParsedFile | InputError | None = None
    #: As an instance has it.
    source: str = ""
    #: The folder or archive that the user named.
    within: str = ""
    #: The contents of a pipe that was refused.
    data: bytes = b""
    #: Whether it stands for all the inputs together, as --join asks.
    is_joined: bool = False


class Quiet:
    """A listener that ignores everything."""

    def note(self, message: str, about: str = "") -> None:
        pass

    def warn(self, message: str) -> None:
        pass


class Inputs:
    """Reads one file at a time. A bad one goes to `on_error`, and the rest are still read."""

    def __init__(
        self,
        arguments: Iterable[str],
        options: ReadOptions,
        listener: Listener,
        on_error: Callable[[InputError], None],
        pipes: dict[str, bytes] | None = None,
    ) -> None:
        """`pipes` keeps what can be read only once, for a caller that will read the inputs again."""
        self._pipes = pipes
        self._options, self._listener, self._on_error = options, listener, on_error
        self._archives: list[str] = []
        self._noted: set[tuple[str, Listener]] = set()
        self.arguments = arguments = list(arguments)
        if options.get("join"):  # half of the parts would give a wrong answer
            self._on_error = refuse
        entries = [entry for argument in arguments for entry in self._entries(argument)]
        self.entries = self._parts = _uniquely_named(self._each_once(entries))
        if options.get("join") and arguments:
            self.entries, self._on_error = [_joined_entry(arguments)], on_error
        #: How many entries have been read.
        self.position = 0

    def __iter__(self) -> Iterator[Instance]:
        unread = Counter(entry.within for entry in self.entries)
        for position, entry in enumerate(self.entries):
            self.position = position
            try:
                yield from self.read(entry, self._listener)
            except InputError as error:
                if isinstance(error, NotAnInstanceError) and entry.within and not _claims_instance(entry):
                    self._listener.note(error.cause, about=f"passed over {error.place}")
                    unread[entry.within] -= 1
                    if not unread[entry.within]:
                        self._on_error(InputError(_NO_INSTANCES, entry.within))
                else:
                    self._on_error(error)

    @property
    def files(self) -> list[str]:
        return [*self._archives, *(entry.path for entry in self._parts if not entry.is_built_in)]

    def leave_out(self, *outputs: str | None) -> None:
        """Drop these output files from the inputs, unless they can be read as instances.

        An earlier run's output may lie in a folder of instances.
        """
        targets = {os.path.realpath(path) for path in outputs if path and os.path.isfile(path)}
        for entry in [each for each in self._parts if targets and os.path.realpath(each.path) in targets]:
            try:
                self.read(entry, Quiet())
            except InputError:
                if entry.within and not _claims_instance(entry):
                    self._parts.remove(entry)
                    if all(each.within != entry.within for each in self._parts):
                        self._on_error(InputError(_NO_INSTANCES, entry.within))

    def preview(self) -> Iterator[Instance]:
        """The good instances, quietly, ahead of the real reading."""
        return (instance for entry in self.entries for instance in self.readable(entry))

    def readable(self, entry: Entry) -> list[Instance]:
        with suppress(InputError):
            return self.read(entry, Quiet())
        return []

    def contents(self, entry: Entry) -> bytes:
        """The bytes of a file that was refused, or none if they cannot be had again."""
        with suppress(InputError):
            return entry.data or (read_bytes(entry.path) if os.path.isfile(entry.path) else b"")
        return b""

    def read(self, entry: Entry, listener: Listener) -> list[Instance]:
        source = _place_of(entry)
        label = Label(entry.name, entry.family, entry.source)
        try:
            if entry.is_built_in:
                return [self._built_in(entry, label, listener)]
            instances = self.parsed(entry).instances(label, source, listener)
            return [replace(each, regenerated=True) if is_regenerated(each) else each for each in instances]
        except InputError as error:
            kind = NotAnInstanceError if isinstance(error, NotAnInstanceError) else InputError
            place = error.source if entry.is_joined and error.source else source
            raise kind(error.cause, place, error.line, error.way_forward) from None

    def _built_in(self, entry: Entry, label: Label, listener: Listener) -> Instance:
        members, options = online.members(entry.path), self._options
        instance = members[0].instance() if members else built_in(entry.path)
        if options.get("stock"):
            [changed] = parse_weights(instance, request_of(options), options).instances(label, entry.path, listener)
            return replace(changed, regenerated=instance.regenerated, read_as="")
        for option in ("capacity", "kerf"):
            note = f"{option_label(option)} does not apply to the built-in {entry.path.partition('/')[0]}"
            if options.get(option) is not None and (note, listener) not in self._noted:
                self._noted.add((note, listener))
                listener.note(note)
        limits = replace(limits_of(options), kerf=None)
        if any(limits.sizes.values()) or limits.groups:
            [changed] = parse_built_in(instance, options).instances(label, entry.path, listener)
            return replace(changed, regenerated=instance.regenerated, read_as="")
        return replace(instance, **label._asdict(), limits=limits)

    def parsed(self, entry: Entry) -> ParsedFile:
        if isinstance(entry.outcome, InputError):
            raise entry.outcome
        if entry.outcome:
            return entry.outcome
        if entry.is_joined:
            return self._joined
        if os.path.isdir(entry.path):
            from binpack_cli.formats.sources.arrow_file import files_of_dataset

            return parse_columns(files_of_dataset(entry.path), self._options)
        if _starts_with(entry.path, COLUMNAR_SIGNATURES):
            return parse_columns([os.path.abspath(entry.path)], self._options)
        return parse(read_bytes(entry.path), entry.path, self._options)

    @cached_property
    def _joined(self) -> ParsedFile:
        from binpack_cli.formats.joining import joined

        files: dict[str, ParsedFile] = {}
        passed_over: dict[Entry, InputError] = {}
        items = 0
        for entry in self._parts:
            if entry.is_built_in:
                raise InputError(f"is built in, and {option_label('join', True)} is for files", entry.path)
            try:
                files[entry.name] = self.parsed(entry)
            except InputError as error:
                error.source = _place_of(entry)
                is_other_file = isinstance(error, NotAnInstanceError) and entry.within and not _claims_instance(entry)
                if not (is_other_file or isinstance(error, NoRowsError)):
                    raise
                passed_over[entry._replace(outcome=None)] = error
                continue
            items += sum(each.items for each in files[entry.name].reading.instances)
            check_items(items)
        if not files:
            errors = passed_over.values()
            raise max(errors, key=lambda each: isinstance(each, NoCapacityError), default=InputError(_NO_INSTANCES))

        request, suffixes = request_of(self._options), set(map(suffix_of, files))
        for entry, why in passed_over.items():
            may_be_part = suffix_of(entry.path) in suffixes and not isinstance(why, NoRowsError)
            concern = Concern.WARNING if may_be_part else Concern.NOTE
            request.account.leave_out("file", entry.name, why.cause, concern)
        return joined(files, request)

    def _entries(self, argument: str) -> list[Entry]:
        if argument != "-" and os.path.isdir(argument):
            if _is_dataset(argument):
                return [Entry(argument, "")]
            entries = [Entry(path, "", within=argument) for path in self._files_under(argument)]
            if not entries:
                self._on_error(InputError("holds no files; name a folder with instances", argument))
            return entries
        if not os.path.lexists(argument) and (name := built_in_name(argument)):
            return [Entry(name, name, is_built_in=True, family="built-in", source=f"built-in/{name}")]
        if not os.path.lexists(argument) and (members := online.members(argument)):
            return [Entry(each.path, each.name, True, each.family, source=f"built-in/{each.path}") for each in members]
        entry = Entry(argument, "stdin", family="stdin", source="stdin") if argument == "-" else Entry(argument, "")
        if (
            argument != "-"
            and os.path.isfile(argument)
            and (_claims_instance(entry) or not _starts_with(argument, ZIP_SIGNATURES))
        ):
            return [entry]
        if not os.path.lexists(argument) and (advice := online.advice_on(argument)):
            return [entry._replace(outcome=InputError(advice))]
        data = b""
        try:
            data = self._bytes_of(argument)
            return self._in_archive(argument, data) or [entry._replace(outcome=parse(data, argument, self._options))]
        except InputError as error:
            return [entry._replace(outcome=error, data=data)]

    def _bytes_of(self, argument: str) -> bytes:
        if self._pipes is None:
            return read_bytes(argument)
        if argument not in self._pipes:
            self._pipes[argument] = read_bytes(argument)
        return self._pipes[argument]

    def _each_once(self, entries: list[Entry]) -> list[Entry]:
        """Drop repeated entries.

        A file that is named twice is one instance, and must not count twice in a statistic.
        """
        first: dict[str, Entry] = {}
        for entry in entries:
            place = entry.source or os.path.realpath(entry.path)
            if place in first:
                self._listener.note("it is among the inputs already, and is read only once", entry.path)
            if place not in first or (first[place].within and not entry.within):
                first[place] = entry
        return list(first.values())

    def _in_archive(self, path: str, data: bytes) -> list[Entry]:
        """An entry for each file in a zip archive.

        There are none if it is no archive, or is one only as a workbook is.
        """
        if not data.startswith(ZIP_SIGNATURES):
            return []
        from binpack_cli.formats.archive import members_of
        from binpack_cli.formats.sources.zip_file import ZipArchive

        archive = ZipArchive(data)
        if archive.is_workbook or (archive.is_npz and suffix_of(path) != ".zip"):
            return []
        self._archives.append(path)
        folder = "stdin" if path == "-" else path
        members = sorted(members_of(archive, self._options), key=lambda member: natural_order(member.name))
        return [Entry(f"{folder}/{name}", "", within=folder, outcome=outcome) for name, outcome in members]

    def _files_under(self, folder: str) -> list[str]:
        def unreadable(error: OSError) -> None:
            self._on_error(InputError(f"cannot be read: {error.strerror}; check its permissions", error.filename))

        paths = []
        for parent, folders, files in os.walk(folder, onerror=unreadable):
            datasets = [name for name in folders if _is_dataset(os.path.join(parent, name))]
            files = [name for name in files if not (datasets and name == "dataset_dict.json")]
            folders[:] = [name for name in folders if not name.startswith(".") and name not in datasets]
            paths += [os.path.join(parent, name) for name in (*files, *datasets) if not name.startswith(".")]
        return sorted(
            (path for path in paths if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)),
            key=natural_order,
        )


def _place_of(entry: Entry) -> str:
    return "standard input" if entry.path == "-" else entry.path


def _joined_entry(arguments: list[str]) -> Entry:
    """It is named after the first input, as in 'a.csv+2'."""
    first, others = arguments[0], len(set(arguments)) - 1
    path = ("stdin" if first == "-" else os.path.normpath(first)) + (f"+{others}" if others else "")
    return _uniquely_named([Entry(path, "", is_joined=True)])[0]


def _is_dataset(folder: str) -> bool:
    """Whether Hugging Face's `save_to_disk` wrote it. Its files are then one instance."""
    return all(os.path.isfile(os.path.join(folder, name)) for name in ("state.json", "dataset_info.json"))


def _starts_with(path: str, signatures: tuple[bytes, ...]) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        return file.read(8).startswith(signatures)
    return False


def _claims_instance(entry: Entry) -> bool:
    return suffix_of(entry.path) in _INSTANCE_SUFFIXES


def _uniquely_named(entries: list[Entry]) -> list[Entry]:
    paths = [entry.name or os.path.abspath(entry.path) for entry in entries]
    folders = [entry.family or os.path.dirname(path) for entry, path in zip(entries, paths, strict=True)]
    names, families = endings(paths), endings(folders)
    taken: Counter[str] = Counter()
    return [
        entry._replace(name=unique(names[path], taken), family=families[folder], source=entry.source or source_of(path))
        for entry, path, folder in zip(entries, paths, folders, strict=True)
    ]


def refuse(error: InputError) -> None:
    """An `on_error` for callers that cannot go on without the input."""
    raise error
