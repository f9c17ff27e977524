"""The role that a header names, as ERP systems and planners spell it."""

import re
from functools import lru_cache
from typing import NamedTuple

from hbmols.io.table.cells import people_words, vocabulary
from hbmols.io.table.cells.sheet import Column
from hbmols.io.table.cells.vocabulary import UNITS, fold, words


class Claim(NamedTuple):
    """A role that a header names. Of two columns, that with the lower rank gets it."""

    role: str = ""
    rank: int = 0


FACTS = ("release", "due", "weight", "priority", "family")  # of a whole job
ITEM, ROUTING = 3, 4  # the ranks of a product and of its routing as a job, behind all orders
ORDER_STATUS = Claim("status", 1)  # which holds for all of a job's steps


_SMALL = words("the of in on for de del di da do du d des la le l en a der fur fuer im")
_ID = words(
    "# no nr num number n id code cd name ref key nummer numero codigo nom nombre "
    "号 编号 编码 代码 名称 番号 號"
)
_PLANNED = words(
    "planned plan std standard est estimated expected target required req scheduled nominal "
    "allowed soll geplant geplante vorgabe prevu prevue previsto prevista estimado estimada "
    "estimee estandar alloue theorique esperada attendue erwartete"
)
_STEP = words(
    "step steps operation operations op ops oper opr opn activity act task stage phase process "
    "routing route vorgang vorg vrg arbeitsgang arbeitsvorgang arbeitsschritt schritt ag avo "
    "etape tache operacion paso fase etapa tarea operazione operacao bewerking 工序 工步 工程"
)
_SEQUENCE = words(
    "seq sequence folge arbeitsfolge afo reihenfolge secuencia sequenza sequencia 顺序"
)
_PLACE_IN_ROUTE = words("order index idx position pos")
_ORDER = words(
    "job jobs jobname jobid jobnum jobno order orders ord wo mo workorder auftrag auftrage "
    "auftraege fertigungsauftrag produktionsauftrag betriebsauftrag werkauftrag fa aufnr of ot "
    "ordre commande orden pedido trabajo commessa ordine ordem 工单 订单 作业 訂單"
)
_MAKING = words(
    "work works production prod manufacturing mfg shop fabrication fabricacion produccion "
    "travail fertigung 生产"
)
_PRODUCT = words(
    "part parts item product article sku material batch lot project workpiece artikel teil teile "
    "produkt los charge projekt werkstuck bauteil produit piece projet producto pieza articulo "
    "lote proyecto 工件 产品 零件"
)
_PART_OF_ORDER = words("line pos position suffix assembly asm sub split ligne linea posicion")
_MACHINE = words(
    "machine machines mach mc resource resources res equipment workstation station asset "
    "maschine maschinen masch ressource anlage betriebsmittel maquina maquinas recurso equipo "
    "estacion macchina risorsa 机器 设备 机床 机台 工位 機器 設備 機械"
)
_CENTRE = words(
    "center centre ctr cntr workcenter workcentre workctr wc wkctr workplace arbeitsplatz arbpl "
    "arbplatz arb platz apl poste centro puesto maschinengruppe arbeitsplatzgruppe 工作中心"
)
_GROUP = words("group grp pool type gruppe groupe grupo")
_PLACE = words("line cell department dept linie abteilung ligne atelier linea seccion")
_OF_MACHINES = _MAKING | words(
    "usable compatible capable candidate required "
    "assigned eligible allowed possible primary preferred main default charge trabajo lavoro "
    "trabalho s asignada"
)
_OTHER = words("alt alternative alternatives alternate backup ausweich alternativ alternativa")
_TIME = words(
    "time times duration dur runtime zeit dauer temps duree tps tiempo duracion tempo durata "
    "duracao tijd pt 时间 工时 时长 時間"
)
_RUN = words(
    "run running processing proc process machining machine mach work working production prod job "
    "operation op oper step task bearbeitung bearbeitungs lauf maschinen fertigungs arbeits "
    "vorgangs prozess ausfuhrungs belegungs operatoire usinage traitement execution fabrication "
    "proceso procesamiento operacion ejecucion mecanizado maquina lavorazione "
    "加工 处理 作业 作業"
)
_TOTAL = words("total totale gesamt")
_LABOUR = words("labor labour man personal")
_CYCLE = words("cycle takt zyklus ciclo stuck stueck einzel piece unit unitaire unitario")
_SETUP = words(
    "setup setups set setting changeover makeready rust ruest rusten ruesten einricht tr reglage "
    "preparation preparacion ajuste attrezzaggio 准备"
)
_WAIT = words(
    "wait waiting lag delay move transfer transport warte warten liege ubergangs attente espera"
)
_RESTING = words("drying dry cooling cure curing trocken trocknungs abkuhl sechage secado")
_REMAINING = words(
    "remaining remain rem left rest restant restante reste verbleibend verbleibende pendiente"
)
_QUANTITY = words(
    "quantity qty quant qnty pcs pieces units menge anzahl stuck stueck stk stuckzahl stueckzahl "
    "losgrosse losgroesse quantite qte cantidad cant unidades piezas quantita quantidade aantal "
    "数量"
)
_OF_QUANTITY = (_ORDER | _MAKING | _STEP | _PRODUCT | _PLANNED | _TOTAL) | words(
    "demand demanded bedarfs "
    "run input ordered to produce make be produced auftrags vorgangs fertigungs bestell produire "
    "commandee producir pedida"
)
_BOOKED = words(
    "complete completed comp done finished produced confirmed good scrap scrapped rejected moved "
    "received shipped stock hand per min max transfer overlap ahead actual ist gut ausschuss "
    "realisee rebut fabricada unit uom"
)
_OPEN = _REMAINING | words("open outstanding balance offen offene")
_STATUS = words("status state stat zustand statut etat estado estatus situacion stato 状态")
_DONE = words(
    "done complete completed finished closed cancelled canceled erledigt fertig abgeschlossen "
    "storniert termine terminee terminado terminada completado"
)
_PERCENT = words("percent pct prozent")
_PROGRESS = words("progress completion fortschritt avancement avance")
_AFTER = words(
    "after predecessor predecessors pred preds depends dependency dependencies prerequisite "
    "prerequisites requires follows precedence blocked vorganger vorgaenger nach abhangig apres "
    "predecesseur predecesseurs anteriorite despues predecesor predecesora predecesores "
    "predecesoras depende tras"
)
_UNPLANNED = words(
    "overlap efficiency speed oee shift shifts leistungsgrad schicht turno queue teardown "
    "successor successors parent nachfolger successeur sucesor ahead locked pinned frozen "
    "lots sublots"
)
_ACTUAL = words("actual act real booked spent ist istzeit reel reelle")
_END = words("end finish finished completion ende fin")
_WHEN = words("date time at on am datum fecha")
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5", "sixth": "6"}
_ORDINALS |= {"seventh": "7", "eighth": "8", "ninth": "9", "tenth": "10"}
_COMPOUND = re.compile(
    r"(.{2,}?)(zeit|dauer|nummer|nr|menge|status|maschine|time|qty|hours|hrs|num|id|seq)"
)
_HEADS = _STEP | _ORDER | _PRODUCT | _MACHINE | _CENTRE | _RUN | _CYCLE | _SETUP | _WAIT
_HEADS |= _RESTING | _OF_QUANTITY | _OPEN | _OTHER | _LABOUR | words("system anwender basis")
_PER_LOT = re.compile(
    r"(?i)(?:[ _]+(?:per|pro|je|par|por)[ _]+|\s*/\s*)(?:lot|batch|los|lote)(?![^\W_])"
)
_OWN_PLAN = re.compile(r"\b(?:plan|geplant|sched|termini|prevu|previst|program|expected|estimated)")
_TIME_LOGGED = "total time in mins"  # in ERPNext, the sum of a job card's time logs
_ROUTINGS = words("routing route")
# Chinese and Japanese headers have no spaces between their words.
_UNSPACED = re.compile(
    "|".join(
        sorted(
            (w for w in _HEADS | _ID | _TIME | _QUANTITY | _STATUS | _SEQUENCE if w > "\u4e00"),
            key=len,
            reverse=True,
        )
    )
)
_RATE = re.compile(
    r"\b(?:pcs?|pieces|parts|units|stk|stuck|piezas|uds|qty) (?:per |pro |par |por )?(\w+)$"
)


