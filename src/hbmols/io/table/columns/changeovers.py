"""Changeover times: a matrix from the row's family to the column's, or a list of from, to, time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hbmols.errors import InputError
from hbmols.io.table.cells.quantities import BLANKS, decimal_mark, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, Row, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import fold, key, split_unit
from hbmols.io.table.columns.layout import columns_of
from hbmols.io.table.columns.timeline import Timeline
from hbmols.problems.numbers import Floats

_HEADER_WITHIN = 30
_FROM = {"from", "von", "de", "desde"}
_TO = {"to", "nach", "zu", "auf", "vers", "a", "hacia", "hasta"}
_CURE = "Type the time alone, or 0 if there is no changeover."


@dataclass
class Changeovers:
    """Where each pair's time stands. Families go by their `key`."""

    sheet: Sheet
    # By (from, to): a column, and the position in it.
    places: dict[tuple[str, str], tuple[Column, int]]
    unit: str | None = None  # from the corner or a title
    is_matrix: bool = True

    @property
    def families(self) -> list[str]:
        return list(dict.fromkeys(family for pair in self.places for family in pair))

    def matrix(self, family: Column, timeline: Timeline, decimal: str | None) -> Floats:
        """The times between the families of a column, in the order of their first jobs."""
        if self.unit and timeline.unit is None:
            timeline.notices.append(f"The changeovers are in {self.unit}, so all times must be.")
        names: dict[str, Cell] = {}
        for cell in family.cells:
            names.setdefault(key(cell), cell)
        known = self.families
        for name, cell in names.items():
            if cell in BLANKS:
                cause = "the family is empty, and changeovers go by family. Fill it in."
                raise family.error(family.cells.index(cell), cause)
            if name not in known:
                raise family.error_at(
                    cell,
                    f"is missing from the changeovers in {self.sheet.label}, which have "
                    f"{listed(known)}. Add a row and a column for it, or mend its spelling.",
                )
        columns = dict.fromkeys(column for column, _ in self.places.values())
        mark = decimal_mark(columns, decimal) or timeline.mark
        times = {column: self._times(column, timeline, mark) for column in columns}
        matrix = np.zeros((len(names), len(names)))
        for row, before in enumerate(names):
            for at, after in enumerate(names):
                column, position = self.places.get((before, after), (None, 0))
                if column and not np.isnan(times[column][position]):
                    matrix[row, at] = times[column][position]
                elif before != after and (column is None or column.cells[position] == ""):
                    cause = (
                        f"the time from {quoted(names[before])} to {quoted(names[after])} is "
                        "missing. Add it, as 0 if there is no changeover."
                    )
                    if column:
                        raise column.error(position, cause)
                    raise InputError(f"{self.sheet.label}: {cause}")
        return matrix

    def _times(self, column: Column, timeline: Timeline, mark: str | None) -> Floats:
        crossed_out = ["-" if cell in ("x", "X") else cell for cell in column.cells]
        unit = self.unit if timeline.unit else None
        return timeline.durations(replace(column, cells=crossed_out), unit, mark, _CURE)


def find_changeovers(sheet: Sheet) -> Changeovers | None:
    """The changeovers in a sheet, if it has the form of a matrix or of a list."""
    for position, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        body = sheet.rows[position + 1 :]
        # Families may be numbers, but numbers under another header are times.
        if sum(map(is_quantity, row.cells)) > 1 and any(map(_is_wide, sheet.rows[:position])):
            break
        if body and (found := _as_list(sheet, row, body) or _as_matrix(sheet, row, body)):
            titles = (as_text(cell) for one in sheet.rows[:position] for cell in one.cells)
            units = (split_unit(text)[1] for text in (*titles, sheet.name))
            found.unit = found.unit or next(filter(None, units), None)
            return found
    return None


def _as_list(sheet: Sheet, header: Row, body: Sequence[Row]) -> Changeovers | None:
    firsts = [fold(as_text(cell)).partition(" ")[0] for cell in header.cells if cell != ""]
    if len(firsts) < 3 or firsts[0] not in _FROM or firsts[1] not in _TO:
        return None
    columns = columns_of(sheet, [as_text(cell) for cell in header.cells], body)
    before, after, times = [column for column in columns if column.header][:3]
    if key(after.header) in map(key, before.cells):  # a matrix with a family called A
        return None
    places: dict[tuple[str, str], tuple[Column, int]] = {}
    for position, pair in enumerate(
        zip(map(key, before.cells), map(key, after.cells), strict=True)
    ):
        if pair in places:
            raise after.error(position, "this pair of families comes twice. Delete one row.")
        if all(pair):
            places[pair] = times, position
    return Changeovers(sheet, places, split_unit(times.header)[1], is_matrix=False)


def _as_matrix(sheet: Sheet, header: Row, body: Sequence[Row]) -> Changeovers | None:
    """A matrix is known by the families that stand both along its top and down its side."""
    for side in range(min(len(header.cells), 8)):
        down = {key(row.at(side)) for row in body} - {""}
        along = {key(cell) for cell in header.cells[side + 1 :]} - {""}
        if down & along and 2 * len(down & along) >= len(along):
            break
    else:
        return None
    rows = [row for row in body if row.at(side) != "" and len(row.cells) > side + 1]
    rows = [row for row in body if key(row.at(side)) in along or row in rows[: len(along) + 1]]
    columns = columns_of(sheet, [as_text(cell) for cell in header.cells], rows)
    labels = next(column for column in columns if column.index == side)
    sources = [key(cell) for cell in labels.cells]
    places: dict[tuple[str, str], tuple[Column, int]] = {}
    for column in columns:
        target = key(column.header)
        if column.index > side and target in down:
            for position, source in enumerate(sources):
                if (source, target) in places:
                    raise column.error(position, "this pair of families comes twice. Delete one.")
                places[source, target] = column, position
    return Changeovers(sheet, places, split_unit(labels.header)[1])


def _is_wide(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") > 1
