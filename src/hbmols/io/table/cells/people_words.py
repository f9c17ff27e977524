"""What headers and sheets' names say of people, tools, ovens, lots and pins."""

import re
from collections.abc import Set

from hbmols.io.table.cells.vocabulary import words

# The roles of columns that name what a step needs, and all that this module knows.
NAMED_NEEDS = ("operator", "skill", "setter", "tool")
CONSTRAINTS = (*NAMED_NEEDS, "people", "size", "transfer-quantity", "fixed-start", "locked")

_PERSON = words(
    "operator operators worker workers employee employees emp person persons people "
    "personnel staff crew crews team teams labor labour technician technicians who "
    "assignee manpower men bediener mitarbeiter mitarbeiterin mitarbeitende "
    "bedienergruppe personalgruppe werker arbeiter personal personen operateur "
    "operateurs ouvrier ouvriers employe employes personne personnes salarie "
    "compagnon operario operarios operador operadores trabajador trabajadores "
    "empleado empleados persona personas cuadrilla operatore operatori 操作员 工人 人员"
)
_HEADS = words(
    "headcount heads manning staffing fte ftes personenzahl mitarbeiterzahl personalbedarf "
    "besetzung bedienerzahl effectif effectifs dotacion 人数"
)
_SKILL = words(
    "skill skills skillset qualification qualifications qualified competence competences "
    "competency competencies trade trades craft certification certifications certificate "
    "qualifikation qualifikationen fahigkeit fahigkeiten faehigkeit faehigkeiten kompetenz "
    "kompetenzen metier habilitation habilitations habilidad habilidades competencia competencias "
    "cualificacion especialidad oficio 技能"
)
_SETTER = words(
    "setter setters toolsetter einrichter ruster ruester regleur regleurs preparador ajustador"
)
_SETUP = words("setup set up rust ruest reglage preparacion")
_TOOL = words(
    "tool tools tooling fixture fixtures jig jigs mold molds mould moulds die dies werkzeug "
    "werkzeuge wkz vorrichtung vorrichtungen fertigungshilfsmittel fhm prt outil outils outillage "
    "outillages moule moules gabarit herramienta herramientas molde moldes utillaje utillajes "
    "troquel stampo 模具 工装 刀具"
)
_WANTED = words(
    "required req needed need needs assigned to planned main benotigt benotigte benoetigt "
    "erforderlich erforderliche requis requise necessaire necessaires requerido requerida "
    "requeridos necesario necesarios asignado s"
)
_KIND = words("group groups grp pool type class gruppe groupe grupo machine")
_NAME = words("# no nr num number n id code name names ref nummer numero codigo nom nombre")
_AMOUNT = words(
    "count qty quantity amount size anzahl anz menge nb quantite qte cantidad copies units"
)
_ROOM = words(
    "size volume space room footprint slots grosse groesse platzbedarf volumen taille "
    "encombrement tamano"
)
_OVEN = words("oven furnace kiln autoclave load ofen four horno")
_OF_ROOM = _OVEN | _WANTED | words("job order part")
_PASSED_ON = words(
    "transfer transport move overlap overlapping ahead sublot weitergabe uberlappung transfert "
    "chevauchement transferencia solape"
)
_LOT = _AMOUNT | words("batch lot los lote pcs pieces")
_LOT_IN_ONE_WORD = re.compile(
    r"(?:mindest)?(?:weitergabe|transfer|transport|ue?berlappungs)(?:menge|los\w*)"
)
_FIXED = words(
    "fixed fix pinned pin locked lock frozen freeze firm firmed forced must fest fester fixer "
    "fixiert fixierter gesperrt eingefroren fixe fige figee impose imposee verrouille verrouillee "
    "bloque bloquee fijo fija fijado fijada bloqueado bloqueada"
)
_START = words("start starts begin beginn starttermin startzeit startdatum debut inicio")
_WHEN = words("date time at on to termin datum zeit heure fecha hora")
_HOLDS = words(
    "holds hold fasst fassungsvermogen fassungsvermoegen ofenkapazitat ofenkapazitaet "
    "chargenkapazitat chargengrosse chargengroesse contenance contient cabida"
)
_BATCH = _OVEN | words("batch charge fournee lot lote carga")
_CAPACITY = words("capacity size max maximum limit kapazitat capacite capacidad taille tamano")
_UNLIMITED = words(
    "unlimited infinite infinity inf unbounded unconstrained unbegrenzt unendlich beliebig "
    "illimite illimitee infini infinie ilimitado ilimitada infinito"
)


