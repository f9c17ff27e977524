"""A wide table whose jobs have their own routes, in a column or on another sheet."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.header_words import is_about_jobs
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.layout import Table, columns_of, find_table
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.roles import Roles, Unused, kind_of
from hbmols.io.table.columns.route_sheet import gather_times, stack_steps

_ARROW = re.compile(r"\s*(?:[-=]*>|→|[,;|/]|\s[-–]\s)\s*")
_AS_STEPS = 'Or give each step a row, under the headers "Job", "Step", "Machine" and "Time".'
_MOST_SHEETS = 12


def routes_on_a_sheet(sheets: Sequence[Sheet]) -> tuple[Table, Table] | None:
    """The table of times and that of routes, where one sheet gives the other's machines."""
    shown = [sheet for sheet in sheets if sheet.rows and not sheet.hidden]
    tables = [table for sheet in shown[:_MOST_SHEETS] if len(shown) > 1 and (table := _grid(sheet))]
    for times, routes in permutations(tables, 2):
        same_jobs = {*map(code, times.columns[0].cells)} == {*map(code, routes.columns[0].cells)}
        if same_jobs and _holds_routes(routes, times) and not _is_named_so(times.sheet):
            return times, routes
    return None


def _grid(sheet: Sheet) -> Table | None:
    """A sheet's table, which may hold no number at all."""
    if len(sheet.rows) > 1 and not any(map(is_quantity, sheet.rows[-1].cells[1:])):
        header, *body = [row for row in sheet.rows if len(row.cells) > 1] or sheet.rows
        return (
            Table(sheet, columns_of(sheet, list(map(as_text, header.cells)), body), [])
            if body
            else None
        )
    with suppress(InputError):
        return find_table(sheet)
    return None


def _is_named_so(sheet: Sheet) -> bool:
    name = vocabulary.fold(sheet.name)
    routed = re.search(r"rout|sequen|folge|machin|maschin|gamme|ruta|secuencia|maquina", name)
    return bool(routed) and not re.search(r"time|zeit|temps|tiempo|dur", name)


def _holds_routes(routes: Table, times: Table) -> bool:
    steps = routes.columns[1:]
    if not steps or any(is_about_jobs(column.header) for column in steps):
        return False
    machines = {code(vocabulary.split_unit(column.header)[0]) for column in times.columns[1:]}
    cells = {cell for column in steps for cell in column.cells} - SKIPPED
    if cells and {code(p) for cell in cells for p in _parts(cell, machines)} <= machines - set(
        "0123456789"
    ):
        return True
    if len(steps) < 2 or sum(kind_of(column) == "numbers" for column in times.columns[1:]) < len(
        steps
    ):
        return False
    rows = zip(*(column.cells for column in steps), strict=True)
    orders = (sorted(map(rough_value, row)) for row in rows)
    counted = [list(range(first, len(steps) + first)) for first in (0, 1)]
    return _is_named_so(routes.sheet) or (
        len(steps) > 2 and all(order in counted for order in orders)
    )


def with_routes(times: Table, routes: Table) -> Table:
    """A table of operations, or the wide table with a column "Route"."""
    places = {code(cell): at for at, cell in enumerate(routes.columns[0].cells)}
    order = [places[code(cell)] for cell in times.columns[0].cells]
    steps = [column.take(order) for column in routes.columns[1:]]
    job, *rest = times.columns
    job = replace(job, header=job.header or "Job")
    notices = [*times.notices, f"Routes: sheet {quoted(routes.sheet.name)}."]
    numbered = [column for column in rest if header_words.names_a_step(column.header)]
    if len(numbered) == len(steps):
        by_role = {"machine": steps, "time": numbered}
        return stack_steps(Table(times.sheet, [job, *rest], notices), by_role)
    if any(kind_of(column) == "numbers" for column in steps):
        raise InputError(
            f"{routes.sheet.label} seems to give the routes for sheet {quoted(times.sheet.name)}, "
            "but its numbers could be machines or places in a route. If each column of both is a "
            f'step, head them "Step 1", "Step 2" and so on. {_AS_STEPS}'
        )
    rows = zip(*(column.cells for column in steps), strict=True)
    texts: list[Cell] = [" > ".join(as_text(c) for c in row if c not in SKIPPED) for row in rows]
    route = replace(steps[0], header="Route", cells=texts, index=rest[-1].index + 2)
    return Table(times.sheet, [job, *rest, route], notices)


def _parts(cell: Cell, machines: set[str]) -> list[str]:
    text = as_text(cell)
    parts = [text] if code(text) in machines else list(filter(None, _ARROW.split(text)))
    return [
        p
        for one in parts
        for p in ([one] if code(one) in machines or len(parts) > 1 else re.split(r"[-\s]+", one))
    ]


def by_route_column(table: Table, roles: Roles) -> Table | None:
    """The table of operations, if routes such as "Saw > Paint > Drill" leave the line."""
    names = MachineNames()
    columns = {names.add(vocabulary.split_unit(one.header)[0]): one for one in roles.machines}
    known = set(map(code, columns))
    for column, reason in roles.unused.items():
        if reason is Unused.IGNORED or len(columns) < 2 or kind_of(column) == "numbers":
            continue
        routes = [[] if cell in SKIPPED else _parts(cell, known) for cell in column.cells[:50]]
        several = [route for route in routes if len(route) > 1]
        named = [route for route in several if all(map(names.find, route))]
        if (header_words.is_route(column.header) and several) or 2 * len(named) > len(routes):
            return _operations(table, roles, column, names, columns)
    return None


def _operations(
    table: Table, roles: Roles, route: Column, names: MachineNames, columns: dict[str, Column]
) -> Table | None:
    known, places = set(map(code, columns)), []
    for at, cell in enumerate(route.cells):
        timed = [name for name, column in columns.items() if rough_value(column.cells[at])]
        parts = timed if cell in SKIPPED else _parts(cell, known)
        own = [names.find(part) or "" for part in parts]
        if "" in own or len(set(own)) < len(own) or not set(timed) <= set(own):
            raise route.error(
                at,
                f"{quoted(cell)} does not name each of {listed(map(quoted, timed))} once. Mend it. "
                "If this column is no route, add " + route.given("ignore"),
            )
        places.append(own or list(columns)[:1])
    if all(own == [name for name in columns if name in own] for own in places):
        return None
    rows = [at for at, own in enumerate(places) for _ in own]
    machines = [name for own in places for name in own]

    visits = [(at, columns[name]) for at, name in zip(rows, machines, strict=True)]
    names_column = replace(
        route.take(rows), header="Machine", cells=list(machines), headers=[route.header] * len(rows)
    )
    new = [
        names_column,
        replace(names_column, header="Step", index=-1),
        gather_times("Time", visits),
    ]
    if roles.setups:
        first = next(iter(roles.setups.values()))
        none = replace(first, cells=[""] * len(first.cells))
        new.append(gather_times("Setup", [(at, roles.setups.get(one, none)) for at, one in visits]))
    gone = {route, *roles.machines, *roles.setups.values()}
    return Table(
        table.sheet,
        [one.take(rows) for one in table.columns if one not in gone] + new,
        table.notices,
    )
