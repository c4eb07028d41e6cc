"""Tables as Markdown, by tabulate. We do the escaping, which is more complete than its own."""

import re

from tabulate import tabulate

from binpack_cli.report.table import Table
from binpack_cli.report.text import visible

_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])|^#|^[-+](?= )|(?<=https):|(?<=http):")


def _text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", visible(text))


def _body(table: Table) -> str:
    rows = []
    for position, row in enumerate(table.rows):
        if position in table.headings:
            empty_cells = [""] * (len(table.columns) - 1)
            rows.append([f"**{_text(table.headings[position])}**", *empty_cells])
        if row:
            rows.append([_text(cell) for cell in row])
    if not rows:
        return ""
    alignment = ["right" if column.kind == "number" else "left" for column in table.columns]
    headers = [_text(column.header) for column in table.columns]
    return tabulate(rows, headers, "pipe", disable_numparse=True, colalign=alignment)


def markdown(table: Table) -> str:
    parts = [f"### {_text(table.title)}" if table.title else "", *map(_text, table.above)]
    parts += [_body(table.without_bars()), *map(_text, table.below), table.command and f"    {visible(table.command)}"]
    return "\n\n".join(filter(None, parts)) + "\n"
