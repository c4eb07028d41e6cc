"""Prove the optimum of every instance of the online sets, and hold the shipped table to it: `make optima-check`."""

from pathlib import Path

from binpack_cli import pack
from binpack_cli.datasets.online import OPTIMA, SETS, members
from binpack_cli.model.identity import fingerprint_of


def proven_rows() -> list[str]:
    rows = ["set,family,number,fingerprint,optimum"]
    for member in (member for name in SETS for member in members(name)):
        instance = member.instance()
        packing = pack(instance, algorithm="OPT", timeout=600)
        if packing.bins != packing.lower_bound:
            raise SystemExit(f"{member.path}: the optimum is only known to be {packing.lower_bound} to {packing.bins}")
        rows.append(",".join(map(str, [*member, fingerprint_of(instance), packing.bins])))
    return rows


if __name__ == "__main__":
    found, shipped = proven_rows(), Path(OPTIMA).read_text().splitlines()
    if found != shipped:
        raise SystemExit("\n".join([f"{OPTIMA} should have these rows:", *sorted(set(found) - set(shipped))]))
    print(f"All {len(found) - 1} optima are proven, and are the shipped ones.")
