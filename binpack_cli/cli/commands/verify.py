import sys
from contextlib import suppress

import click

from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import say
from binpack_cli.cli.one_instance import groups_of_one, inputs_of_one, instance_option
from binpack_cli.cli.reading import reading_options_with_limits
from binpack_cli.datasets.online import optimum_of
from binpack_cli.datasets.ordering import turns
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.formats.packing_file import read_packing
from binpack_cli.model.audit import audit, other_weight
from binpack_cli.model.certificate import Certificate
from binpack_cli.model.errors import UsageError, strict_error
from binpack_cli.model.instance import Instance
from binpack_cli.optimum.bounds import l2_or_proof
from binpack_cli.report.output import write_all
from binpack_cli.report.text import counted, encodable, visible


@click.command("verify", cls=GroupedCommand)
@options.input_argument
@options.file_argument("packing", "PACKING")
@instance_option
@options.order
@reading_options_with_limits
def command(
    sources: tuple[str, ...], packing: str, name: str | None, order: str, seed: int, reading: ReadOptions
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
    groups = groups_of_one(inputs_of_one(sources, reading), name)
    placements = read_packing(packing, listed := dict[int, str]())
    if doubt := other_weight(groups, listed):
        if reading.get("strict"):
            raise strict_error(doubt)
        say("warning", doubt)
    if isinstance(placements, Certificate):
        from binpack_cli.cli.certificates import only_instance, verdict_on

        is_valid, line = verdict_on(placements, only_instance(groups))
        lines = [line]
    else:
        is_valid, lines = _verdict(groups, placements, order, seed)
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
