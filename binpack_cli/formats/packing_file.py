"""A packing that someone wants checked: a file that `binpack pack` wrote, or one bin number a line."""

import io
from collections.abc import Iterator
from tokenize import TokenError

from binpack_cli.formats.certificate_file import certificate_in
from binpack_cli.formats.reader import COLUMNAR_SIGNATURES
from binpack_cli.formats.roles.grids.finding import delimited
from binpack_cli.formats.sources.grid import Grid
from binpack_cli.formats.text.numbers import Numbers, not_a_number
from binpack_cli.formats.text.source import as_text, decompressed, read_bytes
from binpack_cli.model.certificate import Certificate
from binpack_cli.model.errors import InputError

_NEEDED = ("item", "bin")


def read_packing(path: str, weights: dict[int, str]) -> list[tuple[int, int]] | Certificate:
    """Pairs of an item, counted from 1, and its bin; or a certificate. `weights` gets those that a CSV lists."""
    try:
        data = decompressed(read_bytes(path))
        if data.startswith((b"\x93NUMPY", *COLUMNAR_SIGNATURES)):
            return _from_arrays(data)
        data = as_text(data, None)
        if data.lstrip().startswith(b"{"):
            return certificate_in(data)
        table = delimited(data, ",;\t")
        return list(_from_table(table, weights) if table else _from_lines(data))
    except InputError as error:
        raise InputError(error.problem, "standard input" if path == "-" else path, error.line) from None


def _from_arrays(data: bytes) -> list[tuple[int, int]]:
    import numpy as np

    if data.startswith(COLUMNAR_SIGNATURES):
        from binpack_cli.formats.sources.arrow_file import Columns

        table = Columns([data])
        columns = {name: np.asarray(table.values(table.names.index(name))) for name in _NEEDED if name in table.names}
    else:
        try:
            records = np.load(io.BytesIO(data), allow_pickle=False)
        except (ValueError, EOFError, MemoryError, TokenError, SyntaxError) as error:
            raise InputError(f"is a damaged NumPy file ({str(error)[:100]}); save or copy it again") from None
        columns = {name: records[name] for name in _NEEDED if name in (records.dtype.names or ())}
        columns = columns if records.dtype.names else {"item": np.arange(1, records.size + 1), "bin": records}
    if len(columns) < 2 or any(
        each.ndim != 1 or each.dtype.kind not in "iu" or each.min(initial=0) < 0 for each in columns.values()
    ):
        raise InputError("needs the columns item and bin, with whole numbers from 0, as `binpack pack` writes")
    return list(zip(columns["item"].tolist(), columns["bin"].tolist(), strict=True))


def _from_table(table: Grid, weights: dict[int, str]) -> Iterator[tuple[int, int]]:
    header = [title.lower() for title in table.names]
    if not {"item", "bin"} <= set(header):
        line = table.header.line if table.header else 1
        raise InputError("needs the columns item and bin, as `binpack pack --csv` writes", line=line)
    item_at, bin_at = header.index("item"), header.index("bin")
    for row in table.rows():
        cells = row.cells + [""] * len(header)
        if not row.marked and cells[bin_at]:  # an item without a bin is reported as missing
            yield (item := _whole(cells[item_at], row.line)), _whole(cells[bin_at], row.line)
            if "weight" in header:
                weights[item] = cells[header.index("weight")]


def _whole(cell: str, line: int) -> int:
    if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
        raise InputError(f"{cell[:40]!r} is not the number of an item or a bin; use whole numbers from 0", line=line)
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
