"""`pack --stock` and `verify --stock`."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import partial

from binpack_cli.cli import options
from binpack_cli.cli.messages import Messages
from binpack_cli.cli.one_instance import group_columns, inputs_of_one
from binpack_cli.cli.plans import announce, doubt_other_weights, open_plan
from binpack_cli.cli.progress import Progress
from binpack_cli.cutting.checking import verdict_on
from binpack_cli.cutting.planning import Missing
from binpack_cli.cutting.result import cut_from_stock, what_is_left
from binpack_cli.datasets.choosing import groups_of_one
from binpack_cli.datasets.inputs import Inputs
from binpack_cli.formats.context.options import ReadOptions, beside_stock
from binpack_cli.formats.context.stock_list import StockList
from binpack_cli.formats.packing_file import read_stock_plan
from binpack_cli.formats.stock.reading import file_of, read_stock
from binpack_cli.formats.stock.scaling import job_of, shortest_offcut
from binpack_cli.model.errors import UsageError
from binpack_cli.model.units import in_digits
from binpack_cli.report.output import format_of, open_output
from binpack_cli.report.plans.stock import describe_cutting, stock_records
from binpack_cli.report.text import counted
from binpack_cli.report.views import cutting as views


def refuse_beside_stock(given: Mapping[str, object]) -> None:
    for flag in filter(given.get, given):
        raise UsageError(f"{flag} does not go with --stock, which has a search of its own; leave one out")


def _inputs(sources: Sequence[str], stock: str, reading: ReadOptions) -> tuple[Inputs, StockList]:
    if stock == "-" and "-" in sources:
        raise UsageError("INPUT and --stock cannot both be standard input; put one into a file")
    listed = read_stock(stock, reading, Messages())
    return inputs_of_one(sources, beside_stock(reading, listed)), listed


def pack_from_stock(
    sources: Sequence[str],
    stock_argument: str,
    name: str | None,
    reading: ReadOptions,
    timeout: float,
    destination: options.Destination,
    plot: str | None,
    offcuts: str | None,
    min_offcut: str | None,
) -> None:
    if offcuts in ("", "-"):
        raise UsageError("--offcuts needs the name of a file, since the plan goes to standard output")
    if format_of(offcuts) not in ("csv", "tsv", "table"):
        raise UsageError(f"--offcuts writes CSV, so it cannot make {offcuts}; end its name in .csv or .tsv")
    inputs, listed = _inputs(sources, stock_argument, reading)
    inputs.leave_out(destination.path, plot, offcuts)
    options.keep_apart([*sources, *inputs.files, file_of(stock_argument)[0]], destination.path, plot, offcuts)
    messages = Messages()
    # Every file is opened before the work starts, and each is complete before the next can fail.
    with ExitStack() as figure, ExitStack() as rack, ExitStack() as rows:
        canvas = figure.enter_context(options.open_plot(plot))
        left = None
        if offcuts:
            left = rack.enter_context(open_output("tsv" if format_of(offcuts) == "tsv" else "csv", offcuts))
        write = open_plan(destination, rows)
        groups, stock = job_of(listed, groups_of_one(inputs, name), bool(reading.get("strict")), messages)
        shortest = shortest_offcut(min_offcut, groups[0], stock, reading, messages)
        with Progress(len(groups) if groups[1:] else None) as progress:
            columns = group_columns(groups, reading)
            cutting = cut_from_stock(groups, stock, timeout, columns, lambda at: progress.update(groups[at].name, at))
        if isinstance(cutting, Missing):
            raise views.error_of(cutting, groups, stock, timeout)
        reader_left = None
        try:
            with rows:
                write(cutting.parts, partial(describe_cutting, cutting))
        except BrokenPipeError as error:  # the other files are still wanted
            reader_left = error
        announce(destination, f"{views.headline(cutting)}. {views.verdict(cutting)}")
        if left:
            with rack:
                left.rows(*stock_records(groups[0], stock, remaining := what_is_left(cutting, shortest)))
            if not remaining:
                messages.note("no stock is left, so it has only its header", offcuts or "")
        if canvas:
            from binpack_cli.report.plots.cutting import draw

            draw(canvas, cutting, messages)
    if reader_left:
        raise reader_left


def verdict_on_file(
    sources: Sequence[str], path: str, stock_argument: str, name: str | None, reading: ReadOptions
) -> tuple[bool, list[str]]:
    """Whether the plan in a file is valid, and the lines that say so."""
    if path == stock_argument == "-":
        raise UsageError("PACKING and --stock cannot both be standard input; put one into a file")
    inputs, listed = _inputs(sources, stock_argument, reading)
    groups, stock = job_of(listed, groups_of_one(inputs, name), bool(reading.get("strict")), Messages())
    plan = read_stock_plan(path, weights := dict[int, str]())
    doubt_other_weights(groups, weights, reading)
    faults, purchase, cost = verdict_on(groups, stock, plan.rows)
    if plan.cost not in (None, cost):
        faults.append(f"the plan says that it costs {in_digits(plan.cost or 0)}, but its bars cost {in_digits(cost)}")
    if plan.cost_bound is not None and plan.cost_bound > cost:
        faults.append(f"its lower bound, {in_digits(plan.cost_bound)}, is above its own cost")
    stated = purchase if plan.purchase is None else plan.purchase
    for number in sorted({*purchase, *stated}):
        if stated[number] != purchase[number]:
            faults.append(f"the purchase has {stated[number]} of stock {number}, but the plan cuts {purchase[number]}")
    if faults:
        return False, [*faults, f"invalid: {counted(len(faults), 'fault')}"]
    sizes = f"{counted(len(plan.rows), 'item')} in {counted(purchase.total(), 'bin')}"
    return True, [f"valid: {sizes}, at a cost of {views.money(groups[0], stock, cost)}"]
