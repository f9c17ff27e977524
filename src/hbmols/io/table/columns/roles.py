"""What each column of a table is: the jobs' names, a machine, the due dates, or of no use."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.quantities import BLANKS, is_clock, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, as_text, letters, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.chosen import chosen_columns, names_in
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.options import TableOptions

# Cells that were meant as numbers, so that their column is a machine with a fault in it.
_FAILED_NUMBER = re.compile(r"#.*[!?]|#?n/?a|-?nan|-?inf|null|none|tb[cd]|\?+", re.I)
_CODE = re.compile(r"0\d+")
_SAMPLE = 200


@dataclass
class Roles:
    """How the columns are read."""

    named: dict[str, Column] = field(default_factory=dict)  # by role: job, due, ...
    machines: list[Column] = field(default_factory=list)
    unused: dict[Column, str] = field(default_factory=dict)  # with the reason
    notices: list[str] = field(default_factory=list)


def assign_roles(table: Table, options: TableOptions) -> Roles:
    """The user's choices first, then what the headers say, then what the cells show."""
    roles = Roles()
    chosen = chosen_columns(options)
    for name in chosen.pop("ignore", ()):
        roles.unused[_find(table, name)] = "as you asked"
    roles.named = {role: _find(table, names[0]) for role, names in chosen.items() if names}
    if options["machines"] is not None:
        names = names_in(options["machines"], [column.header for column in table.columns])
        roles.machines = [_find(table, name) for name in names]
    taken = Counter([*roles.unused, *roles.named.values(), *roles.machines])
    for column, count in taken.items():
        # A job may be its own family.
        if count > 1 + (roles.named.get("job") is column is roles.named.get("family")):
            raise InputError(f"{table.sheet.label}: {column} is given two uses. Choose one.")
    kinds = {column: _kind(column) for column in table.columns if column not in taken}
    _name_by_header(roles, kinds, settled=set(chosen))
    if "job" not in chosen and (names_column := _names_column(kinds)):
        roles.named["job"] = names_column
        del kinds[names_column]
    if options["machines"] is None:
        _find_machines(roles, kinds)
    else:
        roles.unused.update(dict.fromkeys(kinds, "not in --machines"))
    _check_machines(table, roles)
    return roles


def _find(table: Table, name: str) -> Column:
    """The column with this header, or else with this letter."""
    for matches in (
        lambda column: column.header == name,
        lambda column: key(column.header) == key(name),
        lambda column: key(vocabulary.split_unit(column.header)[0]) == key(name),
        lambda column: letters(column.index) == name,
    ):
        found = list(filter(matches, table.columns))
        if len(found) > 1:
            raise _headed_twice(*found[:2])
        if found:
            return found[0]
    raise InputError(
        f"{table.sheet.label} has no column {quoted(name)}. "
        f"Its columns are {listed(table.columns, 30)}."
    )


def _headed_twice(first: Column, second: Column) -> InputError:
    return InputError(
        f"{first.sheet.label}: the columns {letters(first.index)} and {letters(second.index)} "
        f"are both headed {first}. Rename one of them."
    )


def _filled(column: Column, most: int | None = None) -> list[Cell]:
    return list(islice((cell for cell in column.cells if cell not in BLANKS), most))


def _kind(column: Column) -> str:
    """What most cells are: "numbers", "dates", "text", or "mixed" for text with some numbers."""
    cells = _filled(column, _SAMPLE)
    if not cells:
        return "empty"
    if 2 * sum(map(is_date, cells)) > len(cells):
        return "dates"
    numbers = sum(is_quantity(c) or bool(_FAILED_NUMBER.fullmatch(as_text(c))) for c in cells)
    if 2 * numbers >= len(cells):
        return "numbers"
    like_numbers = "" not in column.cells and all(as_text(cell)[0].isdigit() for cell in cells)
    return "mixed" if numbers or like_numbers else "text"


def _name_by_header(roles: Roles, kinds: dict[Column, str], settled: set[str]) -> None:
    """Take the columns whose headers name a role out of `kinds`."""
    claims: dict[str, list[Column]] = {}
    for column, kind in kinds.items():
        role = vocabulary.role_of(column.header, over_dates=kind == "dates")
        if role and role != "job" and not _belies(column, role):
            claims.setdefault(role, []).append(column)
    if settled & {"weight", "priority"}:
        settled = settled | {"weight", "priority"}
    for role, columns in sorted(claims.items(), reverse=True):  # weight before priority
        filled = [column for column in columns if kinds.pop(column) != "empty"]
        roles.unused.update({column: "empty" for column in columns if column not in filled})
        if role in settled or (role == "priority" and "weight" in roles.named):
            roles.unused.update(dict.fromkeys(filled, "another column is used for that"))
        elif filled:
            roles.named[role] = _only_one(role, filled, roles)


def _belies(column: Column, role: str) -> bool:
    """Whether the cells show another meaning: yes and no under "Ready", kg under "Weight"."""
    answers = {"yes", "no", "y", "n", "x", "ok", "true", "false", "ja", "nein", "oui", "non", "si"}
    texts = [as_text(cell) for cell in _filled(column)]
    if role == "weight":
        return any(map(vocabulary.is_mass, texts))
    return role == "release" and bool(texts) and set(map(vocabulary.fold, texts)) <= answers


