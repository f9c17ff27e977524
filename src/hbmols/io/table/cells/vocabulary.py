"""What the words of planners' tables mean, in English, German, French and Spanish."""

import re
import unicodedata
from functools import lru_cache

from hbmols.io.table.cells.sheet import as_text


@lru_cache(maxsize=4_096)
def fold(text: str) -> str:
    """Words without case, accents and punctuation: "Fällig_am:" gives "fallig am"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200])
    plain = unicodedata.normalize("NFKD", spaced.casefold().replace("°", "o"))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", plain))


def key(cell: object) -> str:
    """A name for matching: letter case and spacing apart, it stays as typed."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).casefold().split())


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos",
        "minutes": "min mins mn minute minutes minuten minuto minutos",
        "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas",
        "days": "d day days tag tage tagen jour jours dia dias",
    }.items()
    for word in words.split()
}

# A header has a role if it has one of the role's words, and beside it only plain words.
_ROLES = {
    "due": _words(
        "due duedate duedates deadline deadlines promised promise required needed need requested "
        "fallig faellig falligkeit faelligkeit falligkeitsdatum faelligkeitsdatum termin frist "
        "liefertermin lieferdatum endtermin solltermin wunschtermin fertigstellungstermin "
        "echeance delai limite butoir vencimiento plazo"
    ),
    "release": _words(
        "release released releasedate ready available availability arrival arrives earliest "
        "freigabe freigabedatum freigabetermin verfugbar verfuegbar fruhester fruehester "
        "fruhestens starttermin startdatum bereit ankunft disponibilite disponible arrivee tot "
        "lancement liberation liberacion disponibilidad llegada lanzamiento"
    ),
    "weight": _words(
        "weight weights weighting importance penalty gewicht gewichtung wichtigkeit poids "
        "ponderation peso ponderacion importancia"
    ),
    "priority": _words(
        "priority prio pri urgency rank prioritat prioritaet dringlichkeit rang priorite urgence "
        "prioridad urgencia"
    ),
    "family": _words(
        "family families familie produktfamilie teilefamilie rustfamilie rustgruppe ruestgruppe "
        "famille familia"
    ),
}
_JOB = _words(
    "job jobs jobname jobid order orders part parts item product task name article sku wo "
    "workorder batch lot auftrag auftrage auftragsnummer auftragsnr fertigungsauftrag artikel "
    "artikelnummer teil teilenummer produkt commande ordre of tache produit piece nom "
    "trabajo pedido orden tarea producto pieza articulo nombre lote"
)
_IDENTIFIER = _words("# no nr num number id code ref reference pos nummer numero codigo index")
_FILLERS = _JOB | _words(
    "the by at on to from in of per each unit "
    "work works production customer date dates time datetime day am "
    "ab bis datum zeit uhrzeit de du d la le l au a pour plus fabrication heure fecha hora del "
    "fabricacion"
)
_PLAIN = _FILLERS | _words(
    "delivery ship start finish completion material level class setup changeover tardiness late "
    "factor beginn livraison debut entrega inicio"
)
# With a word for "date" these name a due or release date. Alone they could be a machine, and
# name one only over dates.
_TIMED = {
    "due": _words(
        "delivery deliver ship shipping dispatch finish complete completion end target lieferung "
        "versand fertig ende livraison expedition fin entrega envio"
    ),
    "release": _words("start begin beginn debut inicio"),
}
_DATE = _words("date by datum am bis fecha")
_NOT_A_TIME = _words(
    "quantity qty pcs pieces units count amount price cost costs value revenue margin profit "
    "invoice pallets rate "
    "total totals sum slack lateness tardiness week year seq sequence zip postcode phone po "
    "menge anzahl stuck stueck stk stuckzahl stueckzahl preis kosten wert umsatz summe gesamt "
    "gesamtzeit kw woche plz quantite qte prix cout montant somme semaine cantidad cant "
    "unidades precio coste costo importe valor suma semana"
)
# Alone, these are no machine. With other words they may be one, as in "Cut to length".
_DESCRIPTIVE = _words(
    "customer client kunde cliente description bezeichnung beschreibung designation descripcion "
    "status group type category material size length width height thickness depth diameter "
    "volume area temperature mass gruppe typ lange breite hohe dicke grosse groupe longueur "
    "largeur grupo tipo largo ancho setup changeover rustzeit ruestzeit shift version revision"
)
_NOTES = _words(
    "note notes comment comments remark remarks notiz notizen bemerkung bemerkungen kommentar "
    "hinweis remarque remarques commentaire commentaires nota notas comentario comentarios "
    "observaciones info memo"
)
_NO_TIME_ENDING = re.compile(r"(?:nummer|preis|menge|kosten|anzahl)$")
_MASS = re.compile(r"[\d.,]+ ?(?:kg|g|t|lbs?)", re.I)
_MEASURE = re.compile(
    r"[$€£¥%]|\b(?:eur|usd|gbp|chf|kgs?|lbs?|(?<!:)mm|cm)\b|[(\[](?-i:g|t|m|l|m2|m²|pcs)[)\]]", re.I
)
_TOTALS = _words(
    "total totals sum sums subtotal average avg mean summe summen gesamt gesamtsumme insgesamt "
    "zwischensumme gesamtergebnis mittelwert durchschnitt somme totaux moyenne suma totales "
    "promedio σ"
)
_MACHINE = _words("machine machines station maschine maschinen arbeitsplatz poste maquina maquinas")
_CHANGEOVER = re.compile(r"change ?over|set ?up|rue?st|umrust|changement|reglage|cambio")
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_UNIT_AFTER = re.compile(r"(?:[ _,/-]+(?:in|en))?[ _,/-]+([^\W\d_]+)\.?$")


