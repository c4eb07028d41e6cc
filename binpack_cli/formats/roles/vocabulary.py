"""What the header of a column, the key of a list or the name of a value says about its contents."""

import re

from binpack_cli.formats.text.units import unit_named


def _set_of(text: str) -> set[str]:
    return set(text.split())


_LENGTH = _set_of(
    "length lengths len länge längen laenge longueur longueurs longitud longitudes comprimento comprimentos lunghezza "
    "lunghezze lengte längd długość длина длины 长度"
)
_MASS = _set_of("weight weights mass gewicht gewichte poids peso pesos pesi вес веса 重量")
_OTHER_SIZES = _set_of(
    "size sizes width widths height heights depth thickness volume volumes bytes duration durations tokens größe "
    "größen breite taille tailles tamaño tamaños tamanho tamanhos"
)
_WEIGHT = _LENGTH | _MASS | _OTHER_SIZES
_TIME = _set_of("time times runtime elapsed seconds secs sec milliseconds ms minutes")
_COUNT = _set_of(
    "count counts qty quantity quantities copies demand demands pcs pieces anzahl menge mengen bedarf stück "
    "stückzahl stk quantité quantités qté qte demande demandes cantidad cantidades demanda demandas quantidade "
    "quantidades qtd qtde quantità domanda aantal antal ilość adet количество 数量"
)
#: These whole headers often mean a count, but can also be a weight or a sum of money.
_MAYBE_COUNT = {"amount", "amounts", "amt", "no off", "nr off", "number off", "off", "times", "multiplicity", "qnty"}
_MAYBE_COUNT |= {"frequency", "freq", "required", "needed", "number required", "no required", "no req", "no reqd"}
_MAYBE_COUNT |= {"req", "reqd", "nombre"}
_NAME = {"name", "label", "description", "word", "file", "filename", "path", "part", "item", "sku"}
_IDENTIFIER = {"id", "no", "nr", "index", "#", "pos"}
_CONTAINER = {"stock", "capacity", "bin"}
_CONTAINERS = _set_of("bin bins stock stocks roll rolls container containers knapsack master raw")
_CAPACITY_STEMS = ("capac", "kapaz", "kapac", "kapas", "pojemno", "вместим", "ёмкост", "емкост", "容量")
_ITEMS = {"item", "items", "piece", "pieces", "parts", "cuts", "orders", "objects", "objs", "jobs", "files", "types"}
_HOW_MANY = {"n", "nb", "no", "nr", "num", "number", "count"}
_ASIDE = _set_of(
    "bins seed id ids index version opt optimum optimal best bound bounds lb ub l1 l2 solution assignment year "
    "date time kerf cost costs price prices profit profits min mean total answer result results expected mask labels"
)

#: A header is harmless if it has one of the first words, or is made of the second.
_MONEY = _set_of("cost costs price prices profit profits preis kosten prix coût precio prezzo preço цена 价格 单价")
_HARMLESS = (_NAME - {"sku"}) | _set_of(
    "names labels desc mark note notes comment comments remark remarks text title url link tags date created updated "
    "timestamp due priority customer client project job order supplier author drawing room assembly row line offset "
    "bin solution assignment mask "
    "bezeichnung bemerkung désignation remarque descripción descrizione descrição наименование примечание 名称 备注"
)
#: These may stand beside a harmless word, and excuse nothing by themselves.
_WEAK = _IDENTIFIER | _set_of("number num of at the attention")

#: Items that differ in one of these are seldom cut from the same bar.
_DIVIDERS = _set_of(
    "material materials profile profiles diameter diameters dia diam ø φ grade species section alloy gauge thickness "
    "width colour color finish group werkstoff profil durchmesser holzart stärke dicke breite querschnitt farbe "
    "matériau matière diamètre épaisseur perfil diámetro diametro diâmetro materiale profilo spessore espesor materiał "
    "średnica çap материал профиль диаметр 材料 材质 直径"
)

_KERF = (
    r"\b(kerf|blade|saw ?(loss|cut|width|thickness|blade|gap)|cut(ting)? ?(loss|gap|width)|schnitt(breite|fuge|verlust)"
    r"|sägeblatt|trait de scie|пропил)|^saw$"
)

