import json
import warnings
from fractions import Fraction
from pathlib import Path

import openpyxl
import pyarrow
import pytest
from pyarrow.parquet import write_table

from binpack_cli import InputError, cut
from binpack_cli.api.loading import Doubts
from binpack_cli.formats.stock.reading import read_stock

BARS = [(6000, Fraction("12.5"), None), (1200, 0, 2)]


def read(text, name="stock.csv", **options):
    if text is not None:
        Path(name).write_text(text)
    doubts = Doubts()
    listed = read_stock(name, options, doubts)
    return [(bar.size, bar.price, bar.available) for bar in listed.bars], doubts.messages


@pytest.mark.parametrize(
    "text",
    [
        "length,price,available\n6000,12.5,\n1200,0,2\n",
        "available,price,length\n,12.5,6000\n2,0,1200\n",
        "Länge;Preis;Bestand\n6000;12,50;\n1200;0;2\n",
        "Stock No;length;price;available;Unit\n1;6000;12,50;;each\n2;1200;0,-;2;each\n",
        "sep=;\nlength;price;available\n6000;12,50;\n1200;0;2\n",
        "Stock length (m)\tUnit price ($)\tQty in stock\tNotes\n6\t$12.50\tunlimited\tnew\n1.2\t$0\t2\tbent\n",
        "Our rack\nNo.,SKU,Size,Cost per bar,Total cost,Quantity\n1,a,6 m,12.5 €,0,\n2,b,120cm,0 €,0,2 pcs\n",
        "length,unit,price,available\n6,m,12.5,\n1200,mm,0,2\n,,,\n",
        "name,length,price,stock\nnew,6000,12.5,\nold,1200,0,2\nTotal,7200,,2\n",
        "| length | price | available |\n|---|---|---|\n| 6000 | 12.5 | |\n| 1200 | 0 | 2 |\n",
        json.dumps({"stock": [{"length": 6000, "price": 12.5}, {"length": 1200, "price": 0, "available": 2}]}),
    ],
)
def test_a_stock_list_as_people_write_it(text):
    assert read(text) == (BARS, [])


def test_lengths_alone():
    expected = [(2400, None, None), (3000, None, None)], []
    assert read("2400\n3000\n") == read("[2400, 3000]") == read(None, "2.4m,3m") == expected
    assert read(None, "2,4m; 3m", comma="decimal") == expected


def test_parquet():
    write_table(pyarrow.table({"length": [6000, 1200], "price": [12.5, 0], "available": [None, 2.0]}), "s.parquet")
    assert read(None, "s.parquet") == (BARS, [])


def save_workbook(title):
    book = openpyxl.Workbook()
    book.active.append(["length", "qty"])
    book.active.append([500, 2])
    sheet = book.create_sheet(title)
    for row in (["length", "price", "available"], [6000, 12.5], [1200, 0, 2]):
        sheet.append(row)
    book.save("job.xlsx")
    return book


def test_the_sheet_of_a_workbook_is_the_one_called_stock_or_the_one_that_is_named():
    save_workbook("Stock")
    assert read(None, "job.xlsx") == (BARS, [])
    save_workbook("Rack")
    assert read(None, "job.xlsx:Rack") == (BARS, [])
    with pytest.raises(InputError, match="FILE:SHEET"):
        read(None, "job.xlsx")


def test_the_sheet_of_the_stock_is_not_read_as_parts():
    save_workbook("Stock")
    assert cut("job.xlsx", "job.xlsx").purchase == {1: 1}


def test_an_article_number_is_no_limit():
    assert read("Stock No,length\n1,6000\n2,5000\n") == ([(6000, None, None), (5000, None, None)], [])


def test_the_decimal_points_of_our_own_list_stay_so():
    assert read("length,price,available,name,unit\n4.747,0,1,offcut,m\n", comma="decimal") == ([(4747, 0, 1)], [])


@pytest.mark.parametrize(
    ("parts", "doubt"),
    [
        ("length,material\n500,oak\n400,oak\n", "'material' is 'oak', but the stock has another"),
        ("length (mm),unit\n5,m\n", "says mm, but column 'unit' says m"),
    ],
)
def test_doubts_about_the_parts(parts, doubt):
    Path("parts.csv").write_text(parts)
    with pytest.warns(UserWarning, match=doubt):
        cut("parts.csv", [{"length": "6000mm", "material": "steel"}])


