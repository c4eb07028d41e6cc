"""The steps are held to the real packing and to the plain references, and the reasons to the rooms."""

import math
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from binpack_cli.algorithms.explaining.trace import partings
from binpack_cli.algorithms.registry import BUILT_IN, HEURISTICS
from binpack_cli.model.instance import Instance
from binpack_cli.studies.explanation import explain
from binpack_cli.studies.overview import overview
from tests import reference
from tests.heuristics.checks import run


@st.composite
def instances(draw):
    """Few distinct weights make ties, and the largest capacity takes the tuned forms to their other structures."""
    capacity = draw(st.sampled_from([6, 10, 24, 60, 300, 5000]))
    weight = st.integers(0, capacity) | st.integers(1, capacity // 3) | st.integers(capacity // 2, 2 * capacity // 3)
    kinds = draw(st.lists(weight, min_size=1, max_size=8))
    return Instance(draw(st.lists(st.sampled_from(kinds), max_size=20)), capacity)


def explained(name, weights, capacity):
    return explain(Instance(weights, capacity), BUILT_IN[name], math.inf)


def reasons(name, weights, capacity):
    return [each.reason for each in explained(name, weights, capacity).decisions(range(len(weights)))]


def bins_in(text):
    """The bins, from 0, that a phrase such as '1, 3 and 4' or '1 to 5' names."""
    numbers = [int(each) - 1 for each in re.findall(r"\b\d+\b(?! others)", text)]
    return list(range(numbers[0], numbers[1] + 1)) if " to " in text else numbers


def squares_after(rooms, place, weight, capacity):
    after = [*rooms, capacity]
    after[place] -= weight
    return sum(count**2 for room, count in Counter(after).items() if 0 < room < capacity)


BINS = r"bins? (\d+(?:(?:, | and | to )\d+)*(?: others)?)"


def check_item_reason(reason, step, rooms, left, capacity):
    """`left` has the weights that are not placed yet, this one included."""
    fitting = [place for place, room in enumerate(rooms) if room >= step.weight]
    for named, most in re.findall(BINS + r" ha(?:s|ve) room (\d+)(?: at most)?, too little", reason):
        assert max(rooms[place] for place in bins_in(named)) == int(most) < step.weight
    for named in re.findall(BINS + " (?:is|are) full", reason):
        assert {rooms[place] for place in bins_in(named)} == {0}
    for named in re.findall(rf"it fits (?:only )?{BINS}(?:, of which|$)|go back to {BINS}", reason):
        assert "First-Fit" in reason or bins_in("".join(named))[:3] == fitting[:3]
    for extreme, room in re.findall(r"has the (least|most) room, (\d+)", reason):
        assert {"least": min, "most": max}[extreme](rooms[place] for place in fitting) == int(room) == step.room_before
    for named in re.findall(BINS + " would do as well", reason):
        assert {rooms[place] for place in bins_in(named)} == {step.room_before}
    if re.search(r"the (least|most) room|the sum becomes|the cost is", reason):
        assert ("would do as well" in reason) == (rooms.count(step.room_before) > 1)
    if "the first that it fits" in reason:
        assert step.bin == fitting[0]
    if "the newest bin" in reason and "class" not in reason:
        assert step.bin == len(rooms) - 1
    if found := re.match(r"the sum becomes (\d+)", reason):
        sums = [squares_after(rooms, place, step.weight, capacity) for place in [*fitting, len(rooms)]]
        assert int(found[1]) == min(sums) == squares_after(rooms, step.bin, step.weight, capacity)
        for total, place in re.findall(r"(\d+) in bin (\d+)", reason):
            assert int(total) == squares_after(rooms, int(place) - 1, step.weight, capacity)
    if reason.startswith("the cost is"):
        costs = [float(each) for each in re.findall(r"-?\d+\.\d+", reason)]
        assert costs == sorted(costs)
    small = [weight for weight in left if 3 * weight <= capacity < 6 * weight]
    if found := re.search(r"heaviest (medium |small |)item left", reason):
        assert step.weight == max(
            each for each in (small if found[1] == "small " else left) if each <= step.room_before
        )
    if "the lightest one left" in reason:
        assert step.weight == min(small)
    assert ("weighs nothing" not in reason) or step.weight == 0
    assert ("no bin is open" not in reason) or not rooms


def check_bin_reason(reason, steps, left, capacity):
    taken = [step.weight for step in steps]
    rest = list((Counter(left) - Counter(taken)).elements())
    assert ("exactly" not in reason) or sum(taken) == capacity
    assert ("all the items left" not in reason) or not rest
    assert ("heaviest" not in reason) or taken[0] == max(left)
    if "no set of the items left" in reason:
        assert sum(taken) == sum(reference.fullest_set(sorted(left, reverse=True), capacity))
    for room in re.findall(r"no other item fits the room of (\d+)", reason):
        assert min(rest) > int(room) == capacity - sum(taken)
    for added, room in re.findall(r"; ([\d +]+) fills the room of (\d+)", reason):
        assert int(room) - sum(map(int, added.split("+"))) == capacity - sum(taken)


@pytest.mark.parametrize("name", HEURISTICS)
@settings(max_examples=25)
@given(instance=instances())
def test_the_steps_are_the_packing_and_the_reasons_are_true(name, instance):
    weights, capacity = list(instance.weights), instance.capacity
    explanation, bin_of = explained(name, weights, capacity), run(name, weights, capacity).bin_of
    rooms, left, items = [], list(weights), []
    for steps, reason, shown_rooms in explanation.decisions(range(len(weights))):
        if explanation.is_by_bin:
            assert {step.bin for step in steps} == {len(rooms)}
            check_bin_reason(reason, steps, left, capacity)
        else:
            assert shown_rooms == rooms
            check_item_reason(reason, steps[0], rooms, left, capacity)
        for step in steps:
            rooms += [capacity] * (step.bin == len(rooms))
            assert (step.number, step.weight, step.bin) == (len(items), weights[step.item], bin_of[step.item])
            assert (step.room_before, step.room_after) == (rooms[step.bin], rooms[step.bin] - step.weight)
            rooms[step.bin] -= step.weight
            left.remove(step.weight)
            items.append(step.item)
    assert sorted(items) == list(range(len(weights)))
    assert items == sorted(items) or not HEURISTICS[name].online
    if name != "ROLLOUT":  # whose reference is too slow here
        expected = reference.RULES[HEURISTICS[name].rule](weights, capacity)
        assert sorted(capacity - room for room in rooms) == reference.loads(weights, expected)


def test_modified_ffd_is_shown_in_its_phases():
    steps = explained("MFFD", [31, 20, 15, 36, 14, 22, 2, 19, 32, 11, 12], 60).trace
    assert [(step.weight, step.bin + 1) for step in steps] == [
        *[(36, 1), (32, 2), (31, 3)],
        (22, 1),
        *[(11, 3), (15, 3), (12, 2), (14, 2)],
        (2, 1),
        *[(20, 4), (19, 4)],
    ]


@pytest.mark.parametrize(
    ("name", "weights", "last"),
    [
        ("FF", [5, 6], "bin 1 has room 5, too little"),
        ("FF", [9, 8, 7, 3], "bins 1 and 2 have room 2 at most, too little; bin 3 is the first that it fits"),
        ("NF", [5, 9, 4], "bin 2 has room 1, too little; it does not go back to bin 1"),
        ("BF", [6, 6, 3], "it fits bins 1 and 2, of which bin 1 has the least room, 4; bin 2 would do as well"),
        ("MR", [6, 5, 3], "it fits bins 1 and 2, of which bin 2 has the most room, 5"),
        ("HARMONIC", [4, 3, 5, 4], "class 2: bin 1 has room 1, too little"),
        ("HARMONIC", [4, 3], "class 3 has no bin yet"),
        ("SS", [6, 5, 3], "the sum becomes 2, against 2 in bin 2 and 3 in a new bin; the fuller bin wins the tie"),
        ("ROLLOUT", [6, 3], "as FWSS: Best-Fit places the rest: it fits only bin 1"),
        ("ROLLOUT", [10] * 8 + [6, 3], "by its simulations, this bin leads to the least waste in the end"),
        ("FWSS", [6, 3], "Best-Fit places the rest: it fits only bin 1"),
        ("MBS", [6, 4], "this set fills the bin exactly"),
        ("MBSP", [7, 2], "7 is the heaviest item left; 2 fills the room of 3 best"),
        ("DJD", [3, 3, 2, 2], "the heaviest left, 3 + 3, reach a third; 2 + 2 fills the room of 4 exactly"),
    ],
)
def test_reasons_worked_out_on_paper(name, weights, last):
    assert reasons(name, weights, 10)[-1] == last


def test_an_early_parting_does_not_hide_a_later_one():
    found = partings({name: explained(name, [5, 6, 4, 3], 10).trace for name in ("FF", "FF+", "BF", "FFD")})
    assert [(each.number, list(each.sides.values())) for each in found] == [
        (0, [["FF", "FF+", "BF"], ["FFD"]]),
        (2, [["FF", "FF+"], ["BF"]]),
    ]


@given(st.sampled_from(["NF", "SS", "HARMONIC", "MBS"]), st.lists(st.integers(0, 20), min_size=1, max_size=40))
def test_the_overview_counts_what_a_plain_replay_does(name, weights):
    trace, rooms, early, waste = explain(Instance(weights, 20), BUILT_IN[name], math.inf).trace, [], 0, [0]
    for step in trace:
        if step.bin == len(rooms):
            early += any(room >= step.weight for room in rooms)
            rooms.append(20)
        rooms[step.bin] -= step.weight
        waste.append(sum(rooms) / 20)
    fills = [sum(low <= room <= high for room in rooms) for low, high in ((0, 0), (1, 2), (3, 5), (6, 10), (11, 20))]
    assert overview(name, trace) == (name, fills, early, list(enumerate(waste)))