@lru_cache(maxsize=4_096)
def terms_of(header: str) -> tuple[str, ...]:
    """A header's words outside brackets, with "OprSeq" and "Rüstzeit" taken apart."""
    bare = vocabulary.split_per_piece(header[:200])[0]
    outside = vocabulary.BRACKETED.sub(" ", bare)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", " ", outside)
    terms: list[str] = []
    for term in (fold(spaced) or fold(bare)).split():
        parts = _COMPOUND.fullmatch(term)
        head = parts and next((h for h in (parts[1], parts[1][:-1]) if h in _HEADS), None)
        unspaced = [] if term.isascii() else _UNSPACED.findall(term)
        whole = unspaced if "".join(unspaced) == term else [term]
        terms += [head, parts[2]] if parts and head else whole
    return tuple(terms)


def unit_of(header: str) -> str | None:
    """The unit of a column of times, wherever its header names it."""
    terms = terms_of(header)
    # "Std time" is a standard time, and "Zeit Std" counts hours.
    named = [UNITS[t] for t in terms if t in UNITS and len(t) > 1 and t != "std"]
    return vocabulary.split_unit(header)[1] or next(iter(named), None)


def rate_unit(header: str) -> str | None:
    """The unit in a header such as "Pieces per hour"."""
    found = _RATE.search(fold(header))
    return (
        UNITS.get(found[1])
        if found and ("/" in header or re.search(r"\bp(?:er|ro|ar|or)\b", fold(header)))
        else None
    )


