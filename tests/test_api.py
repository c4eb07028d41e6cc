import pickle
import random
import socket
import subprocess
import sys
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import binpack_cli
from binpack_cli import BinpackError, InputError, Instance, benchmark, load, load_all, pack


def test_the_public_names():
    names = {
        "Balance",
        "BinpackError",
        "balance",
        "Evaluator",
        "Find",
        "InputError",
        "Instance",
        "Measurement",
        "Packing",
        "Score",
        "Study",
        "Sweep",
        "sweep",
        "benchmark",
        "load",
        "load_all",
        "load_results",
        "pack",
        "worst",
        "cut",
        "CuttingPlan",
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


def test_a_mapping_has_names_and_weights():
    assert pack({0: 5, 1: 3, 2: 6}, 6).bins == 3
    assert pack({"shelf": 6, "side": 5, "foot": 4}, 10).contents() == [["shelf", "foot"], ["side"]]


@pytest.mark.parametrize(
    ("weights", "capacity", "load"),
    [
        ([0.1, 0.2], 0.3, 0.3),
        (iter([1, 0.5]), 2, 1.5),
        ([1, 2], 3.5, 3.0),
        (np.array([0.1, 0.2]), np.float64(0.3), 0.3),
        (np.array([0.1, 0.2], np.float32), np.float32(0.3), 0.3),
        (memoryview(np.array([0.1, 0.2], np.float32)), 0.3, 0.3),
        ({"a": Decimal("0.1"), "b": 0.2}, Decimal("0.30000000000000000000000"), Decimal("0.3")),
    ],
)
def test_fractions_are_exact_and_come_back_in_kind(weights, capacity, load):
    assert [(each, type(each)) for each in pack(weights, capacity).loads] == [(load, type(load))]


@given(st.lists(st.integers(0, 10**6)), st.integers(1, 9))
def test_floats_pack_as_their_digits_do(digits, places):
    whole = pack(digits, 10**6)
    with localcontext(prec=2):
        packing = pack([float(f"{each}e-{places}") for each in digits], float(f"1e{6 - places}"))
    assert packing.contents() == whole.contents()
    assert list(packing.loads) == [float(f"{each}e-{places}") for each in whole.loads]


class DataFrame:
    """Like pandas's, it yields the labels of its columns."""

    shape, columns = (3, 1), (0,)

    def __iter__(self):
        return iter(self.columns)


@pytest.mark.parametrize(
    ("weights", "capacity", "message"),
    [
        (DataFrame(), 6, "pass one column"),
        (np.ones((3, 1)), 6, "2 dimensions"),
        ([("a", 1), ("b", 2)], 6, "2 dimensions.*dict"),
        ([0.5, 1.25], 1, "item 1 weighs 1.25; .* from 0 to 1\\."),
        ([float("nan")], 1, "item 0 weighs nan"),
        ([1], float("inf"), "capacity is inf"),
        ([1, "2"], 6, "item 1 is '2'; give an int"),
        ([1, 0.1 + 0.2], 1000, "item 1 weighs 0.30000000000000004.*round"),
    ],
)
def test_bad_weights_get_advice(weights, capacity, message):
    with pytest.raises(InputError, match=message):
        pack(weights, capacity)


def test_benchmark_takes_names_and_priority_functions():
    algorithms = {"apart": lambda weights, _: range(len(weights)), "baseline": "FFD"}
    rows = benchmark({"tiny": Instance([6, 5, 4], 10)}, algorithms, priority={"best": lambda s, b: s - b}, runs=1)
    assert [(row.instance, row.algorithm, row.bins) for row in rows] == [
        ("tiny", "apart", 3),
        ("tiny", "baseline", 2),
        ("tiny", "best", 2),
    ]


def test_a_doubtful_result_raises_a_warning():
    with pytest.warns(UserWarning, match="empty_bins=1 and the full form disagree"):
        benchmark(Instance([1] * 4, 9), [], priority=lambda _, b: b * (len(b) > 2), empty_bins=1, runs=1)


def test_results_can_be_pickled():
    results = [load("bp1"), pack([6, 5, 4], 10), pack({"a": 0.5}, 1), pack([], 1), *benchmark("bp1", "NF", runs=1)]
    copies = pickle.loads(pickle.dumps(results))
    assert copies == results
    assert copies[1].bin_of.readonly


def test_errors_use_the_apis_words():
    with pytest.raises(BinpackError, match="item 1 makes its bin overfull"):
        pack([6, 5], 10, lambda *_: [0, 0])
    Path("bare.csv").write_text("name,weight\na,5\n")
    with pytest.raises(InputError, match="`capacity`") as caught:
        load("bare.csv")
    assert "--" not in str(caught.value)
    with pytest.raises(InputError, match=r"Instance\(weights, capacity\)"):
        benchmark([6, 5])


def test_a_callable_works_under_a_default_socket_timeout():
    socket.setdefaulttimeout(30)
    try:
        assert pack(np.ones(300_000, int), 1, lambda weights, _: np.arange(len(weights))).bins == 300_000
    finally:
        socket.setdefaulttimeout(None)


def test_the_seed_reaches_a_function():
    packing = pack([0] * 50, 1, lambda weights, _: [random.randrange(50) for _ in weights], seed=7)
    expected = random.Random(7)
    assert packing.bins == len({expected.randrange(50) for _ in range(50)})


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


@pytest.mark.parametrize("change", ["a *= 10**6", "a[5] = -1", "a.resize(3, refcheck=False)"])
def test_an_array_that_has_changed_under_an_instance_is_refused(change):
    script = f"""
import numpy as np, pytest
from binpack_cli import InputError, Instance, benchmark, pack
a = np.arange(10**6) % 100
i = Instance(a, 100)
assert np.shares_memory(a, i.weights)
{change}
for call in (lambda: benchmark(i, "NF"), lambda: benchmark(i, "BF++", shuffles=2), lambda: pack(i.weights, 100)):
    pytest.raises(InputError, call)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_results_that_are_kept_take_ordinary_memory():
    script = """
import numpy as np, psutil
from binpack_cli import pack
weights = np.ones(132_000, np.int32)
pack(weights, 1000, "NF")
before = psutil.Process().memory_info()
kept = [pack(weights, 1000, "NF").bin_of for _ in range(200)]
after, size = psutil.Process().memory_info(), sum(each.nbytes for each in kept)
print((after.rss - before.rss) / size, (after.vms - before.vms) / size)
"""
    assert max(map(float, subprocess.check_output([sys.executable, "-c", script]).split())) < 1.2


def test_a_study_names_the_instances_with_the_largest_losses():
    """On k pairs of 5 and 1, Next-Fit takes k bins at capacity 10, and First-Fit Decreasing k/2 and the ones' own."""
    instances = [Instance([5, 1] * pairs, 10, f"pairs{pairs}") for pairs in (10, 40, 1, 20, 30)]
    [finding] = binpack_cli.Study(benchmark(instances, ["NF", "FFD"], runs=1), baseline="FFD").findings
    assert finding.endswith("NF loses most on pairs40 (+16), pairs30 (+12) and pairs20 (+8).")
