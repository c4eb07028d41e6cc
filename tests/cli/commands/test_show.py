import re
from pathlib import Path

from tests.formats.writers import xlsx
from tests.process import binpack, rows, write_dat


def lines_of(result):
    return [re.sub(r"\s+", " ", line).strip() for line in result.stdout.splitlines()]


def test_a_table_with_its_roles_places_totals_histogram_and_leftovers():
    parts = "".join(f"p{number},{10 * number},2,9.5\n" for number in range(1, 9))
    found = lines_of(binpack("show", "-", "-K", 100, stdin=f"Order 7\npart,length,qty,price\n{parts}#N/D,,\n"))
    expected = ["stdin: read as csv", "column 'length' weight", "column 'qty' count", "stdin: 16 items"]
    expected += ["Capacity 100, total weight 720", "line 3 p1 10 2", "...", "line 10 p8 80 2", "10 18 2"]
    assert [line for line in expected if line not in found] == []
    unused = " ".join(found[found.index("Left unused Why") :])
    assert "column 'price'" in unused
    assert re.search(r"line 11 Warning: #N/D.*line 1 'Order 7'", unused)


def test_the_columns_of_a_refused_file_are_those_that_the_options_take():
    text = "3\n100\npiece: top shelf 60 1\npiece: leg 45 2\npiece: foot 7 1\n"
    result = binpack("show", "-", stdin=text, status=1)
    assert {"Line 1 2 3", "4 piece: leg 45 2"} <= set(lines_of(result))
    options = ["-K", 100, "--skip-lines", 2, "--weight-column", 2, "--count-column", 3]
    assert [row["weight"] for row in rows("pack", "-", *options, stdin=text)] == ["60", "45", "45", "7"]


def test_a_sheet_has_letters_and_cells():
    Path("cuts.xlsx").write_bytes(xlsx({"Oak": [[], [None, "a", "b"], [None, 60, 1], [None, 45, 2]]}))
    assert {"Row 2 (B) 3 (C)", "3 60 1"} <= set(lines_of(binpack("show", "cuts.xlsx", "-K", 100, status=1)))
    assert "cell B4 45 2" in lines_of(
        binpack("show", "cuts.xlsx", "-K", 100, "--weight-column", "a", "--count-column", "C")
    )


def test_a_folder_a_file_of_several_and_a_built_in():
    write_dat("in/a.dat", [6, 5], 10)
    Path("in/b.json").write_text('[{"capacity": 9, "items": [1]}, {"capacity": 9, "items": [2, 3], "[red]": 1}]')
    assert {"3 instances with 5 items", "b.json:2 2 9 5"} <= set(lines_of(binpack("show", "in")))
    found = lines_of(binpack("show", "in", "--instance", "2"))
    assert {"entry 2 in 'items' 3", "key '[red]' it was given no role"} <= set(found)
    assert "Nothing was left unused" in lines_of(binpack("show", "bp1"))