@lru_cache(maxsize=4_096)
def claim_of(header: str, *, over_dates: bool = False) -> Claim:
    """The role that a header names, if any. More of them name one above a column of dates."""
    role = people_words.constraint_role(set(terms_of(without_unit(header))) - _SMALL)
    if people_words.constraint_role(set(fold(header).split())) == "fixed-start":
        role = "fixed-start"  # such as "Start (fixed)"
    if role == "fixed-start" or (role and not unit_of(header)):
        return Claim(role)
    claims = (_step_claim(header), _fact_claim(header, over_dates))
    return next(filter(None, claims[:: -1 if over_dates else 1]), Claim())


def claim_in(column: Column, *, over_dates: bool = False) -> Claim:
    """The role that has been settled for a column, or else that of its header."""
    if column.role is not None:
        return Claim(column.role, column.rank)
    return claim_of(column.header, over_dates=over_dates)


def is_order(column: Column) -> bool:
    return claim_in(column).role == "job" and claim_in(column).rank < ITEM


def is_item(column: Column) -> bool:
    """Whether a column names products or their routings, of which an order makes one."""
    return claim_in(column).role == "job" and claim_in(column).rank >= ITEM


def role_of(header: str) -> str:
    return claim_of(header).role


def is_about_jobs(header: str) -> bool:
    return role_of(header) in FACTS or vocabulary.names_jobs(header)


def _fact_claim(header: str, over_dates: bool) -> Claim | None:
    """A header has such a role if it has one of its words, and beside it only plain words."""
    terms = set(vocabulary.bare_terms(header))
    if vocabulary.is_measure(header):
        return None
    if symbol := vocabulary.SYMBOL.fullmatch(vocabulary.split_unit(header)[0]):
        return Claim(vocabulary.SYMBOLS[symbol[1].lower()])
    for role, own in vocabulary.FACT_WORDS.items():
        plain = vocabulary.PLAIN | (vocabulary.IDENTIFIER if role == "family" else set())
        if _is(terms, own, plain) or (terms & own and over_dates and role in vocabulary.TIMED):
            return Claim(role)
    for role, own in vocabulary.TIMED.items():
        if _is(terms, own, vocabulary.PLAIN) and (over_dates or terms & vocabulary.DATE):
            return Claim(role)
    return Claim("release") if terms == {"not", "before"} else None


def _step_claim(header: str) -> Claim | None:
    if rate_unit(header):
        return Claim("rate")
    every = set(terms_of(_PER_LOT.sub("", header[:200]) or header))
    terms = every - _SMALL | every & {"on"}
    is_stamp, terms = bool(terms & _WHEN), terms - {"on"}
    if ("%" in header or terms & _PERCENT) and _is(terms, _DONE | _PROGRESS, _PERCENT):
        return Claim("progress")
    if terms & _ACTUAL and _is(terms - _ACTUAL, _END, _WHEN):
        return Claim("done")
    if is_stamp and _is(terms, _DONE - {"complete"}, _WHEN):
        return Claim("done")
    if terms == {"concurrent", "capacities"}:
        return Claim("concurrent")
    if terms & _STEP and (side := next((s for s in ("next", "previous") if s in terms), None)):
        return Claim(f"{side}-step") if terms <= _STEP | _ID | {side} else None
    if vocabulary.is_measure(header) or not every or fold(header) == _TIME_LOGGED:
        return None
    if re.fullmatch(r"p(?:[_ ]?[ij]|_?ij)", vocabulary.split_unit(header)[0]):
        return Claim("time")  # the textbook's
    if every - _ID == {"of"}:
        return Claim("job", 1)
    return _time_claim(header, terms) or _count_claim(terms) or _name_claim(terms)


def _is(terms: set[str], core: frozenset[str], beside: frozenset[str] = frozenset()) -> bool:
    return not core.isdisjoint(terms) and all(t in core or t in beside for t in terms)