_TOTALS_ABROAD = ("totale", "totaal", "suma", "somme", "итого", "всего", "合计", "合計")
#: The cells that mark a row of sums, in lower case.
TOTALS = frozenset(
    word + colon
    for word in ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "insgesamt", *_TOTALS_ABROAD)
    for colon in ("", ":")
)
_TOTALS_WITH_MORE = tuple(f"{word} " for word in TOTALS)


def words(name: str) -> list[str]:
    """The words of a name, without its unit: 'partLength (mm)' gives part and length."""
    name = re.sub(r"[(\[].*", "", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))
    return re.findall(r"[^\W_]+|#", name.lower())


def means_time(name: str) -> bool:
    """Whether a name could be that of a running time, which is a weight only where loads are balanced."""
    return not _TIME.isdisjoint(words(name))


def counts_tokens(name: str) -> bool:
    """A document's `token_count` is its weight."""
    return "token" in words(name) and not _HOW_MANY.isdisjoint(words(name))


def means_weight(name: str) -> bool:
    return not _WEIGHT.isdisjoint(words(name)) or counts_tokens(name)


def means_length(name: str) -> bool:
    return not _LENGTH.isdisjoint(words(name))


def means_mass(name: str) -> bool:
    """Whether the name is that of a mass. It may also be the field's word for any size."""
    return not _MASS.isdisjoint(words(name)) and not means_length(name)


def is_harmless(name: str) -> bool:
    """Whether a column of this name says nothing about how its items are packed. An unknown word excuses nothing."""
    found = set(words(name))
    if found & _MONEY or re.search(r"[$€£¥]", name) or ("total" in found and found & _WEIGHT):
        return True
    is_of_tokens = found in ({"token", "type", "ids"}, {"position", "ids"})
    return is_of_tokens or (bool(found - _WEAK) and found <= _HARMLESS | _WEAK and not unit_in(name))


def means_price(name: str) -> bool:
    is_price = not (_MONEY - {"profit", "profits"}).isdisjoint(words(name))
    return is_price or bool(re.search(r"[$€£¥]|\b(EUR|USD|GBP|CHF)\b", name))


def means_count(name: str) -> bool:
    return not (_COUNT.isdisjoint(words(name)) or counts_tokens(name))


def may_mean_count(name: str) -> bool:
    return " ".join(words(name)) in _MAYBE_COUNT and not re.search(r"[$€£¥]", name)


def unit_in(header: str) -> str:
    """The unit in 'Length (mm)', 'Length [mm]' or 'length_mm'."""
    bracket = re.search(r"[(\[](?:in )?([^)\]]+)[)\]]", header)
    last = re.split(r"[\s_/,]+|(?<=[a-z])(?=[A-Z])", header.strip())[-1]
    return unit_named(bracket[1]) if bracket else unit_named(last) if len(last) > 1 or last == "m" else ""


def hints_at_count(name: str) -> bool:
    """Too weak to give it that role, but enough for a doubt: 'len_cnt' may be a length or a count."""
    hints = _COUNT - _ITEMS | {"cnt", "freq", "frequency"}
    return not (hints.isdisjoint(words(name)) or counts_tokens(name))


def may_name_count(name: str) -> bool:
    return means_count(name) or may_mean_count(name) or hints_at_count(name) or not _HOW_MANY.isdisjoint(words(name))


def asks_how_many(name: str) -> bool:
    """Whether a name asks for a number, as 'No. of bars' and 'Total no.' do.

    A table may have several, of which the count is the product.
    """
    found = set(words(name))
    return bool(found & (_HOW_MANY - {"n"}) and found & {"of", "in", "per", "total"})


def counts_something_else(name: str) -> bool:
    """Whether a count's name may be about something other than the items, as 'word_count' and 'Qty in stock' are."""
    plain = _set_of("part cut order ordered required req needed total of the de number no nr to item piece")
    return not set(words(name)) <= _COUNT | _ITEMS | _WEIGHT - {"tokens", "bytes"} | plain and means_count(name)


