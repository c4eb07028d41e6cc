import csv
import random
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli import InputError, cut, pack
from binpack_cli.cutting import diving, exhaustive, search
from binpack_cli.optimum.lp.integer_programme import Outcome
from tests.cutting.reference import brute_force, cost_of, fits
from tests.optimum.cases import long_cut_list

pytestmark = pytest.mark.filterwarnings("ignore:.*(over a tenth|is free and has no limit)")

CASES = Path(__file__).with_name("cases")

prices = st.just(0) | st.integers(1, 30) | st.integers(1, 3000).map(lambda cents: Decimal(cents) / 100)
rows = st.tuples(st.integers(10, 60), prices, st.none() | st.integers(0, 3))
limits = st.fixed_dictionaries(
    {"kerf": st.integers(0, 2), "trim": st.integers(0, 2), "items_per_bin": st.sampled_from([None, None, 2, 3])}
)
jobs = st.tuples(st.lists(st.integers(0, 25), min_size=1, max_size=7), st.lists(rows, min_size=1, max_size=4), limits)


def bars_of(plan, parts):
    return [(row, [parts[each] for each in own]) for row, own in zip(plan.stock_of, plan.contents(), strict=True)]


def assert_is_cheapest(parts, stock, own_limits):
    expected = brute_force(parts, stock, **own_limits)
    if expected is None:
        with pytest.raises(InputError, match=r"does not suffice|cannot be cut|no bar that is available"):
            cut(parts, stock, **own_limits)
        return
    plan = cut(parts, stock, **own_limits)
    assert cost_of(bars_of(plan, parts), parts, stock, **own_limits) == plan.cost
    assert (plan.cost, len(plan.stock_of), plan.cost_bound, plan.optimal) == (*expected, expected[0], True)


@settings(max_examples=200)
@given(jobs)
def test_the_cost_and_the_bars_are_those_of_brute_force(job):
    assert_is_cheapest(*job)


def tight_job(rng):
    """Its parts are about a third of a bar, where the linear programme is most often wrong."""
    stock = [(rng.randint(70, 130), rng.randint(70, 130), rng.choice([None, None, 1, 2])) for _ in range(3)]
    return [rng.randint(20, 55) for _ in range(8)], [*stock, (rng.randint(30, 70), 0, 1)]


@pytest.mark.parametrize("means", ["_all_at_once", "_dives"])
def test_the_tree_of_purchases_finds_and_proves_the_optimum_without_the_other_means(monkeypatch, means):
    monkeypatch.setattr(search.Search, means, lambda self, root: iter(()))
    monkeypatch.setattr(search, "dive", lambda *arguments: ())
    rng = random.Random(means)
    for _ in range(15):
        assert_is_cheapest(*tight_job(rng), {})


def test_a_price_that_differs_in_its_twelfth_digit_decides():
    """HiGHS's default gap would take either bar, and so would its floating point."""
    rng = random.Random(3)
    for _ in range(10):
        parts, stock = tight_job(rng)
        dear = [(length, price and 10**12 + price % 3, available) for length, price, available in stock]
        assert_is_cheapest(parts, dear, {})


def test_a_verdict_of_highs_is_not_taken_for_a_plan(monkeypatch):
    def claims_too_much(variables, *arguments):
        return Outcome([0] * len(variables), True, 10**5)

    monkeypatch.setattr(exhaustive, "minimised", claims_too_much)
    monkeypatch.setattr(diving, "_FEW_KINDS", 0)
    parts, stock = [48, 30, 30, 22, 22, 22, 35, 35], [(100, 100, None), (70, 75, None)]
    plan = cut(parts, stock, timeout=1)
    assert plan.cost_bound <= brute_force(parts, stock)[0] <= cost_of(bars_of(plan, parts), parts, stock) == plan.cost


@settings(max_examples=40)
@given(st.lists(st.integers(1, 100), min_size=1, max_size=25), st.booleans())
def test_one_unlimited_length_gives_the_bins_of_opt(parts, has_dearer_twin):
    """With a twin that is never worth buying, it is the search for several lengths that must agree."""
    plan = cut(parts, [(100, 7), *[(100, 8)] * has_dearer_twin])
    assert (plan.purchase, plan.optimal) == ({0: pack(parts, 100, "OPT").bins}, True)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.integers(1, 20), st.sampled_from("ab")), min_size=1, max_size=6),
    st.lists(st.tuples(st.integers(5, 40), prices, st.integers(1, 2), st.sampled_from("ab*")), max_size=3),
)
def test_groups_keep_apart_and_share_the_rows_that_serve_both(parts, limited):
    stock = [(20, 50, None, "*"), *limited]
    Path("parts.csv").write_text("length,wood\n" + "".join(f"{length},{wood}\n" for length, wood in parts))

    def may_share(positions, row):
        woods = {parts[each][1] for each in positions}
        return len(woods) == 1 and stock[row][3] in (*woods, "*")

    records = [dict(zip(("length", "price", "available", "wood"), row, strict=True)) for row in stock]
    plan = cut("parts.csv", records, group_by="wood")
    lengths, plain = [length for length, _ in parts], [row[:3] for row in stock]
    assert all(map(may_share, plan.contents(), plan.stock_of))
    assert cost_of(bars_of(plan, lengths), lengths, plain) == plan.cost == brute_force(lengths, plain, may_share)[0]


