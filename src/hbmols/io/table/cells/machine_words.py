"""What the headers and the names of the tables of machines, closures and changeovers mean."""

import re

from hbmols.io.table.cells import people_words
from hbmols.io.table.cells.header_words import rate_unit, role_of, terms_of
from hbmols.io.table.cells.vocabulary import words

_FROM = words(
    "from von de desde du da previous prev before predecessor preceding current old vorher "
    "vorganger precedent precedente avant anterior origen source start starts begin begins "
    "beginn anfang ab debut inicio first startdatum startzeit starttermin"
)
_TO = words(
    "to nach zu auf vers a au hacia hasta next after successor following new nachher nachfolger "
    "suivant suivante apres siguiente destino target end ends until till through finish bis ende "
    "fin last enddatum endzeit endtermin"
)
_DAY = words(
    "date dates day days holiday holidays closed datum tag tage feiertag feiertage wochentag "
    "wochentage arbeitstage jour jours ferie fecha dia dias festivo weekday weekdays workdays"
)
_GROUP = words("group groups grp pool type gruppe maschinengruppe groupe grupo tipo typ")
_COUNT = words(
    "count copies number quantity qty units instances parallel anzahl menge nombre nb quantite "
    "qte cantidad unidades numero"
)
_CAPACITY = words("capacity kapazitat kapazitaet capacite capacidad")
_SHIFTS = words(
    "shift shifts calendar schedule availability timetable schicht schichten schichtmodell "
    "schichtplan schichtzeiten kalender arbeitszeit arbeitszeiten betriebszeit betriebszeiten "
    "horaire horaires equipe equipes calendrier turno turnos horario horarios calendario turni"
)
_HOURS = words("hours times time heures horas")
_OPEN = words("working work opening open operating available travail ouverture trabajo")
_PER_DAY = words("de d of per day daily week")
_EFFICIENCY = words(
    "performance productivity "
    "efficiency eff leistungsgrad zeitgrad effizienz wirkungsgrad efficacite rendement eficiencia "
    "rendimiento efficienza 效率"
)
_OF_EFFICIENCY = words("time machine percent pct factor rate faktor in prozent")
_ABSENCES = r"absen[ct]|\baway\b|vacation|time off|urlaub|abwesen|\bconges?\b|ausencia"
_SHEET_NAMES = {
    "choices": r"compatib|eligib|alternativ|capabilit",
    "stock": r"stock|inventor|bestand|lager|on hand|forecast|histor|confirmation",
    "open": r"calend|kalend|availab|verfug|disponib|shift|schicht|roster|schedule|capacit",
    "machines": r"^(?:machines?|res+ources?|work ?(?:cent|station)\w+|maschinen|arbeitspl\w+)$",
    "closed": r"clos(?:ed|ure|ing)|holiday|mainten|down ?time|shut ?down|outage|feiertag|wartung"
    r"|stillstand|geschlossen|ferien|ferie|fermeture|arret|festivo|cierre|parada|mantenimiento|"
    + _ABSENCES,
    "absences": _ABSENCES,
    "resources": r"^(?:machines?|res+ources?|work ?cent\w+|maschinen|ressourcen|arbeitspl\w+"
    r"|postes?|maquinas|recursos|shifts|schichten|turnos|horaires)$",
}


def edge_of(header: str) -> str | None:
    """ "from" or "to", for a header such as "Previous family" or "End date"."""
    terms = terms_of(header)
    # In "Date de fin" and "Famille de départ", the little word is no edge.
    telling = [t for at, t in enumerate(terms) if not at or t not in ("de", "du", "a", "au", "da")]
    edges = {"from" if t in _FROM else "to" for t in telling if t in _FROM or t in _TO}
    edges |= {edge for t, edge in (("depart", "from"), ("arrivee", "to")) if t in terms}
    return edges.pop() if len(edges) == 1 and len(terms) <= 4 else None


def is_day(header: str) -> bool:
    return bool(_DAY.intersection(terms_of(header)))


def resource_role(header: str) -> str | None:
    """Which of machine, group, count, capacity, holds, shifts, speed and efficiency it names."""
    terms = set(terms_of(header))
    plural = bool(terms & {"machines", "resources", "maschinen", "maquinas", "stations"})
    if len(terms) > 5:  # a sentence
        return None
    if rate_unit(header):
        return "speed"
    if people_words.is_holds(terms):
        return "holds"
    if role_of(header) in people_words.CONSTRAINTS:  # "Operator count" counts no machines
        return None
    is_factor = "speed" in terms and bool(terms & {"factor", "multiplier", "relative"})
    if is_factor or (terms & _EFFICIENCY and terms <= _EFFICIENCY | _OF_EFFICIENCY):
        return "efficiency"
    if terms & _SHIFTS or (terms & _HOURS and terms <= _HOURS | _OPEN | _PER_DAY):
        return "shifts"
    if terms & _CAPACITY:
        return "capacity"
    if plural and len(terms) > 1 and terms & (_COUNT | {"no", "#"}):
        return "count"
    if terms & _GROUP:
        return "group"
    if role_of(header) == "machine":
        return "machine"
    return "count" if terms & _COUNT and len(terms) <= 3 else None


def is_named_for(kind: str, folded_name: str) -> bool:
    """Whether a sheet's name says what it holds, such as "resources" or what is "closed"."""
    return bool(re.search(_SHEET_NAMES[kind], folded_name))
