"""Where changeover times stand: in a matrix from row to column, or in a list of from, to, time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, machine_words, vocabulary
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.quantities import is_clock, is_quantity
from hbmols.io.table.cells.sheet import Column, Row, Sheet, as_text, listed
from hbmols.io.table.cells.vocabulary import UNITS, fold, key, split_unit
from hbmols.io.table.columns.layout import columns_of
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.roles import filled_cells, kind_of

FORM = (
    "It needs the families along the top row, the same families down the first column, and the "
    'time from each row to each column. Or give it the columns "From", "To" and "Time".'
)
_HEADER_WITHIN = 30


@dataclass
class Changeovers:
    """The columns of a matrix, which has no `after`, or of a list."""

    sheet: Sheet
    before: Column
    after: Column | None
    values: list[Column]  # a matrix's families, or those of a list's columns that may hold times
    machine: Column | None = None
    unit: str | None = None  # from the corner or a title
    titles: list[str] = field(default_factory=list)
    others: list[Column] = field(default_factory=list)

    @property
    def is_turned(self) -> bool:
        """Whether a matrix's corner, such as "To / From", says that its rows are the targets."""
        parts = re.split(r"\s*[\\/]\s*", self.before.header)
        return self.after is None and list(map(machine_words.edge_of, parts)) == ["to", "from"]

    @property
    def families(self) -> list[str]:
        """Each by its `key`."""
        targets = self.after.cells if self.after else [column.header for column in self.values]
        return list(
            filter(None, dict.fromkeys(map(key, dict.fromkeys([*self.before.cells, *targets]))))
        )

    def time_columns(self, names: MachineNames) -> dict[Column, str | None]:
        """A list's column of times, or its column for each machine with that machine."""
        own = {c: name for c in self.values if (name := _machine_in(c.header, names))}
        if own and self.machine is None:
            if stray := [c for c in self.values if c not in own and not _is_other_figure(c)]:
                raise InputError(f"{self.sheet.label}: the column {names.unknown(stray[0].header)}")
            return dict(own)
        timed = [c for c in self.values if role_of(c.header) in ("time", "setup")]
        timed = timed or [c for c in self.values if split_unit(c.header)[1]]
        timed = timed or [c for c in self.values if not _is_other_figure(c)]
        if len(timed) != 1:
            among = f", among {listed(timed or self.values)}" * bool(self.values)
            raise InputError(
                f"{self.sheet.label}: it is not clear which column holds the changeover times"
                f'{among}. Head that one alone "Time", or each by its machine.'
            )
        return {timed[0]: None}

    def machine_in_title(self, names: MachineNames) -> str | None:
        """The one machine that the sheet's name, its title or its corner says it is for."""
        texts = [self.sheet.name, *self.titles, *[self.before.header] * (self.after is None)]
        found = (_machine_in(text, names) for text in texts)
        return next((name for name in found if name and not name.isdecimal()), None)


def _is_other_figure(column: Column) -> bool:
    return vocabulary.is_no_machine(column.header) and not role_of(column.header)


def _machine_in(text: str, names: MachineNames) -> str | None:
    """The machine in "Saw", "Saw (min)" or "Setup time Saw"."""
    bare = split_unit(text)[0]
    rest = [
        word
        for word in bare.replace("_", " ").replace(":", " ").split()
        if not vocabulary.is_changeover_name(word)
        and vocabulary.fold(word)
        not in ("", "time", "times", "zeit", "temps", "tiempo", "de", "on", "for")
    ]
    return names.find(bare) or names.find(" ".join(rest))


def find_changeovers(sheet: Sheet) -> Changeovers | None:
    """The changeovers in a sheet, if it has the form of a matrix or of a list."""
    for position, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        body = sheet.rows[position + 1 :]
        # Families may be numbers, but numbers under another header are times.
        if sum(map(is_quantity, row.cells)) > 1 and any(map(_is_wide, sheet.rows[:position])):
            break
        found = _as_list(sheet, row, body) if body else None
        # Under a full header, marks that come again, as in a matrix of skills, are no families.
        if body and not found and not _is_under_header(row, sheet.rows[:position]):
            found = _as_matrix(sheet, row, body)
        if found:
            found.titles = [as_text(cell) for one in sheet.rows[:position] for cell in one.cells]
            units = (split_unit(text)[1] for text in (*found.titles, sheet.name))
            found.unit = found.unit or next(filter(None, units), None)
            return found
    return None


