import gzip
import io
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from binpack_cli import InputError, load_all
from tests.formats.samples import instances_in, read, warnings_of
from tests.formats.writers import ods, saved, xls, xlsx, zipped
from tests.process import binpack, cells, rows_of

SHEETS = {
    "Notes": [["order by Friday"]],
    "Oak": [
        ["Shelf unit"],
        [],
        ["Part", "Length (m)", "Qty", "", ""],
        ["#8 side", 0.1 + 0.2, 2, "", 12],
        ["Total", 0.6, 2],
    ],
    "Pine": [[0.7], [0.25]],
}


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_each_sheet_with_a_table_is_an_instance_with_the_digits_that_it_shows(write):
    oak, pine = instances_in(write(SHEETS), capacity=1)
    assert (oak.name, list(oak.weights), oak.capacity, oak.unit) == ("file:Oak", [3, 3], 10, "m")
    assert (list(oak.item_names), pine.name, list(pine.weights)) == (["#8 side"] * 2, "file:Pine", [70, 25])


def test_a_number_in_a_workbook_keeps_its_value_whatever_a_comma_means():
    content = xlsx({"A": [["size"], [1.234], ["2,5"]]})
    assert read(content, capacity=10, comma="decimal")[0][1] == [Fraction("1.234"), Fraction("2.5")]


def test_a_bad_cell_is_named_by_sheet_row_and_column():
    with pytest.raises(InputError, match="sheet 'A', row 5: in column 'size'"):
        read(xlsx({"A": [[], [], [None, "name", "size"], [None, "a", 3], [None, "b", "#DIV/0!"]]}), capacity=10)
    assert "failed formula" in warnings_of(xlsx({"A": [["size"], [3], ["#N/A"], [4]]}), capacity=10)


def test_a_workbook_with_cells_in_its_far_corners_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    with pytest.raises(InputError, match="expands past the limit"):
        read(saved(book.save), capacity=10)


def test_a_zip_is_read_as_a_folder_without_touching_the_disk(tmp_path):
    files = {
        "s/bp10.dat": "1 10 5",
        "s/bp2.txt.gz": gzip.compress(b"2 10 6 6"),
        "s/bad.dat": "3 10 5",
        "README": "Hello",
    }
    Path("set.zip").write_bytes(zipped(files | {"../up.dat": "1 10 5", "s/more.zip": zipped(files), ".hidden": "x"}))
    result = binpack("run", "set.zip", "--algo", "NF", "--csv", status=1)
    assert [(row[0], row[3]) for row in cells(rows_of(result.stdout))] == [
        ("up.dat", "1"),
        ("bp2.txt.gz", "2"),
        ("bp10.dat", "1"),
    ]
    assert "error: set.zip/s/bad.dat, line 1: promises 3 items" in result.stderr
    assert "passed over set.zip/README" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["set.zip"]
    binpack("run", "set.zip", "-o", "set.zip", status=2)


def large_zip():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a.dat", "1 10 5")
        archive.getinfo("a.dat").file_size = 2**31 - 1
    return file.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [large_zip, lambda: zipped({f"{name}.dat": "1\n10\n5 60000000\n" for name in "ab"})],
)
def test_the_limits_hold_for_an_archive_as_a_whole(make):
    Path("set.zip").write_bytes(make())
    with pytest.raises(InputError, match="limit"):
        load_all("set.zip")


def encrypted(files, names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
            archive.getinfo(name).flag_bits |= name in names
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "read", "message"),
    [
        (encrypted({"a.txt": "1 10 5"}, ["a.txt"]), 0, "set.zip/a.txt: is encrypted"),
        (encrypted({"a.txt": "1 10 5", "b.txt": "1 10 5"}, ["a.txt"]), 1, "set.zip/a.txt: is encrypted"),
        (zipped({"a.zip": zipped({"a.txt": "1 10 5"}), "b.txt": "1 10 5"}), 1, "set.zip/a.zip: is a zip file inside"),
        (zipped({"README": "Hello"}), 0, "set.zip: holds no instance"),
    ],
    ids=["encrypted", "partly encrypted", "nested", "prose"],
)
def test_an_archive_that_is_not_read_whole_is_an_error(data, read, message):
    Path("set.zip").write_bytes(data)
    result = binpack("compare", "set.zip", "--algo", "NF", "--csv", status=1)
    assert (len(rows_of(result.stdout)), f"error: {message}" in result.stderr) == (read, True)


def test_a_folder_of_prose_is_an_error():
    Path("prose").mkdir()
    Path("prose/README").write_text("Hello")
    assert "prose: holds no instance" in binpack("run", "prose", status=1).stderr
    with pytest.raises(InputError, match="holds no instance"):
        load_all("prose")


def test_failed_formulas_and_hidden_rows_of_an_old_workbook():
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row, value in ((0, "size"), (1, 3), (3, 4)):
        sheet.write(row, 1, value)
    sheet.row(2).set_cell_error(1, "#N/A!")
    sheet.row(3).hidden = True
    said = warnings_of(saved(book.save), capacity=10)
    assert ("cell B3 was left out" in said, "row 4 is hidden" in said) == (True, True)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([["part", "cut", "qty"], ["a", "#REF!", 2], ["b", "#REF!", 3]], "cells B2, B3 were left out"),
        ([["=1+1", 2], ["=2+2", 3]], "cells A1, A2 were left out"),
        ([["length"], [6], [], [], [4]], "row 5 and those below it may be a second table"),
        ([["length", "qty"], [6, 1], [None, None, None, 7], [5, 2, None, 8]], "part of a second table"),
    ],
)
def test_what_a_sheet_hides(rows, warning):
    assert warning in warnings_of(xlsx({"A": rows}), capacity=10)
