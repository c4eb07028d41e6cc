"""Long lists of options, grouped under headings in `--help`."""

import re

import click

#: Any other option comes first, under "Options".
_HEADINGS = {
    "Your own heuristic": ["--priority", "--exec", "--param", "--empty-bins", "--item-type"],
    "Searching": ["--optimum", "--tries"],
    "Measuring": ["--runs", "--warmup", "--timeout", "--bound", "--seeds", "--budget"],
    "Order of the items": ["--order", "--shuffles", "--seed"],
    "Drawing conclusions": ["--baseline", "--optima", "--top", "--summary"],
    "Output": ["--table", "--format", "--csv", "--output", "--plot", "--plot-kind", "--certificate"],
    "Long runs": ["--save", "--resume", "--force", "--jobs", "--scheduler"],
    "The weights": ["--min", "--max", "--mean", "--sd", "--scale", "--shape"],
    "Several lengths of stock": ["--stock", "--offcuts", "--min-offcut"],
    "Sizes": ["--capacity", "--kerf", "--trim", "--oversize", "--round", "--round-to"],
    "What may share a bin": ["--items-per-bin", "--window", "--group-by"],
    "Reading a file": [
        "--instance",
        "--skip-lines",
        "--weight-column",
        "--count-column",
        "--name-column",
        "--ignore-other-columns",
        "--layout",
        "--sheet",
        "--skip-bad-rows",
        "--join",
        "--strict",
        "--input-format",
        "--comma",
        "--encoding",
    ],
}

#: Where an option has another purpose in one command than in the others.
_IN_ONE_COMMAND = {
    "worst": {
        "Searching": ["--against", "--against-priority", "--budget", "--timeout", "--seed", "--jobs"],
        "The weights": ["--capacity"],
    },
    "pack": {"Options": ["--capacity"], "Searching": ["--timeout", "--bound"]},
    "balance": {"Searching": ["--timeout", "--seed"], "Reading a file": ["--round"]},
    "sweep": {"Measuring": ["--samples", "--jobs"], "The weights": ["--items"]},
    "scale": {"Measuring": ["--max-items"], "The weights": ["--distribution", "--capacity", "--seed"]},
    "generate": {"The weights": ["--capacity"]},
    "explain": {"Reading a file": ["--group-by"]},
    "claims": {"Reading a file": ["--group-by"]},
}


def _headings_in(command: str) -> dict[str, str]:
    """The heading of each option that has one."""
    groups = [*_HEADINGS.items(), *_IN_ONE_COMMAND.get(command, {}).items()]
    return {flag: heading for heading, flags in groups for flag in flags}


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the options under their headings.

        An option that would be alone under its heading stays with the first ones.
        """
        options = [
            # A range such as [x>=1] says nothing that a reader would not expect, and an error names it.
            (each.opts[0], (record[0], re.sub(r"  \[(\d+<=)?x[<>]=\d+\]|; (\d+<=)?x[<>]=\d+", "", record[1])))
            for each in self.get_params(ctx)
            if isinstance(each, click.Option) and (record := each.get_help_record(ctx))
        ]
        heading_of = _headings_in(self.name or "")
        headings = [heading_of.get(flag, "Options") for flag, _ in options]
        headings = [heading if headings.count(heading) > 1 else "Options" for heading in headings]
        for heading in ("Options", *_HEADINGS):
            if records := [record for (_, record), each in zip(options, headings, strict=True) if each == heading]:
                with formatter.section(heading):
                    formatter.write_dl(records, col_max=22)
