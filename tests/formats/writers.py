"""Write an instance in every format. Each writer gets the rows as (weight, count) and the capacity."""

import io
import json
import pickle
import zipfile
from typing import NamedTuple

import numpy as np


class Written(NamedTuple):
    content: str | bytes
    #: Whether the reader must be told the capacity, and any other options that the format needs.
    needs_capacity: bool = False
    options: dict | None = None
    #: How many times the file holds the instance.
    copies: int = 1


def items(rows):
    return [weight for weight, count in rows for _ in range(count)]


def lines(*parts):
    return "".join(f"{part}\n" for part in parts)


def spaced(numbers):
    return " ".join(map(str, numbers))


def pairs(rows):
    return list(map(spaced, rows))


def named(rows, form):
    return [form.format(f"part{index}", weight, count) for index, (weight, count) in enumerate(rows)]


def each_named(rows, form):
    return named([(weight, 1) for weight in items(rows)], form)


def records(rows):
    return [{"id": index, "length": weight, "qty": count} for index, (weight, count) in enumerate(rows)]


def dat(rows, k):
    return lines(len(items(rows)), k, *items(rows))


def demands(rows, k):
    return lines(len(rows), k, *pairs(rows))


def wrapped(numbers, width, separator=" "):
    return [separator.join(map(str, numbers[start : start + width])) for start in range(0, len(numbers), width)]


TEXT = {
    "dat": lambda rows, k: Written(dat(rows, k)),
    "dat in rows": lambda rows, k: Written(lines(f"{len(items(rows))} {k}", *wrapped(items(rows), 5))),
    "capacity-first": lambda rows, k: Written(lines(f"{k} {len(items(rows))}", *items(rows))),
    "k-n-best": lambda rows, k: Written(lines(spaced([k, len(items(rows)), len(items(rows)) - 1]), *items(rows))),
    "demands": lambda rows, k: Written(demands(rows, k)),
    "vbp": lambda rows, k: Written(lines(1, k, len(rows), *pairs(rows))),
    "cases": lambda rows, k: Written(lines(2, *[k, len(items(rows)), spaced(items(rows))] * 2), copies=2),
    "named": lambda rows, k: Written(f"'A 1'\n{demands(rows, k)}'A 2'\n{demands(rows, k)}", copies=2),
    "sequence of dat": lambda rows, k: Written(dat(rows, k) * 3, copies=3),
    "sequence of demands": lambda rows, k: Written(demands(rows, k) * 2, copies=2),
    "numbered": lambda rows, k: Written(
        lines(f"{len(items(rows))} {k}", *pairs(enumerate(items(rows), 1))), options={"input_format": "numbered"}
    ),
    "capacity-list": lambda rows, k: Written(lines(k, *items(rows)), options={"input_format": "capacity-list"}),
    "capacity-pairs": lambda rows, k: Written(lines(k, *pairs(rows))),
    "list": lambda rows, k: Written(lines(*items(rows)), True),
    "typed list": lambda rows, k: Written(spaced(items(rows)), True),
    "list with units": lambda rows, k: Written(lines(*(f"{weight} mm" for weight in items(rows))), True),
    "times": lambda rows, k: Written(lines(*named(rows, "{2}x {1}")), True),
    "assignments": lambda rows, k: Written(
        lines(f"n = {len(items(rows))}", f"c = {k}", "w = [" + ",\n  ".join(wrapped(items(rows), 4, ", ")) + "]")
    ),
    "MiniZinc": lambda rows, k: Written(
        lines(
            "% cutting stock",
            f"M = {len(rows)};",
            f"W = {k};",
            f"piece_length = {[weight for weight, _ in rows]};",
            f"piece_demand = {[count for _, count in rows]};",
        )
    ),
    "headings": lambda rows, k: Written(lines("Nombre", len(items(rows)), "Contenance", k, "Objets", *items(rows))),
    "labels": lambda rows, k: Written(lines(f"Bin capacity: {k}", f"Weights: {', '.join(map(str, items(rows)))}")),
    "csv": lambda rows, k: Written(lines("name,length,qty", *named(rows, "{},{},{}")), True),
    "csv with a total": lambda rows, k: Written(
        lines("name;size", *each_named(rows, "{};{}"), f"Total;{sum(items(rows))}"), True
    ),
    "csv with a stock column": lambda rows, k: Written(
        lines("Item,Length,Demand,Stock length", *named(rows, f"{{}},{{}},{{}},{k}"))
    ),
    "csv under K": lambda rows, k: Written(lines(f"Stock length,{k}", "length,qty", *named(rows, "{1},{2}"))),
    "spaces": lambda rows, k: Written(lines("part    length  qty", *named(rows, "{:8}{:<8}{}")), True),
    "du": lambda rows, k: Written(lines(*each_named(rows, "{1}\t./{0}"), f"{sum(items(rows))}\t."), True),
    "wc": lambda rows, k: Written(lines(*each_named(rows, "{1:6} {0}.txt"), f"{sum(items(rows)):6} total"), True),
    "python": lambda rows, k: Written(f"sets = {{}}\nsets['a'] = { {'capacity': k, 'items': items(rows)} }\n"),
    "json": lambda rows, k: Written(json.dumps({"n": len(items(rows)), "cap": k, "sizes": items(rows)}, indent=1)),
    "json records": lambda rows, k: Written(json.dumps({"stock": {"length": k}, "parts": records(rows)}, indent=1)),
    "json rows": lambda rows, k: Written(json.dumps([items(rows)] * 2, indent=1), True, copies=2),
    "json lines": lambda rows, k: Written(lines(*map(json.dumps, records(rows))), True),
}


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    def write(file):
        with zipfile.ZipFile(file, "w", method) as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    return saved(write)


def workbook(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlsx(sheets):
    return saved(workbook(sheets).save)


def xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    return saved(book.save)


def ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := Table(name=name))
        for values in rows:
            sheet.addElement(row := TableRow())
            for value in values:
                kind = {"valuetype": "string", "stringvalue": value}
                row.addElement(TableCell(**kind if isinstance(value, str) else {"valuetype": "float", "value": value}))
    return saved(book.write)


def parquet(columns, **options):
    import pyarrow.parquet

    return saved(lambda file: pyarrow.parquet.write_table(pyarrow.table(columns), file, **options))


def arrow(columns, new=None):
    import pyarrow

    def write(file):
        table = pyarrow.table(columns)
        with (new or pyarrow.ipc.new_stream)(file, table.schema) as writer:
            writer.write_table(table, 2)

    return saved(write)


BINARY = {
    "parquet": lambda rows, k: Written(
        parquet(dict(zip(("length", "qty"), zip(*rows, strict=True), strict=True))), True
    ),
    "npy": lambda rows, k: Written(saved(lambda file: np.save(file, np.array(items(rows), ">u2"))), True),
    "npz": lambda rows, k: Written(
        saved(lambda file: np.savez_compressed(file, capacity=k, demands=[items(rows)] * 2)), copies=2
    ),
    "pickle": lambda rows, k: Written(pickle.dumps({"test": {"capacity": k, "items": np.array(items(rows))}})),
    "zip": lambda rows, k: Written(zipped({"set/a.dat": dat(rows, k), "set/b.txt": demands(rows, k)}), copies=2),
    "xlsx": lambda rows, k: Written(xlsx({"Cuts": [("length", "qty"), *rows]}), True),
}
