"""Where results go, in one of the seven formats. A command gives both its tables and its rows; one of them is used."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, BinaryIO, TextIO

from binpack_cli.model.atomic_file import atomic_file, write_error
from binpack_cli.model.errors import BinpackError
from binpack_cli.report.page import Page
from binpack_cli.report.table import Table
from binpack_cli.report.writers.csv_json import delimited, json_text

_FOR_PEOPLE = ("table", "markdown", "latex", "html")
FORMATS = ["table", "csv", "tsv", "json", "markdown", "latex", "html"]
_FORMAT_OF_SUFFIX = {".csv": "csv", ".tsv": "tsv", ".json": "json", ".md": "markdown", ".tex": "latex"}
_FORMAT_OF_SUFFIX |= {".html": "html", ".htm": "html"}
_DELIMITERS = {"csv": ",", "tsv": "\t"}
#: The lines that are taken to fit on a screen, where there is none to ask.
_SCREEN_OF_A_PIPE = 100


def format_of(path: str | None) -> str:
    return _FORMAT_OF_SUFFIX.get(os.path.splitext(path or "")[1].lower(), "table")


def array_format_of(path: str | None) -> str | None:
    """The binary format that the path's ending names, if any. Only a plan is written in these two."""
    return {".npy": "npy", ".parquet": "parquet"}.get(os.path.splitext(path or "")[1].lower())


class Output:
    def __init__(self, form: str, stream: BinaryIO, name: str, encoding: str, terminal: TextIO | None) -> None:
        self.form = form
        self.is_for_people = form in _FOR_PEOPLE
        #: Empty unless the format is CSV or TSV.
        self.delimiter = _DELIMITERS.get(form, "")
        #: What a JSON document has before its rows, and after them.
        self.opening: dict[str, Any] = {}
        self.summary: dict[str, Any] = {}
        self._stream, self._name, self._encoding, self._terminal = stream, name, encoding, terminal
        self._has_begun = False
        self._has_rows = False
        self._lines = 0
        #: An HTML page is written whole, at the end.
        self.page = Page()

    def table(self, make: Callable[[], Table]) -> None:
        """Make a table and write it, but only if the format shows tables."""
        if self.is_for_people:
            self.write_table(make())

    def recap(self, make: Callable[[], Table]) -> None:
        """Repeat a summary from the top at the end, if the tables since then have pushed it off the screen."""
        if self.form != "table":
            return
        import shutil

        screen = shutil.get_terminal_size().lines if self._terminal else _SCREEN_OF_A_PIPE
        if self._lines >= screen:
            self.write_table(make())

    def write_table(self, table: Table) -> None:
        table = table.without_empty_columns()
        if self.form == "table":
            from binpack_cli.report.writers.terminal import render

            text = render(table, self._terminal, self._encoding)
        elif self.form == "markdown":
            from binpack_cli.report.writers.markdown import markdown

            text = markdown(table)
        elif self.form == "latex":
            from binpack_cli.report.writers.latex import PACKAGES, latex

            text = latex(table)
            if not self._has_begun:
                text = PACKAGES + text
        else:
            self.page.sections.append(table.without_bars())
            return
        if self._has_begun:
            text = "\n" + text
        self._lines += text.count("\n")
        self._write(text)

    def rows(self, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Write rows, if the format is CSV, TSV or JSON.

        They are flushed at once, so that a pipe sees each instance as it ends.
        """
        if self.is_for_people:
            return
        if not self._has_begun and self.form == "json":
            self._write("{" + ",\n".join([*_members(self.opening), '"rows": [']))
        elif not self._has_begun:
            self._write(delimited([columns], self.delimiter))
        remaining = iter(rows)
        while batch := list(islice(remaining, 10_000)):
            if self.form == "json":
                objects = [json_text(dict(zip(columns, row, strict=True))) for row in batch]
                separator = ",\n  " if self._has_rows else "\n  "
                self._write(separator + ",\n  ".join(objects))
            else:
                self._write(delimited(batch, self.delimiter))
            self._has_rows = True

    def finish(self) -> None:
        if self.form == "json" and (self._has_begun or self.summary):
            parts = _members(self.summary)
            self._write(",\n".join(["\n]", *parts]) + "}\n" if self._has_begun else "{" + ",\n".join(parts) + "}\n")
        if self.page.sections:
            from binpack_cli.report.writers.html.rendering import html

            self._write(html(self.page))

    def _write(self, text: str) -> None:
        self.write_bytes(text.encode(self._encoding, "backslashreplace"))

    def write_bytes(self, data: bytes) -> None:
        self._has_begun = True
        write_all(self._stream, data, self._name)


def _members(fields: dict[str, Any]) -> list[str]:
    return [f"{json_text(key)}: {json_text(value)}" for key, value in fields.items()]


def write_all(stream: BinaryIO, data: bytes, name: str) -> None:
    try:
        view = memoryview(data)
        while view:  # an unbuffered stream may take only a part
            view = view[stream.write(view) or 0 :]
        stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_error(error, name) from None


@contextmanager
def open_stream(path: str | None) -> Iterator[tuple[BinaryIO, str]]:
    """A whole file, or standard output, with its name for messages."""
    if path is None or path == "-":
        yield sys.stdout.buffer, "standard output"
    else:
        with atomic_file(path) as file:
            yield file, path


@contextmanager
def open_output(form: str, path: str | None, keep_partial: bool = False) -> Iterator[Output]:
    """Open a file, or standard output, for results in this format, and finish it at the end.

    With `keep_partial`, a file gets the rows that were written before an interruption or a failure elsewhere.
    """
    stopped = None
    with open_stream(path) as (stream, name):
        is_stdout = path in (None, "-")
        terminal = sys.stdout if is_stdout and sys.stdout.isatty() else None
        # Only what a person reads at once follows the terminal's encoding. Data is always UTF-8.
        encoding = sys.stdout.encoding if is_stdout and form == "table" else "utf-8"
        output = Output(form, stream, name, encoding, terminal)
        try:
            yield output
        except (KeyboardInterrupt, BinpackError) as error:
            if not keep_partial or getattr(error, "source", None) == name:
                raise
            stopped = error
        output.finish()
    if stopped:
        raise stopped
