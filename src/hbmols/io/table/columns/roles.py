"""The roles of a table's columns: those that the user gives, and those that any table can have."""

import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import islice

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.header_words import (
    FACTS,
    ITEM,
    claim_in,
    is_item,
    is_planned_date,
    role_of,
)
from hbmols.io.table.cells.machine_words import edge_of
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import SKIPPED, check_computed, is_clock, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, as_text, letters, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.cells.zip_archive import UNCOMPUTED
from hbmols.io.table.columns.chosen import chosen_columns, names_in
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.options import OF_MACHINES, TableOptions

_SAMPLE = 200
# Roles that are given to a copy of their column, since it may have another too: the pieces can be
# the size, and the family the tool.
_ON_A_COPY = ("size", "skill", "tool")


class Unused(StrEnum):
    """Why a column has no role."""

    IGNORED = "as you asked"
    CARRIED = "carried along"
    EMPTY = "empty"
    TEXT = "text"
    DATES = "dates"
    NO_HEADER = "no header"
    NO_TIME = "not a time on a machine"
    NOT_LISTED = "not among the machines that you named"
    OUTRANKED = "another column is used for that"
    STRAY_SETUP = "the setup of no machine"
    PLANNED = "another system's plan"
    ROW_NUMBERS = "it counts the rows"
    CODES = "its numbers look like codes"
    TOTAL = "the sum of the other times"


@dataclass
class Roles:
    """How the columns are read."""

    named: dict[str, Column] = field(default_factory=dict)  # by role: job, due, ...
    machines: list[Column] = field(default_factory=list)
    unused: dict[Column, Unused] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    # Columns that add to one in `named`: a second status, setup or wait, or other machines.
    further: dict[str, list[Column]] = field(default_factory=dict)
    setups: dict[Column, Column] = field(default_factory=dict)  # by the column of their machine
    unit_columns: dict[Column, Column] = field(default_factory=dict)  # by the column of times
    of_products: bool = False  # whether the times are those of products, for any order
    shown: dict[str, str] = field(default_factory=dict)  # options that the cells have settled

    def all_of(self, role: str) -> list[Column]:
        return [self.named[role], *self.further.get(role, ())] if role in self.named else []

    @property
    def spare(self) -> list[Column]:
        """The columns that have no role, and could get one."""
        return [one for one, reason in self.unused.items() if reason is not Unused.IGNORED]

    def check_computed(self) -> None:
        """Refuse a formula with no value in any column that counts."""
        for column in (*self.named.values(), *self.machines):
            if UNCOMPUTED in column.cells:
                check_computed(column, UNCOMPUTED)

    def take(self, positions: Sequence[int]) -> "Roles":
        """The same roles, with only these rows."""
        cut = functools.cache(lambda column: column.take(positions))
        return Roles(
            {role: cut(column) for role, column in self.named.items()},
            list(map(cut, self.machines)),
            {cut(column): reason for column, reason in self.unused.items()},
            self.notices,
            {role: list(map(cut, columns)) for role, columns in self.further.items()},
            {cut(machine): cut(setup) for machine, setup in self.setups.items()},
            {cut(times): cut(units) for times, units in self.unit_columns.items()},
            self.of_products,
            self.shown,
        )


def chosen_roles(table: Table, options: TableOptions) -> tuple[Roles, dict[Column, str]]:
    """The roles that the user gives, and the kind of each column that is left."""
    roles = Roles(of_products=table.of_products)
    chosen = {r: own for r, own in chosen_columns(options).items() if r not in OF_MACHINES}
    for name in chosen.pop("ignore", ()):
        roles.unused[find_column(table, name)] = Unused.IGNORED
    roles.named = {role: find_column(table, names[0]) for role, names in chosen.items() if names}
    for role in roles.named.keys() & set(_ON_A_COPY):
        if claim_in(column := roles.named[role]).role not in ("", *CONSTRAINTS):
            roles.named[role] = replace(column, role=role, is_chosen=True)
    if options["machines"] is not None:
        names = names_in(options["machines"], [column.header for column in table.columns])
        roles.machines = [find_column(table, name) for name in names]
    taken = Counter([*roles.unused, *roles.named.values(), *roles.machines])
    # A job may be its own family or its one step, and a step be named after its machine.
    for one, other in (("job", "family"), ("job", "step"), ("step", "machine")):
        if one in roles.named and roles.named[one] is roles.named.get(other):
            taken[roles.named[one]] -= 1
    for column, count in taken.items():
        column.evidence = "you said so"
        if count > 1:
            raise InputError(f"{table.sheet.label}: {column} is given two uses. Choose one.")
    kinds = {column: kind_of(column) for column in table.columns if column not in taken}
    for column in [one for one in kinds if one.role == ""]:
        roles.unused[column] = Unused.EMPTY if kinds.pop(column) == "empty" else Unused.CARRIED
    return roles, kinds


def mark_chosen(table: Table, options: TableOptions) -> None:
    """Settle the roles that the user gives, for those of the columns that this table has."""
    for role, names in chosen_columns(options).items():
        for name in names if role not in OF_MACHINES else ():
            for column in _headed(table, name):
                if role in _ON_A_COPY and claim_in(column).role not in ("", *CONSTRAINTS):
                    continue
                if role == "step" and claim_in(column).role == "job":
                    continue  # it says that a job has one step, and stays its key
                # A product that is called the job is still what orders are for.
                column.rank = ITEM if role == "job" and is_item(column) else -1
                column.role, column.is_chosen = "" if role == "ignore" else role, True


