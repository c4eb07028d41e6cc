"""`load` against the standard library's readers, which only split the text and check nothing."""

import csv
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.common import in_turn, show
from binpack_cli import load, load_all
from binpack_cli.datasets.generators import Recipe

_ITEMS = 10**6


def _csv_rows(path: Path) -> object:
    with path.open(newline="") as file:
        return list(csv.reader(file))


def _json_value(path: Path) -> object:
    with path.open() as file:
        return json.load(file)


def _integers(path: Path) -> object:
    return list(map(int, path.read_bytes().split()))


def readers(scratch: Path) -> None:
    weights = Recipe("uniform").make(_ITEMS).weights.tolist()

    def table(header: str, line: str) -> str:
        return header + "".join(line.format(number, weight, weight / 8) for number, weight in enumerate(weights))

    cases: list[tuple[str, str, str, Callable[[Path], object]]] = [
        ("CSV of name and size", table("name,size\n", "n{0},{1}\n"), "csv.reader", _csv_rows),
        (
            "CSV with quotes, decimals and counts",
            table("id,name,size,qty\n", '{0},"a, {0}",{2},1\n'),
            "csv.reader",
            _csv_rows,
        ),
        ("CSV of one column", table("size\n", "{1}\n"), "csv.reader", _csv_rows),
        ("JSON list of integers", json.dumps(weights), "json.load", _json_value),
        ("JSON list of decimals", json.dumps([weight / 8 for weight in weights]), "json.load", _json_value),
        (".dat", table(f"{_ITEMS}\n100\n", "{1}\n"), "split and int", _integers),
    ]
    rows, path = [], scratch / "million"
    for name, text, peer, read in cases:
        path.write_text(text)
        ours, theirs = in_turn([partial(load, path, capacity=100), partial(read, path)], 7)
        rows.append([name, f"{1000 * ours:.0f} ms", peer, f"{1000 * theirs:.0f} ms", f"{ours / theirs:.2f}"])
    show("Reading a million items", ["", "`load`", "Against", "Its time", "Ratio"], rows)
    _layouts(scratch, weights)
    _parquet(scratch / "lengths.parquet")


def _layouts(scratch: Path, weights: list[int]) -> None:
    """Each file has a million numbers, and gives at most a million items."""
    half, third = weights[: _ITEMS // 2], weights[: _ITEMS // 3]
    sets = [weights[start : start + 999] for start in range(0, _ITEMS - 1000, 1000)]
    files = {
        "capacity n weight*n": [100, _ITEMS, *weights],
        "capacity count weight*": [100, 1, *weights],
        "capacity m weight*m count*m": [100, len(half), *half, *[2] * len(half)],
        "capacity (_ weight count)*": [100, *(number for weight in third for number in (7, weight, 3))],
        "capacity (n weight*n)*": [100, *(number for weight in third for number in (2, weight, weight))],
        "capacity t [n weight*n]*t": [100, len(sets), *(number for own in sets for number in (len(own), *own))],
    }
    dat, path, rows = scratch / "million.dat", scratch / "million.txt", []
    dat.write_text("\n".join(map(str, [_ITEMS, 100, *weights])))
    for layout, numbers in files.items():
        path.write_text("\n".join(map(str, numbers)))
        ours, plain = in_turn([partial(load_all, path, layout=layout), partial(load_all, dat)], 15)
        rows.append([f"`{layout}`", f"{1000 * ours:.1f} ms", f"{1000 * plain:.1f} ms", f"{ours / plain:.2f}"])
    show("A million numbers in a given layout", ["Layout", "`load_all`", "As .dat", "Ratio"], rows)


def _parquet(path: Path) -> None:
    import numpy as np
    import pyarrow
    from pyarrow.parquet import read_table, write_table

    lengths = np.asarray(Recipe("lognormal", capacity=8192).make(5 * _ITEMS).weights)
    rows = []
    for kind in ("int64", "int32"):
        write_table(pyarrow.table({"length": lengths.astype(kind)}), path)
        ours, theirs = in_turn([partial(load, path, capacity=8192), partial(read_table, path)], 15)
        rows.append([kind, f"{1000 * ours:.0f} ms", f"{1000 * theirs:.0f} ms", f"{ours / theirs:.2f}"])
    show("Five million lengths from Parquet", ["Type", "`load`", "`read_table`", "Ratio"], rows)
