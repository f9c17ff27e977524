"""Which columns of numbers in a wide table hold times on a machine."""

from collections import Counter

import numpy as np

from hbmols import limits
from hbmols.errors import ask
from hbmols.io.table.cells import line_words, vocabulary
from hbmols.io.table.cells.header_words import is_about_jobs, role_of
from hbmols.io.table.cells.quantities import is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column
from hbmols.io.table.columns.roles import Roles, Unused, filled_cells
from hbmols.messages import Answer

_SAMPLE = 200
_LIKE_DUE = "Its numbers pass the sum of each job's times, as due dates do."


def may_be_machine(column: Column) -> bool:
    header = column.header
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
        _ask_where_in_doubt(roles)
    strangers = [one for one in roles.machines if not line_words.names_work(one.header)]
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
    values = {
        c: np.array([rough_value(cell) for cell in c.cells[:_SAMPLE]]) for c in roles.machines
    }
    for column, own in list(values.items()):
        if len(values) < 2 or len(own) < 4 or not all(map(is_quantity, column.cells[:_SAMPLE])):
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


def _ask_where_in_doubt(roles: Roles) -> None:
    """Refuse a column whose header names no work, and whose numbers or place are no machine's."""
    patterns = Counter(line_words.pattern_of(column.header) for column in roles.machines)
    values = {c: np.array([rough_value(one) for one in c.cells[:_SAMPLE]]) for c in roles.machines}
    unknown = [
        column
        for column in roles.machines
        if (
            not line_words.names_work(column.header)
            or role_of(column.header) == "machine"
            or line_words.names_a_wait(column.header)
        )
        and patterns[line_words.pattern_of(column.header)] == 1
    ]
    for column in unknown if len(values) > 1 else ():
        like_due = _is_like_due(column, values, roles)
        if doubt := _LIKE_DUE if like_due else _doubt(column, values, unknown, roles):
            none = column.answer("due" if like_due else "ignore", "It is none")
            one = Answer("It is one", {"machines": [c.handle for c in roles.machines]})
            raise ask(column.sheet.label, f"is {column} a machine? {doubt}", [none, one])


def _is_like_due(column: Column, values: dict[Column, np.ndarray], roles: Roles) -> bool:
    own, work = values[column], np.sum([*values.values()], axis=0) - values[column]
    if column is not roles.machines[-1] or "due" in roles.named or len(values) < 3 or min(work) < 0:
        return False
    past = len(own) > 1 and np.mean(own >= work) >= 0.75
    return bool(past and 1.5 * work.sum() < own.sum() < 2 * len(own) * work.sum())


def _doubt(
    column: Column, values: dict[Column, np.ndarray], unknown: list[Column], roles: Roles
) -> str:
    if line_words.names_a_wait(column.header):
        return 'Its header names a wait, which needs a row for each step and a column "Wait".'
    own = values[column]
    others = np.array([numbers for other, numbers in values.items() if other is not column])
    sure = [other for other in values if other not in unknown]
    usual, whole = np.median(others.max(axis=1)), not (own % 1).any()
    at_an_end = column in (roles.machines[0], roles.machines[-1]) or not sure
    outside = bool(sure) and not sure[0].index < column.index < sure[-1].index
    if (
        (not (at_an_end or outside) and own.min() < 10 * usual)
        or len(own) < 2
        or usual <= 0
        or others.min() < 0
    ):
        return ""
    repeats = len(set(own)) < len(own)
    if whole and own.min() >= max(100, (5 if repeats else 10) * usual):
        return "Its numbers are far above the times, as codes are."
    numbered = whole and repeats and own.min() <= 1 and own.max() <= min(len(own), usual / 3)
    if numbered and role_of(column.header) == "machine":
        return "Its numbers are as small as those of machines."
    if not outside:
        return ""
    if whole and len(own) > 3 and own.max() <= min(4, usual / 8) and repeats:
        return "Its numbers are few and small, as those of a class or a machine are."
    left, right = sorted(
        (column.index, min((c.index for c in sure), key=lambda at: abs(at - column.index)))
    )
    facts = [
        one for role, one in roles.named.items() if role in ("due", "release", "weight", "priority")
    ]
    if len(sure) > 1 and any(left < one.index < right for one in facts):
        return "It stands apart from the machines."
    return ""


def _are_serial_numbers(own: np.ndarray, others: list[np.ndarray]) -> bool:
    """Whole numbers, all different and of one length, that dwarf the times of the other columns."""
    usual = np.median([numbers.max() for numbers in others])
    if own.min() < 10 * usual or own.max() >= limits.VALUE or (own % 1).any():
        return False
    return len(set(own)) == len(own) and len(f"{own.min():.0f}") == len(f"{own.max():.0f}")
