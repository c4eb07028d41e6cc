"""The data section of AMPL and GNU MathProg, where an index stands before each value."""

import re
from typing import Any

from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.sources.tree import Members, as_literal
from binpack_cli.model.errors import InputError

PARAMETER = r"(?m)^[ \t]*param\b[^;\n]*:="
#: What the indices are called, unless the file names them.
INDEX = "index"
_DEFINITION = r"\bparam\b([^;]*?):=([^;]*)(;?)"


def members_of(text: str, account: Account) -> Members:
    """Read each parameter as a number or a list.

    The indices of a table are a list too, since they may be the widths.
    """
    members: list[tuple[str, Any]] = []
    for found in re.finditer(_DEFINITION, text):
        head, line = found[1], text.count("\n", 0, found.start()) + 1
        cells = list(map(as_literal, found[2].replace(",", " ").split()))
        names = re.sub(r"\bdefault\s+\S+", "", head).replace(":", " ").split()
        if len(cells) == len(names) == 1:
            members.append((names[0], cells[0]))
            continue
        # In 'param: WIDTHS: orders :=' the first name is that of the indices.
        columns = names if head.count(":") == 2 else [INDEX, *names]
        if (
            not found[3]
            or not names
            or len(cells) % len(columns)
            or (":" in head and not head.lstrip().startswith(":"))
        ):
            raise InputError("this parameter is no list or table with an index before each row; correct it", line=line)
        members += [(name, cells[column :: len(columns)]) for column, name in enumerate(columns)]
    rest = re.sub(_DEFINITION, lambda found: "\n" * found[0].count("\n"), text)
    for line in (number for number, each in enumerate(rest.split("\n"), 1) if re.search(r"\b\d", each)):
        account.leave_out("line", line, "it gives no parameter a value", Concern.NOTE)
    return Members(members)
