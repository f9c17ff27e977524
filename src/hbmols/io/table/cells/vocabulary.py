"""What the words of planners' tables mean, in English, German, French and Spanish."""

import re
import unicodedata
from functools import lru_cache

from hbmols.io.table.cells.sheet import Cell, as_text


@lru_cache(maxsize=4_096)
def fold(text: str) -> str:
    """Words without case, accents and punctuation: "Fällig_am:" gives "fallig am"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text[:200])
    plain = unicodedata.normalize("NFKD", spaced.casefold().replace("°", "o"))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", plain))


def key(cell: object) -> str:
    """A name for matching: letter case and spacing apart, it stays as typed."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).casefold().split())


def code(cell: object) -> str:
    """The same, and without the zeros before a number, which a spreadsheet drops."""
    text = key(cell)
    return text.lstrip("0") if text.isdecimal() and text.strip("0") else text


def narrow(letter: str) -> str:
    """The usual form of a full-width letter. "M²" is not "M2", so other forms stay."""
    is_wide = unicodedata.decomposition(letter).startswith(("<wide>", "<narrow>"))
    return unicodedata.normalize("NFKC", letter) if is_wide else letter


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = {
    word: unit
    for unit, spellings in {
        "seconds": "秒 s sec secs second seconds sek sekunde "
        "sekunden seconde secondes seg segundos",
        "minutes": "分钟 分 min mins mn minute minutes minuten minuto minutos",
        "hours": "小时 ore h hr hrs hour hours std stunde stunden heure heures hora horas",
        "days": "天 d day days tag tage tagen jour jours dia dias",
    }.items()
    for word in spellings.split()
}

YES = words("yes y x true 1 ja j wahr oui vrai si verdadero")
NO = words("no n false 0 nein falsch non faux falso")

