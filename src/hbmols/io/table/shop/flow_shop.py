"""The flow shop of a table with a row for each job and a column for each machine."""

from collections.abc import Iterable, Sequence

import numpy as np

from hbmols.errors import InputError
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.quantities import decimal_mark
from hbmols.io.table.cells.sheet import Column, Sheet, as_text, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.changeovers import Changeovers
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.selection import changeovers_for, unread_changeovers
from hbmols.io.table.columns.timeline import Timeline
from hbmols.io.table.columns.weights import read_weights
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop import account
from hbmols.problems.flowshop.model import FlowShop


def build_flow_shop(
    table: Table,
    roles: Roles,
    sheets: Sequence[Sheet],
    options: TableOptions,
    objectives: str | Iterable[str] | None,
    name: str,
) -> FlowShop:
    """The flow shop of a table, whose changeovers may be on another of the `sheets`."""
    sheet, named = table.sheet, roles.named
    jobs = _job_names(named["job"], table) if "job" in named else None
    notices = [*sheet.notices, *table.notices, *roles.notices]

    dated = [named[role] for role in ("release", "due") if role in named]
    timeline = Timeline(roles.machines, dated, options)
    times = np.nan_to_num(np.column_stack([timeline.times(one) for one in roles.machines]))
    due = timeline.moments(named["due"], due=True) if "due" in named else None
    release = weight = matrix = None
    if "release" in named:
        release = np.nan_to_num(timeline.moments(named["release"], due=False))
    for role in named.keys() & {"weight", "priority"}:
        mark = decimal_mark([named[role]], options["decimal"]) or timeline.mark
        weight, said = read_weights(named[role], role, options["priority"], mark)
        notices += said

    changeovers = changeovers_for(sheet, sheets, options["changeovers"])
    if changeovers and (family := _family_column(roles, changeovers, options)):
        matrix = changeovers.matrix(family, timeline, options["decimal"])
        way = ", from the row's family to the column's" if changeovers.is_matrix else ""
        notices += [*changeovers.sheet.notices, f"Changeovers: {changeovers.sheet.label}{way}."]
    elif changeovers:
        notices.append(f"Not used, since no column holds its families: {changeovers.sheet.label}.")
    elif options["changeovers"] is None:
        notices += unread_changeovers(sheet, sheets)
        if "family" in named:
            notices.append("The families take no time to change. To set that, add --changeovers.")

    try:
        problem = FlowShop(
            times,
            due,
            release=release,
            weight=weight,
            family=_family_names(named["family"]) if "family" in named else None,
            changeovers=matrix,
            objectives=objectives,
            jobs=jobs,
            machines=_machine_names(roles.machines),
            unit=timeline.unit,
            start=timeline.start,
            name=name,
        )
    except InputError as error:
        raise InputError(f"{sheet.label}: {error}") from None
    problem.notices = (
        account.columns_notice(roles, timeline.unit),
        *notices,
        *timeline.notices,
        *account.data_notices(roles, problem),
        *problem.notices,
    )
    return problem


def _job_names(column: Column, table: Table) -> list[str]:
    names = [as_text(cell).replace("\xa0", " ") for cell in column.cells]
    if vocabulary.is_machine_word(column.header) or any(
        vocabulary.fold(name) in ("due", "due date", "deadline") for name in names[-3:]
    ):
        raise InputError(
            f"{table.sheet.label}: the jobs seem to stand in columns, and the machines in rows. "
            "Turn the table (Paste Special, Transpose), so that each job has a row."
        )
    if len(names) > 1 and _are_headers(names, table):
        raise InputError(
            f"{table.sheet.label}: this looks like a changeover matrix. Name the table of jobs "
            "first, and give this one with --changeovers."
        )
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if not name:
            raise column.error(position, "the job has no name. Type one, or delete the row.")
        if first.setdefault(name, position) != position:
            cure = 'Give each job its own name, or choose other names with --column "job=HEADER".'
            if any(vocabulary.is_machine_word(other.header) for other in table.columns):
                cure = "Give each job one row, with a column for each machine."
            earlier = column.rows[first[name]]
            raise column.error(position, f"{quoted(name)} is in row {earlier} too. {cure}")
    return names


def _are_headers(names: list[str], table: Table) -> bool:
    """Whether the rows are named as the columns are."""
    headers = [column.header for column in table.columns]
    return names == headers[1:] and vocabulary.role_of(headers[0]) != "job"


def _machine_names(columns: list[Column]) -> list[str]:
    """The headers without their units, unless that leaves two alike."""
    names = [vocabulary.split_unit(column.header)[0] or column.handle for column in columns]
    return names if len(set(names)) == len(names) else [column.handle for column in columns]


def _family_names(column: Column) -> list[str]:
    """Each family as it was first spelt."""
    spellings: dict[str, str] = {}
    return [spellings.setdefault(key(cell), as_text(cell) or "(none)") for cell in column.cells]


def _family_column(roles: Roles, changeovers: Changeovers, options: TableOptions) -> Column | None:
    """The column of families. Under another header, it is known by the families in it."""
    if "family" not in roles.named and "family" not in chosen_columns(options):
        known = set(changeovers.families)
        spare = [column for column, reason in roles.unused.items() if reason != "as you asked"]
        spare += [roles.named["job"]] if "job" in roles.named else []
        matches = {column: sum(key(cell) in known for cell in column.cells) for column in spare}
        best = max(matches, key=matches.__getitem__, default=None)
        if best and 2 * matches[best] > len(best.cells):
            roles.named["family"] = best
            roles.unused.pop(best, None)
    if "family" not in roles.named and options["changeovers"] is not None:
        raise InputError(
            f"{roles.machines[0].sheet.label}: changeovers go by family, and no column holds the "
            'families. Add a column "family", or name one with --column "family=HEADER".'
        )
    return roles.named.get("family")
