import click

from binpack_cli.bench.saving.merging import read_merged
from binpack_cli.cli import options
from binpack_cli.cli.help import GroupedCommand
from binpack_cli.cli.messages import Messages
from binpack_cli.cli.presenter import Presenter
from binpack_cli.cli.studying import StudyOptions, command_line, study_options
from binpack_cli.model.errors import InputError
from binpack_cli.report.study import Origin


@click.command("report", cls=GroupedCommand)
@options.inputs(required=True, name="FILE")
@click.option("--table", is_flag=True, help="Use the layout of the paper's Table 1, even for one instance.")
@study_options
@options.destination
@options.plot
def command(
    inputs: tuple[str, ...], table: bool, study: StudyOptions, destination: options.Destination, plot: str | None
) -> None:
    """Show saved results again.

    Each FILE is one that --save wrote, and several are merged. One instance is shown as `run` would show it, and
    several as `compare --table` would.

    \b
    Example:
      binpack run bp1 bp2 --save first.jsonl
      binpack report first.jsonl --format markdown
    """
    options.keep_apart([*inputs, *study.files], destination.path, plot)
    messages = Messages()
    saved = read_merged(inputs, messages.note)
    study, comparisons = study.among(list(saved.algorithms), plot), saved.comparisons()
    if not comparisons:
        raise InputError("holds no finished result; complete its run with --resume", inputs[0])
    if saved.is_unfinished and len(inputs) == 1:
        messages.note(f"{inputs[0]} is from an unfinished run; --resume would complete it")
    elif saved.is_unfinished:
        seeds = " with every seed" if saved.settings.seeds else ""
        messages.note(f"not every algorithm has been run on every instance of these files{seeds}")
    origin = Origin(saved.settings, saved.machines, [*saved.commands, command_line()], saved.tool_version)
    is_one = len(comparisons) == 1 and not (table or study.baseline or study.optima or study.top)
    with options.open_plot(plot, for_papers=True) as canvas, destination.open() as output:
        results = Presenter("each" if is_one else "table1", study, origin, output, messages)
        for comparison in comparisons:
            results.add(comparison)
        results.finish()
        if canvas:
            results.draw(canvas)
    messages.exit()