def names_no_item(name: str) -> bool:
    summaries = (["average"], ["mean"], ["stock"], ["stock", "length"], ["capacity"])
    return words(name) in summaries or (len(words(name)) <= 2 and means_kerf(name))


def means_unit(name: str) -> bool:
    return words(name) in (["unit"], ["units"], ["uom"], ["einheit"], ["unité"], ["unidad"], ["length", "unit"])


def means_kerf(name: str) -> bool:
    return bool(re.search(_KERF, " ".join(words(name))))


def may_limit(name: str) -> bool:
    return not {"max", "maximum", "limit", "per"}.isdisjoint(words(name))


def may_divide(name: str) -> bool:
    found = words(name)
    is_cross_section = found in (["bar", "size"], ["rebar", "size"], ["wood"], ["timber"], ["lumber"], ["wood", "type"])
    is_amount = not (_HOW_MANY | {"cost", "price", "total", "qty"}).isdisjoint(found)
    return is_cross_section or not (
        _DIVIDERS.isdisjoint(found) or is_amount or means_kerf(name) or means_capacity(name)
    )


def is_total(cell: str) -> bool:
    """Whether a cell marks its row as a sum, as 'Subtotal' and 'Total length' do."""
    label = cell.lower().strip("*")
    return label in TOTALS or label.startswith(_TOTALS_WITH_MORE)


def is_surely_total(cell: str) -> bool:
    """A longer label, such as 'Total Eclipse of the Heart', may as well be a name."""
    found = cell.lower().strip("*").split()
    return " ".join(found) in TOTALS or (len(found) == 2 and found[0] in ("total", "subtotal"))


def means_name(name: str) -> bool:
    return not _NAME.isdisjoint(words(name))


def means_identifier(name: str) -> bool:
    """Numbers under a header such as 'item', or under none, only tell the rows apart."""
    return not _IDENTIFIER.isdisjoint(words(name)) or set(words(name)) <= _NAME


def is_numeric_header(name: str) -> bool:
    return not (_WEIGHT | _COUNT).isdisjoint(words(name)[-1:])


def is_header(name: str) -> bool:
    """Whether this reads as the header of a column, and not as the title of a file."""
    found = words(name)
    return len(found) <= 2 and not (_WEIGHT | _COUNT | _NAME | _IDENTIFIER).isdisjoint(found) and name[-1:] != ":"


def is_about_bins(name: str) -> bool:
    """A column such as 'bin' or 'stock code' is never the items' weight."""
    return not _CONTAINER.isdisjoint(words(name))


def means_bins(name: str) -> bool:
    return not _CONTAINERS.isdisjoint(words(name))


def means_capacity(name: str) -> bool:
    found = words(name)
    is_of_bins = means_bins(name) and means_weight(name)
    return is_of_bins or "cap" in found or any(stem in word for word in found for stem in _CAPACITY_STEMS)


def means_items(name: str) -> bool:
    return not _ITEMS.isdisjoint(words(name)[-1:]) or words(name) == ["w"]


def means_several(name: str) -> bool:
    return not {"weights", "sizes", "lengths", "widths", "items"}.isdisjoint(words(name)) and not means_bins(name)


def means_number_of_items(name: str) -> bool:
    found = set(words(name))
    return bool(found & _HOW_MANY and found & (_ITEMS | _WEIGHT)) or found in ({"nitems"}, {"numitems"})


def may_mean_number_of_items(name: str) -> bool:
    return len(words(name)) == 1 and words(name)[0] in _HOW_MANY | _COUNT | _ITEMS | {"m"}


def is_aside(name: str) -> bool:
    """Whether this is something that files keep beside an instance, such as a seed or a known optimum."""
    return not _ASIDE.isdisjoint(words(name)) and not means_capacity(name)


def same_name(wanted: str, names: list[str]) -> list[int]:
    """The positions of the names that the user means, in any case and spacing."""
    for key in (str.strip, lambda name: re.sub(r"[\s_-]+", "", name).casefold(), words):
        if found := [position for position, name in enumerate(names) if key(name) == key(wanted)]:
            return found
    return []