def _time_claim(header: str, terms: set[str]) -> Claim | None:
    timed = bool(terms & _TIME or unit_of(header))
    per_piece = vocabulary.split_per_piece(header)[1] is not None
    rest = terms - _TIME - _PLANNED - UNITS.keys()
    if _is(rest, _SETUP, _RUN | _TOTAL | words("up make ready batch lot fixed")):
        return Claim("setup")
    of_waits = _RESTING | _STEP | words("after post working work business workdays arbeitstage")
    if _is(rest, _WAIT, of_waits) or (timed and _is(rest, _RESTING)):
        return Claim("wait")
    if _is(rest, _REMAINING, _RUN):
        return Claim("remaining")
    if rest == {"te"} or (_is(rest, _CYCLE, _RUN) and (timed or rest & {"cycle", "takt"})):
        return Claim("time-per-piece")
    if (
        timed or per_piece or rest in ({"run"}, {"processing"})
    ) and rest <= _RUN | _TOTAL | _LABOUR:
        rank = 2 if rest & _LABOUR else 1 if rest & _TOTAL else 0
        return Claim("time-per-piece" if per_piece else "time", rank)
    return None


def _count_claim(terms: set[str]) -> Claim | None:
    if terms & {"base", "basis"} and _is(terms - {"base", "basis"}, _QUANTITY):
        return Claim("base-quantity")
    if terms & _OPEN and _is(terms, _QUANTITY, _OPEN | _OF_QUANTITY):
        return Claim("quantity")
    if _is(terms, _QUANTITY, _OF_QUANTITY | {"number", "no", "nombre", "nb"}):
        return Claim("quantity", 1 if terms & (_STEP | {"run", "input"}) else 2)
    is_other = terms & _BOOKED or people_words.names_a_resource(terms)
    if terms & {"qty", "quantity", "menge", "quantite", "cantidad"} and not is_other:
        return Claim("quantity", 4)
    if "size" in terms and _is(terms - {"size"}, words("lot batch order")):
        return Claim("quantity", 3)
    return None


def _name_claim(terms: set[str]) -> Claim | None:
    rest = terms - _ID
    if _is(rest, _STATUS, _STEP | _ORDER | _MAKING | words("system user anwender current")):
        return Claim("status", int(bool(rest & _ORDER) and "work" not in rest))
    if _is(rest, _DONE, _STEP | _ORDER | {"is"}):
        return Claim("done")
    if _is(rest, _AFTER, _ORDER | _STEP | words("by von comes start starts must finish")):
        return Claim("after")
    if rest & _OTHER and _is(rest - _OTHER, _MACHINE | _CENTRE, _OF_MACHINES):
        return Claim("alternative")
    if _is(rest, _MACHINE, _OF_MACHINES):
        return Claim("machine", int(bool(terms & {"name", "nom", "nombre"})))
    if _is(rest, _MACHINE | _CENTRE, _OF_MACHINES | _GROUP):
        return Claim("machine", 2 + bool(rest & _GROUP) + bool(terms & {"name", "nom", "nombre"}))
    if _is(rest, _SEQUENCE, _STEP | {"job"}) or (
        rest & _STEP and _is(rest, _PLACE_IN_ROUTE, _STEP)
    ):
        return Claim("step")
    if rest and rest <= _ROUTINGS and terms & _ID:
        return Claim("job", ROUTING)
    if _is(rest, _STEP):
        return Claim("step", 3 if rest <= _ROUTINGS else 2 if "id" in terms else 1)
    if _is(rest, _ORDER, _MAKING):
        made = rest & (_MAKING - {"work"} | words("job mo fertigungsauftrag"))
        return Claim("job", 0 if made else 1)
    if _is(rest, _ORDER, words("sales customer")):
        return Claim("job", 2)
    if _is(rest, _PRODUCT, _MAKING):
        return Claim("job", ITEM)
    if _is(rest, _PLACE, _MAKING):
        return Claim("machine", 5)
    return None


def subject_terms(header: str) -> frozenset[str]:
    """What a key is of: "job" for "JobId" and "Job no.", and nothing for "Id"."""
    return frozenset(terms_of(header)) - _ID - _SMALL


def is_identifier(header: str) -> bool:
    return not _ID.isdisjoint(terms_of(header))


def without_unit(header: str) -> str:
    return vocabulary.split_unit(header)[0]