def offcuts_of(plan):
    return [row["length"] for row in plan.stock_left() if row["name"] == "offcut"]


def test_the_waste_is_gathered():
    """First-Fit Decreasing leaves 10 and 20, and 45 + 30 + 25 fills a bar."""
    assert offcuts_of(cut([45, 45, 30, 25, 25], [100])) == [30]


@settings(max_examples=40)
@given(st.lists(st.integers(5, 60), min_size=2, max_size=8))
def test_no_two_bars_could_leave_a_longer_offcut(parts):
    bars = bars_of(cut(parts, [(100, 10), (70, 8)]), parts)
    lengths = [100, 70]
    for first, (row, own) in enumerate(bars):
        for other_row, others in bars[:first] + bars[first + 1 :]:
            both, least = own + others, min(lengths[row] - sum(own), lengths[other_row] - sum(others))
            for mask in range(1 << len(both)):
                taken = [part for bit, part in enumerate(both) if mask >> bit & 1]
                assert not (fits(taken, lengths[row]) and lengths[row] - sum(taken) < least)


def test_a_short_offcut_is_used_before_a_long_one():
    assert cut([40], [(100, 0, 1), (45, 0, 1), (70, 0, 1)]).purchase == {1: 1}


def test_of_equally_cheap_plans_for_many_parts_it_takes_that_with_the_long_bars():
    assert cut([1000], [3000, 6000], counts=[600]).purchase == {1: 100}


def test_a_stock_that_just_suffices_is_used_though_the_first_plan_fails():
    assert cut([5, 4, 3, 3, 3, 2], [(10, 1, 2)]).cost == 2
    assert cut([5, 4, 3, 3, 3, 2], [(10, 1, 1), (10, 2, 1)]).cost == 3


def test_a_shortage_names_only_the_parts_that_no_bar_has_room_for():
    with pytest.raises(InputError, match=r"add 1 more bar of 100\. .* leaves out 1 × b \(90\), which is 90 in all"):
        cut({"a": 90, "b": 90, "c": 10, "d": 10}, [(100, 5, 1), (50, 1, 5)])


def test_a_shortage_that_only_opt_proves_is_no_time_out():
    """The linear programme allows 841 bars."""
    with pytest.raises(InputError, match="does not suffice; add 1 more bar of 12000"):
        cut(long_cut_list(1363).weights, [(12000, 1, 841)])


def test_of_many_free_offcuts_it_takes_few():
    """Eight parts fit the longest ones."""
    assert len(cut([300], [(length, 0, 1) for length in range(300, 2500)], counts=[80]).stock_of) == 10


def test_an_empty_row_would_move_the_numbers_of_the_others():
    with pytest.raises(InputError, match="entry 2: it is empty"):
        cut([3], [10, None, 4])


def test_running_out_of_time_is_no_shortage():
    with pytest.raises(TimeoutError, match=r"time ran out .* may be enough"):
        cut([5, 4, 3, 3, 3, 2], [(10, 1, 1), (10, 2, 1)], timeout=1e-9)


def test_at_the_timeout_it_gives_a_valid_plan_and_its_gap():
    rng = random.Random(1)
    parts, stock = [rng.randint(3000, 42000) for _ in range(3000)], [(48000, 3351, None), (65000, 4343, None)]
    plan = cut(parts, stock, timeout=0.3)
    assert sum(parts) * 4343 / 65000 <= plan.cost_bound < plan.cost == cost_of(bars_of(plan, parts), parts, stock)
    assert not plan.optimal


def records_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def assert_meets_the_best_known(folder, case):
    name, own_limits = case["name"], {"kerf": int(case["kerf"]), "trim": int(case["trim"])}
    lengths, counts = zip(*(map(int, row.values()) for row in records_of(folder / f"{name}-parts.csv")), strict=True)
    stock = [[int(cell) if cell else None for cell in row.values()] for row in records_of(folder / f"{name}-stock.csv")]
    plan = cut(folder / f"{name}-parts.csv", folder / f"{name}-stock.csv", **own_limits)
    parts = [length for length, count in zip(lengths, counts, strict=True) for _ in range(count)]
    assert cost_of(bars_of(plan, lengths), parts, stock, **own_limits) == plan.cost
    assert int(case["lower_bound"]) <= plan.cost <= int(case["best_known"])
    assert plan.optimal


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("case", records_of(CASES / "expected.csv"), ids=lambda case: case["name"])
def test_our_cases(case):
    assert_meets_the_best_known(CASES, case)


@pytest.mark.long
@pytest.mark.slow
def test_the_jobs_of_packingsolvers_users(shared_data):
    for case in records_of(shared_data / "stock/expected.csv"):
        assert_meets_the_best_known(shared_data / "stock", case)
