"""What a workbook says besides its values: formats, hidden columns and merged cells. And the choice of its sheets."""

import pytest
import xlwt
from odf import opendocument, table, text

from binpack_cli import InputError
from binpack_cli.formats.sources.marks.facts import unit_in_format
from tests.formats import writers
from tests.formats.samples import instances_in, read, warnings_of


def saved(book):
    return writers.saved(book.save)


def xlsx(**sheets):
    return writers.workbook(sheets)


def ods(*rows, hidden_column=None):
    sheet = table.Table(name="S")
    for column in range(3):
        sheet.addElement(table.TableColumn(visibility="collapse" if column == hidden_column else "visible"))
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(cell)
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    return saved(book)


def cell(value, shown=None, kind=table.TableCell, **more):
    typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
    made = kind(**typed, **more)
    made.addElement(text.P(text=shown or str(value)))
    return made


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ('0 "mm"', "mm"),
        ('#,##0.00" m";[Red]-0', "m"),
        (r"0\ \c\m", "cm"),
        ('General" kg"', "kg"),
        (r"# ?/?\"", "in"),
        ('[Blue]0.0 "ft"_)', "ft"),
        ('0.0,"m"', ""),
        ('[>=1000]0.0," m";0" mm"', ""),
        ('0"M"', ""),
        ('0 "pcs"', ""),
        ("h:mm", ""),
        ("0.00%", ""),
        ("General", ""),
    ],
)
def test_the_unit_in_a_format(code, unit):
    assert unit_in_format(code) == unit


def test_units_that_only_the_formats_show_are_converted_in_each_kind_of_workbook():
    new, old = xlsx(S=[["Length", "Qty"], [1.2, 1], [450, 2]]), xlwt.Workbook()
    new["S"]["A2"].number_format, new["S"]["A3"].number_format = '0.0 "m"', '0 "mm"'
    new["S"]["B3"].number_format = '0 "mm"'  # it was dragged too far
    sheet = old.add_sheet("S")
    for row, (length, code, count) in enumerate([("Length", "@", "Qty"), (1.2, '0.0 "m"', 1), (450, '0 "mm"', 2)]):
        sheet.write(row, 0, length, xlwt.easyxf(num_format_str=code))
        sheet.write(row, 1, count)
    open_one = ods([cell("Length"), cell("Qty")], [cell(1.2, "1,2 m"), cell(1)], [cell(450, "450 mm"), cell(2)])
    for data in (saved(new), saved(old), open_one):
        assert read(data, capacity="2400mm", strict=True) == [(2400, [1200, 450, 450])]


def test_a_format_that_divides_its_number_names_no_unit():
    data = ods([cell("Length")], [cell(1200, "1.2 m")], [cell(2300, "2.3 m")])
    assert read(data, capacity="2400mm") == [(2400, [1200, 2300])]


def test_a_value_under_a_merged_cell_is_a_doubt():
    rows = [[cell("Length"), cell("Qty")], [cell(60), cell(2, numberrowsspanned=2)]]
    data = ods(*rows, [cell(45), cell(9, kind=table.CoveredTableCell)])
    assert "cell B3 lies unseen under a merged cell" in warnings_of(data, capacity=100)


def test_a_hidden_column_is_a_doubt_unless_the_user_names_it():
    data = ods([cell("Part"), cell("Length")], [cell("a"), cell(60)], [cell("b"), cell(45)], hidden_column=1)
    assert "column B is hidden, but was taken for the weight" in warnings_of(data, capacity=100)
    assert warnings_of(data, capacity=100, weight_column="B") == ""


def test_formulas_that_are_all_0_are_a_doubt():
    def with_results(*results):
        return ods([cell("Length")], [cell(60)], *([cell(each, formula="of:=[.A2]-5")] for each in results))

    assert "cell A3, like 1 more, is a formula that is saved as 0" in warnings_of(with_results(0, 0), capacity=100)
    assert warnings_of(with_results(0, 55), capacity=100) == ""


def test_a_sheet_is_picked_before_another_can_fail():
    book = xlsx(Bad=[["length"], [700]], Oak=[["length"], [60]], Old=[["length"], [7]], Ash=[["length"], [45]])
    book["Old"].sheet_state = "hidden"
    data = saved(book)
    with pytest.raises(InputError, match=r"sheet 'Bad', row 2: .* give --sheet$"):
        read(data, capacity=100)
    assert read(data, capacity=100, sheet=["oak", 3, "Old"], strict=True) == [(100, [60]), (100, [7]), (100, [45])]
    with pytest.raises(InputError, match="has no sheet 'Elm'; give --sheet one of 'Bad', 'Oak', 'Old', 'Ash'"):
        read(data, capacity=100, sheet="Elm")


def test_each_sheet_has_a_basis_of_its_own():
    data = saved(xlsx(A=[["length", "qzx"], [60, 9], [45, 2]], B=[["size"], [7]]))
    first, second = (each.basis for each in instances_in(data, capacity=100))
    assert (first.weight, len(first.doubts), second.weight, second.doubts) == (("length",), 1, ("size",), ())


@pytest.mark.parametrize(("header", "code", "capacity"), [("length (m)", '0 "mm"', "6m"), ("length", '0"\'"', "6min")])
def test_a_format_that_contradicts_the_header_or_the_capacity_is_a_doubt(header, code, capacity):
    book = xlsx(S=[[header], [2], [3]])
    book["S"]["A2"].number_format = book["S"]["A3"].number_format = code
    assert read(saved(book), capacity=capacity) == [(6, [2, 3])]
    assert "are shown in" in warnings_of(saved(book), capacity=capacity)
