"""Random instances in every format: read right when whole or saved anew, and never misread in silence when damaged."""

import random
import re
import warnings
from pathlib import Path

import pytest

from binpack_cli import InputError, load_all
from tests.formats.samples import RESAVED
from tests.formats.writers import BINARY, TEXT, items

#: In these nothing counts the items. A line that is lost or doubled leaves another valid file, of just those items.
UNCOUNTED = {"capacity-list", "capacity-pairs", "list", "typed list", "list with units", "times", "labels", "csv"}
UNCOUNTED |= {"csv with a stock column", "csv under K", "spaces", "du", "json lines", "json rows"}


def random_instance(seed):
    rng = random.Random(seed)
    capacity = rng.choice([100, 150, 1000, 6000])
    return [(rng.randint(30, capacity - 1), rng.randint(1, 3)) for _ in range(rng.randint(4, 9))], capacity


def outcome(content, written, capacity):
    """The instances, and the warnings."""
    Path("input").write_bytes(content.encode() if isinstance(content, str) else content)
    options = {"capacity": capacity} if written.needs_capacity else {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = load_all("input", **options, **written.options or {})
    return [(each.capacity, list(each.weights)) for each in found], [str(each.message) for each in caught]


@pytest.mark.parametrize("name", [*TEXT, *BINARY])
def test_a_whole_file_is_read_right_and_without_a_warning(name):
    for seed in range(3 if name == "xlsx" else 20):
        rows, capacity = random_instance(seed)
        written = (TEXT | BINARY)[name](rows, capacity)
        expected = [(capacity, items(rows))] * written.copies
        assert outcome(written.content, written, capacity) == (expected, [])
        if name != "zip" and seed == 0:
            assert outcome(written.content, written._replace(needs_capacity=True), capacity) == (expected, [])


@pytest.mark.parametrize("name", TEXT)
def test_saving_it_anew_changes_nothing(name):
    rows, capacity = random_instance(0)
    written = TEXT[name](rows, capacity)
    titles = (
        []
        if "json" in name or name == "python"
        else [f"{title}\n\n{written.content}" for title in ("Cutting list", "Plan B,,")]
    )
    tabs = [written.content.replace(",", sign) for sign in ";\t|"] if name in ("csv", "csv under K") else []
    for content in [*(resave(written.content) for resave in RESAVED.values()), *titles, *tabs]:
        assert outcome(content, written, capacity) == ([(capacity, items(rows))] * written.copies, []), content


def damaged(text):
    """Each line lost, each line doubled, and the end cut after each line."""
    lines = text.splitlines(keepends=True)
    for index in range(len(lines)):
        for kept in (lines[:index] + lines[index + 1 :], lines[: index + 1] + lines[index:], lines[:index]):
            yield "".join(kept)


def is_another_valid_file(name, content, rows, capacity, found):
    """Whether the damage left the items of the remaining lines under the same capacity, or whole instances."""
    if len(re.findall(r"\d+", content)) <= 3:  # any few numbers are a list
        return True
    if name == "sequence of dat" and len(found) == 1 and str(capacity) not in content.split()[:3]:
        return found[0][1] == list(map(int, content.split()))  # so is a column of numbers without its first header
    if name == "MiniZinc" and "demand" not in content:
        return found == [(capacity, [weight for weight, _ in rows])]
    if {each for each, _ in found} != {capacity}:
        return name == "capacity-list" and not content.startswith(f"{capacity}\n")  # the first number is K, as told
    if all(weights == items(rows) for _, weights in found):
        return True
    weights = [weight for _, weights in found for weight in weights]
    if name == "capacity-list" or (name == "json rows" and len(found) == 2):
        return set(weights) <= {*items(rows), capacity}
    has_lost_its_check = name in ("wc", "csv with a total", "numbered")
    return (name in UNCOUNTED or has_lost_its_check) and len(found) == 1 and set(weights) <= set(items(rows))


@pytest.mark.long
@pytest.mark.parametrize("with_capacity", [False, True])
@pytest.mark.parametrize("name", TEXT)
def test_a_damaged_file_is_never_misread_in_silence(name, with_capacity):
    for seed in range(2):
        rows, capacity = random_instance(seed)
        written = TEXT[name](rows, capacity)
        written = written._replace(needs_capacity=written.needs_capacity or with_capacity)
        for content in damaged(written.content):
            try:
                found, said = outcome(content, written, capacity)
            except InputError:
                continue
            assert said or is_another_valid_file(name, content, rows, capacity, found), (content, found)


@pytest.mark.parametrize("name", BINARY)
def test_a_binary_file_that_is_cut_short_is_refused(name):
    rows, capacity = random_instance(0)
    written = BINARY[name](rows, capacity)
    for length in random.Random(0).sample(range(1, len(written.content)), 40):
        with pytest.raises(InputError):
            outcome(written.content[:length], written, capacity)
