"""A page as HTML. Jinja escapes every value, and the page's script sets only text."""

from base64 import b64encode
from pathlib import Path

import jinja2

from binpack_cli.report.page import AllRows, Page
from binpack_cli.report.text import visible


def _shown(value: object) -> object:
    return visible(value) if type(value) is str else value


def _data(table: AllRows) -> list[list[object]]:
    return [list(map(_shown, row)) for row in table.rows]


def html(page: Page) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=_shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"base64": lambda data: b64encode(data).decode(), "data": _data}
    sections = [(type(section).__name__, section) for section in page.sections]
    return environment.get_template("page.html").render(title=page.title, sections=sections)
