import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli.model.errors import InputError
from tests.formats.samples import instances_in, read, warnings_of


@pytest.mark.parametrize(
    ("text", "options", "weights", "names"),
    [
        ("word,count\nthe,12\nof,7\n", {}, [12, 7], ["the", "of"]),
        (" LABEL , Part Length , QTY \na, 12, 2\nb, 7, 0\n", {}, [12, 12], ["a", "a"]),
        ("name;size\na;1,5\nb;1.200,25\n", {}, ["1.5", "1200.25"], ["a", "b"]),
        ('name,size\n"a, b","1,200.5"\n"two\nlines",1 300\n', {}, ["1200.5", 1300], ["a, b", "two\nlines"]),
        ("sep=;\nname;size\na;3\n", {}, [3], ["a"]),
        ("Order 7,,\nmade by,us,\n,,\nname,size,\na,3,\n,,\n", {}, [3], ["a"]),
        ("name,length,price\na,3,9.99\n", {}, [3], ["a"]),
        ("stock_width,order_id,piece_width,quantity\n100,O1,45,2\n", {}, [45, 45], ["O1", "O1"]),
        ("#,size\n1,30\n2,40\n", {}, [30, 40], ["1", "2"]),
        ("name,size\n#8 screw,3\n# gone,4\nnut,5\n", {}, [3, 5], ["#8 screw", "nut"]),
        ("name,size\na,3\nb,4\nTotal,7\n", {}, [3, 4], ["a", "b"]),
        ("word,size\na,3\ntotal,9\n", {}, [3, 9], ["a", "total"]),
        ("a,3\nb,4\n", {}, [3, 4], ["a", "b"]),
        ("30,2\n40,1\n", {"weight_column": "1", "count_column": "2"}, [30, 30, 40], None),
        ("size\n2\n5\n6\n", {}, [2, 5, 6], None),
        ("amount,qty\n6,2\n", {}, [6, 6], None),
        ("length,amount\n6,2.5\n", {}, [6], None),
        ("length,pcs\n6,2 pcs\n7,1x\n", {}, [6, 6, 7], None),
        ("name,size\na,3\nSubtotal,3\nb,4\nSubtotal,4\nTotal,7\n", {}, [3, 4], ["a", "b"]),
        ('name,size\n"12"" shelf",3\n "a,b" ,4\nc , 5\n', {}, [3, 4, 5], ['12" shelf', "a,b", "c"]),
        ("| name | size |\n|---|--:|\n| a | 3 |\n", {}, [3], ["a"]),
        ("Part name  Length (mm)  Qty\n---------  ----  ---\nLeft rail  60  2\n", {}, [60, 60], ["Left rail"] * 2),
        ("part length qty\ntop shelf 60 2\nleg 7 1\n", {}, [60, 60, 7], ["top shelf", "top shelf", "leg"]),
        ("length qty\n60 100\n", {}, [60] * 100, None),
        ("Part length\n1 200\n1 300\n", {}, [1200, 1300], None),
        ("30 2\n40 1\n", {"weight_column": "1", "count_column": "2"}, [30, 30, 40], None),
        ("Part,Length,Unit\na,600,mm\nb,1.2,m\n", {"capacity": "5000mm"}, [600, 1200], ["a", "b"]),
        ("part,Length,Total length,Qté\na,3,6,2\nb,4,4,1\nTotal length,10,,\n", {}, [3, 3, 4], ["a", "a", "b"]),
        ("name,size\na,3\nb,4\nИтого,7\n", {}, [3, 4], ["a", "b"]),
        ("720 legs x2\n400 (2)\n3 @ 24\n", {}, [720, 720, 400, 400, 24, 24, 24], ["legs"] * 2 + [""] * 5),
        ("2K\t2021\n3K\t2022\n", {}, [2, 3], ["2021", "2022"]),
        ("total 8\n-rw-r--r-- 1 me me 900 Dec 20 08:25 a b\n", {}, [900], ["a b"]),
        ("20\t./a\n8\t.\n", {}, [20, 8], ["./a", "."]),
        ("a.bin 60\nb.bin 45\n", {}, [60, 45], ["a.bin", "b.bin"]),
        ("(60, 45, 7)", {}, [60, 45, 7], None),
        ("name,length,qty\n2x4 stud,96,2\n", {}, [96, 96], ["2x4 stud"] * 2),
        ("96,2x4 stud\n", {}, [96], ["2x4 stud"]),
        ("2x4 stud 96\n2x6 joist 120\n", {}, [96, 120], ["2x4 stud", "2x6 joist"]),
        ("part length qty\n2x4 96 2\n2x6 120 1\n", {}, [96, 96, 120], ["2x4", "2x4", "2x6"]),
        ("a: 60\nb c: 45\n", {}, [60, 45], ["a", "b c"]),
        ("60 file\n45 part\n", {}, [60, 45], ["file", "part"]),
        ("60 a\n45 B\n7 c\n", {}, [60, 45, 7], ["a", "B", "c"]),
        ("60 ./a 1\n45 ./b, 2\n", {}, [60, 45], ["./a 1", "./b, 2"]),
        ("  6 a.txt\n 12 b.txt\n 18 total\n", {}, [6, 12], ["a.txt", "b.txt"]),
        ("1 2 6 a.txt\n3 4 12 b.txt\n4 6 18 total\n", {"weight_column": "3"}, [6, 12], ["a.txt", "b.txt"]),
        ("8\tfilms/a\n4\tfilms/b\n16\tfilms\n", {}, [8, 4], ["films/a", "films/b"]),
        ("n,w,h,count\nx,1,2,3\n", {"weight_column": "H", "count_column": "none", "name_column": "w"}, [2], ["1"]),
        ("name,size\nДоска,3\n".encode("cp1251"), {"encoding": "cp1251"}, [3], ["Доска"]),
        ("name,size\nTür,3\n".encode("cp1252"), {}, [3], ["Tür"]),
    ],
)
def test_tables_as_people_write_them(text, options, weights, names):
    assert read(text, **{"capacity": 5000, **options}) == [(5000, list(map(Fraction, weights)))]
    found = instances_in(text, **{"capacity": 5000, **options})[0].item_names
    assert (found and list(found)) == names


