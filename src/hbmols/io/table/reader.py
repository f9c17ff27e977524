"""The one way in for a planner's tables: cells, columns with roles, joins, and then a shop."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hbmols.errors import InputError
from hbmols.io.garbage import collector_paused
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.sheet import Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.calendars import with_calendars
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.constraints import planned_roles, settle_constraints
from hbmols.io.table.columns.layout import Table, is_value
from hbmols.io.table.columns.line_roles import assign_roles
from hbmols.io.table.columns.routed import by_route_column, routes_on_a_sheet, with_routes
from hbmols.io.table.columns.side_tables import SideTables, find_side_tables, side_kind
from hbmols.io.table.columns.step_roles import assign_step_roles
from hbmols.io.table.findings import Findings
from hbmols.io.table.joins.lookups import roles_in
from hbmols.io.table.joins.machines import match_machines
from hbmols.io.table.joins.selection import is_line, jobs_sheet, main_table
from hbmols.io.table.joins.tables import join_tables
from hbmols.io.table.options import TableOptions, options_on_current
from hbmols.io.table.shop.job_shop import build_job_shop
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.wide_shop import build_wide_shop
from hbmols.messages import ending
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop


class Book(NamedTuple):
    """The sheets of one source, or of several that describe one shop."""

    sheets: Sequence[Sheet]
    label: str  # for messages
    name: str  # of the problem


def as_shops(books: Sequence[Book], options: TableOptions) -> list[Book]:
    """A book for each shop. Unless each source is a line, they are all tables of one."""
    if len(books) == 1 or all(is_line(book.sheets, book.label, options) for book in books):
        return list(books)
    sheets = [
        replace(sheet, name=Path(book.label).stem, is_file=True) if len(book.sheets) == 1 else sheet
        for book in books
        for sheet in book.sheets
    ]
    for sheet in (one for one in sheets if one.is_file and len(one.rows) == 1):
        if any(role_of(as_text(cell)) == "job" for cell in sheet.rows[0].cells):
            cause = "there is no row under the header. Export it again, or leave the file out."
            raise InputError(f"{sheet.label}: {cause}")
    names = sorted(book.name for book in books)  # in any order, they are the same problem
    return [Book(sheets, listed((book.label for book in books), 4), " + ".join(names))]


@collector_paused()
def read_table(
    book: Book, options: TableOptions, objectives: str | Iterable[str] | None, found: Findings
) -> FlowShop | JobShop:
    """The shop in a book. How each table is read goes to `found`, also if an error follows."""
    found.add_sheets(book.sheets)
    for option in options_on_current(options) if options["current"] is None else ():
        raise InputError(option + " needs the plan in force. Give it with " + ending(current=None))
    sheets, calendars = with_calendars(book.sheets)
    found.add_parts(calendars, "calendars")
    routed = routes_on_a_sheet(sheets)
    if routed and (
        options["sheet"] is None or jobs_sheet(sheets, book.label, options) is routed[0].sheet
    ):
        table = with_routes(*routed)
        sheets = [sheet for sheet in sheets if sheet is not routed[1].sheet]
        found.add_parts([routed[1].sheet], "routes")
    else:
        table = main_table(jobs_sheet(sheets, book.label, options), options)
    found.add_table(table)
    others = [sheet for sheet in sheets if sheet is not table.sheet]
    side = find_side_tables(others, options, table.columns)
    others = [sheet for sheet in others if _may_be_joined(sheet, side)]
    table = join_tables(table, others, options)
    table.of_steps |= bool(table.parts) and "machine" in roles_in(table)
    if options["machines"] is None:
        match_machines(table, side.resources)
    _note_unused(table, [sheet for sheet in others if not side.uses(sheet)])
    settle_constraints(table, side, options)
    found.add_table(table)
    found.add_side_tables(side)
    park = MachinePark(side, options, planned_roles(table, options))
    options = _for_jobs(options, table, side)

    if not table.of_steps:
        roles = assign_roles(table, options)
        steps = by_route_column(table, roles)
        if steps is None:
            try:
                return build_wide_shop(table, roles, park, options, objectives, book.name)
            finally:
                found.add_roles(roles)
        table, options = steps, {**options, "machines": None}
    roles = assign_step_roles(table, options, has_speeds=park.has_speeds)
    try:
        return build_job_shop(table, roles, park, options, objectives, book.name)
    finally:
        found.add_roles(roles)


def _may_be_joined(sheet: Sheet, side: SideTables) -> bool:
    """A table of tools can also hold facts of the steps that need them, such as a setup."""
    if side.tools and side.tools.sheet is sheet:
        return any(role_of(one.header) in ("setup", "family") for one in side.tools.others)
    return not side.uses(sheet) and side_kind(sheet) in (None, "people", "tools")


def _for_jobs(options: TableOptions, table: Table, side: SideTables) -> TableOptions:
    """Without the columns to ignore that only a table of machines, people or tools has."""
    lists = [*(one.ignored for one in side.resources)]
    lists += [one.ignored for one in (side.people, side.tools) if one]
    theirs = {key(column.header) for own in lists for column in own}
    theirs -= {key(column.header) for column in table.columns}
    if not theirs:
        return options
    chosen = chosen_columns(options)
    chosen["ignore"] = [name for name in chosen["ignore"] if key(name) not in theirs]
    return {**options, "columns": chosen}


def _note_unused(table: Table, others: Sequence[Sheet]) -> None:
    left = [one for one in others if one.label not in table.parts and not one.hidden]
    if files := [one.short_label for one in left if one.is_file]:
        table.notices.append(
            f"Not used, as no key with facts for the plan was found: {listed(files)}."
        )
    if sheets := [
        quoted(one.name)
        for one in left
        if not one.is_file and any(is_value(cell) for row in one.rows[:20] for cell in row.cells)
    ]:
        table.notices.append(f"Sheets that are not used: {listed(sheets)}.")
