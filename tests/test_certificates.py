"""Certificates, and their two checkers: that of `verify`, and the example for referees."""

import json
import math
import random
import runpy
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import InputError, Instance, pack
from binpack_cli.formats.certificate_file import certificate_in, certificate_text
from binpack_cli.model import certificate_check
from binpack_cli.model.certificate import Certificate, EqualBins, PricedWeight
from binpack_cli.model.certificate_check import UncheckableError, fault_in
from binpack_cli.optimum.bounds import l2
from binpack_cli.optimum.certifying import certified
from tests import reference
from tests.optimum.cases import GAP_ONE, small_cases
from tests.process import ROOT, binpack, shell, status_without_reader, write_dat

EXAMPLE = ROOT / "examples" / "check_certificate.py"
check_by_example = runpy.run_path(str(EXAMPLE))["check"]


def document_for(instance):
    certificate, is_final = certified(instance, pack(instance, algorithm="OPT"), math.inf)
    assert is_final
    return json.loads("".join(certificate_text(certificate)))


def verdicts(document, instance):
    """Whether each checker accepts it."""
    Path("c.json").write_text(json.dumps(document))
    write_dat("i.dat", instance.weights, instance.capacity)
    try:
        ours = fault_in(certificate_in(Path("c.json").read_bytes()), instance) is None
    except (InputError, UncheckableError):
        ours = False
    try:
        return ours, check_by_example("c.json", "i.dat", str(instance.items_per_bin or 0)).startswith("accepted")
    except (ValueError, KeyError, TypeError):
        return ours, False


def altered(document, rng):
    document = json.loads(json.dumps(document))
    for _ in range(rng.randint(1, 3)):
        item, entry = rng.choice(document["items"]), rng.choice(document["bins"])
        places = [
            (document, key)
            for key in ("lower_bound", "lower_bound", "most_value", "most_value", "capacity", "items_per_bin")
        ]
        places += [(item, key) for key in ("price", "price", "price", "count", "weight")] + [(entry, "repeats")]
        places += [(entry["weights"], rng.randrange(len(entry["weights"])))] if entry["weights"] else []
        if rng.random() < 0.8:
            record, key = rng.choice(places)
            old = record.get(key, 2) if isinstance(record, dict) else record[key]
            record[key] = rng.choice([old + 1, old + 1, old - 1, old * 2, old // 2, 0, -old, old + 0.5, True, 2**64])
        elif entry["weights"]:
            moved = entry["weights"].pop()
            rng.choice([rng.choice(document["bins"])["weights"], []]).append(moved)
    if rng.random() < 0.5 and document["most_value"] > 0:  # claim all that the altered prices seem to give
        document["lower_bound"] = -int(
            -sum(each["count"] * each["price"] for each in document["items"]) // document["most_value"]
        )
    return document


@settings(max_examples=100)
@given(small_cases, st.sampled_from([None, None, 2, 3]), st.integers(0, 10**9))
def test_no_altered_certificate_is_accepted_unless_it_is_true(case, most, seed):
    instance, rng = Instance(*case, items_per_bin=most), random.Random(seed)
    original, best = document_for(instance), reference.capped_optimum(*case, most or 99)
    assert l2(instance) <= original["lower_bound"] <= best
    assert verdicts(original, instance) == (True, True)
    for document in (altered(original, rng) for _ in range(15)):
        if any(verdicts(document, instance)):
            bins = [entry["weights"] for entry in document["bins"] for _ in range(entry["repeats"])]
            assert document["lower_bound"] <= best
            assert Counter(weight for each in bins for weight in each) == Counter(case[0])
            assert all(sum(each) <= case[1] and 0 < len(each) <= (most or 99) for each in bins)


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 12), st.integers(1, 4), st.integers(0, 9)),
        min_size=1,
        max_size=4,
        unique_by=lambda each: each[0],
    ),
    st.integers(0, 4),
    st.sampled_from([5, 1000]),
)
def test_both_knapsacks_are_exact(items, most, most_sets):
    pieces = [(weight, price) for weight, count, price in items for _ in range(count)]
    sets = {(0, 0, 0)}
    for weight, price in pieces:
        sets |= {(n + 1, w + weight, v + price) for n, w, v in sets if w + weight <= 12 and n < (most or 99)}
    best, instance = (
        max(value for *_, value in sets),
        Instance([each[0] for each in pieces], 12, items_per_bin=most or None),
    )
    for claim in range(max(1, best - 1), best + 1):
        bins = [EqualBins([weight], count) for weight, count, _ in items]
        certificate = Certificate(12, 0, claim, [PricedWeight(*each) for each in items], bins, most or None)
        assert verdicts(json.loads("".join(certificate_text(certificate))), instance) == (claim == best,) * 2
        with pytest.MonkeyPatch.context() as patch, suppress(UncheckableError):
            patch.setattr(certificate_check, "_MOST_SETS", most_sets)  # so that two lists must meet
            assert (fault_in(certificate, instance) is None) == (claim == best)


