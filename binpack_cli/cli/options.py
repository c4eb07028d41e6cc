"""Options that several commands share, so that they are spelled and behave alike."""

import functools
import math
import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from binpack_cli.algorithms.base import ITEM_TYPES
from binpack_cli.datasets.ordering import ORDERS
from binpack_cli.model.errors import UsageError
from binpack_cli.model.maxima import MAX_BINS, MAX_JOBS
from binpack_cli.report.output import FORMATS, Output, array_format_of, format_of, open_output
from binpack_cli.report.plots.opening import open_figure

if TYPE_CHECKING:
    from binpack_cli.report.plots.canvas import Canvas

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_FIGURE_SUFFIXES = {".png", ".svg", ".pdf", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".bmp", ".eps", ".ps"}
_BINARY_SUFFIXES = {
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".doc", ".odt", ".pptx"),
    *(".parquet", ".feather", ".h5", ".sqlite", ".npy", ".npz", ".pkl", ".pickle", ".mat"),
    *(".gz", ".bz2", ".xz", ".zst", ".zip"),
}


def together(*decorators: Decorator) -> Decorator:
    return lambda function: functools.reduce(lambda inner, each: each(inner), reversed(decorators), function)


def bundled(name: str, make: Callable[..., object], keys: list[str], *decorators: Decorator) -> Decorator:
    """Options that reach the command as one argument, `make(**those options)`."""

    def bundle(function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def command(**values: Any) -> Any:
            values[name] = make(**{key: values.pop(key) for key in keys})
            return function(**values)

        return command

    return together(*decorators, bundle)


class Positive(click.ParamType):  # type: ignore[type-arg]
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not 0 < number < math.inf:
            self.fail(f"{value} is not a number above 0.", param, ctx)
        return number


def _complete_algorithms(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[str]:
    from binpack_cli.algorithms.selection import known_names

    before, comma, start = typed.rpartition(",")
    return [before + comma + name for name in known_names() if name.lower().startswith(start.lower())]


def _complete_inputs(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[Any]:
    from click.shell_completion import CompletionItem

    return [CompletionItem(typed, type="file")]


def inputs(required: bool, name: str = "INPUT") -> Decorator:
    metavar = f"{name}..." if required else f"[{name}...]"
    return click.argument("inputs", nargs=-1, required=required, metavar=metavar, shell_complete=_complete_inputs)


def file_argument(name: str, metavar: str) -> Decorator:
    return click.argument(name, metavar=metavar, shell_complete=_complete_inputs)


def one_input(metavar: str) -> Decorator:
    """Several only with --join."""
    return click.argument("sources", nargs=-1, required=True, metavar=metavar, shell_complete=_complete_inputs)


input_argument = one_input("INPUT")


def algorithm(**settings: Any) -> Decorator:
    return click.option("--algo", "-a", metavar="NAME", shell_complete=_complete_algorithms, **settings)


priority = click.option(
    "--priority",
    multiple=True,
    metavar="FILE.py:FUNCTION",
    help="Your priority function. It gets an item and the room in each bin, and returns a score for each bin; the item "
    "goes where the score is highest. FILE may be a pattern in quotes, such as 'rules/*.py'.",
)
_OWN_ALGORITHMS = together(
    priority,
    click.option(
        "--exec",
        "commands",
        multiple=True,
        metavar="COMMAND",
        help="Your program. It gets an instance on standard input, as a .dat file, and prints the bin of each item.",
    ),
    click.option(
        "--param",
        "params",
        multiple=True,
        metavar="NAME=V1,V2,...",
        help="Try several values for the parameter NAME of your functions. Each value gets a row of its own.",
    ),
)


def algorithms_with_default(rules: str, group: str) -> Decorator:
    chosen = algorithm(
        multiple=True,
        help="The algorithms to run: names or groups from `binpack algos`, or your own FILE.py:FUNCTION. For several, "
        f"use commas. Your functions run beside {rules}. To run them alone, add `--algo none`.  "
        f"[default: {group}, which is those six]",
    )
    return together(chosen, _OWN_ALGORITHMS)


algorithms = algorithms_with_default("the paper's six rules", "table1")
empty_bins = click.option(
    "--empty-bins",
    type=click.IntRange(1),
    metavar="N",
    help="Offer a priority function only N empty bins, instead of one for every item as FunSearch does. "
    "This is much faster, but can change the packing.",
)


item_type = click.option(
    "--item-type",
    type=click.Choice(ITEM_TYPES),
    default="int",
    show_default=True,
    help="The type in which a priority function gets its item. EoH passes int64, and ReEvo float.",
)


def timeout(text: str) -> Decorator:
    return click.option("--timeout", type=Positive(), default=60.0, show_default=True, metavar="SECONDS", help=text)


def bins(text: str, required: bool = False) -> Decorator:
    return click.option("--bins", type=click.IntRange(1, MAX_BINS), required=required, metavar="M", help=text)


def stock(text: str) -> Decorator:
    def only_one(_ctx: click.Context, _param: click.Parameter, given: tuple[str, ...]) -> str | None:
        if given[1:]:
            raise UsageError(f"--stock is given {len(given)} times; put all the bars into one list")
        return given[0] if given else None

    settings: dict[str, Any] = {"multiple": True, "callback": only_one, "shell_complete": _complete_inputs}
    return click.option("--stock", metavar="FILE", help=text, **settings)


def jobs(text: str) -> Decorator:
    return click.option("--jobs", "-j", type=click.IntRange(1, MAX_JOBS), default=1, metavar="N", help=text)


seed = click.option("--seed", type=int, default=0, show_default=True, help="The seed for all random choices.")
bound = click.option(
    "--bound",
    type=click.Choice(["l2", "lp"]),
    default="l2",
    show_default=True,
    help="How to work out the lower bound, a number of bins that no packing can beat. "
    "l2 is Martello and Toth's quick bound. lp solves a linear programme, which is stronger but slower.",
)
order = together(
    click.option(
        "--order",
        type=click.Choice(ORDERS),
        default="file",
        show_default=True,
        help="The order in which the items arrive.",
    ),
    seed,
)
plot = click.option(
    "--plot", type=click.Path(dir_okay=False), metavar="FILE", help="Draw a figure into a .png, .svg or .pdf file."
)


class Destination(NamedTuple):
    form: str
    path: str | None

    def open(self, keep_partial: bool = False) -> AbstractContextManager[Output]:
        return open_output(self.form, self.path, keep_partial)


def _destination(form: str | None, as_csv: bool, output: str | None) -> Destination:
    if as_csv and form not in (None, "csv"):
        raise UsageError(f"--csv contradicts --format {form}; give one of them")
    if (arrays := array_format_of(output)) and (as_csv or form):
        flag = "--csv" if as_csv else "--format"
        raise UsageError(f"{output} is no {form or 'csv'} file; leave out {flag}, or choose another ending")
    return Destination("csv" if as_csv else form or arrays or format_of(output), output)


def refuse_binary_name(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """Refuse the name of a figure or of a binary file, for an option that writes text.

    No program could open the file if its name promised something else.
    """
    suffix = os.path.splitext(path or "")[1].lower()
    if suffix not in _FIGURE_SUFFIXES | _BINARY_SUFFIXES:
        return path
    flags = {flag for each in ctx.command.params for flag in each.opts}
    mend = "choose another ending"
    if suffix in _FIGURE_SUFFIXES and "--plot" in flags:
        mend = "for a figure, use --plot with .png, .svg or .pdf"
    elif param.name == "output" and "--format" in flags:
        mend = "choose an ending that suits a --format, such as .csv, which spreadsheets open"
    raise UsageError(f"{param.opts[0]} writes text, so it cannot make the {suffix} file {path}; {mend}")


def _refuse_binary_name_but_arrays(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    return path if array_format_of(path) else refuse_binary_name(ctx, param, path)


def _destination_options(check_name: Callable[..., str | None], output_help: str) -> Decorator:
    return bundled(
        "destination",
        _destination,
        ["form", "as_csv", "output"],
        click.option(
            "--format",
            "form",
            type=click.Choice(FORMATS),
            metavar="FORMAT",
            help=f"One of {', '.join(FORMATS)}.  [default: table, or what the ending of --output suggests]",
        ),
        click.option("--csv", "as_csv", is_flag=True, help="Short for --format csv."),
        click.option(
            "--output", "-o", type=click.Path(dir_okay=False), callback=check_name, metavar="FILE", help=output_help
        ),
    )


destination = _destination_options(refuse_binary_name, "Write to a file instead of standard output.")
destination_of_plan = _destination_options(
    _refuse_binary_name_but_arrays, "Write to a file instead of standard output. It may also end in .npy or .parquet."
)


def keep_apart(read: list[str], *written: str | None) -> None:
    """Refuse to write over an input, or two outputs to one file."""
    targets = [
        os.path.realpath(path) for path in written if path and (os.path.isfile(path) or not os.path.exists(path))
    ]
    sources = {os.path.realpath(path) for path in read if path != "-"} if targets else set()
    for target in targets:
        if target in sources or targets.count(target) > 1:
            raise UsageError(f"{target} is also an input or another output; choose another file to write")


def open_plot(path: str | None, for_papers: bool = False) -> "AbstractContextManager[Canvas | None]":
    return open_figure(path, for_papers) if path else nullcontext()
