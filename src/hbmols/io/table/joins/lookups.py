"""Further columns for a table, from one that has a row for each of its keys."""

from collections.abc import Sequence
from dataclasses import replace

from hbmols.errors import InputError
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.header_words import FACTS, claim_in
from hbmols.io.table.cells.people_words import NAMED_NEEDS
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.links import Link, check_no_slip, key_in_words, row_keys, rows_by_key
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.columns.step_layout import TIME_ROLES

_OF_WORK = {*TIME_ROLES, "setup", "wait", "base-quantity", "machine", "alternative", "route"}
_OF_WORK |= {*NAMED_NEEDS, "people", "size", "transfer-quantity"}
_OF_JOBS = {*FACTS, "quantity", "after"}
# What a table can say of the rows that name its key. A machine's status is no step's.
_TOLD_BY = {
    "step": {
        *_OF_WORK,
        *_OF_JOBS,
        "job",
        "step",
        "status",
        "done",
        "progress",
        "remaining",
        "fixed-start",
        "locked",
    },
    "order": {*_OF_WORK, *_OF_JOBS, "job", "status", "done", "progress", "locked"},
    "item": {*_OF_WORK, *_OF_JOBS, "job"},
    "machine": {"setup", "wait", "rate"},
    "": {*_OF_WORK, "weight", "priority", "family"},
}


def role_in(column: Column) -> str:
    """The role that a column claims and could have."""
    kind = kind_of(column)
    if column.role is None and header_words.is_route(column.header) and kind != "numbers":
        return "route"
    role = claim_in(column, over_dates=kind == "dates").role
    planned = column.role is None and header_words.is_planned_date(column.header)
    return "" if kind == "empty" or planned else role


def roles_in(table: Table) -> set[str]:
    return set(map(role_in, table.columns)) - {""}


def told_by(table: Table, other: Table, link: Link) -> list[Column]:
    """The other's columns that get a role: one that fits its key, and that the table lacks."""
    subject = _subject(table, link)
    taken = roles_in(table) - {"status", "done", "progress", "job"}
    taken |= set(TIME_ROLES) if taken.intersection(TIME_ROLES) else set()
    # A step's number orders better than its name or its id does.
    taken -= {"step"} if subject == "step" else set()
    wanted = _TOLD_BY[subject] - taken
    if subject == "item" and roles_in(other) & {"due", "release"}:
        wanted |= {"status", "done", "progress"}  # the products are the jobs
    return [c for c in other.columns if c not in link.other and (c.role or role_in(c) in wanted)]


def _subject(table: Table, link: Link) -> str:
    for column in (*link.own, *link.other):
        if role_in(column) == "step":
            return "step"
    own, key = link.own[0], link.other[0]
    for column in (own, key):
        if role_in(column) == "job":
            return "item" if header_words.is_item(column) else "order"
        if role_in(column) == "machine":
            return "machine"
    return "order" if own is table.columns[0] and "job" not in roles_in(table) else ""


def looked_up(table: Table, other: Table, link: Link) -> Table:
    """The table with the other's columns. A key that either lacks is named."""
    told, subject = told_by(table, other, link), _subject(table, link)
    if "after" in map(role_in, told) and role_in(link.other[0]) not in ("job", "step"):
        raise InputError(
            f"{other.sheet.label} seems to say which jobs come after which. Head its columns "
            '"Job" and "After", with a row for each job that waits.'
        )
    there, here = rows_by_key(link.other), rows_by_key(link.own)
    check_no_slip(link.own[0], [key for key in here if key not in there], there)
    source = [there[key][0] if key in there else None for key in row_keys(link.own)]
    added = []
    for column in other.columns:
        if column in link.other or not column.header:
            continue
        own = _one_for_each_key(column, there, link) if column in told else column
        cells: list[Cell] = ["" if at is None else own.cells[at] for at in source]
        added.append(replace(own.take([at or 0 for at in source]), cells=cells))
        if column not in told:
            added[-1].role = ""
        elif role_in(column) == "status" and subject != "step":
            added[-1].role, added[-1].rank = header_words.ORDER_STATUS
    place = other.sheet.title
    notices = [f"From {place}, matched by {listed(link.other)}: {listed(added)}."]
    if alone := [key_in_words(link.own, at[0]) for key, at in here.items() if key not in there]:
        notices.append(f"Not in {place}: {listed(alone, 6)}.")
    if alone := [key_in_words(link.other, at[0]) for key, at in there.items() if key not in here]:
        notices.append(f"Only in {place}, and not planned: {listed(alone, 6)}.")
    return widened(table, table.columns, added, other, link, f"facts by {link.other[0]}", notices)


def _one_for_each_key(column: Column, rows: dict, link: Link) -> Column:
    """The column with each key's value in its first row. Machines and predecessors add up."""
    cells = list(column.cells)
    for first, *again in rows.values():
        values = [cells[at] for at in (first, *again) if cells[at] not in BLANKS] if again else []
        if len(set(values)) > 1 and role_in(column) in ("machine", "after"):
            cells[first] = "\n".join(map(as_text, dict.fromkeys(values)))
        elif len(set(values)) > 1:
            at = next(at for at in again if cells[at] not in (values[0], *BLANKS))
            raise link.other[0].error(
                at,
                f"{key_in_words(link.other, first)} is in row {column.rows[first]} too, with "
                f"another {column}. Give each one row, or add " + column.given("ignore"),
            )
        elif values:
            cells[first] = values[0]
    return replace(column, cells=cells)


def widened(
    table: Table,
    own: Sequence[Column],
    added: Sequence[Column],
    other: Table,
    link: Link,
    part: str,
    notices: Sequence[str],
) -> Table:
    """The table with these columns, of which the `added` ones come from the other."""
    first = max(column.index for column in own) + 2  # a gap, as they are not among the machines
    headed, columns = {code(column.header): column for column in own}, list(own)
    for at, column in enumerate(added):
        moved = replace(column, index=first + at if column.index >= 0 else -1)
        if twin := headed.get(code(column.header)):
            if twin.cells == column.cells and (not column.role or twin.role == column.role):
                continue
            # The plain header stays with the column that counts.
            later = twin if twin.role == "" != column.role else moved
            later.headers = later.headers or [later.header] * len(later.cells)
            later.header = f"{later.header} ({later.sheet.name})"
        columns.append(moved)
    parts = {**table.parts, **other.parts, other.sheet.label: part}
    keys = [*table.keys, *other.keys, *zip(link.other, link.own, strict=True)]
    said = [*table.notices, *other.sheet.notices, *other.notices, *notices]
    return replace(table, columns=columns, notices=said, parts=parts, keys=keys)
