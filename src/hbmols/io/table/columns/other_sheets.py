"""What other sheets say of the jobs: their dates, or the orders for each product."""

from collections.abc import Sequence
from dataclasses import replace

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import Table, columns_of, find_header, header_and_body, is_value
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.options import TableOptions

_OF_A_JOB = {
    "due",
    "release",
    "weight",
    "priority",
    "family",
    "quantity",
    "status",
    "after",
    "route",
}


def join_sheets(
    table: Table, others: Sequence[Sheet], options: TableOptions
) -> tuple[Table, TableOptions]:
    """The table with the columns of the sheets that list its jobs, and the options for that."""
    unused = []
    for sheet in others:
        if sheet.hidden or not sheet.rows:
            continue
        other = _table_in(sheet)
        keys = other and not _is_sibling(table, other) and _shared_column(table, other)
        if not other or not keys or not (added := _new_columns(table, other, keys[1], options)):
            unused += [quoted(sheet.name)] * any(
                map(is_value, (cell for row in sheet.rows[:20] for cell in row.cells))
            )
            continue
        if _role(keys[1]) != "job" and "after" in map(_role, added):
            raise InputError(
                f"{sheet.label} seems to say which jobs come after which. Head its columns "
                '"Job" and "After", with a row for each job that waits.'
            )
        if orders := _orders_column(table, other, *keys):
            table = _for_each_order(table, *keys, [orders, *(c for c in added if c is not orders)])
            chosen = {"job": [orders.header]} | chosen_columns(options)
            options = {**options, "columns": chosen}
        else:
            table = _for_each_job(table, *keys, added)
    if unused:
        table.notices.append(f"Sheets that are not used: {listed(unused)}.")
    return table, options


def _table_in(sheet: Sheet) -> Table | None:
    """A sheet's table, without totals and lone remarks. It need not hold a number."""
    position = find_header(sheet)
    if position is None:
        return None
    header, body = header_and_body(sheet, position)
    rows = [
        row for row in body if len(row.cells) > 1 and not vocabulary.is_total(as_text(row.cells[0]))
    ]
    return Table(sheet, columns_of(sheet, header, rows), []) if rows else None


def _role(column: Column) -> str | None:
    if header_words.is_route(column.header) and kind_of(column) != "numbers":
        return "route"
    role = header_words.claim_of(column.header, over_dates=kind_of(column) == "dates").role
    return role or ("job" if vocabulary.names_jobs(column.header) else None)


def _is_sibling(table: Table, other: Table) -> bool:
    """Whether the other is a table of the same kind, such as last week's."""
    if {"machine", "time"} <= set(map(_role, other.columns)):
        return True
    own, others = (
        {
            code(c.header)
            for c in one.columns
            if _role(c) not in {*_OF_A_JOB, "job"} and kind_of(c) == "numbers"
        }
        for one in (table, other)
    )
    return bool(own) and 2 * len(own & others) >= len(own)


def _shared_column(table: Table, other: Table) -> tuple[Column, Column] | None:
    """A column of each that name the same jobs or products."""
    best, most = None, 0.49
    for own in [c for c in table.columns if _role(c) == "job"] or table.columns[:1]:
        names = set(map(code, set(own.cells) - BLANKS))
        for column in other.columns:
            if _role(column) == "job" or column is other.columns[0] or kind_of(column) == "text":
                listed_there = set(map(code, set(column.cells) - BLANKS))
                share = len(names & listed_there) / max(1, min(len(names), len(listed_there)))
                if share > most:
                    best, most = (own, column), share
    return best


def _new_columns(table: Table, other: Table, key: Column, options: TableOptions) -> list[Column]:
    """The other's columns, if any of them tells a job something new."""
    roles, headers = set(map(_role, table.columns)), {code(one.header) for one in table.columns}
    chosen = {code(name) for names in chosen_columns(options).values() for name in names}
    new = [
        column
        for column in other.columns
        if column is not key and column.header and code(column.header) not in headers
        if _role(column) not in roles & _OF_A_JOB
    ]
    telling = [c for c in new if _role(c) in {*_OF_A_JOB, "setup"} or code(c.header) in chosen]
    # Other numbers would pass for machines.
    along = [c for c in new if _role(c) == "job" or (not _role(c) and kind_of(c) != "numbers")]
    telling += [
        c
        for c in new
        if _role(c) == "job" and "job" in roles and header_words.is_product(key.header)
    ]
    return [column for column in new if column in telling + along] if telling else []


def _orders_column(table: Table, other: Table, own: Column, key: Column) -> Column | None:
    """The other's orders, where the table holds a route for each product."""

    def is_order(column: Column) -> bool:
        return _role(column) == "job" and not header_words.is_product(column.header)

    if any(map(is_order, table.columns)) or not header_words.is_product(own.header):
        return None
    return next((one for one in other.columns if one is not key and is_order(one)), None)


def _rows_by_name(column: Column) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    codes, name = {cell: code(cell) for cell in set(column.cells)}, ""
    for at, cell in enumerate(column.cells):
        name = codes[cell] or name
        rows.setdefault(name, []).append(at)
    return rows


def _for_each_job(table: Table, own: Column, key: Column, added: list[Column]) -> Table:
    there, here = _rows_by_name(key), _rows_by_name(own)
    source: list[int | None] = [None] * len(own.cells)
    for name in filter(there.__contains__, here):
        first, *again = there[name]
        for at in again:
            if any(column.cells[at] != column.cells[first] for column in added):
                raise key.error(
                    at,
                    f"{quoted(key.cells[first])} is in row {key.rows[first]} too. Give each job "
                    "one row on this sheet.",
                )
        for at in here[name]:
            source[at] = first
    columns = []
    for column in added:
        cells: list[Cell] = ["" if at is None else column.cells[at] for at in source]
        columns.append(replace(column.take([at or 0 for at in source]), cells=cells))
    notices = [f"From sheet {quoted(key.sheet.name)}, matched by {key}: {listed(added)}."]
    for one, rows, rest, what in (
        (own, here, there, "Not on that sheet"),
        (key, there, here, "Only on that sheet, and not planned"),
    ):
        if alone := [quoted(one.cells[at[0]]) for name, at in rows.items() if name not in rest]:
            notices.append(f"{what}: {listed(alone, 6)}.")
    return _widened(table, table.columns, columns, notices)


def _for_each_order(table: Table, own: Column, key: Column, added: list[Column]) -> Table:
    routes = _rows_by_name(own)
    for at, cell in enumerate(key.cells):
        if code(cell) not in routes:
            cause = (
                f"{quoted(cell)} has no times on sheet {quoted(table.sheet.name)}. Add them, or "
                "delete the row."
            )
            raise key.error(at, cause)
    if sum(len(routes[code(cell)]) for cell in key.cells) > limits.FILLED_ROWS:
        raise key.sheet.too_long()
    pairs = [(order, row) for order, cell in enumerate(key.cells) for row in routes[code(cell)]]
    orders, rows = zip(*pairs, strict=True)
    kept = [one.take(rows) for one in table.columns]
    kept[table.columns.index(own)].cells = key.take(orders).cells
    notice = f"Each row of sheet {quoted(key.sheet.name)} is a job, with the times of its {key}."
    return _widened(table, kept, [one.take(orders) for one in added], [notice])


def _widened(table: Table, own: list[Column], added: list[Column], notices: list[str]) -> Table:
    first = max(column.index for column in own) + 2  # a gap, as they are not among the machines
    moved = [replace(column, index=first + at) for at, column in enumerate(added)]
    return replace(table, columns=own + moved, notices=table.notices + notices)
