"""A packing that someone wants checked: a file that `binpack pack` wrote, or one bin number a line."""

import io
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from tokenize import TokenError
from typing import Any, NamedTuple

from binpack_cli.formats.certificate_file import certificate_in
from binpack_cli.formats.reader import COLUMNAR_SIGNATURES
from binpack_cli.formats.roles.grids.finding import delimited
from binpack_cli.formats.sources.grid import Grid
from binpack_cli.formats.text.cells import measure_of
from binpack_cli.formats.text.numbers import Numbers, not_a_number
from binpack_cli.formats.text.source import as_text, decompressed, read_bytes
from binpack_cli.model.certificate import Certificate
from binpack_cli.model.errors import InputError
from binpack_cli.model.units import Exact

_ARRAY_SIGNATURES = (b"\x93NUMPY", *COLUMNAR_SIGNATURES)
_PLACEMENT = ("item", "bin")
_WITH_STOCK = ("item", "bin", "stock")


class StockPlan(NamedTuple):
    #: An item, its bin, and the row of the stock that the bin is cut from.
    rows: list[tuple[int, int, int]]
    #: What a JSON file says of itself: its cost, its bound, and the bars that it takes from each row of the stock.
    cost: Exact | None = None
    cost_bound: Exact | None = None
    purchase: Counter[int] | None = None


def read_packing(path: str, weights: dict[int, str]) -> list[tuple[int, int]] | Certificate:
    """Pairs of an item, counted from 1, and its bin; or a certificate. `weights` gets those that a CSV lists."""
    with _errors_in(path):
        data = decompressed(read_bytes(path))
        if data.startswith(_ARRAY_SIGNATURES):
            return _from_arrays(data, _PLACEMENT)
        data = as_text(data, None)
        if data.lstrip().startswith(b"{"):
            return certificate_in(data)
        table = delimited(data, ",;\t")
        return list(_from_table(table, _PLACEMENT, weights) if table else _from_lines(data))


def read_stock_plan(path: str, weights: dict[int, str]) -> StockPlan:
    """The same for a plan of `binpack pack --stock`, which may be JSON too."""
    with _errors_in(path):
        data = decompressed(read_bytes(path))
        if data.startswith(_ARRAY_SIGNATURES):
            return StockPlan(_from_arrays(data, _WITH_STOCK))
        data = as_text(data, None)
        if data.lstrip().startswith(b"{"):
            return _from_json(data, weights)
        table = delimited(data, ",;\t")
        if table is None:
            raise InputError(_needs(_WITH_STOCK), line=1)
        return StockPlan(list(_from_table(table, _WITH_STOCK, weights)))


@contextmanager
def _errors_in(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, "standard input" if path == "-" else path, error.line) from None


def _needs(wanted: tuple[str, ...]) -> str:
    if wanted == _WITH_STOCK:
        return "needs the columns item, bin and stock, with whole numbers, as `binpack pack --stock` writes"
    return "needs the columns item and bin, with whole numbers from 0, as `binpack pack` writes"


def _from_json(data: bytes, weights: dict[int, str]) -> StockPlan:
    import json

    try:
        document = json.loads(data, parse_float=str)
        rows: list[Any] = [tuple(_whole(str(row[name]), None) for name in _WITH_STOCK) for row in document["rows"]]
        weights |= {
            own[0]: str(row["weight"]) for own, row in zip(rows, document["rows"], strict=True) if "weight" in row
        }
        amounts = {key: measure_of(str(document[key]), None).value for key in ("cost", "cost_bound") if key in document}
        purchase: Counter[int] = Counter()
        for entry in document.get("purchase", ()):
            purchase[_whole(str(entry["stock"]), None)] += _whole(str(entry["count"]), None)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("is not the JSON that `binpack pack --stock` writes; write the plan again") from None
    return StockPlan(rows, amounts.get("cost"), amounts.get("cost_bound"), purchase if "purchase" in document else None)


def _from_arrays(data: bytes, wanted: tuple[str, ...]) -> list[Any]:
    import numpy as np

    if data.startswith(COLUMNAR_SIGNATURES):
        from binpack_cli.formats.sources.arrow_file import Columns

        table = Columns([data])
        columns = {name: np.asarray(table.values(table.names.index(name))) for name in wanted if name in table.names}
    else:
        try:
            records = np.load(io.BytesIO(data), allow_pickle=False)
        except (ValueError, EOFError, MemoryError, TokenError, SyntaxError) as error:
            raise InputError(f"is a damaged NumPy file ({str(error)[:100]}); save or copy it again") from None
        columns = {name: records[name] for name in wanted if name in (records.dtype.names or ())}
        columns = columns if records.dtype.names else {"item": np.arange(1, records.size + 1), "bin": records}
    if len(columns) < len(wanted) or any(
        each.ndim != 1 or each.dtype.kind not in "iu" or each.min(initial=0) < 0 for each in columns.values()
    ):
        raise InputError(_needs(wanted))
    return list(zip(*(columns[name].tolist() for name in wanted), strict=True))


def _from_table(table: Grid, wanted: tuple[str, ...], weights: dict[int, str]) -> Iterator[Any]:
    header = [title.lower() for title in table.names]
    if not set(wanted) <= set(header):
        line = table.header.line if table.header else 1
        raise InputError(_needs(wanted), line=line)
    positions, bin_at = list(map(header.index, wanted)), header.index("bin")
    for row in table.rows():
        cells = row.cells + [""] * len(header)
        if not row.marked and cells[bin_at]:  # an item without a bin is reported as missing
            numbers = tuple([_whole(cells[position], row.line) for position in positions])
            yield numbers
            if "weight" in header:
                weights[numbers[0]] = cells[header.index("weight")]


def _whole(cell: str, line: int | None) -> int:
    if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
        raise InputError(
            f"{cell[:40]!r} is not the number of an item, a bin or a row; use whole numbers from 0", line=line
        )
    return int(cell)


def _from_lines(data: bytes) -> Iterator[tuple[int, int]]:
    numbers = Numbers(data)
    for label in numbers.labels:
        if label.position or label.text.lower() != "bin":
            raise InputError(not_a_number(label), line=label.line)
    for index in range(numbers.count):
        if numbers.whole(index) < 0 or not numbers.in_rows(index, index + 1, 1):
            raise InputError("expected one bin number, a whole number from 0; correct it", line=numbers.line(index))
        yield index + 1, numbers.whole(index)
