"""The table of `claims`."""

from collections.abc import Sequence

from binpack_cli.report.table import Column, Table
from binpack_cli.studies.claims import Check, Claim


def claims_table(groups: Sequence[list[Check]], claims: Sequence[Claim]) -> Table:
    columns = [
        Column("Instance", "name"),
        Column("Claim", "name"),
        Column("Rule", "name"),
        Column("Bins"),
        Column("OPT"),
    ]
    table = Table([*columns, Column("Ratio"), Column("Bound"), Column("Verdict", "name")])
    for checks in groups:
        table.rows += [None] * bool(table.rows)
        for index, each in enumerate(checks):
            is_exact = each.opt_lower == each.opt_upper
            optimum = str(each.opt_lower) + f"..{each.opt_upper}" * (not is_exact)
            ratio = "" if each.ratio is None else f"{'' if is_exact else '<='}{each.ratio:.3f}"
            names = ["" if index else each.instance, each.claim, each.algorithm]
            table.rows.append([*names, str(each.bins), optimum, ratio, str(each.bound), each.verdict])
    for name in dict.fromkeys(claim.name.split()[0] for claim in claims):
        own, *tight = [claim.formula for claim in claims if claim.name.startswith(name)]
        table.below.append(f"{name}: {own}; tight: {', '.join(tight)}")
    table.below.append("Bound: the most bins that the claim allows at the lowest possible OPT")
    return table
