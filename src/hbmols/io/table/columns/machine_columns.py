"""Which columns of numbers in a wide table hold times on a machine."""

from collections import Counter

import numpy as np

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import line_words, step_words, vocabulary
from hbmols.io.table.cells.quantities import is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column
from hbmols.io.table.columns.roles import Roles, filled_cells

_SAMPLE = 200
_LIKE_DUE = "Its numbers pass the sum of each job's times, as due dates do."


def may_be_machine(column: Column) -> bool:
    header = column.header
    return bool(header) and not (
        vocabulary.is_no_machine(header)
        or vocabulary.role_of(header)
        or line_words.names_a_fact(header)
    )


def find_machines(roles: Roles, kinds: dict[Column, str]) -> None:
    sure = [c.index for c, kind in kinds.items() if kind == "numbers" and may_be_machine(c)]
    for column, kind in kinds.items():
        among_machines = bool(sure) and sure[0] - 1 <= column.index <= sure[-1] + 1
        if not column.header and kind != "text":
            _check_unheaded(column, kind)
            roles.unused[column] = "no header"
        elif may_be_machine(column) and (kind == "numbers" or (kind == "mixed" and among_machines)):
            roles.machines.append(column)
        elif kind == "numbers" and not vocabulary.is_notes(column.header):
            roles.unused[column] = "not a time on a machine"
        else:
            roles.unused[column] = kind if kind in ("empty", "dates") else "text"
    if len(roles.machines) <= limits.MACHINES:
        _drop_by_values(roles)
        _ask_where_in_doubt(roles)
    strangers = [one for one in roles.machines if not line_words.names_work(one.header)]
    for column in roles.machines:
        # Among machines that are known by their names, one that is not deserves a look.
        if vocabulary.is_doubtful_machine(column.header) or (
            len(strangers) < len(roles.machines) - 1 and column in strangers
        ):
            roles.notices.append(
                f"{column} is taken as a machine. "
                f'If it is none, add --column "ignore={column.handle}".'
            )


def _check_unheaded(column: Column, kind: str) -> None:
    """Refuse numbers with no header, unless they count the rows or are a scribble in a sheet."""
    cells = filled_cells(column)
    if kind != "numbers" or _counts_rows(np.array([rough_value(c) for c in column.cells]), 2):
        return
    if column.sheet.separator or 2 * len(cells) > len(column.cells):
        shifted = " If a comma inside a cell has split it, put that cell in quotes."
        raise column.error_at(
            cells[0],
            f"has no header. Give the column one, or add --column ignore={column.handle}."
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
            reason = "it counts the rows"
        elif own.min() >= 1_000 and _are_serial_numbers(own, others):
            reason = "its numbers look like codes"
        elif at_an_end and len(others) > 1 and own.any() and np.allclose(own, sum(others)):
            reason = "the sum of the other times"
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
            or _claims(column, "machine")
            or line_words.names_a_wait(column.header)
        )
        and patterns[line_words.pattern_of(column.header)] == 1
    ]
    doubts = {
        column: _doubt(column, values, unknown, roles) for column in unknown if len(values) > 1
    }
    if not (doubted := [column for column, doubt in doubts.items() if doubt]):
        return
    first = doubted[0]
    cure = " ".join(
        f'--column "{"due" if doubts[c] == _LIKE_DUE else "ignore"}={c.handle}"' for c in doubted
    )
    names = ",".join(column.handle for column in roles.machines)
    raise InputError(
        f"{first.sheet.label}: is {first} a machine? {doubts[first]} If it is none, add {cure}. "
        f'If it is one, add --machines "{names}".'
    )


def _claims(column: Column, role: str) -> bool:
    claim = step_words.claim_of(column.header)
    return bool(claim and claim.role == role)


def _doubt(
    column: Column, values: dict[Column, np.ndarray], unknown: list[Column], roles: Roles
) -> str:
    if line_words.names_a_wait(column.header):
        return 'Its header names a wait, which needs a row for each step and a column "Wait".'
    own = values[column]
    others = np.array([numbers for other, numbers in values.items() if other is not column])
    sure = [other for other in values if other not in unknown]
    usual, whole = np.median(others.max(axis=1)), not (own % 1).any()
    is_last = column is roles.machines[-1]
    at_an_end = is_last or column is roles.machines[0] or not sure
    outside = bool(sure) and not sure[0].index < column.index < sure[-1].index
    if (
        (not (at_an_end or outside) and own.min() < 10 * usual)
        or len(own) < 2
        or usual <= 0
        or others.min() < 0
    ):
        return ""
    work = others.sum(axis=0)
    past_the_work = np.mean(own >= work) >= 0.75 and 1.5 < own.mean() / work.mean() < 2 * len(own)
    if is_last and "due" not in roles.named and len(others) > 1 and past_the_work:
        return _LIKE_DUE
    repeats = len(set(own)) < len(own)
    if whole and own.min() >= max(100, (5 if repeats else 10) * usual):
        return "Its numbers are far above the times, as codes are."
    numbered = whole and repeats and own.min() <= 1 and own.max() <= min(len(own), usual / 3)
    if numbered and _claims(column, "machine"):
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
