"""Get a canvas. matplotlib is optional and slow to import, so nothing else imports it before this has."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING, BinaryIO

from binpack_cli.model.atomic_file import atomic_file
from binpack_cli.model.errors import BinpackError, UsageError
from binpack_cli.model.wording import option_label

if TYPE_CHECKING:
    from binpack_cli.report.plots.canvas import Canvas

#: The figures that sum up many instances, and the module that draws each.
KINDS = {"trade-off": "trade_offs", "profile": "profile", "ranks": "ranks", "gaps": "gaps"}
KINDS |= {"convergence": "convergence", "time-to-target": "time_to_target"}


def new_canvas(file: BinaryIO, form: str, for_papers: bool) -> "Canvas":
    # We draw into a file. A notebook exports a backend of its own, and matplotlib fails on import if it lacks that.
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        return import_module("binpack_cli.report.plots.canvas").Canvas(file, form, for_papers)
    except ImportError:
        raise BinpackError("a figure needs matplotlib; in binpack's folder, run: pip install '.[plot]'") from None
    except (ValueError, OSError) as error:
        raise BinpackError(f"matplotlib cannot start ({error}); check your matplotlibrc") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


@contextmanager
def open_figure(path: str, for_papers: bool) -> "Iterator[Canvas]":
    """Open a canvas that draws into this file.

    Whatever would keep the figure from being written shows here, before the work starts.
    """
    form = os.path.splitext(path)[1][1:].lower()
    if form not in ("png", "svg", "pdf"):
        raise UsageError(f"{option_label('plot', path)} must end in .png, .svg or .pdf")
    with atomic_file(path) as file:
        yield new_canvas(file, form, for_papers)
