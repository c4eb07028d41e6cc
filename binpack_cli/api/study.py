"""The Python form of `binpack compare`'s summary."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Literal

from binpack_cli.api.loading import known_optima
from binpack_cli.bench.comparison import Measurement, stated_limits
from binpack_cli.bench.saving.migration import limits_in
from binpack_cli.model.errors import UsageError
from binpack_cli.model.limits import NO_LIMITS
from binpack_cli.model.wording import api_wording
from binpack_cli.report.output import format_of, open_output
from binpack_cli.report.plots.opening import KINDS, open_figure
from binpack_cli.report.study import Origin, StudyReport
from binpack_cli.report.views import measurements
from binpack_cli.report.views.findings import copies_warning
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.instances import by_instance
from binpack_cli.studies.paired import Paired, baseline_among
from binpack_cli.studies.ranking import Standing
from binpack_cli.studies.scores import Scores

_Path = str | os.PathLike[str]


class Study:
    """The tables, tests and figures for the rows of `benchmark` or `load_results`.

    `optima` is a CSV file with the columns instance and optimum, or a mapping from the one to the other. `seed` is for
    the bootstrap.
    """

    def __init__(
        self,
        rows: Iterable[Measurement],
        *,
        baseline: str | None = None,
        optima: _Path | Mapping[str, int] | None = None,
        seed: int = 0,
    ) -> None:
        self._rows = [] if isinstance(rows, os.PathLike) else list(rows)
        if not self._rows or not all(isinstance(row, Measurement) for row in self._rows):
            raise UsageError("a Study needs the rows that benchmark(...) or load_results(path) returns")
        self._rows = list(map(_with_limit_values, self._rows))
        scores = Scores(None if optima is None else known_optima(optima))
        for instance in by_instance(self._rows):
            scores.add(instance)
        doubts, orders = scores.given.doubts, sorted({row.order for row in self._rows})
        if optima is not None and not scores.given.named:
            doubts.append("optima names none of the instances")
        if scores.copies:
            doubts.append(copies_warning(scores.copies))
        if len(orders) > 1:
            doubts.append(f"the rows have the orders {' and '.join(orders)}, which are averaged; make a Study of each")
        if len(scores.budgets) > 1:
            listed = " and ".join(f"{budget:g} s" if budget else "none" for budget in scores.budgets)
            doubts.append(f"the rows have different budgets ({listed}), so their bins do not compare fairly")
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=2)
        with api_wording():
            baseline = None if baseline is None else baseline_among(baseline, list(scores.series))
        self._report = StudyReport(Conclusions(scores, baseline, seed), Origin())

    @property
    def ranking(self) -> list[Standing]:
        return self._report.conclusions.ranking

    @property
    def families(self) -> dict[str, list[Standing]]:
        """The ranking within each family."""
        return self._report.conclusions.families

    @property
    def paired(self) -> list[Paired]:
        """The comparisons of each other algorithm with the baseline: overall, and by family if there are several."""
        return self._report.conclusions.paired

    @property
    def findings(self) -> list[str]:
        """What the data support, in sentences."""
        return self._report.sentences()

    def write(self, path: _Path, *, summary: bool = False) -> None:
        """Write the rows and their summary to a file, whose ending chooses the format, as for `--output`.

        With `summary`, the single rows are left out.
        """
        report, rows = self._report, self._rows
        with open_output(format_of(os.fspath(path)), os.fspath(path)) as output:
            if not summary:
                columns = measurements.JSON_COLUMNS if output.form == "json" else measurements.CSV_COLUMNS
                output.rows(columns, map(attrgetter(*columns), rows))
            if not summary and output.form != "html":
                output.table(lambda: report.table_one(measurements.per_instance(rows)))
            report.write_summary(output, None if summary else rows)

    def plot(
        self,
        path: _Path,
        kind: Literal["trade-off", "profile", "ranks", "gaps", "convergence", "time-to-target"] = "trade-off",
    ) -> None:
        if kind not in KINDS:
            raise UsageError(f"{kind!r} is no kind of figure; choose from {', '.join(KINDS)}")
        with api_wording(), open_figure(os.fspath(path), for_papers=True) as canvas:
            self._report.draw(canvas, kind)


def _with_limit_values(row: Measurement) -> Measurement:
    """The row, with its limits read from their words if it lacks their values.

    A row that the caller has made from JSON, or has kept from version 1.2, has its limits only in words.
    """
    if row.limits and stated_limits(row) == NO_LIMITS:
        return replace(row, limit_values=limits_in(row.limits))
    return row
