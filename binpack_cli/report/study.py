"""Present a study: its summary in any format, its figures, and the whole of it as an HTML page."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from binpack_cli.algorithms.base import USERS_KINDS
from binpack_cli.bench.comparison import Measurement
from binpack_cli.bench.records import Machine, Settings
from binpack_cli.model.errors import BinpackError
from binpack_cli.report.output import Output
from binpack_cli.report.page import Details, Picture
from binpack_cli.report.plots.opening import KINDS, new_canvas
from binpack_cli.report.table import Table
from binpack_cli.report.text import counted, limits_notes, machine_in_words, machine_note
from binpack_cli.report.views import bases, findings, measurements, seeds
from binpack_cli.report.views.all_rows import all_rows
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.ranking import Standing
from binpack_cli.version import __version__

if TYPE_CHECKING:
    from binpack_cli.report.plots.canvas import Canvas

#: A paper wants this table in one piece, which is worth a smaller font.
_LATEX_EXCESS_WIDTH = 84


@dataclass(eq=False, repr=False)
class Origin:
    """How the measurements were made, as far as that is known."""

    settings: Settings | None = None
    machines: list[Machine] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    tool_version: str = __version__


@dataclass(eq=False, repr=False)
class StudyReport:
    """The conclusions of a study, with how it was measured."""

    conclusions: Conclusions
    origin: Origin

    def notes(self, names_instances: bool = True) -> list[str]:
        """What a reader must know about any table or figure of the study.

        Without `names_instances`, that leaves out their limits and caveats, which each one's own table has.
        """
        scores = self.conclusions.scores
        notes = self._notes_on_bins(names_instances)
        if any(each.kind == "process" for each in scores.series.values()):
            notes.append(measurements.PROCESS_NOTE)
        if scores.regenerated:
            notes.append(measurements.REGENERATED_NOTE)
        if self.origin.machines:
            notes.append(machine_note(self.origin.machines))
        return notes

    def _notes_on_bins(self, names_instances: bool = True) -> list[str]:
        scores, settings = self.conclusions.scores, self.origin.settings or Settings()
        notes = []
        if settings.order != "file":
            order = f"{settings.shuffles} shuffles" if settings.shuffles else settings.order
            seed = f", seed {settings.seed}" if settings.order == "shuffle" else ""
            notes.append(f"Order of the items: {order}{seed}")
        if budgets := [f"{each:g} s" for each in scores.budgets or [settings.budget] if each]:
            notes.append(f"Each run had a budget of {' or '.join(budgets)}, and its best packing by then counts")
        if names_instances:
            for limits in list(scores.limits)[:3]:
                notes += limits_notes(limits)
            notes += bases.study_notes(scores.bases)
        return notes + measurements.priority_notes(settings.empty_bins, settings.item_type)

    def sentences(self, most: int | None = None) -> list[str]:
        """The findings of the study, in sentences.

        `most` limits how many groups with the same packings are named. A lone heuristic that is like one of ours is
        named only in the ranking.
        """
        conclusions = self.conclusions
        has_several = sum(each.kind in USERS_KINDS for each in conclusions.scores.series.values()) > 1
        alike = findings.same_packings(conclusions, most) if has_several else []
        return [*findings.differences(conclusions), *findings.unproven(conclusions.scores), *alike]

    def _json_fields(self) -> dict[str, Any]:
        conclusions, origin = self.conclusions, self.origin
        return {
            "ranking": [standing._asdict() for standing in conclusions.ranking],
            "families": [
                {"family": family, **each._asdict()} for family, found in conclusions.families.items() for each in found
            ],
            "paired": [pair._asdict() for pair in conclusions.paired],
            "seeds": [
                each._asdict() for group in (*conclusions.over_seeds, conclusions.totals_over_seeds) for each in group
            ],
            "findings": [*self.sentences(), *conclusions.scores.given.doubts],
            "copies": [copy._asdict() for copy in conclusions.scores.copies],
            "basis": [{"instance": name} | bases.basis_fields(each) for name, each in conclusions.scores.bases.items()],
            "settings": origin.settings and origin.settings.as_fields(),
            "machines": [machine._asdict() for machine in origin.machines],
            "tool_version": origin.tool_version,
        }

    def table_one(self, instances: Sequence[Sequence[Measurement]]) -> Table:
        """Each instance's results in the paper's layout, or their statistics if there are seeds."""
        statistics = self.conclusions.over_seeds
        return seeds.instances_table(statistics) if statistics else measurements.table_one(instances)

    def write_summary(self, output: Output, rows: Sequence[Measurement] | None) -> None:
        """Write the summary, which comes after the rows.

        `rows` is None if they are left out. Only an HTML page reads them here.
        """
        if output.form == "json":
            output.summary = self._json_fields()
        elif output.form == "html":
            self._write_page(output, rows)
        elif output.is_for_people:
            self._write_tables(output)
        elif rows is None:
            groups = [*self.conclusions.families.items(), (None, self.conclusions.ranking)]
            output.rows(["family", *Standing._fields], [(family, *each) for family, found in groups for each in found])

    def _write_tables(self, output: Output) -> None:
        for table in self._tables(output.form):
            output.write_table(table)

    def _tables(self, form: str) -> list[Table]:
        import shutil

        from binpack_cli.report.views import summaries
        from binpack_cli.report.views.excess import excess_tables

        conclusions = self.conclusions
        ranking = summaries.ranking_table(conclusions)
        ranking.below += conclusions.scores.given.doubts[:5] + self.notes()
        overall = [ranking]
        if conclusions.over_seeds:
            overall.append(seeds.totals_table(conclusions.totals_over_seeds, len(conclusions.over_seeds)))
        if conclusions.paired:
            overall.append(summaries.paired_table(conclusions, False))
        width = {"table": shutil.get_terminal_size().columns, "latex": 72, "html": 110}.get(form)
        excess = []
        is_for_a_paper = form == "latex" and len(conclusions.scores) > 1
        if conclusions.scores.are_optima_proven or len(conclusions.families) > 1 or is_for_a_paper:
            excess_width = _LATEX_EXCESS_WIDTH if form == "latex" else width
            excess = list(excess_tables(conclusions, excess_width, self._notes_on_bins()))
        if len(conclusions.families) < 2:
            return [*overall, *excess]
        families = list(summaries.family_tables(conclusions, width, form == "latex"))
        pairs = [summaries.paired_table(conclusions, True)] if conclusions.paired else []
        return [*excess, *overall, *families, *pairs] if form == "html" else [*families, *overall, *pairs, *excess]

    def _write_page(self, output: Output, rows: Sequence[Measurement] | None) -> None:
        scores, page = self.conclusions.scores, output.page
        page.title = f"{counted(len(scores.series), 'algorithm')} on {counted(len(scores), 'instance')} of bin packing"
        self._write_tables(output)
        page.sections += self._pictures()
        if len(self.conclusions.over_seeds) > 1:
            page.sections.append(seeds.instances_table(self.conclusions.over_seeds))
        if rows is not None:
            page.sections.append(all_rows(rows))
        if scores.bases:
            page.sections.append(bases.bases_table(scores.bases))
        page.sections.append(Details("How it was measured", list(self._details())))

    def _pictures(self) -> Iterator[Picture | Table]:
        for kind in KINDS:
            try:
                canvas = new_canvas(file := io.BytesIO(), "svg", for_papers=True)
            except BinpackError as error:
                yield Table([], below=[f"There are no figures, since {error}"])
                return
            try:
                _draw(canvas, kind, self.conclusions, [])
            except BinpackError:  # it does not suit these results
                continue
            yield Picture(file.getvalue(), canvas.caption[0], canvas.caption[1:])

    def _details(self) -> Iterator[tuple[str, str]]:
        origin = self.origin
        yield from (("Machine", machine_in_words(each)) for each in origin.machines)
        if origin.settings:
            given = {name: value for name, value in origin.settings.as_fields().items() if value is not None}
            yield "Settings", ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in given.items())
        yield from (("Command", command) for command in dict.fromkeys(origin.commands))
        yield "Version", f"binpack {origin.tool_version}"

    def draw(self, canvas: "Canvas", kind: str) -> None:
        names = canvas.keywords = self.conclusions.scores.names[:6]
        more = len(self.conclusions.scores) - len(names)
        instances = f"Instances: {', '.join(names)}"
        if more:
            instances += f" and {more} more"
        _draw(canvas, kind, self.conclusions, [instances, *self.notes()])


def _draw(canvas: "Canvas", kind: str, conclusions: Conclusions, notes: list[str]) -> None:
    if kind == "trade-off" and not conclusions.scores.times_compare:
        raise BinpackError(
            "the times are from different machines, so they are not drawn; choose another kind of figure"
        )
    import_module(f"binpack_cli.report.plots.{KINDS[kind]}").draw(canvas, conclusions, notes)
