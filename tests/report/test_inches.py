from pathlib import Path

import pytest

from tests.process import binpack, rows

PARTS = """part,length\nsill,"5' 3 1/2\"\"\"\nblock,"14 1/2\"\"\"\nhead,4ft\n"""


@pytest.mark.parametrize("bars", [["-K", "12ft"], ["--stock", "12ft,16ft"]])
def test_parts_are_shown_as_they_were_written_and_the_offcut_alike(bars):
    """12 ft less 63.5, 14.5 and 48 inches and three cuts is 17 5/8 inches."""
    last = binpack("pack", "-", *bars, "--kerf", "1/8in", stdin=PARTS).stdout.splitlines()[-1]
    assert last.endswith("""1' 5 5/8"  sill (5' 3 1/2"), head (4ft), block (14 1/2")""")


def test_fractions_under_a_header_in_inches_stay_without_feet():
    last = binpack("pack", "-", "-K", 96, "--kerf", "1/8", stdin="length (in)\n23 1/2\n30\n").stdout.splitlines()[-1]
    assert last.endswith('42 1/4"  30", 23 1/2"')


def test_a_metric_kerf_leaves_the_parts_as_written():
    last = binpack("pack", "-", "-K", "12ft", "--kerf", "3mm", stdin=PARTS).stdout.splitlines()[-1]
    assert last.endswith("""448.2  sill (5' 3 1/2"), head (4ft), block (14 1/2")""")


def test_joined_files_keep_their_spellings():
    Path("a.csv").write_text(PARTS)
    Path("b.csv").write_text("part,length\nshim,1 3/16in\n")
    last = binpack("pack", "a.csv", "b.csv", "--join", "-K", "12ft").stdout.splitlines()[-1]
    assert last.endswith("""sill (5' 3 1/2"), head (4ft), block (14 1/2"), shim (1 3/16in)""")


def test_a_narrow_terminal_does_not_break_a_size():
    for columns in (66, 70, 74):
        table = binpack("pack", "-", "-K", "12ft", stdin=PARTS, env={"COLUMNS": str(columns)}).stdout
        assert "(5' 3 1/2\")" in table
        assert '(14 1/2")' in table


@pytest.mark.parametrize(("text", "weight", "unit"), [(PARTS, "63.5", "in"), ("1200mm\n900mm\n", "1200", "mm")])
def test_the_csv_has_numbers_and_names_their_unit(text, weight, unit):
    found = rows("pack", "-", "-K", "12ft", stdin=text)
    assert (found[0]["weight"], {row["unit"] for row in found}) == (weight, {unit})
