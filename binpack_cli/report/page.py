"""What an HTML page is made of."""

from dataclasses import dataclass, field
from typing import NamedTuple

from binpack_cli.report.table import Column, Table


class Picture(NamedTuple):
    svg: bytes
    title: str
    notes: list[str]


@dataclass(eq=False, repr=False)
class AllRows:
    """A table that the reader can sort and filter. The page's script draws it, a few hundred rows at a time."""

    columns: list[Column]
    #: A cell is its text, or its text and the number to sort it by.
    rows: list[list[str | tuple[str, float]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Details(NamedTuple):
    """Names and their values, such as the settings of a run."""

    title: str
    entries: list[tuple[str, str]]


@dataclass(eq=False, repr=False)
class Page:
    """An HTML page: its title, and its sections in order."""

    title: str = "binpack"
    sections: list[Table | Picture | AllRows | Details] = field(default_factory=list)
