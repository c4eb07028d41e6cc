"""The share of runs that have reached the bound by each time (Aiex, Resende and Ribeiro, 2007)."""

from matplotlib.ticker import PercentFormatter

from binpack_cli.report.plots.canvas import Canvas
from binpack_cli.report.plots.over_time import finish, frame_of
from binpack_cli.report.text import counted
from binpack_cli.studies.conclusions import Conclusions
from binpack_cli.studies.runs import Run


def shares_by_time(runs: dict[int, list[Run]], targets: dict[int, int]) -> list[tuple[int, float]]:
    """The time and the share at each step. Every instance weighs the same, however many runs it has."""
    steps = sorted(
        (time, 1 / len(own) / len(targets))
        for instance, own in runs.items()
        for run in own
        if (time := run.time_to(targets[instance])) is not None
    )
    shares, reached = [], 0.0
    for time, share in steps:
        reached += share
        shares.append((time, reached))
    return shares


def draw(canvas: Canvas, conclusions: Conclusions, notes: list[str]) -> None:
    scores, frame = conclusions.scores, frame_of(conclusions)
    targets = {instance: scores.target(instance) for by_instance in scores.runs.values() for instance in by_instance}
    own = ["Higher is better. The target is the optimum if that is known, and otherwise the lower bound"]
    title = f"Time to the target on {counted(len(targets), 'instance')}"
    with canvas.figure(4.4, title, [*own, *frame.notes, *notes]) as figure:
        axes, lines = figure.subplots(), []
        for curve in frame.curves:
            steps = [(frame.start, 0.0), *shares_by_time(curve.runs, targets)]
            times, shares = zip(*steps, (frame.end, steps[-1][1]), strict=True)
            lines += axes.step(times, shares, where="post", **curve.style)
        axes.set(ylim=(-0.02, 1.02), ylabel="Runs that have reached the target")
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        finish(axes, frame, lines, frame.curves)
