"""What a result rests on, in words for people and as fields for programs."""

from collections.abc import Mapping, Sequence
from typing import Any

from binpack_cli.model.basis import Basis, Oversized
from binpack_cli.model.spellings import NO_SPELLINGS
from binpack_cli.model.units import exact, with_unit
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, percent, some_of

_MOST_DOUBTS = 5
_MOST_ROWS = 50
_DONE = {"drop": "Left out", "clip": "Cut down to fit", "split": "Split"}


def _first_of(names: Sequence[str], count: int, most: int) -> str:
    """List the first few of `count` things, of which `names` may not have all."""
    shown = list(names[:most])
    if count > len(shown):
        shown.append(f"{count - len(shown):,} more")
    return some_of(shown, len(shown))


def columns_notes(basis: Basis) -> list[str]:
    """The line that says which columns were used, if the input has columns."""
    roles = {"weights": basis.weight, "counts": basis.count, "names": basis.name}
    used = [f"{role} from {some_of(list(map(repr, columns)))}" for role, columns in roles.items() if columns]
    if not used:
        return []
    note = ", ".join(used)
    if basis.unused:
        note += f"; not used: {some_of(list(map(repr, basis.unused)), 6)}"
    return [note[0].upper() + note[1:]]


def _oversize_note(found: Oversized, most: int, spellings: Mapping[int, str]) -> str:
    def size(value: int) -> str:
        return with_unit(value, found.decimals, found.unit)

    names = []
    for item in found.named:
        times = f"{item.copies} × " if item.copies > 1 else ""
        names.append(f"{times}{item.name or f'row {item.row}'} ({spellings.get(item.weight) or size(item.weight)})")
    unnamed = found.items - sum(item.copies for item in found.named[:most])
    listed = _first_of(names, min(len(names), most) + unnamed, most)
    share = f"{percent(100 * found.weight / found.total)} of the total weight"
    if found.action == "clip":
        share += f", and {size(found.lost)} of that is lost"
    return f"{_DONE[found.action]}, as too large: {listed}, which is {share}"


def caveats(basis: Basis, most: int = 8, spellings: Mapping[int, str] = NO_SPELLINGS) -> list[str]:
    """The lines on what the instance lacks, and on what is in doubt. Each names at most `most` items or rows."""
    notes = []
    if basis.oversize:
        notes.append(_oversize_note(basis.oversize, most, spellings))
    if basis.skipped_rows:
        notes.append(f"Left out, as unreadable: {_first_of(basis.skipped, basis.skipped_rows, most)}")
    notes += [f"Doubt: {doubt}" for doubt in basis.doubts[:_MOST_DOUBTS]]
    if basis.doubts[_MOST_DOUBTS:]:
        notes.append(f"{counted(len(basis.doubts) - _MOST_DOUBTS, 'more doubt')}; `binpack show` lists all")
    return notes


def study_notes(bases: Mapping[str, Basis]) -> list[str]:
    """A line for each way in which some instances of a study may not be what their files mean."""
    kinds = {
        "Read with a doubt": [name for name, basis in bases.items() if basis.doubts],
        "With oversize items dropped, clipped or split": [name for name, basis in bases.items() if basis.oversize],
        "With unreadable rows left out": [name for name, basis in bases.items() if basis.skipped_rows],
    }
    return [f"{kind}: {some_of(names)}" for kind, names in kinds.items() if names]


def bases_table(bases: Mapping[str, Basis]) -> Table:
    """Instances with the same basis share their rows, and those with a caveat come first."""
    alike: dict[Basis, list[str]] = {}
    for name, basis in bases.items():
        alike.setdefault(basis, []).append(name)
    ordered = sorted(alike, key=lambda basis: not basis.has_caveats)
    table = Table([Column("Instance", "text"), Column("Basis", "text")], title="How the files were read")
    for basis in ordered[:_MOST_ROWS]:
        first, *others = (*columns_notes(basis), *caveats(basis))
        table.rows += [[some_of(alike[basis]), first], *(["", note] for note in others)]
    if rest := sum(len(alike[basis]) for basis in ordered[_MOST_ROWS:]):
        table.below.append(f"{counted(rest, 'more instance')} not shown; the JSON has all")
    return table


def basis_fields(basis: Basis) -> dict[str, Any]:
    """The basis as JSON has it, with its sizes in the user's numbers."""
    fields: dict[str, Any] = basis._asdict()
    if found := basis.oversize:
        fields["oversize"] = {
            "action": found.action,
            "items": found.items,
            "pieces": found.pieces,
            "weight": exact(found.weight, found.decimals),
            "lost": exact(found.lost, found.decimals),
            "share_pct": round(100 * found.weight / found.total, 6),
            "named": [item._asdict() | {"weight": exact(item.weight, found.decimals)} for item in found.named],
        }
    return fields
