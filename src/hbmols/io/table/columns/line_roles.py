"""What each column of a wide table is, in which each job has a row and each machine a column."""

import re

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, line_words, vocabulary
from hbmols.io.table.cells.people_words import CONSTRAINTS, NAMED_NEEDS
from hbmols.io.table.cells.quantities import is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, listed
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.machine_columns import ask_if_periods, find_machines, may_be_machine
from hbmols.io.table.columns.roles import (
    Roles,
    Unused,
    chosen_roles,
    filled_cells,
    headed_twice,
    name_by_header,
)
from hbmols.io.table.columns.step_questions import ask_for_machines
from hbmols.io.table.columns.step_roles import claims_in, find_unit_columns
from hbmols.io.table.options import TableOptions
from hbmols.messages import ending, setting

_OF_STEPS_ONLY = ("step", "machine", "time", "time-per-piece", "wait")
_MACHINES = ending(machines=None)


def assign_roles(table: Table, options: TableOptions) -> Roles:
    """The user's choices first, then what the headers say, then what the cells show."""
    roles, kinds = chosen_roles(table, options)
    chosen = chosen_columns(options)
    for role in ("time", "time-per-piece"):
        if role in roles.named and not roles.machines:  # of a shop with one machine
            roles.machines = [roles.named.pop(role)]
            options = {**options, "machines": [roles.machines[0].handle]}
    for role in roles.named.keys() & set(_OF_STEPS_ONLY):
        raise InputError(
            f'{table.sheet.label}: "{role}" is for a table with a row for each step. Name its '
            "machines with "
            + setting(columns={"machine": "HEADER"})
            + ". For a column of times on one machine, use "
            + _MACHINES
        )
    _name_by_symbol(roles, kinds, settled=set(chosen))
    name_by_header(roles, kinds, settled={*chosen, *roles.named})
    _name_as_in_operations(roles, kinds, settled={*chosen, *roles.named})
    for column, kind in kinds.items():
        if kind == "mixed" and header_words.is_route(column.header):
            kinds[column] = "text"  # such as 2-1-3
    if "job" not in chosen and (names_column := _names_column(kinds)):
        roles.named["job"] = names_column
        del kinds[names_column]
        names_column.evidence = "it is the likeliest to hold names"
        if options["machines"] is None and _has_steps(names_column, kinds):
            raise ask_for_machines(table, [names_column, *kinds])
    if options["machines"] is None and "job" not in chosen:
        ask_if_periods(table, roles, kinds)
    setups = {
        c: own
        for c in kinds
        if kinds[c] == "numbers"
        and (own := _set_up_machine(c, table, strict=options["machines"] is None))
    }
    rest = {column: kind for column, kind in kinds.items() if column not in setups}
    if options["machines"] is None:
        find_machines(roles, rest)
    else:
        roles.unused.update(dict.fromkeys(rest, Unused.NOT_LISTED))
    for setup, machine in setups.items():
        if machine in roles.machines:
            roles.setups[machine] = setup
        else:
            roles.unused[setup] = Unused.STRAY_SETUP
    _check_machines(table, roles)
    roles.check_computed()
    spare = {column: "text" for column, reason in roles.unused.items() if reason is Unused.TEXT}
    find_unit_columns(
        roles, spare, [*roles.machines, *roles.setups.values(), *roles.all_of("setup")]
    )
    for units in roles.unit_columns.values():
        roles.unused.pop(units, None)
    return roles


def _has_steps(names: Column, kinds: dict[Column, str]) -> bool:
    """Whether most names come again, and the numbers are not those of several machines."""
    worked = [
        c for c, kind in kinds.items() if kind == "numbers" and line_words.names_a_craft(c.header)
    ]
    return len(set(names.cells)) < 0.75 * len(names.cells) and len(worked) < 2


def _name_by_symbol(roles: Roles, kinds: dict[Column, str], settled: set[str]) -> None:
    """Beside "p1" and "p2", a lone "d" is the due date. Beside "C", it is a machine."""
    if any(re.fullmatch(r"p[_ ]?(?:[ij]?,?\d*|\d+,?[ij])", one.header) for one in kinds):
        for column in list(kinds):
            role = (vocabulary.SYMBOLS | {"s": "setup"}).get(re.sub("_?[ij]$", "", column.header))
            if role and role not in settled:
                roles.named[role] = column
                del kinds[column]
        times = [one for one in kinds if one.header.startswith("p")]
        if [one.header for one in times] == ["p"] and "due" in roles.named:
            times[0].role = "time"


