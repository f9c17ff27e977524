"""What the headers and the name of a bill of materials mean."""

import re

from hbmols.io.table.cells.header_words import terms_of
from hbmols.io.table.cells.vocabulary import fold, words

_PARENT = words(
    "parent assembly finished header output kopf kopfmaterial baugruppe oberteil padre conjunto "
    "ensemble compose pai 父件 父项"
)
_PART = words(
    "component components child sub subassembly ingredient input raw komponente bauteil unterteil "
    "composant componente hijo filho 子件 子项"
)
_AMOUNT = words(
    "quantity qty qnty usage amount count factor multiplier units pieces pcs menge anzahl stuck "
    "quantite qte cantidad quantidade quantita 数量 用量"
)
_PLACE = words("level lvl line position pos seq sequence id no nr version stufe niveau nivel")
_BILL = re.compile(r"\bboms?\b|bills? of material|stue?ckliste|lista de materiales")


def side_of(header: str) -> str:
    """ "parent", "part" or nothing. A sub-assembly is a part."""
    terms = set(terms_of(header))
    return "part" if terms & _PART else "parent" if terms & _PARENT else ""


def is_amount(header: str) -> bool:
    terms = set(terms_of(header))
    return bool(terms & _AMOUNT) and not terms & words("scrap stock hand cost price")


def is_place(header: str) -> bool:
    """Whether a column of numbers says where a row stands in its bill."""
    return not _PLACE.isdisjoint(terms_of(header))


def is_bill_name(name: str) -> bool:
    return bool(_BILL.search(fold(name)))
