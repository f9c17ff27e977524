"""Waits that count working days, which the shop's calendar turns into time."""

import re
from dataclasses import replace

from hbmols import limits
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.timeline import ask_start

_COUNTED = re.compile(r"(\d{1,9})(?:[.,]0+)? ?\D*")


def take_working_days(roles: Roles, *, has_start: bool) -> list[int]:
    """Each row's working days. They leave its columns of waits, in which the clock's time stays."""
    days, waits = [0] * len(roles.named["machine"].cells), []
    for column in roles.all_of("wait"):
        found = {cell: _count(column, cell) for cell in cells_in_working_days(column)}
        if found and not has_start:
            place = column.place(column.cells.index(first := next(iter(found))))
            raise ask_start(place, f"{quoted(first)} counts working days.")
        days = [own + found.get(cell, 0) for own, cell in zip(days, column.cells, strict=True)]
        if found:
            rest = ["" if cell in found else cell for cell in column.cells]
            # Its header may name days, which are not the unit of the plan.
            header = "Wait" if vocabulary.counts_working_days(column.header) else column.header
            unit = column.unit if header == column.header else None
            units = roles.unit_columns.pop(column, None)
            column = replace(column, cells=rest, header=header, unit=unit)
            roles.unit_columns |= {column: units} if units else {}
        waits.append(column)
    if waits:
        roles.named["wait"], roles.further["wait"] = waits[0], waits[1:]
    return days


def cells_in_working_days(column: Column) -> list[Cell]:
    """Those that say so, and plain numbers under a header that does."""
    headed = vocabulary.counts_working_days(column.header)
    return [
        cell
        for cell in dict.fromkeys(column.cells)
        if cell not in SKIPPED
        if (headed and is_quantity(cell) and rough_value(cell) and _is_plain(cell))
        or (not is_quantity(cell) and vocabulary.counts_working_days(as_text(cell)))
    ]


def _is_plain(cell: Cell) -> bool:
    """Whether a cell has no unit of its own, as "4 h" and 4:00 have."""
    return bool(re.fullmatch(r"[-\d.,]+", as_text(cell)))


def _count(column: Column, cell: Cell) -> int:
    found = _COUNTED.fullmatch(as_text(cell))
    if not found or int(found[1]) > limits.WAIT_DAYS:
        cause = f"is no whole number of working days up to {limits.WAIT_DAYS:,}."
        raise column.error_at(cell, f'{cause} Type it as "2 working days", or in hours.')
    return int(found[1])
