import click

from binpack_cli.bench.saving.reader import read_saved
from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import Messages
from binpack_cli.report.text import counted
from binpack_cli.report.views.changes import changes_table
from binpack_cli.studies.changes import Change, cautions, changes, compared


@click.command("diff", cls=GroupedCommand)
@options.file_argument("old", "OLD")
@options.file_argument("new", "NEW")
@click.option(
    "--threshold",
    type=options.Positive(),
    default=25.0,
    show_default=True,
    metavar="PERCENT",
    help="Report a time only if it changed by more than this.",
)
@click.option(
    "--bins-only", is_flag=True, help="Ignore the times. Use this if the runs were made on different machines."
)
@click.option(
    "--fail-on-regression",
    is_flag=True,
    help="Exit with status 1 if a result has more bins, is slower, fails or is missing, "
    "or if the runs have nothing in common.",
)
@options.destination
def command(
    old: str, new: str, threshold: float, bins_only: bool, fail_on_regression: bool, destination: options.Destination
) -> None:
    """Show what changed between two saved runs.

    OLD and NEW are files that --save wrote.

    \b
    Example:
      binpack run bp2 --save old.jsonl
      binpack run bp2 --order shuffle --save new.jsonl
      binpack diff old.jsonl new.jsonl
    """
    options.keep_apart([old, new], destination.path)
    before, after = read_saved(old), read_saved(new)
    messages = Messages()
    for caution in cautions(before, after, bins_only):
        messages.warn(caution)
    found, unchanged = changes(before, after, None if bins_only else threshold)
    try:
        with destination.open() as output:
            output.rows(Change._fields, found)
            output.table(lambda: changes_table(found, unchanged))
    finally:  # the verdict stands even if the reader of the output has left
        if fail_on_regression and (regressions := sum(change.regression for change in found)):
            messages.error(f"{new} has {counted(regressions, 'regression')}")
        if not compared(before, after):
            report = messages.error if fail_on_regression else messages.warn
            report("nothing was compared, since no algorithm packed the same instance in both runs; check the files")
    messages.exit()
