"""How `run`, `compare` and `report` present comparisons, one by one as they come and then as a whole."""

from operator import attrgetter
from typing import TYPE_CHECKING, Literal

from binpack_cli.bench.comparison import Comparison, Measurement
from binpack_cli.cli.failures import Failures
from binpack_cli.cli.messages import SORTED_NOTE, Messages
from binpack_cli.cli.studying import StudyOptions
from binpack_cli.report.output import Output
from binpack_cli.report.study import Origin, StudyReport
from binpack_cli.report.table import Table
from binpack_cli.report.views import measurements
from binpack_cli.report.views.findings import copies_warning
from binpack_cli.report.views.time_notes import place_of, unranked_note
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.scores import Scores

if TYPE_CHECKING:
    from binpack_cli.report.plots.canvas import Canvas

#: A table for each instance; the ranking; or Table 1's layout and then the ranking.
View = Literal["each", "ranking", "table1"]

_MOST_PANELS = 6


def _unmoved_by_seeds(rows: list[Measurement]) -> list[str]:
    packings: dict[str, list[str]] = {}
    for row in rows:
        if row.seeded and not row.optimal:  # there may be only one optimal packing
            packings.setdefault(row.algorithm, []).append(row.packing)
    return [name for name, own in packings.items() if len(own) > 2 and own[0] and len(set(own)) == 1]


class Presenter:
    def __init__(self, view: View, study: StudyOptions, origin: Origin, output: Output, messages: Messages) -> None:
        self._view: View = "ranking" if study.summary or output.form == "html" else view
        self._study, self._output, self._messages = study, output, messages
        self._scores = Scores(study.optima)
        self._report = StudyReport(
            Conclusions(self._scores, study.baseline, origin.settings.seed if origin.settings else 0, study.top), origin
        )
        #: The rows of the latest instance, which may have more orders to come, and all rows if the format needs them.
        self._latest: list[Measurement] = []
        self._all_rows: list[Measurement] = []
        self._groups: list[list[Measurement]] = []
        self._panels: list[Comparison] = []
        self._columns = measurements.JSON_COLUMNS if output.form == "json" else measurements.CSV_COLUMNS
        self._failures = Failures(messages, has_budget=bool(origin.settings and origin.settings.budget))
        #: How many cells have a wide spread, and the first of them.
        self.wide = 0
        self.first_wide = ""

    def add(self, comparison: Comparison) -> None:
        rows, output = comparison.rows, self._output
        if self._latest and (self._latest[0].source, self._latest[0].fingerprint) != comparison.summary.identity:
            self._score_latest()
        self._latest += rows
        if output.form == "html":
            self._all_rows += rows
        if len(self._panels) <= _MOST_PANELS:  # one more than is drawn, by which `draw` knows that some are left out
            self._panels.append(comparison)
        try:
            with self._messages.make_way():
                if not self._study.summary:
                    output.rows(self._columns, map(attrgetter(*self._columns), rows))
                if self._view == "each":
                    output.table(lambda: measurements.instance_table(comparison))
        finally:  # an error counts even if the reader of the output has left
            self._remark_on(comparison)
        if self._view == "table1" and output.is_for_people:
            self._groups.append(rows)

    def _score_latest(self) -> None:
        if self._latest:
            self._scores.add(self._latest)
        self._latest = []

    def _remark_on(self, comparison: Comparison) -> None:
        summary, messages = comparison.summary, self._messages
        is_seeded = any(row.seeded for row in comparison.rows)
        place = summary.name if is_seeded else place_of(comparison.rows[0])
        self._failures.add(comparison.cells, place)
        for cell, timing in zip(comparison.cells, comparison.timings, strict=True):
            if timing and timing.is_wide:
                self.wide, self.first_wide = self.wide + 1, self.first_wide or f"{cell.algorithm} on {place}"
        if self._output.delimiter and not is_seeded and (unranked := unranked_note(comparison.rows)):
            messages.note(unranked, place)
        for name in _unmoved_by_seeds(comparison.rows):
            messages.note("it gave the same packing with every seed, so it may not use its seed", f"{name} on {place}")
        if not summary.lp_finished:
            messages.note("the LP was out of reach or out of time, so the bound may be below its value", summary.name)
        may_be_online = any(cell.online is not False for cell in comparison.cells)
        if summary.is_sorted and may_be_online and summary.order == "file":
            messages.note(SORTED_NOTE, summary.name)

    def finish(self) -> None:
        self._score_latest()
        if not self._scores:
            return
        report, output = self._report, self._output
        self._remark_on_study()
        if self._view == "table1":
            shown = {each.algorithm for each in report.conclusions.ranking}
            groups = [own for rows in self._groups if (own := [row for row in rows if row.algorithm in shown])]
            output.table(lambda: report.table_one(groups))
        if self._view == "each" and output.is_for_people:
            legend = measurements.legend(self._panels[0].rows)
            output.write_table(Table([], below=[*legend, *report.sentences(5), *report.notes(names_instances=False)]))
        else:
            report.write_summary(output, None if self._study.summary else self._all_rows)

    def _remark_on_study(self) -> None:
        scores, messages = self._scores, self._messages
        self._failures.finish()
        for doubt in scores.given.doubts:
            messages.warn(doubt)
        if scores.copies and (self._view != "each" or self._output.form == "json"):
            messages.warn(copies_warning(scores.copies))
        named = len(scores.given.named)
        if scores.given.are_asked_for and named < len(scores):
            tell = messages.note if named else messages.warn
            tell(f"--optima does not name {len(scores) - named} of the {len(scores)} instances")
        if self._output.delimiter:  # CSV has no place for sentences
            for sentence in self._report.sentences(5):
                messages.note(sentence)

    def draw(self, canvas: "Canvas") -> None:
        from binpack_cli.report.plots import times

        settings = self._report.origin.settings
        if self._scores.runs and not self._study.plot_kind and (self._view == "each" or (settings and settings.budget)):
            self._report.draw(canvas, "convergence")
        elif self._panels and self._view == "each" and not self._study.plot_kind:
            if len(self._panels) > _MOST_PANELS:
                self._messages.note(f"the figure has the first {_MOST_PANELS} instances; `compare --plot` sums up all")
            times.draw(canvas, self._panels[:_MOST_PANELS], self._report.notes())
        elif self._panels:
            self._report.draw(canvas, self._study.plot_kind or "trade-off")
