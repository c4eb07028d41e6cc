import sys
from collections import Counter
from contextlib import suppress
from typing import NoReturn

import click

from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.one_instance import inputs_of_one, instance_option
from binpack_cli.cli.plans import doubt_other_weights
from binpack_cli.cli.reading import reading_options_with_limits
from binpack_cli.datasets.choosing import groups_of_one
from binpack_cli.datasets.online import optimum_of
from binpack_cli.datasets.ordering import turns
from binpack_cli.formats.context.options import ABOUT_THE_CAPACITY, ReadOptions, needing_no_capacity
from binpack_cli.formats.packing_file import read_packing
from binpack_cli.model.audit import audit
from binpack_cli.model.certificate import Certificate
from binpack_cli.model.errors import UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.units import with_unit
from binpack_cli.model.wording import option_label
from binpack_cli.optimum.bounds import l2_or_proof
from binpack_cli.report.output import write_all
from binpack_cli.report.text import counted, encodable, some_of, visible


@click.command("verify", cls=GroupedCommand)
@options.input_argument
@options.file_argument("packing", "PACKING")
@options.bins("Check a plan of `binpack balance` for M bins. INPUT then needs no capacity.")
@options.stock("Check a plan of `binpack pack --stock` against this stock list, and add up its cost.")
@instance_option
@options.order
@reading_options_with_limits
def command(
    sources: tuple[str, ...],
    packing: str,
    bins: int | None,
    stock: str | None,
    name: str | None,
    order: str,
    seed: int,
    reading: ReadOptions,
) -> None:
    """Check a packing, or a certificate of optimality.

    INPUT is the instance. PACKING is a CSV, .npy or .parquet file as `binpack pack` writes it, or has one bin number on
    each line, in the order of the items. It may also be a file from `binpack pack --certificate`.
    Give the options that it was packed with; --order matters only with --window.

    \b
    Example:
      binpack pack bp1 --csv | binpack verify bp1 -
    """
    if packing == "-" and "-" in sources:
        raise UsageError("INPUT and PACKING cannot both be standard input; put one into a file")
    if stock is not None:
        from binpack_cli.cli import cutting

        cutting.refuse_beside_stock({"--bins": bins})
        _end_with(*cutting.verdict_on_file(sources, packing, stock, name, reading))
    if bins is not None:
        for option in filter(reading.get, ABOUT_THE_CAPACITY):
            raise UsageError(f"{option_label(option)} is for packing, and does not go with --bins; leave one out")
        reading = needing_no_capacity(reading)
    groups = groups_of_one(inputs_of_one(sources, reading), name)
    placements = read_packing(packing, listed := dict[int, str]())
    doubt_other_weights(groups, listed, reading)
    if isinstance(placements, Certificate):
        if bins is not None:
            raise UsageError(f"{packing} is a certificate of a packing; leave out --bins")
        from binpack_cli.cli.certificates import only_instance, verdict_on

        is_valid, line = verdict_on(placements, only_instance(groups))
        lines = [line]
    elif bins is not None:
        is_valid, lines = _verdict_on_balance(groups[0], placements, bins)
    else:
        is_valid, lines = _verdict(groups, placements, order, seed)
    _end_with(is_valid, lines)


def _end_with(is_valid: bool, lines: list[str]) -> NoReturn:
    text = encodable("".join(visible(line) + "\n" for line in lines), sys.stdout.encoding)
    with suppress(BrokenPipeError):  # the exit status is the verdict, even under `head`
        write_all(sys.stdout.buffer, text.encode(sys.stdout.encoding), "standard output")
    sys.exit(0 if is_valid else 1)


def _verdict(
    groups: list[Instance], placements: list[tuple[int, int]], order: str, seed: int
) -> tuple[bool, list[str]]:
    counts, faults = audit(groups, placements, [turns(each, order, seed) for each in groups])
    if faults:
        return False, [*faults, f"invalid: {counted(len(faults), 'fault')}"]
    bins = sum(counts)
    bound = sum(optimum_of(each) or l2_or_proof(each, own) for each, own in zip(groups, counts, strict=True))
    sizes = f"{counted(sum(len(each.weights) for each in groups), 'item')} in {counted(bins, 'bin')}"
    line = f"valid: {sizes}; lower bound {bound}"
    if bins == bound:
        line += ", so proven optimal"
        if any(each.basis.has_lost_items for each in groups):
            line += " for what was kept"
    return True, [line]


def _verdict_on_balance(instance: Instance, placements: list[tuple[int, int]], bins: int) -> tuple[bool, list[str]]:
    from binpack_cli.balancing.problem import problem_of
    from binpack_cli.bench.balancing import bound_for

    problem = problem_of(instance, bins)
    _, faults = audit([problem.instance], placements, [range(len(instance.weights))])
    numbers = {place for _, place in placements}
    first = 0 if 0 in numbers else 1
    if beyond := sorted(place for place in numbers if place >= first + bins):
        faults.append(f"the bins go from {first} to {first + bins - 1}, but it uses {some_of(list(map(str, beyond)))}")
    if faults:
        return False, [*faults, f"invalid: {counted(len(faults), 'fault')}"]
    loads: Counter[int] = Counter()
    for item, place in placements:
        loads[place] += instance.weights[item - 1]
    load = max(loads.values(), default=0)
    bound = bound_for(problem, load)
    shown_load, shown_bound = (with_unit(each, instance.decimals, instance.unit) for each in (load, bound))
    line = f"valid: {counted(len(placements), 'item')} in {counted(bins, 'bin')}; largest load {shown_load}; "
    line += f"lower bound {shown_bound}"
    if load == bound:
        line += ", so proven optimal for what was kept" if instance.basis.has_lost_items else ", so proven optimal"
    return True, [line]
