"""A column that gets no role is a doubt, whatever it is called, unless its cells show that it does not matter."""

import csv
import io
import json
import string

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from binpack_cli import InputError
from tests.formats.samples import instances_in, warnings_of

CAPACITY = 6000

#: Five letters with a q and an x among them are no word that binpack knows.
headers = st.lists(st.text(string.ascii_lowercase, min_size=3, max_size=3), min_size=6, max_size=6, unique=True).map(
    lambda words: [f"q{word}x" for word in words]
)
known_weights = st.sampled_from(["length", "Weight", "size", "Länge"])
forms = st.sampled_from([",", ";", "\t", "json"])


def sizes(rows, most=CAPACITY):
    return st.lists(st.integers(20, most), min_size=rows, max_size=rows, unique=True)


def written(columns, form):
    rows = list(zip(*columns.values(), strict=True))
    if form == "json":
        return json.dumps([dict(zip(columns, row, strict=True)) for row in rows])
    text = io.StringIO()
    csv.writer(text, delimiter=form, lineterminator="\n").writerows([list(columns), *rows])
    return text.getvalue()


def outcome(text, **options):
    """The weights and the doubts. A refusal is a doubt too."""
    try:
        [instance] = instances_in(text, capacity=CAPACITY, **options)
    except InputError as error:
        return None, str(error)
    return list(instance.weights), warnings_of(text, capacity=CAPACITY, **options)


def shuffled(data, columns):
    return dict(data.draw(st.permutations(list(columns.items()))))


@given(st.data(), headers, st.integers(1, 12), forms, st.one_of(st.none(), known_weights))
def test_a_second_column_of_sizes_is_read_right_or_doubted(data, names, rows, form, known):
    """The known header is on the wrong column, as 'Weight' is on the mass of a bar."""
    meant, other = data.draw(sizes(rows)), data.draw(sizes(rows))
    assume(any(abs(one - 10 * two) > 10 and abs(10 * one - two) > 10 for one, two in zip(meant, other, strict=True)))
    assume(max(meant) > 600 or rows > 2)  # one small number may be another in a larger unit
    columns = {names[0]: meant, known or names[1]: other, names[2]: [f"part {row}" for row in range(rows)]}
    text = written(shuffled(data, columns), form)
    weights, doubts = outcome(text)
    assert weights == meant or (names[0] in doubts and "--weight-column" in doubts)
    assert outcome(text, weight_column=names[0], count_column="none") == (meant, "")


@given(st.data(), headers, st.integers(6, 30), forms, known_weights, st.booleans())
def test_a_column_of_kinds_is_doubted_until_the_user_has_chosen(data, names, rows, form, weight, has_names):
    kinds = data.draw(st.sampled_from([["oak", "ash"], ["L40", "L63", "U80"], [16, 25], [2.5, 4.5], ["钢", "铝"]]))
    cells = data.draw(st.lists(st.sampled_from(kinds), min_size=rows, max_size=rows))
    assume(len(set(cells)) > 1)
    columns = {weight: data.draw(sizes(rows)), names[0]: cells}
    if has_names:
        columns[names[1]] = [f"part {row}" for row in range(rows)]
    text = written(shuffled(data, columns), form)
    assert names[0] in outcome(text)[1]
    assert outcome(text, ignore_other_columns=True) == (columns[weight], "")
    assert warnings_of(text, capacity=CAPACITY, group_by=names[0]) == ""
    assert len(instances_in(text, capacity=CAPACITY, group_by=names[0])) == len(set(cells))


