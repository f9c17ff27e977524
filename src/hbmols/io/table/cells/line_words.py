"""What the headers of a wide table suggest of a column of numbers: a machine, or something else."""

import re

from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.vocabulary import words

# The starts of words for work and for what does it.
_WORK = re.compile(
    r"\b(?:saw|cut|drill|mill|turn|lathe|grind|weld|paint|coat|dry|oven|kiln|furnace|bak|cur[ei]|"
    r"press|punch|bend|fold|form|stamp|cast|mou?ld|forg|heat|harden|cool|wash|clean|sand|polish|"
    r"finish|assembl|pack|test|inspect|check|print|bind|glu|sew|mix|fill|label|laser|cnc|plat[ei]|"
    r"deburr|trim|prep|ship|pick|load|wrap|process|machin|stage|station|cook|dye|ferment|qc|qa|"
    r"sag|schneid|bohr|fra[es]|dreh|schleif|schweiss|lack|trock|ofen|stanz|bieg|hart|wasch|montag|"
    r"verpack|pruf|maschin|sci[ea]|decoup|perc|frais|tourn|soud|peint|sech|four|pli|emball|control|"
    r"sierra|cort|taladr|fres|torn|sold|pint|secad|horno|prens|montaj|embal|maquin)"
    r"|\w{3}ing\b"
)
# With one of these last, a header names a fact of the job, even after a machine's name.
_FACTS = words(
    "plant site warehouse location bin storage company division department dept vendor supplier "
    "account project drawing serial barcode ean upc gtin batch lot revision rev grade level class "
    "rating score percent temp temperature pressure speed rpm feed power energy kwh voltage weight "
    "height width thickness diameter gauge density viscosity humidity stock inventory demand scrap "
    "yield discount tax fee wage operators workers people crew headcount boxes crates cartons "
    "sheets layers holes month quarter center centre flag cavities rep late age "
    "werk standort lager lagerort kostenstelle buchungskreis lieferant zeichnung charge temperatur "
    "drehzahl gewicht bestand mitarbeiter usine magasin fournisseur pression vitesse planta "
    "almacen proveedor temperatura presion velocidad"
)
_KINDS_OF_PLANT = words("plant center centre")  # a paint plant is a machine


def names_work(header: str) -> bool:
    """Whether a header names work, a machine, or a time."""
    return is_timed(header) or names_a_craft(header) or header_words.is_the_time(header)


def is_timed(header: str) -> bool:
    return bool(vocabulary.split_unit(header)[1] or header_words.has_time_word(header))


def names_a_craft(header: str) -> bool:
    """Whether a header has a word for work, and not only one for time."""
    return bool(_WORK.search(vocabulary.fold(header)))


def is_code(header: str) -> bool:
    """Such as "M1" or "DMU 50"."""
    return bool(re.fullmatch(r"[^\W\d]{0,4} ?\d+[a-z]?", vocabulary.fold(header)))


def names_a_period(header: str) -> bool:
    periods = words(
        "date day week month year period timestamp datum tag woche monat jour mois fecha dia mes"
    )
    return set(header_words.terms_of(header)) <= periods and bool(header)


def names_a_fact(header: str) -> bool:
    """Such as "Plant" or "Oven temp", but not "Paint plant" or "Drawing (min)"."""
    terms = header_words.terms_of(header)
    spans = r"lead ?time|delivery time|lieferzeit|days late"
    if re.search(spans, " ".join(terms)):
        return True
    if len(terms) > 1 and len(terms[-1]) == 1 and terms[-2] in ("temp", "temperature"):
        return True  # with the letter of its scale
    if not terms or terms[-1] not in _FACTS or vocabulary.split_unit(header)[1]:
        return False
    if terms[-1] in _KINDS_OF_PLANT:
        return not _WORK.search(" ".join(terms[:-1]))
    # Alone, these are work too.
    return terms not in (("drawing",), ("feed",), ("charge",), ("batch",), ("level",), ("grade",))


def names_a_wait(header: str) -> bool:
    waits = words("wait waiting lag delay warte liege attente espera")
    return not waits.isdisjoint(header_words.terms_of(header))


def pattern_of(header: str) -> str:
    """What "M1" and "M2" have in common."""
    return re.sub(r"\d+|\b\w$", "#", vocabulary.fold(vocabulary.split_unit(header)[0]))