def constraint_role(terms: Set[str]) -> str:
    """Which of `CONSTRAINTS` the words of a header name, if any."""
    terms = {term for term in terms if not term.isdecimal()}
    rest = terms - _NAME - _WANTED

    def has(core: Set[str], beside: Set[str] = frozenset()) -> bool:
        return not core.isdisjoint(rest) and rest <= core | beside

    if has(_SETTER, _KIND) or (
        rest & _SETUP and rest - _SETUP and rest <= _SETUP | _PERSON | {"by"}
    ):
        return "setter"
    if has(_SKILL, _PERSON | _KIND - {"machine"}):
        return "skill"
    if has(_HEADS, _PERSON) or (rest & _PERSON and has(_AMOUNT, _PERSON)):
        return "people"
    if has(_PERSON, _KIND | {"resource"}) or terms == {"assigned", "to"}:
        return "operator"
    if has(_TOOL, _KIND - {"machine"}):
        return "tool"
    is_lot = rest & _LOT and has(_PASSED_ON, _LOT | words("send min minimum"))
    if is_lot or rest == {"send", "ahead"} or any(map(_LOT_IN_ONE_WORD.fullmatch, rest)):
        return "transfer-quantity"
    if rest & {"fixtermin", "fixstart"} or (rest & _START and has(_FIXED, _START | _WHEN)):
        return "fixed-start"
    if has(_FIXED - {"must"}, words("is at on")):
        return "locked"
    return "size" if has(_ROOM, _OF_ROOM) else ""


def names_a_resource(terms: Set[str]) -> bool:
    """Whether any word is one for a person, a skill or a tool."""
    return not terms.isdisjoint(_PERSON | _HEADS | _SKILL | _SETTER | _TOOL)


def kind_named(terms: Set[str]) -> str | None:
    """ "people" or "tools", for the words of a sheet's name."""
    if terms & (_PERSON - {"who", "men", "emp"} | _SKILL | _SETTER | {"workforce", "roster"}):
        return "people"
    return "tools" if terms & (_TOOL - {"die", "prt"}) else None


def is_name(terms: Set[str]) -> bool:
    """Such as "Name" or "ID", which could be of anything."""
    return bool(terms & _NAME) and terms <= _NAME | words("full first last short")


def is_count(terms: Set[str]) -> bool:
    """In a list of people or tools."""
    counts = _AMOUNT | _HEADS | words("available capacity stock hand bestand kapazitat sets")
    beside = _PERSON | _TOOL | _NAME | words("of on in de how many")
    is_number = bool(terms & {"number", "no", "nombre", "#"}) and bool(terms & {"of", "de"})
    return (is_number or bool(terms & (counts | {"many"}))) and terms <= counts | beside


def is_grouping(terms: Set[str]) -> bool:
    """Whether a column of people says what they are, as "Role" does."""
    own = words("role roles function position can rolle funktion fonction rol puesto team crew")
    own |= _KIND - {"machine"}
    return bool(terms & own) and terms <= own | _NAME | _PERSON | words("do run operate job")


def without_skill_words(terms: tuple[str, ...]) -> str:
    """ "welding" for the words of "Skill: Welding" and of "can_welding"."""
    return " ".join(term for term in terms if term not in _SKILL and term not in ("can", "has"))


def is_holds(terms: Set[str]) -> bool:
    """Whether a header in a table of machines names what an oven holds."""
    beside = _BATCH | _CAPACITY | words("up to per de du of")
    return terms <= _HOLDS | beside and bool(
        terms & _HOLDS or (terms & _BATCH and terms & _CAPACITY)
    )


def name_part(terms: Set[str]) -> str | None:
    """ "first" or "last", for a header over a part of people's names."""
    rest = terms - {"name"}
    if rest and rest <= words("first given firstname vorname prenom"):
        return "first"
    is_last = rest and rest <= words("last surname lastname nachname apellido apellidos")
    return "last" if is_last else None


def is_unlimited(text: str, terms: Set[str]) -> bool:
    return text == "∞" or terms == {"no", "limit"} or (bool(terms) and terms <= _UNLIMITED)