def _only_one(role: str, columns: list[Column], roles: Roles) -> Column:
    """The one column for a role. A column of days and one of times of day make one."""
    if len(columns) == 2 and _kind(columns[0]) == "dates":
        days, clocks = columns
        if all(map(is_clock, _filled(clocks))):
            pairs = zip(days.cells, clocks.cells, strict=True)
            cells: list[Cell] = [f"{as_text(a)} {as_text(b)}".strip(" -") for a, b in pairs]
            return replace(days, header=f"{days.header} + {clocks.header}", cells=cells)
    plain = [column for column in columns if vocabulary.role_of(column.header)] or columns
    if len(plain) > 1:
        raise InputError(
            f'{plain[0].sheet.label}: {plain[0]} and {plain[1]} could both be the column "{role}". '
            f'Choose one, such as --column "{role}={plain[0].handle}".'
        )
    others = [column for column in columns if column is not plain[0]]
    roles.unused.update(dict.fromkeys(others, "another column is used for that"))
    return plain[0]


def _names_column(kinds: dict[Column, str]) -> Column | None:
    """The first text column, unless another one is plainly headed as the names."""
    numeric = [c.index for c, kind in kinds.items() if kind == "numbers" and _may_be_machine(c)]
    first_machine = min(numeric, default=limits.MACHINES)
    ranked = []
    for column, kind in kinds.items():
        header, leads = column.header, column.index <= first_machine
        if kind == "empty" or vocabulary.is_notes(header) or (column.index in numeric[1:]):
            continue
        cells = _filled(column)
        text = kind in ("text", "mixed") or (leads and any(map(_is_code, cells)))
        headed = vocabulary.role_of(header) == "job"
        distinct = len(set(cells)) == len(column.cells)
        # From the surest sign to the faintest.
        signs = (
            vocabulary.fold(header) in ("job", "jobs", "job name"),
            headed and text and distinct,
            text and leads and distinct and not vocabulary.is_descriptive(header),
            headed and distinct,
            headed,
            text and leads and (distinct or not vocabulary.is_descriptive(header)),
            vocabulary.is_identifier(header) and not _may_be_machine(column) and distinct,
            text and (leads or distinct),
            leads and column.index == 0 and kind == "numbers" and _has_words(cells),
        )
        if any(signs):
            ranked.append((signs.index(True), column.index, column))
    return min(ranked)[2] if ranked else None


def _is_code(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_CODE.fullmatch(cell))


def _has_words(cells: list[Cell]) -> bool:
    return sum(not is_quantity(cell) for cell in cells) > 1


def _may_be_machine(column: Column) -> bool:
    header = column.header
    return bool(header) and not (vocabulary.is_no_machine(header) or vocabulary.role_of(header))


def _find_machines(roles: Roles, kinds: dict[Column, str]) -> None:
    sure = [c.index for c, kind in kinds.items() if kind == "numbers" and _may_be_machine(c)]
    for column, kind in kinds.items():
        among_machines = bool(sure) and sure[0] - 1 <= column.index <= sure[-1] + 1
        if not column.header and kind != "text":
            _check_unheaded(column, kind)
            roles.unused[column] = "no header"
        elif _may_be_machine(column) and (
            kind == "numbers" or (kind == "mixed" and among_machines)
        ):
            roles.machines.append(column)
        elif kind == "numbers" and not vocabulary.is_notes(column.header):
            roles.unused[column] = "not a time on a machine"
        else:
            roles.unused[column] = kind if kind in ("empty", "dates") else "text"
    if len(roles.machines) <= limits.MACHINES:
        _drop_by_values(roles)
    for column in roles.machines:
        if vocabulary.is_doubtful_machine(column.header):
            roles.notices.append(
                f"{column} is taken as a machine. "
                f'If it is none, add --column "ignore={column.handle}".'
            )


def _check_unheaded(column: Column, kind: str) -> None:
    """Refuse numbers with no header, unless they count the rows or are a scribble in a sheet."""
    cells = _filled(column)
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


def _are_serial_numbers(own: np.ndarray, others: list[np.ndarray]) -> bool:
    """Whole numbers, all different and of one length, that dwarf the times of the other columns."""
    usual = np.median([numbers.max() for numbers in others])
    if own.min() < 10 * usual or own.max() >= limits.VALUE or (own % 1).any():
        return False
    return len(set(own)) == len(own) and len(f"{own.min():.0f}") == len(f"{own.max():.0f}")


def _check_machines(table: Table, roles: Roles) -> None:
    label = table.sheet.label
    if not roles.machines:
        raise InputError(
            f"{label}: no column holds times on a machine. The columns are "
            f"{listed(table.columns)}. Add a column for each machine, or name them with --machines."
        )
    if len(roles.machines) > limits.MACHINES:
        raise InputError(
            f"{label}: {len(roles.machines):,} machines are past the limit of {limits.MACHINES:,}."
        )
    seen: dict[str, Column] = {}
    for column in roles.machines:
        if seen.setdefault(column.handle, column) is not column:
            raise _headed_twice(seen[column.handle], column)