FACT_WORDS = {
    "due": words(
        "due duedate duedates deadline deadlines promised promise required needed need requested "
        "fallig faellig falligkeit faelligkeit falligkeitsdatum faelligkeitsdatum termin frist "
        "liefertermin lieferdatum endtermin eckendtermin solltermin wunschtermin "
        "fertigstellungstermin "
        "echeance delai limite butoir vencimiento plazo scadenza prazo leverdatum срок "
        "交货期 交期 交货日期 截止日期 截止时间 交貨期 納期 납기 납기일"
    ),
    "release": words(
        "release released releasedate ready available availability arrival arrives earliest "
        "freigabe freigabedatum freigabetermin verfugbar verfuegbar fruhester fruehester "
        "fruhestens starttermin startdatum bereit ankunft disponibilite disponible arrivee tot "
        "lancement liberation liberacion disponibilidad llegada lanzamiento rilascio "
        "到达时间 释放时间"
    ),
    "weight": words(
        "weight weights weighting importance penalty gewicht gewichtung wichtigkeit poids "
        "ponderation peso ponderacion importancia 权重 權重"
    ),
    "priority": words(
        "priority prio pri urgency rank prioritat prioritaet dringlichkeit rang priorite urgence "
        "prioridad urgencia priorita prioridade prioriteit 优先级"
    ),
    "family": words(
        "family families familie produktfamilie teilefamilie rustfamilie rustgruppe ruestgruppe "
        "famille familia famiglia"
    ),
}
_JOB = words(
    "job jobs jobname jobid order orders part parts item product task name article sku wo "
    "workorder batch lot auftrag auftrage auftragsnummer auftragsnr fertigungsauftrag artikel "
    "artikelnummer teil teilenummer produkt commande ordre of tache produit piece nom "
    "trabajo pedido orden tarea producto pieza articulo nombre lote commessa заказ "
    "工件 工单 订单 作业 任务 訂單 製品 작업"
)
IDENTIFIER = words("# no nr num number id code ref reference pos nummer numero codigo index")
_FILLERS = _JOB | words(
    "the by at on to from in of per each unit "
    "work works production customer date dates time datetime day am "
    "ab bis datum zeit uhrzeit de du d la le l au a pour plus fabrication heure fecha hora del "
    "fabricacion"
)
PLAIN = _FILLERS | words(
    "delivery ship start finish completion material level class setup changeover tardiness late "
    "factor basic latest planned scheduled target original confirmed geplant soll prevue prevista "
    "req beginn livraison debut entrega inicio"
)
# With a word for "date" these name a due or release date. Alone they could be a machine, and
# name one only over dates.
TIMED = {
    "due": words(
        "delivery deliver ship shipping dispatch finish complete completion end target lieferung "
        "versand fertig ende livraison expedition fin entrega envio"
    ),
    "release": words("start begin beginn debut inicio"),
}
DATE = words("date by datum am bis fecha")
_NOT_A_TIME = words(
    "quantity qty pcs pieces units count amount price cost costs value revenue margin profit "
    "invoice pallets rate "
    "total totals sum slack lateness tardiness week year seq sequence zip postcode phone po "
    "menge anzahl stuck stueck stk stuckzahl stueckzahl preis kosten wert umsatz summe gesamt "
    "gesamtzeit kw woche plz quantite qte prix cout montant somme semaine cantidad cant "
    "unidades precio coste costo importe valor suma semana 数量"
)
# Alone, these are no machine. With other words they may be one, as in "Cut to length".
_DESCRIPTIVE = words(
    "customer client kunde cliente description bezeichnung beschreibung designation descripcion "
    "status group type category material size length width height thickness depth diameter "
    "volume area temperature mass gruppe typ lange breite hohe dicke grosse groupe longueur "
    "largeur grupo tipo largo ancho setup changeover rustzeit ruestzeit shift version revision"
)
_NOTES = words(
    "note notes comment comments remark remarks notiz notizen bemerkung bemerkungen kommentar "
    "hinweis remarque remarques commentaire commentaires nota notas comentario comentarios "
    "observaciones info memo"
)
_NO_TIME_ENDING = re.compile(r"(?:nummer|preis|menge|kosten|anzahl)$")
_PIECES = re.compile(r"(?<=\d) ?(?:pcs?|pieces?|pièces?|ea|stk?|stück|piezas?|pz|uds?|x)\.?$", re.I)
_PLACEHOLDER = re.compile(r"#.*[!?]|#?n/?a|-?nan|-?inf|null|none|tb[cd]|\?+", re.I)
_WORKING_DAYS = re.compile(
    r"(?:work(?:ing)?|business) ?days?\b|(?:arbeits|werk)tag|jours? ouvr|dias? (?:labor|habil)"
)
_SETUP = re.compile(r"\b(?:change ?over|set ?up|(?:um)?rue?st(?:zeit|en)|reglage|tiempo de prep)")
# The textbook's d_j, r_j and w_j.
SYMBOLS = {"d": "due", "r": "release", "w": "weight"}
SYMBOL = re.compile(r"([drwDRW])(?:[_ (\[{]{1,2}[ijIJ][)\]}]?|[ijⱼᵢ])")
_PER_LOT = re.compile(
    r"\b(?:(?:per|pro|je|par|por) )?(?:lot|batch|order|job|los|lote|fixed|total)$"
)
_MASS = re.compile(r"[\d.,]+ ?(?:kg|g|t|lbs?)", re.I)
_MEASURE = re.compile(
    r"[$€£¥%℃]|°[CF]\b|\b(?:eur|usd|gbp|chf|kgs?|lbs?|(?<!:)mm|cm|kwh?|rpm|psi)\b|"
    r"[(\[](?-i:g|t|m|l|m2|m²|m3|m³|ml|µm|in|ft|bar|pcs|°)[)\]]",
    re.I,
)
_TOTALS = words(
    "total totals sum sums subtotal average avg mean summe summen gesamt gesamtsumme insgesamt "
    "zwischensumme gesamtergebnis mittelwert durchschnitt somme totaux moyenne suma totales "
    "promedio σ"
)
_MACHINE = words("machine machines station maschine maschinen arbeitsplatz poste maquina maquinas")
_CHANGEOVER = re.compile(r"change ?over|set ?up|rue?st|umrust|changement|reglage|cambio")
BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_PLAIN_BRACKETS = str.maketrans("（）［］【】／", "()[][]/")
_UNIT_AFTER = re.compile(r"(?:[ _,/-]+(?:in|en))?[ _,/-]+([^\W\d_]+)\.?$")
_PER_PIECE = re.compile(
    r"(?:\s*/\s*|[ _]*(?<![^\W_])(?:per|pro|je|par|por)[ _]+|(?-i:Per(?=[A-Z\d])))(\d{1,6})?[ _]*"
    r"(?:pcs?|pce|pi[eè]ces?|parts?|units?|items?|ea|each|st[uü]e?ck|stk?|teil|einheit|"
    r"unit[eé]s?|piezas?|pzas?|pz|unidad(?:es)?|uds?|u|件)(?![^\W_])\.?|[ _]each\b",
    re.I,
)


def split_per_piece(header: str) -> tuple[str, int | None]:
    """A header without "per piece" or "/100 pcs", and the number of pieces that a time is for."""
    found = _PER_PIECE.search(header[:200])
    if not found:
        return header, None
    rest = header[: found.start()] + header[found.end() :]
    return re.sub(r"\s*[(\[]\s*[)\]]", "", rest).strip(), int(found[1] or 1) or 1


