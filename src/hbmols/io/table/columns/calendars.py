"""Machines and people that name their calendars, which stand in a table of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hbmols.io.table.cells import header_words, machine_words
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Cell, Column, Row, Sheet, as_text, quoted
from hbmols.io.table.cells.vocabulary import code, fold
from hbmols.io.table.columns.layout import Table, table_in
from hbmols.io.table.columns.links import check_no_slip, values_of
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.columns.shift_columns import shifts_column
from hbmols.io.table.columns.staff import staff_kind

_MOST_ROWS = 20_000  # of a table of machines or calendars


def with_calendars(sheets: Sequence[Sheet]) -> tuple[list[Sheet], list[Sheet]]:
    """The sheets with shifts in place of the calendars' names, and apart the calendars' own."""
    small = [sheet for sheet in sheets if len(sheets) > 1 and len(sheet.rows) <= _MOST_ROWS]
    tables = [table for sheet in small if not sheet.hidden and (table := table_in(sheet))]
    owners = {one: names for one in tables if (names := _owner_column(one)) and not _has_dates(one)}
    for calendars in (
        one for one in tables if owners and one not in owners and _may_be_calendars(one)
    ):
        changed: dict[int, Sheet] = {}
        for owner, names in owners.items():
            if found := _shifts_by_name(owner, calendars):
                own, shifts = found
                for table in filter(_has_dates, tables):
                    changed = _for_machines(table, own, names) | changed
                changed[id(owner.sheet)] = _with_shifts(owner, own, shifts, calendars)
        if changed:
            rest = [changed.get(id(s), s) for s in sheets if s is not calendars.sheet]
            return rest, [calendars.sheet]
    return list(sheets), []


def _owner_column(table: Table) -> Column | None:
    """That of the machines, or of the people, who have calendars."""
    is_of_people = staff_kind(table.sheet) == "people"
    return table.columns[0] if is_of_people else _machine_column(table)


def _machine_column(table: Table) -> Column | None:
    if {header_words.role_of(one.header) for one in table.columns} & {"job", "step"}:
        return None
    named = (c for c in table.columns if machine_words.resource_role(c.header) == "machine")
    listing = machine_words.is_named_for("machines", fold(table.sheet.name))
    return next(named, table.columns[0] if listing else None)


def _may_be_calendars(table: Table) -> bool:
    roles = {header_words.role_of(one.header) for one in table.columns}
    return not (roles & {"job", "step", "machine"} or _machine_column(table) or _has_dates(table))


def _has_dates(table: Table) -> bool:
    return any(kind_of(column) == "dates" for column in table.columns)


def _names_in(cell: Cell, known: Mapping[str, object] | frozenset[str]) -> list[str]:
    return [code(cell)] if code(cell) in known else list(map(code, MachineNames().split(cell)))


def _shifts_by_name(machines: Table, calendars: Table) -> tuple[Column, dict[str, str]] | None:
    """The machines' column that names calendars, and each calendar's shifts."""
    for own in machines.columns:
        role = machine_words.resource_role(own.header)
        for key in calendars.columns:
            is_alike = code(key.header) == code(own.header) and header_words.subject_terms(
                key.header
            )
            if role != "shifts" and (role or not is_alike):
                continue
            known = values_of(key)
            if not any(name in known for cell in set(own.cells) for name in _names_in(cell, known)):
                continue
            rest = [one for one in calendars.columns if one is not key]
            headed = [
                one
                for one in rest
                if machine_words.resource_role(one.header) == "shifts"
                and any(sign.isdigit() for sign in "".join(one.samples))
            ]
            shifts, _ = shifts_column(headed, rest) if rest else (None, [])
            if shifts is not None:
                texts: dict[str, list[str]] = {}
                name = ""
                for cell, text in zip(key.cells, shifts.cells, strict=True):
                    name = code(cell) or name
                    texts.setdefault(name, []).append(as_text(text))
                used = {name for cell in set(own.cells) for name in _names_in(cell, known)}
                check_no_slip(key, sorted(known - used), used)
                return own, {name: "; ".join(filter(None, parts)) for name, parts in texts.items()}
    return None


def _with_shifts(machines: Table, own: Column, shifts: dict[str, str], calendars: Table) -> Sheet:
    texts: list[Cell | None] = []
    for cell in own.cells:
        names = [] if cell in BLANKS else _names_in(cell, shifts)
        if any(name not in shifts for name in names):
            cause = f"is no calendar of {calendars.sheet.label}. Add it there, or mend the name."
            raise own.error_at(cell, cause)
        texts.append("; ".join(shifts[name] for name in names))
    is_headed = machine_words.resource_role(own.header) == "shifts"
    sheet = _rewritten(machines, own, own.header if is_headed else "Shifts", texts)
    notice = f"Shifts: {calendars.sheet.title}, matched by {quoted(own.header)}."
    return replace(sheet, notices=(*sheet.notices, notice))


def _for_machines(closures: Table, calendar: Column, names: Column) -> dict[int, Sheet]:
    """A calendar's holidays are those of its machines."""
    key = next((c for c in closures.columns if code(c.header) == code(calendar.header)), None)
    if key is None or _machine_column(closures):
        return {}
    members: dict[str, list[str]] = {}
    for cell, name in zip(calendar.cells, names.cells, strict=True):
        members.setdefault(code(cell), []).append(as_text(name))
    cells = ["" if c in BLANKS else "\n".join(members.get(code(c), ())) or None for c in key.cells]
    return {id(closures.sheet): _rewritten(closures, key, "Machine", cells)}


def _rewritten(table: Table, column: Column, header: str, cells: Sequence[Cell | None]) -> Sheet:
    """The table as a sheet, with other cells in one column. A row whose cell is None goes."""
    rows = [Row(0, [header if one is column else one.header for one in table.columns])]
    for at, cell in enumerate(cells):
        if cell is not None:
            own = [cell if one is column else one.cells[at] for one in table.columns]
            rows.append(Row(column.rows[at], own))
    return replace(table.sheet, rows=rows)