def _as_list(sheet: Sheet, header: Row, body: Sequence[Row]) -> Changeovers | None:
    texts = [as_text(cell) for cell in header.cells]
    edges = list(map(machine_words.edge_of, texts))
    if len(texts) - texts.count("") < 3 or "from" not in edges or "to" not in edges:
        return None
    if any(role_of(text) == "job" for text, edge in zip(texts, edges, strict=True) if not edge):
        return None
    if machine_words.resource_role(texts[edges.index("from")]) == "shifts":
        return None  # such as "Shift start"
    columns = columns_of(sheet, texts, [row for row in body if row.cells != header.cells])
    if not columns:
        return None
    before, after = (next(c for c in columns if c.index == edges.index(e)) for e in ("from", "to"))
    if key(after.header) in map(key, set(before.cells)):  # a matrix with a family called A
        return None
    if any(is_date(cell) or is_clock(cell) for cell in filled_cells(before, 20)):
        return None
    rest = [column for column in columns if column.header and column not in (before, after)]
    machine = _machine_column(rest)
    values = [
        c for c in rest if c is not machine and (header_words.unit_of(c.header) or _has_times(c))
    ]
    others = [column for column in rest if column is not machine and column not in values]
    for units in others:
        if (cells := filled_cells(units)) and all(fold(as_text(cell)) in UNITS for cell in cells):
            values = [_with_units(column, units) for column in values]
    return Changeovers(sheet, before, after, values, machine, others=others)


def _with_units(times: Column, units: Column) -> Column:
    pairs = zip(times.cells, units.cells, strict=True)
    return replace(
        times, cells=[f"{as_text(a)} {b}".strip() if is_quantity(a) else a for a, b in pairs]
    )


def _has_times(column: Column) -> bool:
    timed = role_of(column.header) in ("time", "setup")
    return timed or any(map(is_quantity, filled_cells(column, 50)))


def _machine_column(columns: Sequence[Column]) -> Column | None:
    roles = {column: machine_words.resource_role(column.header) for column in columns}
    found = (c for role in ("machine", "group") for c in columns if roles[c] == role)
    return next((column for column in found if filled_cells(column, 1)), None)


def _as_matrix(sheet: Sheet, header: Row, body: Sequence[Row]) -> Changeovers | None:
    """A matrix is known by the families that stand both along its top and down its side."""
    for side in range(min(len(header.cells), 8)):
        down = set(map(key, {row.at(side) for row in body})) - {""}
        along = {key(cell) for cell in header.cells[side + 1 :]} - {""}
        if down & along and 2 * len(down & along) >= len(along):
            break
    else:
        return None
    first = [row for row in body if row.at(side) != "" and len(row.cells) > side + 1][
        : len(along) + 1
    ]
    rows = [row for row in body if key(row.at(side)) in along or row in first]
    rows = [row for row in rows if row.cells != header.cells] or rows
    columns = columns_of(sheet, [as_text(cell) for cell in header.cells], rows)
    labels = next(column for column in columns if column.index == side)
    values = [column for column in columns if column.index > side and key(column.header) in down]
    if values and all(kind_of(column) == "text" for column in values):
        return None  # such as parts that are named on both sides of a bill of materials
    machine = _machine_column([c for c in columns if c is not labels and c not in values])
    others = [column for column in columns if column.index < side]
    return Changeovers(
        sheet, labels, None, values, machine, split_unit(labels.header)[1], others=others
    )


def _is_under_header(row: Row, above: Sequence[Row]) -> bool:
    widths = (len(one.cells) - one.cells.count("") for one in above)
    return max(widths, default=0) >= max(3, len(row.cells))


def _is_wide(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") > 1
