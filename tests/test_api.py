import subprocess
import sys

import numpy as np
import pytest

import binpack_cli
from binpack_cli import BinpackError, Instance, benchmark, load_all, pack


def test_the_public_names():
    names = {
        "BinpackError",
        "InputError",
        "Instance",
        "Measurement",
        "Packing",
        "benchmark",
        "load",
        "load_all",
        "pack",
    }
    assert set(binpack_cli.__all__) == names | {"__version__"}
    assert all(getattr(binpack_cli, name) for name in names)


@pytest.mark.parametrize("weights", [[6, 5, 4, 3], np.array([6, 5, 4, 3])])
def test_a_packing(weights):
    packing = pack(weights, 10, "wf")
    assert (list(packing.bin_of), list(packing.loads), packing.contents()) == ([0, 1, 1, 0], [9, 9], [[0, 3], [1, 2]])
    assert (packing.bins, packing.lower_bound, packing.optimal) == (2, 2, True)


@pytest.mark.parametrize(("algorithm", "message"), [("FFF", "nearest are FF"), ("fast", "not one"), ("BF++", "table")])
def test_errors_are_ours(algorithm, message):
    with pytest.raises(BinpackError, match=message):
        pack([1], 10**12, algorithm)


def test_benchmark_takes_closures():
    step = 10

    def apart(weights, _capacity):
        return [step * item for item in range(len(weights))]

    rows = benchmark([Instance([1, 1, 1], 5, "mine"), "bp1"], ["NF", apart], runs=1)
    assert [(row.instance, row.algorithm, row.kind) for row in rows[:2]] == [
        ("mine", "NF", "compiled"),
        ("mine", "apart", "python"),
    ]
    assert [row.bins for row in rows if row.algorithm == "apart"] == [3, 1000]


def test_memory_is_measured():
    [row] = benchmark(Instance(np.random.default_rng(0).integers(1, 10**12, 10**6), 10**12), "NFD-fast", runs=1)
    assert 16 <= row.peak_bytes / row.items <= 40  # the sort alone holds two 64-bit words an item


def test_sum_of_squares_on_the_weibull_instances(shared_data):
    instances = load_all(shared_data / "formats/weibull_5k.json")
    assert sum(pack(each.weights, each.capacity, "SS").bins for each in instances) == 9987


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"binpack_cli.model", "rich", "psutil"}), (["run", "bp1", "--csv"], {"numpy", "rich", "tabulate"})],
)
def test_heavy_imports_wait_until_they_are_needed(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "binpack_cli", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in imported
    assert not imported & unwanted