def _name_as_in_operations(roles: Roles, kinds: dict[Column, str], settled: set[str]) -> None:
    """Take the quantity, the setup, the status and the like out of `kinds`."""
    claims = claims_in(kinds)
    for role in (
        "quantity",
        "base-quantity",
        "setup",
        "status",
        "after",
        "remaining",
        *CONSTRAINTS,
    ):
        columns = [] if role in settled else claims.get(role, [])
        if role == "setup":
            # "Setting" and "Preparation" are as likely to be stages of the line.
            columns = [one for one in columns if vocabulary.is_setup(one.header)]
            if len(columns) > 1:
                raise _unclear_setup(columns[1])
        elif role == "after":
            columns = [one for one in columns if kinds[one] != "numbers" or "" in one.cells]
        elif role == "remaining" and "status" not in roles.named:
            continue
        if columns:
            roles.named[role] = columns[0]
            roles.further[role] = columns[1:] * (role in ("status", *NAMED_NEEDS))
            for column in roles.all_of(role):
                del kinds[column]
    if "setup" in roles.named:
        roles.named["setup"].unit = header_words.unit_of(roles.named["setup"].header)


def _set_up_machine(column: Column, table: Table, *, strict: bool) -> Column | None:
    """The column "Saw" or "Saw run", for one such as "Saw setup"."""
    if not vocabulary.is_setup(column.header):
        return None
    subject = header_words.subject_of(column.header)
    if not subject or vocabulary.is_no_machine(" ".join(subject)):
        return None
    subjects = {
        one: header_words.subject_of(one.header)
        for one in table.columns
        if not vocabulary.is_setup(one.header)
    }
    found = [one for one, own in subjects.items() if own == subject]
    # "Setup 2" is that of "M2".
    found = found or [one for one, own in subjects.items() if own[-len(subject) :] == subject]
    if len(found) != 1 and strict:
        raise _unclear_setup(column)
    return found[0] if len(found) == 1 else None


def _unclear_setup(column: Column) -> InputError:
    return InputError(
        f"{column.sheet.label}: it is not clear on which machine {column} is the setup. Head it "
        'like "Saw setup", beside "Saw". If it is a machine itself, name all with ' + _MACHINES
    )


def _names_column(kinds: dict[Column, str]) -> Column | None:
    """The first text column, unless another one is plainly headed as the names."""
    numeric = [c.index for c, kind in kinds.items() if kind == "numbers" and may_be_machine(c)]
    first_machine = min(numeric, default=limits.MACHINES)
    ranked = []
    for column, kind in kinds.items():
        header, leads = column.header, column.index <= first_machine
        if kind == "empty" or vocabulary.is_notes(header) or (column.index in numeric[1:]):
            continue
        cells = filled_cells(column)
        text = kind in ("text", "mixed") or (leads and any(map(_is_code, cells)))
        headed = vocabulary.names_jobs(header)
        distinct = len(set(cells)) == len(column.cells)
        # From the surest sign to the faintest.
        signs = (
            vocabulary.fold(header) in ("job", "jobs", "job name"),
            headed and text and distinct,
            text and leads and distinct and not vocabulary.is_descriptive(header),
            headed and distinct,
            headed,
            text and leads and (distinct or not vocabulary.is_descriptive(header)),
            vocabulary.is_identifier(header) and not may_be_machine(column) and distinct,
            text and (leads or distinct),
            leads and column.index == 0 and kind == "numbers" and _has_words(cells),
        )
        if any(signs):
            ranked.append((signs.index(True), column.index, column))
    return min(ranked)[2] if ranked else None


def _is_code(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) > 1 and cell[0] == "0" and cell.isdecimal()


def _has_words(cells: list[Cell]) -> bool:
    return sum(not is_quantity(cell) for cell in cells) > 1


def _check_machines(table: Table, roles: Roles) -> None:
    label = table.sheet.label
    if not roles.machines:
        raise InputError(
            f"{label}: no column holds times on a machine. The columns are "
            f"{listed(table.columns)}. Add a column for each machine, or name them with "
            + _MACHINES
        )
    if len(roles.machines) > limits.MACHINES:
        raise InputError(
            f"{label}: {len(roles.machines):,} machines are past the limit of {limits.MACHINES:,}."
        )
    seen: dict[str, Column] = {}
    for column in roles.machines:
        if seen.setdefault(column.handle, column) is not column:
            raise headed_twice(seen[column.handle], column)