@pytest.mark.parametrize(
    ("text", "options", "line", "message"),
    [
        ("name,length,width\na,1,2\n", {}, 1, "'length', 'width'.*--weight-column"),
        ("size,qty,copies\n1,2,3\n", {}, 1, "'qty', 'copies'.*--count-column"),
        ("name,size\na,1\n", {"weight_column": "mass"}, 1, "no column 'mass'.*'name', 'size'"),
        ("name,size\na,1\nb,\n", {}, 3, "empty"),
        ("name,size\na,1\nb,12 nm\n", {}, 3, "in column 'size', '12 nm' is not a number"),
        ("name,size\na,1\nb,1,200\n", {}, 3, "3 cells under a header of 2"),
        ("name,size,qty\na,1,1\nb,2,-1\n", {}, 3, "count -1"),
        ("name,size\na,1\n#b,2\n", {}, 3, "comment or an item"),
        ('name,size\na,1\n"b,2\nc,3\n', {}, 3, "quotes"),
        ("name,size\nbeam,101\npost,102\n", {}, 2, r"'beam' weighs 101, item 'post' \(line 3\) weighs 102"),
        ("word,count\nthe,n/a\nof,7\n", {}, 2, "'n/a' is not a number"),
        ("a,b\nthe,n/a\nof,7\n", {}, 2, "'n/a' is not a number"),
        ("word,count\nthe,\nof,7\n", {}, 2, "empty"),
        ("size,name\n#DIV/0!,a\n7,b\n", {}, 2, "'#DIV/0!' is not a number"),
        ("5\n#N/A\n7\n", {}, 2, "spreadsheet's error"),
        ("part,length,qty\na,12,4 mm\n", {}, 2, "in column 'qty', '4 mm' is not a count"),
        ("ID,X,COPIES,NESTING_LENGTH\n0,60,2,0\n1,40,3,-1\n", {}, 1, "'NESTING_LENGTH' has no number above 0.*'X'"),
        ("name,size,\na,1,200\n", {}, 2, "3 cells under a header of 2"),
        ("a,3\nname,size\nb,4\n", {}, 1, "stands above the header"),
        ("length,stock length\n60,100\n40,120\n", {"capacity": None}, None, "'stock length'.*--capacity"),
        ("part weight\na 60\nb 45\nc\nd 7\n", {}, 4, "2 columns"),
        ("a 60 1\nb 45 2\n", {}, None, "--weight-column"),
        ("size,qty\n5,\n7,\n", {}, 2, "empty"),
        ("name,size\na,1\n", {"capacity": None}, None, "--capacity"),
    ],
)
def test_what_cannot_be_guessed_is_refused(text, options, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text, **{"capacity": 100, **options})
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("8\t./a/b\n12\t./a\n4\t./c\n", "counted twice"),
        ("name,size\na,3\nb,4\nTotal,9\n", "does not add up"),
        ("name,size\na,6\nb,4\nc,3\n,13\n", "sum of the others"),
        ("length,Number\n60,2\n45,3\n", "--count-column"),
        ("length,No.\n60,4\n45,7\n", "--count-column"),
        ("length,n\n60,3\n45,2\n", "--count-column"),
    ],
)
def test_a_likely_second_reading_is_named(text, advice):
    assert advice in warnings_of(text, capacity=100)


@given(
    st.lists(st.tuples(st.text('ab ,;"\n\té', max_size=6), st.integers(1, 99), st.integers(0, 2)), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_is_read_back(table, delimiter, quoting):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting).writerows([("name", "length", "qty"), *table])
    [instance] = instances_in(file.getvalue(), capacity=100)
    expected = [(name.strip(), weight) for name, weight, count in table for _ in range(count)]
    assert list(zip(instance.item_names or [], instance.weights, strict=True)) == expected