@given(st.data(), headers, st.integers(5, 30), forms, known_weights)
def test_a_clean_table_with_harmless_columns_stays_quiet(data, names, rows, form, weight):
    weights = data.draw(sizes(rows))
    counts = data.draw(st.lists(st.integers(1, 9), min_size=rows, max_size=rows))
    harmless = {
        names[0]: list(range(1, rows + 1)),
        names[1]: [f"part {row}" for row in range(rows)],
        names[2]: [data.draw(st.sampled_from(["oak", 18]))] * rows,
        names[3]: [size * count for size, count in zip(weights, counts, strict=True)],
        names[4]: [size / 10 for size in weights],
        names[5]: [f"2026-01-{1 + row % 3:02}" for row in range(rows)],
        "Unit price": data.draw(sizes(rows)),
        "Notes": [["", "urgent"][row % 2] for row in range(rows)],
    }
    chosen = data.draw(st.lists(st.sampled_from(list(harmless)), unique=True))
    text = written(shuffled(data, {weight: weights, "qty": counts} | {name: harmless[name] for name in chosen}), form)
    assert outcome(text) == ([size for size, count in zip(weights, counts, strict=True) for _ in range(count)], "")


BARS = "Weight (kg),Lg (mm)\n12,2400\n7,1900\n3,700\n"


@pytest.mark.parametrize(("capacity", "weights"), [("6m", [2400, 1900, 700]), ("20kg", [12, 7, 3])])
def test_the_unit_of_the_capacity_chooses_between_a_length_and_a_mass(capacity, weights):
    assert list(instances_in(BARS, capacity=capacity)[0].weights) == weights
    assert warnings_of(BARS, capacity=capacity) == ""


def test_strict_refuses_a_doubt_and_takes_a_choice():
    with pytest.raises(InputError, match=r"an error under --strict: column 'Lg \(mm\)'"):
        instances_in(BARS, capacity=6000, strict=True)
    assert instances_in(BARS, capacity=6000, strict=True, weight_column="Lg (mm)")[0].basis.unused == ("Weight (kg)",)


def test_a_kind_that_begins_far_down_a_sorted_list_is_seen():
    rows = "".join(f"p{row},{100 + row},{'oak' if row < 3000 else 'ash'}\n" for row in range(3001))
    assert "'oak', 'ash'" in warnings_of(f"name,length,qzzx\n{rows}", capacity=CAPACITY)


def test_a_part_keeps_its_mark_and_its_description():
    [parts] = instances_in("mark,what,length\nA1,leg,7\nA2,,5\n", capacity=10, name_column=["mark", "what"])
    assert list(parts.item_names) == ["A1 leg", "A2"]


@pytest.mark.parametrize(
    ("text", "capacity", "doubt"),
    [
        ("pod,memory,cpu\nweb,512Mi,3000m\napi,2Gi,3500m\ndb,1Gi,2000m\n", "8Gi", "column 'cpu'"),
        ("pod,cpu\na,1\nb,2\nc,0.5\n", "3920m", "all tiny beside the capacity"),
        ("pod,cpu\na,50m\nb,2\nc,25m\nd,32\n", 64, "metres and not thousandths"),
        ("pod,memory\na,1000M\nb,1200M\n", "4Gi", "powers of 1,024"),
        ("Maß,Stck\n1,30\n2,15\n3,7\n", 100, "--weight-column 'Maß'"),
        ("Nazwa;Długość;Ilość\nNoga;1200;4\nBelka;800;2\nRama;500;3\nRazem;7900;9\n", 12000, "sum of the others"),
        ('{"capacity": 100, "sizes": [3, 4, 5], "per_truck": 2}', None, "key 'per_truck'"),
        ("3\n100\n60 45 7\n1 2 1\n", None, "--layout 'm capacity weight*m count*m'"),
    ],
)
def test_other_guesses_that_could_change_the_result(text, capacity, doubt):
    assert doubt in warnings_of(text, capacity=capacity)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("part,length,note\nside,60,\ntop,60,total length with the tenon\nleg,20,\n", [60, 60, 20]),
        ("title,duration\nOne,200\nTotal Eclipse of the Heart,200\nOther,100\n", [200, 200, 100]),
        ("id,text,token_count\na,x y,120\nb,x,300\n", [120, 300]),
        ('{"capacity": 10, "weights": [6, 5, 4], "output_token_ids": [1, 2]}', [6, 5, 4]),
    ],
)
def test_a_word_alone_does_not_change_what_a_row_or_a_key_is(text, weights):
    assert outcome(text)[0] == weights
