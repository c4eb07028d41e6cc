"""A table of known optima, with the columns instance and optimum."""

from typing import NamedTuple

from binpack_cli.formats.roles.grids.finding import delimited
from binpack_cli.formats.text.source import as_text, decompressed, read_bytes
from binpack_cli.model.errors import InputError


class KnownOptimum(NamedTuple):
    #: With its folder before it, if the table has a column for that.
    instance: str
    bins: int


def read_optima(path: str) -> list[KnownOptimum]:
    try:
        return _optima(as_text(decompressed(read_bytes(path)), None))
    except InputError as error:
        raise InputError(error.problem, path, error.line) from None


def _optima(data: bytes) -> list[KnownOptimum]:
    table = delimited(data, ",;\t", "optimum", insist=True)
    header = [name.lower() for name in table.names] if table else []
    if table is None or not {"instance", "optimum"} <= set(header):
        raise InputError("needs the columns instance and optimum; name them in its first row", line=1)
    found: dict[str, int] = {}
    for row in table.rows():
        cells = dict(zip(header, row.cells, strict=False))
        name = "/".join(filter(None, [cells.get("folder") or cells.get("family"), cells.get("instance")]))
        bins = cells.get("optimum", "").removesuffix(".0")
        if row.marked or not bins:
            continue
        if not (bins.isascii() and bins.isdigit() and len(bins) < 12):
            problem = f"in column 'optimum', {bins[:40]!r} is no number of bins; correct it, or leave the cell empty"
            raise InputError(problem, line=row.line)
        if found.setdefault(name, int(bins)) != int(bins):
            raise InputError(f"{name} has the optima {found[name]} and {bins}; keep one of them", line=row.line)
    return [KnownOptimum(*each) for each in found.items()]
