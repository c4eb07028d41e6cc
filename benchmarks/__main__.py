import tempfile
from pathlib import Path

import click

from benchmarks import (
    against_cpp,
    balancing,
    baselines,
    budgets,
    command,
    daggers,
    evaluator,
    growth,
    limits,
    online,
    optima,
    priority,
    proofs,
    reading,
    releases,
    repeatability,
    stock,
    sweeps,
    worst_cases,
)
from binpack_cli import load
from binpack_cli.bench.machine import this_machine
from binpack_cli.datasets.catalogue import PROBLEMS
from binpack_cli.datasets.files import write_built_in
from binpack_cli.datasets.generators import Recipe
from binpack_cli.report.text import machine_note

_PARTS = ["fast", "paper", "process", "baselines", "pypi", "growth", "optima", "large", "reading", "priority"]
_PARTS += ["evaluator", "online", "worst", "worst-ratios", "limits", "proofs", "deadlines", "repeatability", "command"]
_PARTS += ["daggers", "budgets", "sweep", "balance", "balance-optima", "stock", "release"]
_EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
@click.option("--cpp", type=_EXISTING, help="The paper's C++ program, built.")
@click.option("--originals", type=_EXISTING, help="A folder with the original bp1.dat, ...; others are regenerated.")
@click.option("--bpplib", type=_EXISTING, help="A folder with BPPLIB's families in folders.")
@click.option("--weibull", type=_EXISTING, help="A file with 100,000 Weibull items, such as EoH's.")
@click.option("--sequences", type=_EXISTING, help="A histogram of token lengths, such as Graphcore's for Wikipedia.")
@click.option("--published", type=_EXISTING, multiple=True, help="A test set for online rules, such as binpack1.txt.")
@click.option("--pcmax", type=_EXISTING, help="The folder benchmarks/ of parallel-BnB-for-P-Cmax.")
@click.option("--packingsolver", type=_EXISTING, help="A Python 3.12 or later that has packingsolver from PyPI.")
@click.option("--stock-jobs", type=_EXISTING, help="More stock lists, in the form of tests/cutting/cases.")
@click.option("--release", default="88e54dc", show_default=True, help="The commit of a release, to compare with.")
@click.option("--timeout", default=10.0, show_default=True, help="Seconds for OPT on each instance.")
def main(
    parts: tuple[str, ...],
    cpp: Path | None,
    originals: Path | None,
    bpplib: Path | None,
    weibull: Path | None,
    sequences: Path | None,
    published: tuple[Path, ...],
    pcmax: Path | None,
    packingsolver: Path | None,
    stock_jobs: Path | None,
    release: str,
    timeout: float,
) -> None:
    """Run the benchmarks, or the named parts, on an idle machine. The output is Markdown."""
    chosen = set(parts or _PARTS)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        regenerated = [name for name in PROBLEMS if not (originals and (originals / name).is_file())]
        for name in regenerated:
            write_built_in(name, scratch, force=False)
        bp = {
            number: (scratch if name in regenerated else originals or scratch) / name
            for number, name in enumerate(PROBLEMS, 1)
        }
        print(f"{machine_note([this_machine()])}. Regenerated: {', '.join(regenerated) or 'none'}.\n")

        if cpp and "fast" in chosen:
            against_cpp.fast_forms(cpp.resolve(), [bp[8], bp[9], bp[10], bp[11]])
            against_cpp.against_the_limit(cpp.resolve(), [bp[8], bp[9], bp[10], bp[11]])
        if cpp and "paper" in chosen:
            against_cpp.paper_variants(cpp.resolve(), [bp[5], bp[8]])
        if cpp and "process" in chosen:
            against_cpp.whole_processes(cpp.resolve(), bp[8], bp[10])
        if not cpp and chosen & {"fast", "paper", "process"}:
            print("Left out: the C++ program, whose path was not given.\n")
        if "baselines" in chosen:
            baselines.against_relatives()
        if "pypi" in chosen:
            from benchmarks.against_pypi import packages

            packages([load(bp[10]), Recipe("lognormal", capacity=8192).make(10**6)])
        if "growth" in chosen:
            growth.tenfold()
        if "optima" in chosen:
            optima.large(list(bp.values()))
            if bpplib:
                optima.bpplib(bpplib, timeout)
        if "proofs" in chosen:
            proofs.cut_lists()
            if bpplib:
                proofs.certificates(bpplib, timeout)
        if "deadlines" in chosen:
            proofs.deadlines(scratch, bpplib)
        if "large" in chosen:
            optima.engineers_sizes(timeout)
        if "priority" in chosen:
            priority.few_empty_bins(weibull)
        if "evaluator" in chosen:
            evaluator.against_plain_loop()
            evaluator.long_run()
        if "online" in chosen:
            online.new_seeds()
            if published:
                online.published_sets(published)
            online.added_time()
            online.whole_set()
        if "worst" in chosen:
            worst_cases.tight_bounds()
        if "worst-ratios" in chosen:
            worst_cases.every_rule()
        if "limits" in chosen:
            limits.token_lengths()
            if sequences:
                limits.sequences(sequences)
        if "repeatability" in chosen:
            repeatability.on_a_cluster(scratch)
            repeatability.regression_gate(scratch)
        if "daggers" in chosen:
            daggers.under_load()
            daggers.two_copies()
        if "budgets" in chosen:
            budgets.overruns()
            budgets.report_costs(scratch)
        if "sweep" in chosen:
            sweeps.overhead()
            sweeps.memory()
            sweeps.verdicts()
        if "balance" in chosen:
            balancing.against_pypi()
            balancing.against_pack(scratch)
        if pcmax and "balance-optima" in chosen:
            balancing.collection(pcmax, timeout)
        if packingsolver and "stock" in chosen:
            stock.against_packingsolver(packingsolver, stock_jobs, scratch)
        if "release" in chosen:
            releases.against(release, scratch, bp)
        if "reading" in chosen:
            reading.readers(scratch)
        if "command" in chosen:
            command.whole_command(scratch)
            command.plan_as_csv(scratch, bp[10])
            command.long_plans(scratch)


if __name__ == "__main__":
    main()
