"""The options of `compare` and `report` that turn results into a study."""

import shlex
import sys
from collections.abc import Sequence
from typing import NamedTuple

import click

from binpack_cli.algorithms.base import Algorithm
from binpack_cli.algorithms.registry import BUILT_IN
from binpack_cli.algorithms.selection import called
from binpack_cli.cli.options import bundled
from binpack_cli.model.errors import UsageError
from binpack_cli.report.plots.opening import KINDS
from binpack_cli.studies.optima import KnownOptima
from binpack_cli.studies.paired import baseline_among


class StudyOptions(NamedTuple):
    baseline: str | None = None
    summary: bool = False
    plot_kind: str | None = None
    optima: KnownOptima | None = None
    #: The files that these options read.
    files: Sequence[str] = ()
    top: int | None = None

    def missing_baseline(self, algorithms: Sequence[Algorithm]) -> list[Algorithm]:
        """The built-in baseline, unless it is among them. A user's function of that name in another case is not it."""
        names = {each.name for each in algorithms}
        folded = self.baseline not in BUILT_IN and (self.baseline or "").lower() in map(str.lower, names)
        if not self.baseline or self.baseline in names or folded:
            return []
        try:
            found = called(self.baseline)
        except UsageError:  # `among` lists the choices
            return []
        return found if len(found) == 1 and found[0].name in BUILT_IN.keys() - names else []

    def among(self, algorithms: Sequence[str], plot: str | None) -> "StudyOptions":
        """The options with the baseline's own name. What cannot work shows here, before anything is measured."""
        if self.plot_kind and not plot:
            raise UsageError("--plot-kind needs --plot FILE")
        if self.plot_kind == "ranks" and len(algorithms) < 2:
            raise UsageError("--plot-kind ranks needs two or more algorithms")
        return self._replace(baseline=baseline_among(self.baseline, algorithms)) if self.baseline else self


NO_STUDY = StudyOptions()


def _study_options(
    baseline: str | None, summary: bool, plot_kind: str | None, optima: str | None, top: int | None
) -> StudyOptions:
    if optima is None:
        return StudyOptions(baseline, summary, plot_kind, top=top)
    from binpack_cli.formats.optima_file import read_optima

    return StudyOptions(baseline, summary, plot_kind, KnownOptima(read_optima(optima)), [optima], top)


plot_kind_option = click.option(
    "--plot-kind",
    type=click.Choice(list(KINDS)),
    metavar="KIND",
    help=f"The figure that --plot draws. One of {', '.join(KINDS)}.",
)
study_options = bundled(
    "study",
    _study_options,
    ["baseline", "summary", "plot_kind", "optima", "top"],
    click.option(
        "--baseline",
        metavar="ALGORITHM",
        help="Test whether each other algorithm uses fewer or more bins than this one.",
    ),
    click.option(
        "--optima",
        metavar="FILE",
        help="Also measure the excess over known optima. FILE is a CSV file with the columns instance and optimum.",
    ),
    click.option(
        "--top", type=click.IntRange(1), metavar="N", help="Show only the N best algorithms, and the baseline."
    ),
    click.option("--summary", is_flag=True, help="Print only the summary tables, and no row for each instance."),
    plot_kind_option,
)


def command_line() -> str:
    return shlex.join(["binpack", *sys.argv[1:]])
