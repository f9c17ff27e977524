"""Which columns of numbers in a wide table hold times on a machine."""

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, ask
from hbmols.io.table.cells import line_words, vocabulary
from hbmols.io.table.cells.header_words import is_about_jobs, role_of
from hbmols.io.table.cells.quantities import is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.machine_doubts import (
    ask_if_cells_name_machines,
    ask_where_in_doubt,
    first_numbers,
    keep_the_one_time,
)
from hbmols.io.table.columns.roles import Roles, Unused, filled_cells
from hbmols.messages import Answer


def may_be_machine(column: Column) -> bool:
    header = column.header
    if column.role is not None:
        return column.role in ("time", "time-per-piece")
    if role_of(header) in ("people", "transfer-quantity", "fixed-start", "locked"):
        return False
    return bool(header) and not (
        vocabulary.is_no_machine(header) or is_about_jobs(header) or line_words.names_a_fact(header)
    )


def find_machines(roles: Roles, kinds: dict[Column, str]) -> None:
    sure = [c.index for c, kind in kinds.items() if kind == "numbers" and may_be_machine(c)]
    for column, kind in kinds.items():
        among_machines = bool(sure) and sure[0] - 1 <= column.index <= sure[-1] + 1
        if not column.header and kind != "text":
            _check_unheaded(column, kind)
            roles.unused[column] = Unused.NO_HEADER
        elif may_be_machine(column) and (kind == "numbers" or (kind == "mixed" and among_machines)):
            roles.machines.append(column)
        elif kind == "numbers" and not vocabulary.is_notes(column.header):
            roles.unused[column] = Unused.NO_TIME
        else:
            roles.unused[column] = Unused(kind) if kind in ("empty", "dates") else Unused.TEXT
    if len(roles.machines) <= limits.MACHINES:
        _drop_by_values(roles)
        keep_the_one_time(roles)
        ask_where_in_doubt(roles, kinds)
    if len(roles.machines) == 1:
        ask_if_cells_name_machines(roles)
    strangers = [one for one in roles.machines if not line_words.names_work(one.header)]
    for column in strangers:
        column.evidence = "its numbers are like those beside it"
    for column in roles.machines:
        # Among machines that are known by their names, one that is not deserves a look.
        if vocabulary.is_doubtful_machine(column.header) or (
            len(strangers) < len(roles.machines) - 1 and column in strangers
        ):
            cure = "If it is none, add " + column.given("ignore")
            roles.notices.append(f"{column} is taken as a machine. " + cure)


def _check_unheaded(column: Column, kind: str) -> None:
    """Refuse numbers with no header, unless they count the rows or are a scribble in a sheet."""
    cells = filled_cells(column)
    if kind != "numbers" or _counts_rows(np.array([rough_value(c) for c in column.cells]), 2):
        return
    if column.sheet.separator or 2 * len(cells) > len(column.cells):
        shifted = " If a comma inside a cell has split it, put that cell in quotes."
        raise column.error_at(
            cells[0],
            "has no header. Give the column one, or add "
            + column.given("ignore")
            + shifted * (column.sheet.separator == ","),
        )


def _counts_rows(values: np.ndarray, least: int) -> bool:
    return len(values) >= least and bool((np.diff(values) == 1).all())


def _drop_by_values(roles: Roles) -> None:
    """Leave out columns whose headers say nothing, but whose numbers are no times."""
    values = {column: first_numbers(column) for column in roles.machines}
    for column, own in list(values.items()):
        if len(values) < 2 or len(own) < 4 or not all(map(is_quantity, column.cells[: len(own)])):
            continue
        others = [numbers for other, numbers in values.items() if other is not column]
        at_an_end = column in (roles.machines[0], roles.machines[-1])
        if column is roles.machines[0] and _counts_rows(own, 6):
            reason = Unused.ROW_NUMBERS
        elif own.min() >= 1_000 and _are_serial_numbers(own, others):
            reason = Unused.CODES
        elif at_an_end and len(others) > 1 and own.any() and np.allclose(own, sum(others)):
            reason = Unused.TOTAL
        else:
            continue
        roles.unused[column] = reason
        roles.machines.remove(column)
        del values[column]


def ask_if_periods(table: Table, roles: Roles, kinds: dict[Column, str]) -> None:
    """Rows that are days or months, as in a table of demand, are no jobs."""
    first, names = table.columns[0], roles.named.get("job")
    numbers = [one for one, kind in kinds.items() if kind == "numbers" and one is not first]
    is_period = kinds.get(first) == "dates" or line_words.names_a_period(first.header)
    if is_period and names in (None, first) and (first in kinds or names) and numbers:
        doubt = f"its rows seem to be the periods of {first}, and no jobs. Give a row to each job."
        timed = [one.handle for one in numbers if may_be_machine(one)]
        if not timed:
            raise InputError(f"{table.sheet.label}: {doubt}")
        answer = Answer("Each row is a job, with its times", {"machines": timed}, first.samples)
        raise ask(table.sheet.label, doubt, [answer])


def _are_serial_numbers(own: np.ndarray, others: list[np.ndarray]) -> bool:
    """Whole numbers, all different and of one length, that dwarf the times of the other columns."""
    usual = np.median([numbers.max() for numbers in others])
    if own.min() < 10 * usual or own.max() >= limits.VALUE or (own % 1).any():
        return False
    return len(set(own)) == len(own) and len(f"{own.min():.0f}") == len(f"{own.max():.0f}")
