"""Rewrite results/ with the paper's table and figures, measured on this machine. `make results` runs it."""

import csv
import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.common import BINPACK, output_of
from binpack_cli.bench.machine import this_machine
from binpack_cli.model.atomic_file import atomic_file
from binpack_cli.report.text import machine_note
from binpack_cli.report.writers.csv_json import delimited

RESULTS = Path("results")


def table_one() -> None:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "table1.jsonl"
        output_of(BINPACK, "compare", "--algo", "table1,fast,OPT", "--save", saved)
        output_of(BINPACK, "report", saved, "--output", RESULTS / "table1.md")
        header, *rows = csv.reader(output_of(BINPACK, "report", saved, "--csv").splitlines())
    # A CSV file has no place for notes, so each row says where it was measured.
    origin = [machine_note([this_machine()])]
    with atomic_file(str(RESULTS / "table1.csv")) as file:
        file.write(delimited([[*header, "machine"], *([*row, *origin] for row in rows)], ",").encode())


def online_rules() -> None:
    """One variant of each rule, since the others give the same bins."""
    algorithms = "NF,MR-fast,FF-fast,BF-fast,HARMONIC,SS,FWSS,ROLLOUT"
    options = ["--algo", algorithms, "--baseline", "FWSS", "--output", RESULTS / "online-v1.md"]
    output_of(BINPACK, "compare", "online-v1", *options)


def sample_report() -> None:
    """Run in a folder of its own, so that the commands that the report shows have no path of this machine."""
    families = {
        "weibull": "weibull --items 500",
        "uniform": "uniform --items 500 --capacity 150 --min 20 --max 100",
        "triplets": "triplets --items 120",
    }
    target = (RESULTS / "report.html").resolve()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, recipe in families.items():
            output_of(BINPACK, "generate", *recipe.split(), "--count", 20, "--output", f"instances/{name}")
        algorithms = "BF-fast,FF-fast,SS,FWSS,FFD-fast,MBSP,DJD"
        output_of(BINPACK, "compare", "instances", "--algo", algorithms, "--baseline", "FFD-fast", "-o", target.name)
        with atomic_file(str(target)) as file:
            file.write(Path(target.name).read_bytes())


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    table_one()
    online_rules()
    sample_report()
    output_of(BINPACK, "run", "bp5.dat", "--algo", "paper", "--plot", RESULTS / "figure1.png")
    output_of(BINPACK, "run", "bp8.dat", "--algo", "paper", "--plot", RESULTS / "figure2.png")
    output_of(BINPACK, "scale", "--algo", "MR,FF,BF,table1,fast", "--plot", RESULTS / "growth.png")