def test_the_doubts_about_a_sheet_apply():
    book = save_workbook("Stock")
    book["Stock"].row_dimensions[3].hidden = True
    book["Stock"]["A2"] = "6.000"
    book.save("job.xlsx")
    _, (point, hidden) = read(None, "job.xlsx")
    assert "is the text '6.000'" in point
    assert "row 3 is hidden" in hidden


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    [
        ("length,Lager\n6000,1\n1200,1\n", {}, "'Lager' was left out: it could be the price or the number available"),
        ("length,wood\n6000,oak\n1200,ash\n", {}, "give --group-by wood"),
        ("length,available\n6000,1\n", {"group_by": "wood"}, "no column 'wood', so each bar serves every group"),
        ("length,wood\n6000,oak\n1200,\n", {"group_by": "wood"}, "line 3 has no 'wood'"),
        ("name,length\nsteel,6000\n", {"group_by": "wood"}, "no column 'wood', so each bar serves every group"),
        (
            "length (mm),price,unit\n2400,5,m\n",
            {},
            "'unit' was left out: it could say that the prices are for a length",
        ),
        ("length,price,UoM\n2400,5,LM\n", {}, "it could say that the prices are for a length"),
        ("length,price,per\n2400,5,m\n", {}, "it could say that the prices are for a length"),
        ("length,pack price\n2400,5\n", {}, "'pack price' was taken for the price of one bar"),
        ("length,price\n2400,5\n1200,0\n", {}, "line 3 is free and has no limit"),
        ("Kerf: 3\nlength,price\n6000,1\n", {}, "it could be a kerf"),
    ],
)
def test_a_doubt_is_a_warning_and_under_strict_an_error(text, options, doubt):
    [warning] = read(text, **options)[1]
    assert warning.startswith("stock.csv: ")
    assert doubt in warning
    with pytest.raises(InputError, match="--strict"):
        read(text, strict=True, **options)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("length,price\n6000,\n", "line 2: in column 'price', a cell is empty"),
        ("length,price\n6000,-1\n", "line 2: in column 'price', '-1' is no price"),
        ("length,price\n6000,$1\n5000,1 €\n", r"prices in \$ and €"),
        ('length,price\n6000,"1,200"\n', "line 2: .* can be more than one number"),
        ("length,Price (€/m)\n6000,2\n", "line 1: column .* is not the price of one bar"),
        ("length,Price LF\n6000,2\n", "is not the price of one bar"),
        ("length,Metre price\n6000,2\n", "is not the price of one bar"),
        ("length,price (€)\n6000,$2\n", r"prices in \$ and €"),
        ("length,price,currency\n6000,2,GBP\n5000,2,SEK\n", "prices in GBP and SEK"),
        ("length,price\n6000,POA\n", "line 2: .*'POA' is no price"),
        ("length,In stock\n6000,no\n", "line 2: .*'no' is no number of bars"),
        ("length,price_per_kg\n6000,2\n", "is not the price of one bar"),
        ("length,net price,gross price\n6000,2,3\n", "could be 'net price' or 'gross price'"),
        ("length,available\n6000,1.5\n", "line 2: in column 'available', 1.5 is no number of bars"),
        ("length,available\n6000,0\n", "has no bar that is available"),
        ("length\n6m\n1200\n", "line 3: .*give each length its unit"),
        ("length\n0\n", "line 2: .*give one above 0"),
        ("6000,12\n5000,11\n", "has no header"),
        ("name,price\na,12\n", "has no column of lengths"),
        ("length,price\n", "has 0 rows"),
        ('[{"length": 6000}, {"length": "long"}]', "entry 2: .*'long' is not a number"),
    ],
)
def test_bad_input_names_the_place_and_the_mend(text, error):
    with pytest.raises(InputError, match=f"^stock.csv.*{error}"):
        read(text)


def test_a_decimal_comma_is_not_taken_to_part_two_lengths():
    with pytest.raises(InputError, match="give each length its unit"):
        read(None, "2,4m,3m")


def test_lengths_without_a_unit_are_in_doubt_if_the_parts_are_then_tiny():
    with pytest.warns(UserWarning, match="taken to be in m, though the parts are then tiny"):
        cut(["1.2m"], [6000])
    with warnings.catch_warnings(action="error"):
        assert cut(["1200mm"], [6000]).cost == 6000


def test_every_length_is_exact_in_the_common_unit():
    plan = cut(["1m", "95in"], [("3m", 5), ("2413.05mm", 1), ("3ft 3.4in", 1)])
    assert (plan.cost, plan.purchase) == (2, {1: 1, 2: 1})
