"""Tables as Markdown and as LaTeX, by tabulate. We do the escaping, which is more complete than its own."""

import re
from collections.abc import Callable

from tabulate import tabulate

from binpack_cli.report.table import Table
from binpack_cli.report.text import visible

_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])|^#|^[-+](?= )|(?<=https):|(?<=http):")
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}"}
    | {"†": r"$^\dagger$", "µ": r"$\mu$", "±": r"$\pm$", "×": r"$\times$", "²": "$^2$", "Θ": r"$\Theta$"}
)


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", visible(text))


def _latex_text(text: str) -> str:
    return visible(text).translate(_LATEX).replace("--", "-{}-")


def _body(table: Table, escape: Callable[[str], str], style: str) -> str:
    table = table.without_bars()
    rows = [[escape(cell) for cell in row] for row in table.rows if row]
    if not rows:
        return ""
    alignment = ["right" if column.kind == "number" else "left" for column in table.columns]
    headers = [escape(column.header) for column in table.columns]
    return tabulate(rows, headers, style, disable_numparse=True, colalign=alignment)


def markdown(table: Table) -> str:
    parts = [f"### {_markdown_text(table.title)}" if table.title else "", *map(_markdown_text, table.above)]
    parts += [_body(table, _markdown_text, "pipe"), *map(_markdown_text, table.below)]
    return "\n\n".join(filter(None, parts)) + "\n"


def latex(table: Table) -> str:
    """A tabular that needs no package. The title and the notes are comments around it."""
    parts = [f"% {_latex_text(line)}" for line in (table.title, *table.above) if line]
    parts += [_body(table, _latex_text, "latex_raw"), *(f"% {_latex_text(line)}" for line in table.below)]
    return "\n".join(filter(None, parts)) + "\n"
