"""Which rows are done, cancelled or under way."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.quantities import BLANKS, SKIPPED, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed, quoted, rows_in_words
from hbmols.io.table.cells.vocabulary import NO, YES, fold, words


class Status(IntEnum):
    """Where two columns differ, the higher one holds."""

    OPEN = 0
    RUNNING = 1
    DONE = 2  # or cancelled


_CANCELLED = words(
    "cancelled canceled cancel void voided deleted scrapped skipped dlfl dlt lovm storniert storno "
    "abgebrochen geloscht annule annulee cancelado cancelada anulado anulada annullato 取消 已取消"
)
_DONE = _CANCELLED | words(
    "done complete completed compl finished closed ended shipped delivered invoiced cnf teco dlv "
    "clsd fertig erledigt abgeschlossen beendet geliefert "
    "ruckgemeldet fertiggemeldet endruckgemeldet fertiggestellt geschlossen ruck tabg glft "
    "termine terminee fini finie fait faite clos close cloture cloturee solde soldee livre livree "
    "acheve achevee terminado terminada finalizado finalizada completado "
    "completada hecho hecha cerrado cerrada entregado entregada completato finito chiuso "
    "concluido gereed 完成 已完成"
)
_RUNNING = words(
    "running started progress inprogress process wip underway ongoing pcnf lauft laeuft laufend "
    "begonnen gestartet angefangen arbeit bearbeitung teilruckgemeldet teilfertig truc cours "
    "encours demarre demarree commence commencee curso proceso progreso marcha ejecucion "
    "iniciado iniciada corso 进行中"
)
_OPEN = words(
    "open new planned released rel crtd created ready waiting pending queued queue scheduled firm "
    "todo draft offen neu geplant freigegeben frei bereit wartend wartet eroffnet angelegt ouvert "
    "ouverte planifie planifiee lance lancee pret prete attente nouveau abierto abierta "
    "pendiente planificado planificada liberado liberada nuevo espera"
)
_TICKS = ("✓", "✔", "☑", "✔️", "✅", "●", "•", "×")
_NOT_YET = words("not no non nicht pas sin to zu a por un be waiting awaiting attente")
_ENDING_CODES = words("cnf teco dlv clsd dlfl dlt ruck tabg glft lovm abgs")
_LOCKS = words("lkd sper")
_WHOLLY = words(
    "job order operation op step work is fully technically all and already auftrag vorgang voll "
    "technisch c d f x"
)
_PARTLY = words("partially partly partial part half almost teilweise partiellement parcialmente")


def status_of(cell: Cell) -> Status | None:
    """None for a word that is not known."""
    spoken = fold(as_text(cell)).split()
    terms = set(spoken)
    if terms & _ENDING_CODES:  # SAP lists several, in any order
        return Status.DONE
    if terms & _LOCKS:
        return None
    # "Not done" is open, and "Cancelled, no stock" is not.
    if cell in BLANKS or (terms & _NOT_YET and spoken[0] not in _DONE):
        return Status.OPEN
    if terms & _DONE and terms & (_PARTLY | {"setup", "pcnf"}):
        return Status.RUNNING
    if terms & _DONE:
        # "Drawing done" is not.
        others = {term for term in terms - _DONE - _WHOLLY if not term.isdigit()}
        return Status.DONE if not others or spoken[0] in _CANCELLED else None
    if terms & _RUNNING or terms in ({"in", "production"}, {"in", "work"}):
        return Status.RUNNING
    return Status.OPEN if terms & _OPEN else None


def is_cancelled(cell: Cell) -> bool:
    return not _CANCELLED.isdisjoint(fold(as_text(cell)).split())


def is_ticked(column: Column) -> bool:
    """Whether a column such as "Done" holds only yes and no."""
    return all(c in BLANKS or is_tick(c) or fold(as_text(c)) in NO for c in set(column.cells))


def is_tick(cell: Cell) -> bool:
    return fold(as_text(cell)) in YES or cell in _TICKS


def read_ticks(column: Column) -> list[bool]:
    """A column of yes and no, in which a word such as "locked" under "Locked" is a yes."""
    found = dict.fromkeys(column.cells, False)
    for cell in found:
        found[cell] = is_tick(cell) or role_of(as_text(cell)) == column.role
        if not (found[cell] or cell in SKIPPED or fold(as_text(cell)) in NO):
            raise column.error_at(cell, 'is neither yes nor no. Type "x", or leave the cell empty.')
    return [found[cell] for cell in column.cells]


def read_statuses(column: Column) -> list[Status]:
    found = _by_cell(column)
    return [found[cell] or Status.OPEN for cell in column.cells]


def _by_cell(column: Column) -> dict[Cell, Status | None]:
    cells = dict.fromkeys(column.cells)
    if role_of(column.header) == "progress":
        shares = {cell: rough_value(as_text(cell).rstrip(" %")) for cell in cells}
        # A spreadsheet holds 100 % as 1.
        whole = (
            1 if max(shares.values()) <= 1 and not any("%" in as_text(c) for c in cells) else 100
        )
        return {
            cell: Status.DONE if share >= whole else Status.RUNNING if share else Status.OPEN
            for cell, share in shares.items()
        }
    if "done" not in (column.role, role_of(column.header)):
        return {cell: status_of(cell) for cell in cells}
    ticked = {c for c in cells if is_tick(c) or is_date(c)}
    return {cell: Status.DONE if cell in ticked else Status.OPEN for cell in cells}


def status_notices(columns: Sequence[Column], statuses: Sequence[Status]) -> Iterator[str]:
    """What was left out, and the words that were not understood."""
    done = [at for at, status in enumerate(statuses) if status is Status.DONE]
    if done:
        rows = rows_in_words(columns[0].rows[at] for at in done)
        yield f"Left out as done or cancelled: {rows}."
    for column in columns:
        if unknown := [quoted(c) for c, status in _by_cell(column).items() if status is None]:
            yield (
                f"In {column}, these are planned as open: {listed(unknown, 8)}. "
                'To leave a row out, type "done" or "cancelled".'
            )
