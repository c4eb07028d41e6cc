"""Files of every format with one part added that holds numbers, and what the account must then call that part."""

import json
import pickle

import numpy as np

from tests.formats.writers import TEXT, Written, arrow, items, lines, ods, parquet, saved, spaced, xls, xlsx

#: Headers and keys that say nothing, that mislead, and that look harmless.
NAMES = ["extra", "zz", "width", "price", "id", "Number", "saw loss", "solution", "more_cnt"]


def with_stray_line(rng, rows, k):
    name = rng.choice(list(TEXT))
    written = TEXT[name](rows, k)
    parts = written.content.splitlines()
    numbers = [rng.randint(2, 29) for _ in range(rng.randint(1, 3))]
    stray = rng.choice(["", "# ", "#N/D,", "spare ", "spare = "]) + rng.choice([" ", ",", "\t"]).join(map(str, numbers))
    parts.insert(at := rng.randint(0, len(parts)), stray)
    return written._replace(content=lines(*parts)), [f"line {at + 1}", f"lines {at + 1}", f", {at + 1}", "'spare"]


def with_stray_column(rng, rows, k):
    name, table = rng.choice(NAMES), [["length", "qty"], *map(list, rows)]
    if rng.random() < 0.5:
        table = [["length"], *([weight] for weight in items(rows))]
    at = rng.randint(0, len(table[0]))
    for number, row in enumerate(table):
        row.insert(at, rng.randint(2, 9) if number else name)
    columns = {header: list(cells) for header, *cells in zip(*table, strict=True)}
    records = [dict(zip(table[0], row, strict=True)) for row in table[1:]]
    write = rng.choice(
        [
            *(
                lambda mark=mark: lines(*(mark.join(map(str, row)) for row in table))
                for mark in (",", ";", "\t", "   ")
            ),
            lambda: json.dumps(records),
            lambda: lines(*map(json.dumps, records)),
            lambda: parquet(columns),
            lambda: arrow(columns),
            lambda: rng.choice([xlsx, xls, ods])({"Cuts": table}),
        ]
    )
    return Written(write(), True), [repr(name)]


def with_stray_key(rng, rows, k):
    name, weights = rng.choice(NAMES), items(rows)
    stray = rng.choice([rng.randint(2, 9), *([rng.randint(2, 9) for _ in range(size)] for size in (3, len(weights)))])
    keys = [("capacity", k), ("weights", weights)]
    keys.insert(rng.randint(0, 2), (name, stray))
    flat = dict(keys)
    beside = {"a": {"capacity": k, "weights": weights}, name: stray}
    write = rng.choice(
        [
            *(
                lambda form=form: form(rng.choice([flat, beside, {"a": flat}]))
                for form in (json.dumps, pickle.dumps, repr)
            ),
            lambda: saved(lambda file: np.savez(file, **flat)),
            lambda: lines(*(f"{key.replace(' ', '_')} = {value}" for key, value in keys)),
            lambda: lines(*(f"{key}: {spaced(np.ravel(value))}" for key, value in keys)),
        ]
    )
    return Written(write()), [repr(name), repr(name.replace(" ", "_"))]


def with_stray_sheet(rng, rows, k):
    stray = rng.choice([[[7], [8]], [[7, 8], [9, 2], [3, 4]], [["foo", "bar"], [7, 8]], [["Checked by", 7]]])
    content = rng.choice([xlsx, xls, ods])({"Cuts": [("length", "qty"), *rows], "Other": stray})
    return Written(content, True, rng.choice([{}, {"weight_column": "length"}])), ["'Other'"]


STRAYS = [with_stray_line, with_stray_column, with_stray_key, with_stray_sheet]
