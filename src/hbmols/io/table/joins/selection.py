"""Which sheet holds the times, and so is the one to which the others are joined."""

from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import line_words, vocabulary
from hbmols.io.table.cells.header_words import is_about_jobs
from hbmols.io.table.cells.load import sheet_named
from hbmols.io.table.cells.sheet import Column, Sheet, listed, quoted
from hbmols.io.table.columns.layout import Table, find_table
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.roles import kind_of, mark_chosen
from hbmols.io.table.columns.side_tables import side_kind
from hbmols.io.table.columns.step_layout import TIME_ROLES, find_operations
from hbmols.io.table.joins.lookups import roles_in
from hbmols.io.table.options import TableOptions
from hbmols.messages import Answer, ending

_JOBS_SHEETS = ("jobs", "job", "orders", "auftrage", "trabajos")


class _Likeness(IntEnum):
    NONE = 0
    SOME_NUMBERS = 1
    JOBS = 2
    NAMED_JOBS = 3
    STEPS = 4  # which lack a time or a machine
    OPERATIONS = 5


def jobs_sheet(sheets: Sequence[Sheet], label: str, options: TableOptions) -> Sheet:
    """The sheet that the user names, or the only one that looks like a table of jobs."""
    if options["sheet"] is not None:
        if not sheets[0].name:
            cause = f"{label} is no workbook, so it has no sheets. Leave out "
            raise InputError(cause + ending(sheet=None))
        return sheet_named(sheets, str(options["sheet"]), label)
    shown = [sheet for sheet in sheets if not sheet.hidden and (sheet.rows or sheet.refusal)]
    if len(shown) <= 1:
        return (shown or sheets)[0]
    shown = [sheet for sheet in shown if not _is_side_table(sheet)] or shown
    likeness = [_likeness(sheet, options) for sheet in shown]
    best = [sheet for sheet, score in zip(shown, likeness, strict=True) if score == max(likeness)]
    if len(best) == 1:
        return best[0]
    if max(likeness) is _Likeness.NONE:
        # The fullest sheet gives the message that helps most.
        return max(shown, key=lambda one: (bool(one.refusal), sum(len(r.cells) for r in one.rows)))
    names = listed(quoted(sheet.name) for sheet in best)
    choices = (Answer(sheet.name, {"sheet": sheet.name}) for sheet in best)
    kind = "tables" if best[0].is_file else "sheets"
    raise ask(label, f"the {kind} {names} all hold jobs. Which is to be planned?", choices)


def main_table(sheet: Sheet, options: TableOptions) -> Table:
    table = find_operations(sheet, options) or find_table(sheet)
    mark_chosen(table, options)
    return table


def is_line(sheets: Sequence[Sheet], label: str, options: TableOptions) -> bool:
    """Whether a source is a flow shop by itself, with a column for each machine."""
    with suppress(InputError):
        if not _is_side_table(sheet := jobs_sheet(sheets, label, options)):
            table = main_table(sheet, options)
            timed = _timed(table)
            named = options["machines"] or any(line_words.names_work(c.header) for c in timed)
            return not table.of_steps and bool(len(timed) > 1 or named)
    return False


def _is_side_table(sheet: Sheet) -> bool:
    with suppress(InputError):
        return side_kind(sheet) is not None
    return False


def _timed(table: Table) -> list[Column]:
    return [c for c in table.columns if kind_of(c) in ("numbers", "mixed") and may_be_machine(c)]


def _likeness(sheet: Sheet, options: TableOptions) -> _Likeness:
    named = vocabulary.fold(sheet.name) in _JOBS_SHEETS
    as_jobs = _Likeness.NAMED_JOBS if named else _Likeness.JOBS
    try:
        steps = find_operations(sheet, options)
    except InputError:
        return as_jobs  # faults in a table of jobs must not hand the choice to another sheet
    try:
        table = steps or find_table(sheet)
    except InputError:
        return as_jobs if named and sheet.refusal else _Likeness.NONE
    mark_chosen(table, options)
    roles, timed = roles_in(table), _timed(table)
    if steps:
        has_jobs = roles & {"job", "step"} or "machine" not in roles_in(_first_of(table))
        if not has_jobs:
            return _Likeness.SOME_NUMBERS
        if roles.intersection(TIME_ROLES):
            return _Likeness.OPERATIONS if "machine" in roles else _Likeness.STEPS
        return _Likeness.STEPS if timed and "machine" in roles else _Likeness.JOBS
    if not timed:
        return _Likeness.NONE
    if len(timed) == 1 and not line_words.names_work(timed[0].header):
        return _Likeness.SOME_NUMBERS
    headed = any(is_about_jobs(column.header) for column in table.columns)
    return as_jobs if named or headed or len(timed) > 2 else _Likeness.SOME_NUMBERS


def _first_of(table: Table) -> Table:
    return Table(table.sheet, table.columns[:1], [])