def _headed(table: Table, name: str) -> list[Column]:
    found = [column for column in table.columns if column.header == name]
    found = found or [column for column in table.columns if key(column.header) == key(name)]
    bare = (c for c in table.columns if key(vocabulary.split_unit(c.header)[0]) == key(name))
    return found or list(bare)


def find_column(table: Table, name: str) -> Column:
    """The column with this header, or else with this letter."""
    found = _headed(table, name) or [c for c in table.columns if letters(c.index) == name]
    if len(found) > 1:
        raise headed_twice(*found[:2])
    if found:
        return found[0]
    raise InputError(
        f"{table.sheet.label} has no column {quoted(name)}. "
        f"Its columns are {listed(table.columns, 30)}."
    )


def headed_twice(first: Column, second: Column) -> InputError:
    return InputError(
        f"{first.sheet.label}: the columns {letters(first.index)} and {letters(second.index)} "
        f"are both headed {first}. Rename one of them."
    )


def rivals_for(role: str, columns: Sequence[Column]) -> InputError:
    doubt = f'{columns[0]} and {columns[1]} could both be the column "{role}".'
    return ask(columns[0].sheet.label, doubt, (one.answer(role) for one in columns))


def filled_cells(column: Column, most: int | None = None) -> list[Cell]:
    return list(islice((cell for cell in column.cells if cell not in SKIPPED), most))


def kind_of(column: Column) -> str:
    """What most cells are: "numbers", "dates", "text", or "mixed" for text with some numbers."""
    cells = filled_cells(column, _SAMPLE)
    if not cells:
        return "empty"
    if 2 * sum(map(is_date, cells)) > len(cells):
        return "dates"
    # A placeholder was meant as a number, so its column is a machine with a fault in it.
    numbers = sum(is_quantity(c) or vocabulary.is_placeholder(as_text(c)) for c in cells)
    if 2 * numbers >= len(cells):
        return "numbers"
    like_numbers = "" not in column.cells and all(as_text(cell)[0].isdigit() for cell in cells)
    return "mixed" if numbers or like_numbers else "text"


def name_by_header(roles: Roles, kinds: dict[Column, str], settled: set[str]) -> None:
    """Take the columns whose headers name a role out of `kinds`."""
    for column in _planned_dates(kinds):
        roles.unused[column] = Unused.PLANNED
        del kinds[column]
    claims: dict[str, list[Column]] = {}
    for column, kind in kinds.items():
        role = claim_in(column, over_dates=kind == "dates").role
        if role in FACTS and not _belies(column, role):
            claims.setdefault(role, []).append(column)
    if settled & {"weight", "priority"}:
        settled = settled | {"weight", "priority"}
    for role, columns in sorted(claims.items(), reverse=True):  # weight before priority
        filled = [column for column in columns if kinds.pop(column) != "empty"]
        roles.unused.update({column: Unused.EMPTY for column in columns if column not in filled})
        if role in settled or (role == "priority" and "weight" in roles.named):
            roles.unused.update(dict.fromkeys(filled, Unused.OUTRANKED))
        elif filled:
            roles.named[role] = _only_one(role, filled, roles)


def _planned_dates(kinds: dict[Column, str]) -> list[Column]:
    """Those that are called so, and an end with its start beside the real due date."""
    roles = {c: claim_in(c, over_dates=kind == "dates").role for c, kind in kinds.items()}
    dated = [c for c, role in roles.items() if role in ("due", "release") and c.role is None]
    plain = [column for column in dated if vocabulary.is_plain_date(column.header)]
    plain = [column for column in plain if "earliest" not in vocabulary.fold(column.header)]
    edges = {edge_of(column.header) for column in plain}
    if "to" in edges and any(roles[c] == "due" for c in dated if c not in plain):
        return [column for column in plain if edge_of(column.header)]
    return [column for column in plain if is_planned_date(column.header)]


def _belies(column: Column, role: str) -> bool:
    """Whether the cells show another meaning: yes and no under "Ready", kg under "Weight"."""
    answers = {"yes", "no", "y", "n", "x", "ok", "true", "false", "ja", "nein", "oui", "non", "si"}
    texts = [as_text(cell) for cell in set(column.cells) - SKIPPED]
    if role == "weight":
        return any(map(vocabulary.is_mass, texts))
    return role == "release" and bool(texts) and set(map(vocabulary.fold, texts)) <= answers


def _only_one(role: str, columns: list[Column], roles: Roles) -> Column:
    """The one column for a role. A column of days and one of times of day make one."""
    if len(columns) == 2 and kind_of(columns[0]) == "dates":
        days, clocks = columns
        if all(map(is_clock, filled_cells(clocks))):
            pairs = zip(days.cells, clocks.cells, strict=True)
            cells: list[Cell] = [f"{as_text(a)} {as_text(b)}".strip(" -") for a, b in pairs]
            return replace(days, header=f"{days.header} + {clocks.header}", cells=cells)
    plain = [column for column in columns if role_of(column.header) == role] or columns
    if len(plain) > 1:
        raise rivals_for(role, plain)
    others = [column for column in columns if column is not plain[0]]
    roles.unused.update(dict.fromkeys(others, Unused.OUTRANKED))
    return plain[0]