def split_unit(header: str) -> tuple[str, str | None]:
    """A header without its unit of time, and that unit: "Saw (min)" gives "Saw" and minutes."""
    header = " ".join(header.split())
    if len(header) <= 200:
        for found in (*_BRACKETED.finditer(header), *_UNIT_AFTER.finditer(header)):
            word = re.sub(r"^(?:in|en) ", "", fold(found[1]))
            # "Oven D" and "Press (S)" are names.
            if word in UNITS and (len(word) > 1 or found[1].islower()):
                return (header[: found.start()] + header[found.end() :]).strip(), UNITS[word]
    return header, UNITS.get(fold(header)) if len(header) > 1 else None


def _terms(header: str) -> list[str]:
    """The words that say what a column is: those outside brackets, if there are any."""
    bare = split_unit(header[:200])[0]
    return (fold(_BRACKETED.sub(" ", bare)) or fold(bare)).split()


@lru_cache(maxsize=4_096)
def role_of(header: str, *, over_dates: bool = False) -> str | None:
    """Which of job, due, release, weight, priority and family a header names, if any."""
    terms = set(_terms(header))
    if not terms or _MEASURE.search(header):
        return None
    if terms == {"not", "before"}:
        return "release"
    for role, words in _ROLES.items():
        others = terms - words - _PLAIN - (_IDENTIFIER if role == "family" else set())
        if terms & words and (not others or (over_dates and role in _TIMED)):
            return role
    for role, words in _TIMED.items():
        if terms & words and terms <= words | _PLAIN and (over_dates or terms & _DATE):
            return role
    about_jobs = _JOB | _IDENTIFIER | {"work", "works", "production", "sales", "de", "fabrication"}
    return "job" if terms & _JOB and terms <= about_jobs else None


def is_no_machine(header: str) -> bool:
    """Whether a header plainly names something else than a time on a machine."""
    terms = _terms(header)
    if _MEASURE.search(header):
        return True
    if not terms or any(term.isdigit() for term in terms):
        return False
    telling = _NOT_A_TIME | _DESCRIPTIVE | _IDENTIFIER | _NOTES
    return (
        (bool(telling.intersection(terms)) and set(terms) <= telling | _FILLERS)
        or terms[-1] in _NOT_A_TIME | _IDENTIFIER
        or terms[0] in _TOTALS | {"qty", "quantity", "number", "anzahl", "cantidad", "quantite"}
        or bool(_NO_TIME_ENDING.search(terms[-1]))
    )


def is_doubtful_machine(header: str) -> bool:
    """Whether a header that is taken for a machine has a word that suggests otherwise."""
    hints = _NOT_A_TIME.union(
        _DESCRIPTIVE, *_ROLES.values(), ("date", "start", "ship", "delivery", "lead")
    )
    return bool(hints.intersection(_terms(header)))


def is_mass(text: str) -> bool:
    return bool(_MASS.fullmatch(text))


def is_identifier(header: str) -> bool:
    return bool(_IDENTIFIER.intersection(_terms(header)))


def is_descriptive(header: str) -> bool:
    return bool(_DESCRIPTIVE.intersection(_terms(header)))


def is_notes(header: str) -> bool:
    return bool(_NOTES.intersection(_terms(header)))


def is_machine_word(header: str) -> bool:
    return fold(header) in _MACHINE


def is_changeover_name(name: str) -> bool:
    return bool(_CHANGEOVER.search(fold(name)))


def mentions_total(text: str) -> bool:
    return text == "∑" or bool(_TOTALS.intersection(fold(text).split()))


def is_total(text: str) -> bool:
    """Whether a label is only a word for a total: "Grand total", but not "Total gym"."""
    rest = set(fold(text).split()) - _TOTALS - _FILLERS - set(UNITS)
    return mentions_total(text) and rest <= {"grand", "sub", "sous", "general", "all", "load"}
