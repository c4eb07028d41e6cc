"""The limits that a caller gives as keywords."""

import json
import pickle
from dataclasses import asdict, replace
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import BinpackError, Evaluator, InputError, Instance, Measurement, Study, benchmark, load, pack
from tests.process import write_dat


def contents(instance):
    return list(instance.weights), instance.capacity, instance.kerf, instance.trim, instance.round_to


@given(st.lists(st.integers(0, 60), min_size=1, max_size=8), st.integers(0, 10), st.integers(0, 12))
def test_a_trim_and_a_rounding_are_applied_once(weights, trim, step):
    instance = Instance(weights, 100, trim=trim, round_to=step)
    rounded = [next(size for size in range(weight, 99) if size % (step or 1) == 0) for weight in weights]
    assert contents(instance) == (rounded, 100 - 2 * trim, 0, trim, step)
    copies = replace(instance, name="other"), replace(instance, trim=trim), pickle.loads(pickle.dumps(instance))
    assert [contents(each) for each in copies] == [contents(instance)] * 3


def test_they_give_what_load_gives():
    path = write_dat("a.dat", [45, 46, 9], 100)
    made, loaded = Instance([45, 46, 9], 100, trim=5, round_to=8), load(path, trim=5, round_to=8)
    assert contents(made) == contents(loaded)
    assert (pack(made).bins, pack(Instance([45, 46, 9], 100)).bins) == (2, 1)
    [one], [other] = benchmark(made, "NF", runs=1), benchmark(loaded, "NF", runs=1)
    assert (one.fingerprint, one.limits, one.capacity) == (other.fingerprint, other.limits, 100)
    with_kerf = replace(load(path, kerf=3, trim=2), trim=5, round_to=8)
    assert contents(with_kerf) == contents(load(path, kerf=3, trim=5, round_to=8))


def test_a_kerf_is_in_the_numbers_already_and_other_limits_can_be_replaced():
    instance = Instance([53, 53], 103, kerf=3, items_per_bin=1)
    assert contents(instance) == ([53, 53], 103, 3, 0, 0)
    assert (replace(instance, window=2).items_per_bin, replace(instance, items_per_bin=None).items_per_bin) == (1, None)


@pytest.mark.parametrize(
    "keywords",
    [
        {"trim": 5},
        {"round_to": 8},
        {"trim": 50},
        {"trim": -1},
        {"round_to": 0.5},
        {"kerf": "3"},
        {"kerf": 98, "trim": 1},
    ],
)
def test_limits_that_cannot_be_kept_are_refused(keywords):
    with pytest.raises(InputError):
        Instance([97], 100, **keywords)


def test_limits_stay_in_the_integers_when_their_scale_is_replaced():
    instance = load(write_dat("a.dat", [45, 40], 100), kerf=3, trim=5)
    assert contents(replace(instance, decimals=1, unit="m")) == contents(instance)
    assert benchmark(replace(instance, decimals=1), "NF", runs=1.0, seed=None)[0].capacity == 10


def test_a_best_known_count_does_not_outlive_a_new_limit():
    assert Instance([50, 50], 100, trim=5, best_known=1).best_known is None


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="trimm"):
        Instance([1], 100, trimm=5)


def test_an_instance_that_version_1_2_pickled_keeps_its_limits():
    state = Instance([48], 93, decimals=1).__getstate__()
    del state["limits"]
    instance = object.__new__(Instance)
    instance.__setstate__(state | {"kerf": 3, "trim": 5, "round_to": 9, "items_per_bin": 2, "window": None})
    assert (contents(instance), instance.items_per_bin) == (([48], 93, 3, 5, 9), 2)


def test_rows_that_went_through_json_keep_their_limits():
    def rows(window):
        found = benchmark(Instance([6, 6, 4, 4], 10), "OPT", window=window)
        return [Measurement(**json.loads(json.dumps(asdict(row)))) for row in found]

    assert Study(rows(2)).findings == []  # OPT misses the bound only because of the windows
    with pytest.raises(BinpackError, match="make a Study of each"):
        Study(rows(2) + rows(3))


@pytest.mark.parametrize(
    "setting", [{"runs": 1.5}, {"runs": "3"}, {"warmup": 0.5}, {"shuffles": 2.5}, {"seed": 1.5}, {"timeout": "1"}]
)
def test_a_setting_of_the_wrong_type_is_named(setting):
    with pytest.raises(BinpackError, match=next(iter(setting))):
        benchmark("bp1", "NF", **setting)


@pytest.mark.parametrize("setting", [{"seed": 1.5}, {"timeout": "3"}, {"empty_bins": 1.5}])
def test_pack_and_the_evaluator_name_it_too(setting):
    for call in (partial(pack, [5, 4], 10), partial(Evaluator, "bp1")):
        with pytest.raises(BinpackError, match=next(iter(setting))):
            call(**setting)