def split_unit(header: str) -> tuple[str, str | None]:
    """A header without its unit of time, and that unit: "Saw (min)" gives "Saw" and minutes."""
    header = split_per_piece(" ".join(header.translate(_PLAIN_BRACKETS).split()))[0]
    if len(header) <= 200:
        for found in (*BRACKETED.finditer(header), *_UNIT_AFTER.finditer(header)):
            word = re.sub(r"^(?:in|en) ", "", fold(found[1]))
            # "Oven D" and "Press (S)" are names.
            if word in UNITS and (len(word) > 1 or found[1].islower()):
                return (header[: found.start()] + header[found.end() :]).strip(), UNITS[word]
    return header, UNITS.get(fold(header)) if len(header) > 1 else None


def bare_terms(header: str) -> list[str]:
    """The words that say what a column is: those outside brackets, if there are any."""
    bare = split_unit(header[:200])[0]
    return (fold(BRACKETED.sub(" ", bare)) or fold(bare)).split()


def names_jobs(header: str) -> bool:
    """Whether a column could hold the jobs' names, as one headed "Order no" or "Name" could."""
    terms = set(bare_terms(header))
    about = _JOB | IDENTIFIER | {"work", "works", "production", "sales", "de", "fabrication"}
    return bool(terms & _JOB) and terms <= about and not _MEASURE.search(header)


def is_no_machine(header: str) -> bool:
    """Whether a header plainly names something else than a time on a machine."""
    terms = bare_terms(header)
    if is_measure(header):
        return True
    if not terms or any(term.isdigit() for term in terms):
        return False
    telling = _NOT_A_TIME | _DESCRIPTIVE | IDENTIFIER | _NOTES
    return (
        (bool(telling.intersection(terms)) and set(terms) <= telling | _FILLERS)
        or terms[-1] in _NOT_A_TIME | IDENTIFIER
        or terms[0] in _TOTALS | {"qty", "quantity", "number", "anzahl", "cantidad", "quantite"}
        or bool(_NO_TIME_ENDING.search(terms[-1]))
    )


def is_doubtful_machine(header: str) -> bool:
    """Whether a header that is taken for a machine has a word that suggests otherwise."""
    hints = _NOT_A_TIME.union(
        _DESCRIPTIVE, *FACT_WORDS.values(), ("date", "start", "ship", "delivery", "lead")
    )
    return bool(hints.intersection(bare_terms(header)))


def is_measure(header: str) -> bool:
    """Whether a header names a currency, or a unit that is none of time."""
    return bool(_MEASURE.search(header.replace("_", " ")))


def is_plain_date(header: str) -> bool:
    """Whether a header such as "End date" could as well hold what another system has planned."""
    return (FACT_WORDS["due"] | FACT_WORDS["release"] - {"earliest", "fruhester"}).isdisjoint(
        bare_terms(header)
    ) or fold(header) in ("startdatum", "starttermin", "endtermin")


def is_everything(text: str) -> bool:
    """Such as "all", "*" or "Alle Maschinen"."""
    terms = fold(text).split()
    every = words("all any alle tous toutes tout todos todas cualquiera plant factory")
    return text == "*" or (
        bool(terms) and terms[0] in every and set(terms[1:]) <= _MACHINE | {"les", "las"}
    )


def without_pieces(cell: Cell) -> Cell:
    """A quantity such as "20 pcs" as its number."""
    return _PIECES.sub("", cell) if isinstance(cell, str) and not cell.isdecimal() else cell


def is_placeholder(text: str) -> bool:
    """Whether a cell such as "#REF!" or "tbd" stands where a value is still missing."""
    return bool(_PLACEHOLDER.fullmatch(text))


def unit_in(cell: Cell) -> tuple[str | None, int | None] | None:
    """The unit and the pieces in a cell such as "MIN", "h/100 pcs" or "per lot", if it is one."""
    text, pieces = split_per_piece(as_text(cell))
    bare = _PER_LOT.sub("", fold(text)).strip()
    return (
        (UNITS.get(bare), pieces) if bare in UNITS or (not bare and fold(as_text(cell))) else None
    )


def counts_working_days(text: str) -> bool:
    return bool(_WORKING_DAYS.search(fold(text)))


def is_setup(header: str) -> bool:
    return bool(_SETUP.search(fold(header)))


def is_mass(text: str) -> bool:
    return bool(_MASS.fullmatch(text))


def is_identifier(header: str) -> bool:
    return bool(IDENTIFIER.intersection(bare_terms(header)))


def is_descriptive(header: str) -> bool:
    return bool(_DESCRIPTIVE.intersection(bare_terms(header)))


def is_notes(header: str) -> bool:
    return bool(_NOTES.intersection(bare_terms(header)))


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