def test_the_prices_of_l2_are_checked_at_any_capacity():
    rng = random.Random(1)
    weights = [rng.randint(96 * 10**7, 10**9) for _ in range(80)] + [
        rng.randint(5 * 10**7, 2 * 10**8) for _ in range(100)
    ]
    instance = Instance(weights, 10**9)
    document = document_for(instance)
    assert (document["lower_bound"], verdicts(document, instance)) == (
        80 + math.ceil(sum(weights[80:]) / 10**9),
        (True, True),
    )


@pytest.mark.parametrize("weights", [[], [0, 0]])
def test_instances_without_weight(weights):
    instance = Instance(weights, 5)
    document = document_for(instance)
    assert (document["lower_bound"], verdicts(document, instance)) == (min(1, len(weights)), (True, True))


def test_a_knapsack_that_is_too_large_is_not_accepted():
    rng = random.Random(1)
    weights = [2 * rng.randrange(10**14, 2 * 10**14) for _ in range(60)]
    items, capacity = [PricedWeight(weight, 1, weight) for weight in weights], 6 * 10**15 + 1
    certificate = Certificate(capacity, 3, capacity - 1, items, [EqualBins([weight], 1) for weight in weights])
    Path("c.json").write_text("".join(certificate_text(certificate)))
    write_dat("i.dat", weights, capacity)
    assert binpack("verify", "i.dat", "c.json", status=1).stdout.startswith("not accepted")


def test_a_proof_that_needs_branching_says_what_is_not_certified():
    write_dat("i.dat", *GAP_ONE)
    note = binpack("pack", "i.dat", "--certificate", "c.json").stderr
    assert (
        "a lower bound of 3. It does not certify that the packing is optimal, since prices alone prove no more" in note
    )
    assert "lower bound of 3, which does not show" in binpack("verify", "i.dat", "c.json").stdout


def test_the_limit_and_the_scaling_are_recorded_and_must_be_given_again():
    options = ["-K", "2.5", "--kerf", "0.1", "--items-per-bin", 2]
    Path("a").write_text("0.5 0.5 0.5 0.25 0.5\n")
    assert "3 bins, and that none has fewer" in binpack("pack", "a", *options, "--certificate", "c.json").stderr
    document = json.loads(Path("c.json").read_text())
    assert (document["capacity"], document["items_per_bin"], document["items"][0]["weight"]) == (260, 2, 60)
    assert binpack("verify", "a", "c.json", *options).stdout.endswith("so the packing is optimal\n")
    assert "give --items-per-bin 2" in binpack("verify", "a", "c.json", *options[:-2], status=1).stdout
    assert "--window" in binpack("pack", "a", *options, "--window", 2, "--certificate", "d.json", status=2).stderr
    assert not Path("d.json").exists()


def test_the_example_is_short_and_needs_only_the_standard_library():
    instance = Instance([4, 4, 3, 3, 3, 3], 10)
    Path("c.json").write_text(json.dumps(document_for(instance)))
    assert len(EXAMPLE.read_text().splitlines()) <= 60
    assert (
        shell(f"'{sys.executable}' -I -S -O '{EXAMPLE}' c.json").stdout
        == "accepted: the optimum is at least 2 and at most 2\n"
    )


def test_it_is_written_though_the_reader_of_the_table_has_left():
    write_dat("i.dat", [6, 6], 10)
    assert status_without_reader("pack", "i.dat", "--certificate", "c.json") == 0
    assert json.loads(Path("c.json").read_text())["lower_bound"] == 2
