"""--skip-bad-rows, the rows of a form that nobody filled in, and the advice that ends an error."""

import pytest

from binpack_cli import InputError, pack
from tests.formats.samples import instances_in, warnings_of


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("name,length,qty\na,60,1\nglue,-,1\nb,45,2\n", "line 3 ('glue')"),
        ("name,length,qty\na,60,1\nc,7,some\nb,45,2\n", "line 3 ('c')"),
        ("name,length,qty\na,60,1\nc,d,7,1\nb,45,2\n", "line 3 ('c ...')"),
        ("name,length,qty\na,60,1\nc,-7,1\nb,45,2\n", "line 3 ('c')"),
        ('[{"size": 60, "qty": 1}, {"size": null, "qty": 1}, {"size": 45, "qty": 2}]', "entry 2"),
    ],
)
def test_a_bad_row_is_listed_and_keeps_its_number(text, skipped):
    with pytest.raises(InputError, match=r"To leave out such rows, give --skip-bad-rows$"):
        instances_in(text, capacity=100)
    [instance] = instances_in(text, capacity=100, skip_bad_rows=True, strict=True)
    assert (list(instance.weights), instance.basis.skipped) == ([60, 45, 45], (skipped,))
    assert list(pack(instance).rows) == [0, 2, 2]


@pytest.mark.parametrize("bad", ["n/a", "#N/A", "-3", "4x5y"])
def test_a_bad_line_of_a_list(bad):
    [instance] = instances_in(f"60\n45\n{bad}\n45\n7\n", capacity=100, skip_bad_rows=True)
    assert (list(instance.weights), instance.basis.skipped) == ([60, 45, 45, 7], (f"line 3 ({bad!r})",))
    assert list(pack(instance).rows) == [0, 1, 3, 4]


@pytest.mark.parametrize("options", [{}, {"capacity": 100}])
def test_a_file_whose_header_counts_its_items_loses_none(options):
    with pytest.raises(InputError, match="'x'"):
        instances_in("5\n100\n60\nx\n45\n45\n7\n", skip_bad_rows=True, **options)


def test_the_name_of_an_instance_is_no_bad_line():
    assert list(instances_in("1\nu0\n10 4 2\n5 6 3 2\n", capacity=100, skip_bad_rows=True)[0].weights) == [5, 6, 3, 2]


def test_a_table_without_a_good_row_is_refused():
    with pytest.raises(InputError, match="no row that can be read"):
        instances_in("name,length,qty\na,60,x\nb,-,1\n", capacity=100, skip_bad_rows=True)


def test_only_rows_without_any_entry_belong_to_the_form():
    form = "No,Part,Length,Qty,Unit,Total\n1,a,60,2,mm,120\n2,,,,mm,0\n3,b,45,1,mm,45\n4,,,,mm,0\n"
    assert list(instances_in(form, capacity=100)[0].weights) == [60, 60, 45]
    assert warnings_of(form, capacity=100) == ""
    for filled in ("2,c,,,mm", "2,,,3,mm"):
        with pytest.raises(InputError, match=r"line 3: .*empty"):
            instances_in(form.replace("2,,,,mm", filled), capacity=100)


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("200\n4\n90 70 45 30\n12 20 35 8\n", {}, "--layout"),
        ("two kinds\nof pieces\nand more\nwords", {"capacity": 100}, "--skip-lines"),
        ("name,length\na,600\n", {"capacity": 100}, None),
        ("name,length\na,60\n", {"capacity": 100, "weight_column": "size"}, None),
        ("name;length\na;1,200\n", {"capacity": 5000}, None),
        ("2\n100\n60\n700\n", {}, None),
    ],
)
def test_advice_on_the_shape_follows_only_an_error_about_it(text, options, advice):
    with pytest.raises(InputError) as caught:
        instances_in(text, **options)
    assert advice in caught.value.way_forward if advice else caught.value.way_forward == ""