def is_planned_date(header: str) -> bool:
    """Whether a header such as "Planned start" names what another system has planned."""
    dated = claim_of(header, over_dates=True).role in ("due", "release")
    edge = not (_END | words("start begin beginn debut inicio")).isdisjoint(terms_of(header))
    return (
        dated and edge and vocabulary.is_plain_date(header) and bool(_OWN_PLAN.search(fold(header)))
    )


def is_lot_size(header: str) -> bool:
    terms = set(terms_of(header))
    return ("size" in terms and bool(terms & {"lot", "batch"})) or any(
        term.startswith("losgr") for term in terms
    )


def is_sequence(header: str) -> bool:
    return not _SEQUENCE.isdisjoint(terms_of(header))


def is_the_time(header: str) -> bool:
    """Whether a header such as "Duration" names a job's whole work, and no machine."""
    work = words("machining machine mach usinage mecanizado maschinen maquina fabrication")
    bare = set(terms_of(header))
    named = role_of(header) in ("time", "time-per-piece") and not bare & (work | _TOTAL | _LABOUR)
    return named and bool(bare & _TIME or bare <= UNITS.keys() | words("p j i ij pj pi pij"))


def names_a_choice(header: str) -> bool:
    choices = _OTHER | words(
        "eligible allowed possible usable compatible capable candidate options"
    )
    return not choices.isdisjoint(terms_of(header))


def is_centre(header: str) -> bool:
    """Whether a header names a work centre or a group, as against one machine."""
    return bool((_CENTRE | _GROUP).intersection(terms_of(header)))


def is_part_of_order(header: str) -> bool:
    """Whether a column could tell apart the parts, lots or lines of one order."""
    terms = set(terms_of(header)) - _SMALL - _ID
    return _is(terms, _PRODUCT | _PART_OF_ORDER | _ORDER, _MAKING | _SEQUENCE)


def is_product(header: str) -> bool:
    return _is(set(terms_of(header)) - _SMALL - _ID - {"material"}, _PRODUCT)


def subject_of(header: str) -> tuple[str, ...]:
    """The machine that a header such as "Saw setup (min)" or "Saw run time" is about."""
    plain = _SMALL | _TIME | _SETUP | UNITS.keys() | words("up run running processing cycle")
    return tuple(term for term in terms_of(header) if term not in plain or len(term) == 1)


def has_time_word(header: str) -> bool:
    return not _TIME.isdisjoint(terms_of(header))


def is_route(header: str) -> bool:
    routes = words("route routing routes path flow gamme ruta arbeitsplan ablauf") | _SEQUENCE
    terms = set(terms_of(header)) - _SMALL
    return _is(terms, routes, _MACHINE | words("process job")) or terms == {"machine", "order"}


def may_count_steps(header: str) -> bool:
    return _is(set(terms_of(header)), _PLACE_IN_ROUTE | words("ordre orden posicion no nr # line"))


def is_alternative_time(header: str) -> bool:
    return not _OTHER.isdisjoint(terms_of(header)) and bool(
        has_time_word(header) or unit_of(header)
    )


def is_booked_quantity(header: str) -> bool:
    """Such as "Qty done"."""
    terms = set(terms_of(header))
    return bool(terms & _QUANTITY and terms & (_DONE | words("good produced confirmed gut")))


def is_actual(header: str) -> bool:
    """Whether a column holds what was booked, and not what is planned."""
    return not _ACTUAL.isdisjoint(terms_of(header)) or fold(header) == _TIME_LOGGED


def is_unplanned(header: str) -> bool:
    """Whether a column would matter to a plan, as an operator or a tool does."""
    terms = set(terms_of(header))
    return bool(terms & _UNPLANNED) or people_words.names_a_resource(terms)


def names_a_step(header: str) -> bool:
    """Such as "Op 1", "O2" or "Step 3"."""
    terms = terms_of(header)
    return len(terms) == 2 and terms[0] in _STEP | {"o"} and terms[1].isdecimal()


def without_step_number(header: str) -> tuple[str, int | None]:
    """ "Op 2 machine (h)" gives "machine (h)" and 2."""
    bare, pieces = vocabulary.split_per_piece(header)
    bare = re.sub(r"(?i)^[a-z]+\b", lambda word: _ORDINALS.get(word[0].lower(), word[0]), bare)
    found = re.search(r"(\d{1,4})(?:st|nd|rd|th)?", bare)
    if not found:
        return header, None
    rest = f"{bare[: found.start()]} {bare[found.end() :]}".strip(" ._-#")
    first, _, others = re.sub(r"[ _.-]+", " ", rest).partition(" ")
    rest = others if fold(first) in _STEP and role_of(others) else rest
    return rest + (f" per {pieces} pieces" if pieces else ""), int(found[1])
