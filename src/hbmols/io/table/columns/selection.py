"""Which sheet holds the jobs, and which one the changeovers."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hbmols.errors import InputError
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.load import load_sheets
from hbmols.io.table.cells.quantities import is_quantity
from hbmols.io.table.cells.sheet import Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.changeovers import Changeovers, find_changeovers
from hbmols.io.table.columns.layout import find_table
from hbmols.io.table.columns.roles import assign_roles
from hbmols.io.table.options import TableOptions


def jobs_sheet(sheets: Sequence[Sheet], label: str, options: TableOptions) -> Sheet:
    """The sheet that the user names, or the only one that looks like a table of jobs."""
    if options["sheet"] is not None:
        if not sheets[0].name:
            raise InputError(f"{label} is no workbook, so it has no sheets. Leave out --sheet.")
        return _named(sheets, str(options["sheet"]), label)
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
    raise InputError(
        f"{label}: the sheets {_names(best)} all hold jobs. "
        f'Choose one, such as --sheet "{best[0].name}".'
    )


def changeovers_for(jobs: Sheet, sheets: Sequence[Sheet], given: Any) -> Changeovers | None:
    """The changeovers that the user names, or those on another sheet of the jobs' workbook."""
    others = [sheet for sheet in sheets if sheet is not jobs]
    if given is None:
        return _only_matrix([sheet for sheet in others if not sheet.hidden or _is_named_so(sheet)])
    if isinstance(given, Mapping):
        candidates = [_sheet_of(given)]
    elif not isinstance(given, str | os.PathLike) or Path(given).is_file():
        candidates = load_sheets(given, "the changeovers' DataFrame")
    elif named := [sheet for sheet in others if key(sheet.name) == key(os.fspath(given))]:
        candidates = named
    elif key(os.fspath(given)) == "none":
        return None
    else:
        path, mark, name = os.fspath(given).rpartition("#")
        if mark and Path(path).is_file():
            candidates = [_named(load_sheets(path), name, path)]
        else:
            candidates = load_sheets(given)
    found = _only_matrix(candidates)
    if found is None:
        raise _no_matrix(candidates[0])
    return found


def _likeness(sheet: Sheet, options: TableOptions) -> int:
    """From 0, for a sheet that cannot hold the jobs, to 3 for one that is named after them."""
    with suppress(InputError):
        if _is_named_so(sheet) or find_changeovers(sheet):
            return 0
    named = vocabulary.fold(sheet.name) in ("jobs", "job", "orders", "auftrage", "trabajos")
    if named and sheet.refusal:
        return 3
    try:
        table = find_table(sheet)
    except InputError:
        return 0
    if named:
        return 3
    try:
        roles = assign_roles(table, options)
    except InputError:
        # Faults in a table of jobs must not hand the choice to another sheet.
        timed = (one for one in table.columns if any(map(is_quantity, one.cells)))
        return 2 * (sum(not vocabulary.is_no_machine(one.header) for one in timed) > 1)
    headed = any(vocabulary.role_of(column.header) for column in roles.named.values())
    return 2 if headed or len(roles.machines) > 2 else 1


def _is_named_so(sheet: Sheet) -> bool:
    return vocabulary.is_changeover_name(sheet.name)


def _only_matrix(sheets: Sequence[Sheet]) -> Changeovers | None:
    found = [matrix for sheet in sheets if (matrix := find_changeovers(sheet))]
    found = [matrix for matrix in found if _is_named_so(matrix.sheet)] or found
    if len(found) > 1:
        raise InputError(
            f"{found[0].sheet.label} and sheet {quoted(found[1].sheet.name)} both hold "
            f'changeovers. Choose one, such as --changeovers "{found[0].sheet.name}".'
        )
    return found[0] if found else None


def unread_changeovers(jobs: Sheet, sheets: Sequence[Sheet]) -> list[str]:
    """Notices for sheets that are named as changeovers, and in which none were found."""
    named = [one for one in sheets if one is not jobs and one.rows and _is_named_so(one)]
    return [f"Not used: {_no_matrix(sheet)}" for sheet in named]


def _no_matrix(sheet: Sheet) -> InputError:
    return InputError(
        sheet.refusal
        or f"{sheet.label}: found no changeover matrix. It needs the families along the top row, "
        "the same families down the first column, and the time from each row to each column."
    )


def _sheet_of(times: Mapping[Any, Any]) -> Sheet:
    """A dict `{from: {to: time}}` as a list of from, to and time."""
    if not all(isinstance(row, Mapping) for row in times.values()):
        raise InputError("changeovers must be a file, a DataFrame or a dict {from: {to: time}}.")
    sheet = Sheet("the changeovers' dict", separator=",")
    sheet.add(0, ["from", "to", "time"])
    for before, row in times.items():
        for after, time in row.items():
            sheet.add(len(sheet.rows), [as_text(before), as_text(after), as_text(time)])
    return sheet


def _named(sheets: Sequence[Sheet], name: str, label: str) -> Sheet:
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, start=1)}
    found = (by_number | {key(sheet.name): sheet for sheet in sheets}).get(key(name))
    if found is None:
        raise InputError(f"{label} has no sheet {quoted(name)}. Its sheets are {_names(sheets)}.")
    return found


def _names(sheets: Sequence[Sheet]) -> str:
    return listed(quoted(sheet.name) for sheet in sheets)
