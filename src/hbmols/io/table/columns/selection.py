"""Which sheet of a workbook holds the jobs."""

from collections.abc import Sequence
from contextlib import suppress

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.header_words import is_about_jobs
from hbmols.io.table.cells.load import sheet_named
from hbmols.io.table.cells.quantities import is_quantity
from hbmols.io.table.cells.sheet import Sheet, listed, quoted
from hbmols.io.table.columns.layout import find_table
from hbmols.io.table.columns.line_roles import assign_roles
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.side_tables import side_kind
from hbmols.io.table.columns.step_layout import find_operations
from hbmols.io.table.columns.step_roles import assign_step_roles
from hbmols.io.table.options import TableOptions
from hbmols.messages import Answer, ending

_OPERATIONS = 4


def jobs_sheet(sheets: Sequence[Sheet], label: str, options: TableOptions) -> Sheet:
    """The sheet that the user names, or the only one that looks like a table of jobs."""
    if options["sheet"] is not None:
        if not sheets[0].name:
            raise InputError(
                f"{label} is no workbook, so it has no sheets. Leave out " + ending(sheet=None)
            )
        return sheet_named(sheets, str(options["sheet"]), label)
    shown = [sheet for sheet in sheets if not sheet.hidden and (sheet.rows or sheet.refusal)]
    if len(shown) <= 1:
        return (shown or sheets)[0]
    likeness = [_likeness(sheet, options) for sheet in shown]
    best = [sheet for sheet, score in zip(shown, likeness, strict=True) if score == max(likeness)]
    if len(best) == 1:
        return best[0]
    if max(likeness) == 0:
        # The fullest sheet gives the message that helps most.
        return max(shown, key=lambda one: (bool(one.refusal), sum(len(r.cells) for r in one.rows)))
    names = listed(quoted(sheet.name) for sheet in best)
    choices = (Answer(sheet.name, {"sheet": sheet.name}) for sheet in best)
    raise ask(label, f"the sheets {names} all hold jobs.", choices)


def _likeness(sheet: Sheet, options: TableOptions) -> int:
    """From 0, for a sheet that cannot hold the jobs, to 4 for a table of operations."""
    with suppress(InputError):
        if side_kind(sheet):
            return 0
    named = vocabulary.fold(sheet.name) in ("jobs", "job", "orders", "auftrage", "trabajos")
    if named and sheet.refusal:
        return 3
    try:
        if steps := find_operations(sheet, options):
            return _OPERATIONS if "job" in assign_step_roles(steps, options).named else 1
    except InputError:
        return 2 + named
    try:
        table = find_table(sheet)
    except InputError:
        return 0
    try:
        roles = assign_roles(table, options)
    except InputError:
        # Faults in a table of jobs must not hand the choice to another sheet.
        timed = (one for one in table.columns if any(map(is_quantity, one.cells)))
        return (2 + named) * (sum(may_be_machine(one) for one in timed) > 1 - named)
    headed = any(is_about_jobs(column.header) for column in roles.named.values())
    return 3 if named else 2 if headed or len(roles.machines) > 2 else 1
