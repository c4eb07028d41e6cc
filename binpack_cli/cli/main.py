"""The `binpack` command. A subcommand is imported only when it is used, which keeps `--help` quick."""

import atexit
import gc
import os
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from binpack_cli.version import __version__

_BY_PURPOSE = {
    "To compare algorithms": {
        "run": "Time algorithms, with a table for each instance.",
        "compare": "Rank algorithms over many instances.",
        "scale": "Measure how time grows with the number of items.",
        "report": "Show saved results again.",
        "diff": "Show what changed between two saved runs.",
    },
    "To pack your own data": {
        "show": "Show how a file is read, without packing it.",
        "pack": "Pack one instance and show its bins.",
        "balance": "Spread items evenly over a fixed number of bins.",
        "verify": "Check a packing, or a certificate of optimality.",
    },
    "To study a rule": {
        "algos": "List the algorithms, or describe one.",
        "explain": "Show step by step how a rule packs a small instance.",
        "worst": "Search for the inputs on which a rule does worst.",
        "sweep": "Measure the average waste while one quantity varies.",
        "claims": "Check known results on the worst and the average case.",
    },
    "To get instances": {
        "generate": "Make random instances from a seed.",
        "datasets": "List, write or fetch the built-in instances.",
    },
}
COMMANDS = {name: summary for commands in _BY_PURPOSE.values() for name, summary in commands.items()}


def _stop_cleanly_on_signals() -> None:
    """Make `kill` and a closed terminal act like Ctrl-C, so finished rows are written and no partial file stays."""
    import signal

    def stop(_number: int, _frame: object) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the terminal and the shell may each send one
        raise KeyboardInterrupt

    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(number, stop)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"binpack_cli.cli.commands.{cmd_name}").command
        if not ctx.resilient_parsing:
            from difflib import get_close_matches

            nearest = "".join(f" Did you mean {name!r}?" for name in get_close_matches(cmd_name, COMMANDS, 1))
            ctx.fail(f"No such command {cmd_name!r}.{nearest}")
        return None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for purpose, commands in _BY_PURPOSE.items():
            with formatter.section(purpose):
                formatter.write_dl([(name.ljust(width), summary) for name, summary in commands.items()])

    def invoke(self, ctx: click.Context) -> Any:
        """Run the subcommand, and give every way of ending its exit status, without a traceback."""
        from binpack_cli.cli.messages import has_said_error, say, wrapped
        from binpack_cli.model.errors import BinpackError, FailedError, UsageError

        _stop_cleanly_on_signals()
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            message = wrapped(error.format_message(), indent=len("Error: "))
            raise click.UsageError(message, error.ctx) from None
        except BinpackError as error:
            say("error", error.failure if isinstance(error, FailedError) else str(error))
            status = 2 if isinstance(error, UsageError) else 1
        except MemoryError:
            say("error", "out of memory; use a smaller instance")
            status = 1
        except KeyboardInterrupt:
            say("note", "interrupted")
            status = 130
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            status = int(has_said_error())
        # What is left in the buffer after a failed write would fail again, noisily, as the interpreter exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="binpack", message="%(prog)s %(version)s")
def group() -> None:
    """Benchmark one-dimensional bin-packing heuristics, and pack your own data.

    Bin packing puts items of given weights into as few bins of one capacity as possible. An instance is a list of
    weights and a capacity. "The paper" is Bastian Rieck's Basic Analysis of Bin-Packing Heuristics.

    For the options of a command, run `binpack COMMAND --help`.

    \b
    Example:
      binpack run bp8.dat --algo all
    """


def main() -> None:
    if sys.stdout is None:  # it was closed, as by `>&-`
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    try:
        group(prog_name="binpack")
    finally:
        gc.freeze()  # or Python would search everything for garbage as it exits


def script() -> None:
    """The installed command. It ends without taking its modules apart, which is a twentieth of a short run."""
    try:
        main()
    except SystemExit as end:
        if isinstance(end.code, int) and threading.active_count() == 1:
            atexit._run_exitfuncs()
            with suppress(OSError, ValueError):  # the usual way out reports a stream that cannot be flushed
                for stream in filter(None, (sys.stdout, sys.stderr)):
                    stream.flush()
                os._exit(end.code)
        raise
