"""--layout reads back what a plain writer wrote in the same layout."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import InputError
from binpack_cli.model.errors import UsageError
from tests.formats.samples import SAMPLES, instances_in, read, warnings_of
from tests.process import binpack

rows = st.lists(st.tuples(st.integers(1, 100), st.integers(1, 3)), min_size=1, max_size=6)
problems = st.lists(st.tuples(st.integers(100, 999), rows), min_size=1, max_size=3)


@st.composite
def bodies(draw, times):
    """The words for the items of an instance, how to write its rows, and how often each row then counts."""
    shape = draw(st.sampled_from(["list", "records", "runs", "lone count"] if times else ["list", "records"]))
    if shape == "list":
        return f"weight*{times}", lambda rows: [weight for weight, _ in rows], lambda rows, row: 1
    if shape == "lone count":
        return f"count weight*{times}", lambda rows: [rows[0][1], *(w for w, _ in rows)], lambda rows, row: rows[0][1]
    words = draw(st.permutations(["weight", "count", *["_"] * draw(st.integers(0, 2))]))

    def number(word, row):
        return {"weight": row[0], "count": row[1], "_": -7.5}[word]

    def as_records(rows):
        return [number(word, row) for row in rows for word in words]

    def as_runs(rows):
        return [number(word, row) for word in words for row in rows]

    if shape == "records":
        return f"({' '.join(words)})*{times}", as_records, lambda rows, row: row[1]
    return " ".join(f"{word}*{times}" for word in words), as_runs, lambda rows, row: row[1]


@st.composite
def files(draw):
    """A layout, the numbers that some instances are in it, those instances, and whether a count covers all numbers."""
    instances = draw(problems)
    letter = draw(st.sampled_from(["n", "m", "Z", *([] if instances[1:] else [""])]))
    body, write, copies = draw(bodies(letter))
    words = draw(st.permutations([letter or "_", *["_"] * draw(st.integers(0, 2))]))
    words.insert(draw(st.integers(0, len(words))), "capacity")
    words.insert(draw(st.integers(words.index(letter or "_") + 1, len(words))), body)
    numbers = []
    for capacity, own in instances:
        parts = {"capacity": [capacity], letter: [len(own)], "_": [12345], body: write(own)}
        numbers += [number for word in words for number in parts[word]]
    layout = " ".join(words)
    if instances[1:]:
        layout, start = draw(st.sampled_from([(f"t [{layout}]*t", [len(instances)]), (f"[{layout}]*", [])]))
        numbers = start + numbers
    truth = [(capacity, [row[0] for row in own for _ in range(copies(own, row))]) for capacity, own in instances]
    return layout, numbers, truth, bool(letter)


@given(files(), st.randoms(use_true_random=False))
def test_random_instances_in_random_layouts(file, random):
    layout, numbers, truth, _ = file
    text = "".join(f"{number}{random.choice([' ', chr(9), chr(10)])}" for number in numbers)
    assert read(text, layout=layout) == truth
    assert warnings_of(text, layout=layout) == ""


@given(files().filter(lambda file: file[3]), st.booleans())
def test_a_number_too_many_or_too_few_is_an_error_with_its_line(file, is_longer):
    layout, numbers, _, _ = file
    text = "\n".join(map(str, [*numbers, 1] if is_longer else numbers[:-1]))
    with pytest.raises(InputError, match=r"line \d+: .*(left over|end too soon)"):
        read(text, layout=layout)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("", "empty"),
        ("capacity n", "no weight"),
        ("capacity weights*", "'weights' at character 10"),
        ("capacity weight*n", "nor a letter that comes before it"),
        ("(weight*)*", "repeats to the end"),
        ("weight* count*", "repeats to the end"),
        ("[capacity [weight]]", "lies inside another"),
        ("(capacity weight)*", "several capacities"),
        ("([n weight*n] capacity)*", "which instances its capacities belong to"),
        ("capacity (weight", r"a \) is missing"),
        ("(" * 5000 + "weight" + ")" * 5000, "over 200 characters"),
        ("weight*" + "9" * 40, "no file has"),
    ],
    ids=lambda value: value[:24],
)
def test_a_layout_that_makes_no_sense_is_refused(layout, message):
    with pytest.raises(UsageError, match=message):
        read("10 1 2", layout=layout)


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("n capacity weight*n", "999999999999999999 10 1", "end too soon"),
        ("n capacity weight*n", "1.5 10 1", "n is 1.5"),
        ("n capacity weight*n", "-1 10 1", "n is -1"),
        ("n capacity (((weight*n)*n)*n)*n", "100000 10 1", "end too soon"),
        ("t n capacity ((weight*n)*t)*t", "999999999999 0 10", "no weights"),
        ("t n capacity [weight*n]*t", "999999999999 0 10", "no weights|more instances"),
        ("capacity count weight*", "10 99999999 1 2 3", "limit"),
        ("capacity weight*2 count*1", "10 1 2 3", "2 weights but 1 counts"),
    ],
)
def test_a_hostile_count_is_refused_without_the_work_that_it_asks_for(layout, text, message):
    with pytest.raises(InputError, match=message):
        read(text, layout=layout)


@pytest.mark.parametrize("name", ["dat", "capacity first", "K n best", "n best K", "cases", "demands", "vbp", "list"])
def test_the_layout_that_was_recognised_reads_the_file_alike(name):
    text, options, truth = SAMPLES[name]
    [layout] = instances_in(text, **options)[0].basis.layout
    assert read(text, layout=layout, **options) == truth


def test_instances_with_demands_one_after_another():
    assert read("2 100\n60 1\n45 2\n2 90\n30 2\n70 1\n") == [(100, [60, 45, 45]), (90, [30, 30, 70])]


def test_show_prints_the_layout():
    assert "Layout: m capacity (weight count)*m\n" in binpack("show", "-", stdin=SAMPLES["demands"][0]).stdout
