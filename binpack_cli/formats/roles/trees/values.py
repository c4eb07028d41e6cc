"""The kinds that the values of a tree come in, and how they become sizes."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from binpack_cli.formats.context.request import ReadRequest
from binpack_cli.formats.roles import vocabulary
from binpack_cli.formats.roles.points import doubt_points, points_of_thousands
from binpack_cli.formats.sources.tree import Members, is_array, texts_of
from binpack_cli.formats.text.cells import Cells, Sizes, in_one_notation, is_size, joined, scan_cells
from binpack_cli.formats.text.numbers import all_of, from_buffer, from_list
from binpack_cli.formats.text.typed_cells import ListCell, NumberCell
from binpack_cli.model.wording import item_label

_SAMPLE = 20


class ValueKind(Enum):
    NUMBER = auto()
    #: A list of numbers.
    LIST = auto()
    #: An object of numbers.
    MAPPING = auto()
    #: A list of lists of cells.
    ROWS = auto()
    #: A list or an object of objects that each describe one item.
    RECORDS = auto()
    #: Any other list or object that holds lists or objects.
    NESTED = auto()
    OTHER = auto()


#: The kinds that can be the items of one instance.
COLLECTIONS = (ValueKind.LIST, ValueKind.MAPPING, ValueKind.ROWS, ValueKind.RECORDS)


def _is_container(value: object) -> bool:
    return isinstance(value, list | Members) or is_array(value)


def _is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, str) and is_size(value.strip()))


def values_of(container: Any) -> Any:
    return [value for _, value in container] if isinstance(container, Members) else container


def kind_of(value: Any) -> ValueKind:
    """Judge a value by the majority of its first few entries, so that a damaged one is reported and not hidden."""
    if is_array(value):
        return ValueKind.LIST if value.ndim == 1 else ValueKind.ROWS if value.ndim == 2 else ValueKind.NESTED
    if not _is_container(value):
        return ValueKind.NUMBER if _is_number(value) else ValueKind.OTHER
    is_object = isinstance(value, Members)
    sample = values_of(Members(value[:_SAMPLE])) if is_object else value[:_SAMPLE]
    containers = list(filter(_is_container, sample))
    if not any(map(_is_container, values_of(value) if is_object else sample[:1])):
        if 2 * sum(map(_is_number, sample)) < len(sample) or (is_object and not sample):
            return ValueKind.OTHER
        return ValueKind.MAPPING if is_object else ValueKind.LIST
    if len(containers) == len(sample) and all(_is_record(each, not is_object) for each in containers):
        return ValueKind.RECORDS
    is_row = [not isinstance(each, Members) and not any(map(_is_container, each[:1])) for each in containers]
    return ValueKind.ROWS if all(is_row) and not is_object else ValueKind.NESTED


def _is_record(value: Any, in_list: bool) -> bool:
    if not isinstance(value, Members):
        return False
    lists = [name for name, each in value if _is_container(each) and not _is_flat_object(each)]
    has_weight = any(vocabulary.means_weight(name) and _is_number(each) for name, each in flattened(value))
    if lists:
        return has_weight and not any(vocabulary.means_items(name) or vocabulary.means_weight(name) for name in lists)
    return has_weight or in_list


def _is_flat_object(value: Any) -> bool:
    return isinstance(value, Members) and len(value) < _SAMPLE and not any(map(_is_container, values_of(value)))


def flattened(record: Members) -> list[tuple[str, Any]]:
    """The fields of a record, with those of its flat objects: {"box": {"length": 3}} has 'box length'."""
    return [
        field
        for name, value in record
        for field in ([(f"{name} {key}", each) for key, each in value] if _is_flat_object(value) else [(name, value)])
    ]


def text_of(value: object) -> str:
    """A value as a typed cell of a table."""
    if isinstance(value, NumberCell):
        return value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return NumberCell(repr(value))
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: ""}[value]
    return ListCell("[...]") if _is_container(value) else repr(value)


def texts_in(values: Any) -> list[str]:
    """The values of a list or an array as typed cells."""
    if not is_array(values):
        return list(map(text_of, values))
    return list(map(NumberCell, texts_of(values))) if values.dtype.kind == "f" else texts_of(values)


def with_units(values: Any, units: Iterable[str], request: ReadRequest) -> list[str]:
    """Write each value with its unit after it."""
    sizes = in_one_notation(texts_in(values), request.comma)
    return [f"{size} {unit}" for size, unit in zip(sizes, units, strict=True)]


def cells_of(values: Any, place: str) -> Cells:
    try:
        return Cells(joined(texts_of(values) if is_array(values) else values), place=place)
    except TypeError:  # some are ints or floats
        return Cells(joined(texts_in(values)), place=place)


def sizes_of(values: Any, place: str, request: ReadRequest) -> Sizes:
    """Read a list or an array as sizes. Only a text among them can depend on what a comma means."""
    if is_array(values):
        if values.dtype.kind == "i" or (values.dtype.kind == "u" and values.max(initial=0) < 2**63):
            return all_of(from_buffer(values.astype("int64", order="C", copy=not values.flags.aligned).data))
        if values.dtype.kind in "fu":
            return scan_cells(cells_of(values, place), None, rounds_up=request.rounds_up)
        values = texts_of(values)
    if numbers := from_list(values, request.rounds_up):
        return all_of(numbers)
    cells = cells_of(values, place)
    # The texts in a program's list have decimal points in any country. Those of a sheet are as a person typed them.
    comma = request.comma if b"," in cells.text or request.is_sheet else None
    types = set(map(type, values))
    if str in types and (len(types) > 1 or request.comma == "decimal"):
        typed = texts_in(values)
        doubt_points(typed, lambda position: place + item_label(position), request)
        if points_of_thousands(typed):
            comma = request.comma
        cells = cells._replace(text=joined(in_one_notation(typed, comma)))
    return scan_cells(cells, comma, rounds_up=request.rounds_up)
